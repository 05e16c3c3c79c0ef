"""The `--use` that the columns' names and values suggest, for whatever was not stated."""

from dataclasses import replace

from melsy.sources.readers.series import columns, errors
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.fleets import Part, is_named_as_catch
from melsy.sources.readers.series.guessing import guess_indices
from melsy.sources.readers.series.guessing.catch import catch_columns
from melsy.sources.readers.series.indices import no_index, read_indices
from melsy.sources.readers.series.inputs import (
    SeriesTables,
    TimedRows,
    numeric,
    place_of,
    used_columns,
)
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.reading import read_catch, times_of_errors
from melsy.sources.readers.series.region import region_columns
from melsy.sources.readers.series.times import season_column
from melsy.sources.readers.series.use import IndexUse, Use
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import is_empty
from melsy.tables.names import key
from posteriors.series import Series
from priors.errors import InputError


def completed(inputs: SeriesTables, stated: Use) -> Use:
    use = with_layout(inputs, stated, stated)
    use = with_indices(inputs, stated, with_catch(inputs, stated, use))
    return with_extras(inputs, stated, use)


def guessed_tables(inputs: SeriesTables, stated: Use) -> list[Table]:
    """Those of which `--use` says nothing."""
    main = [] if stated.catch else [inputs.main]
    return main + ([] if stated.indices or inputs.index is None else [inputs.index])


def with_layout(inputs: SeriesTables, stated: Use, use: Use) -> Use:
    for table in guessed_tables(inputs, stated):
        year = TimedRows.of(table, use).times.column
        if not stated.names("series") and (series := columns.series_column(table, year)):
            use = use.adding("series", series)
        rows = TimedRows.of(table, use)
        if not rows.times.season and (season := season_column(rows.times, rows.labels)):
            use = use.adding("season", season)
    return use


def with_catch(inputs: SeriesTables, stated: Use, use: Use) -> Use:
    if stated.catch:
        return use
    table, rows = inputs.main, TimedRows.of(inputs.main, use)
    if any(map(_is_catch, rows.labels)):
        return _with_listed_catch(rows, use)
    taken = [*used_columns(inputs, use, table), *mortality_columns(table), *region_columns(table)]
    for header in catch_columns(rows.times, taken, alone=inputs.index is not None):
        use = use.adding("log_catch" if Column(header).logged else "catch", header)
    return use


def with_indices(inputs: SeriesTables, stated: Use, use: Use) -> Use:
    if stated.indices:
        return use
    last = inputs.of_indices[0]
    for table in [last] if stated.catch else reversed(inputs.of_indices):
        rows = TimedRows.of(table, use)
        taken = [c for c in used_columns(inputs, use, table) if c != rows.value]
        found = guess_indices.in_table(inputs, rows, [*taken, *mortality_columns(table)])
        if table is last and not found:
            raise no_index(table)
        if rows.value and found:
            found = _listed_indices(rows, use, found[0])
        use = replace(use, indices=(*use.indices, *found))
    return use if inputs.se is None else _with_errors_by_position(inputs, use)


def with_extras(inputs: SeriesTables, stated: Use, use: Use) -> Use:
    """The catch's error, natural mortality and the region."""
    if stated.catch:
        return use
    mortality = [c for c in mortality_columns(inputs.given) if not is_empty(inputs.given, c)]
    regions = [c for c in region_columns(inputs.given) if not is_empty(inputs.given, c)]
    for role, found in (("natural_mortality", mortality), ("region", regions)):
        if len(found) == 1 and not use.names(role):
            use = use.adding(role, *found)
    return use if use.names("catch_cv", "catch_log_se") else _with_catch_errors(inputs, use)


def _with_catch_errors(inputs: SeriesTables, use: Use) -> Use:
    """A column that cannot be read as such is left out, with a warning, and refuses nothing."""
    rows = TimedRows.of(inputs.main, use)
    parts = [place_of(role, name, [rows]) for role, name in use.catch]
    free = numeric(rows.table, used_columns(inputs, use, rows.table))
    named = [
        (Column(c).as_error.role, c) for c in free if _is_of_the_catch(Column(c).as_error, use)
    ]
    if rows.value:  # in a fully long table, the catch's rows may fill the indices' column of errors
        named += dict.fromkeys(one.errors for one in use.indices if one.errors)
    for role, header in (pair for pair in named if pair[0] in ("cv", "log_se")):
        tried = use.adding(f"catch_{role}", header)
        try:
            with inputs.on_trial():
                years, catch, log_se = read_catch(inputs, tried, parts)
            is_stated = Series(years, catch, (), catch_log_se=log_se).catch_log_se is not None
            if is_stated or header in free:
                return tried
        except InputError as error:
            tell = rows.table.note if header in free else rows.table.warn
            tell(f"took no error for the catch from {header!r}: {error}")
    return use


def _is_of_the_catch(column: Column, use: Use) -> bool:
    part = Part(" ".join(column.subject))
    is_its = len(use.catch) == 1 and column.subject == Column(use.catch[0].name).subject
    return is_its or (part.kind == "catch" and not part.fleet)


def _is_catch(label: str) -> bool:
    return key(label) in ("catch", "catches", "totalcatch", "landings")


def _with_listed_catch(rows: TimedRows, use: Use) -> Use:
    """A fully long table lists the catch as one of its series."""
    table, series = rows.table, str(rows.series)
    first = next(row for row, label in enumerate(rows.labels) if _is_catch(label))
    if header := columns.catch_column(table, alone=False):
        message = f"but {header!r} holds the catch too. Give it in one place only."
        raise table.fault(series, first, message)
    use = use.adding("value", table.require("value", *columns.INDEX))
    _refuse_listed_parts(rows, rows.labels[first])
    return use.with_catch(*{x.casefold(): x for x in rows.labels if _is_catch(x)}.values())


def _refuse_listed_parts(rows: TimedRows, catch: str) -> None:
    """Discards or a fleet's catch, listed beside the catch, would pass for an index."""
    seen: dict[int, str] = {}
    for row, label in enumerate(rows.labels):
        year, name = rows.times.years[row], label.casefold()
        if seen.setdefault(year, name) != name if _is_catch(label) else is_named_as_catch(label):
            raise rows.table.fault(
                str(rows.series),
                row,
                f"which could be a part of the catch. Add it into {catch!r}, or give each part "
                "a column. If it is an index, put 'index' in its name.",
            )


def _listed_indices(rows: TimedRows, use: Use, column: IndexUse) -> list[IndexUse]:
    catches = {part.name.casefold() for part in use.catch}
    labels = {x.casefold(): x for x in reversed(rows.labels) if not is_missing(x)}
    names = sorted(label for folded, label in labels.items() if folded not in catches)
    rows.table.note(f"took the rows of {', '.join(map(repr, names))} for indices.")
    return [
        IndexUse("effort", name) if Column(name).says_effort else replace(column, name=name)
        for name in names
    ]


def _with_errors_by_position(inputs: SeriesTables, use: Use) -> Use:
    """JABBA's way, where no column of errors is named as an index and the counts agree."""
    found, times = read_indices(inputs, use), times_of_errors(inputs, use)
    headers = errors.error_columns(times)
    is_named = any(errors.named_after(one.index.name, headers) for one in found)
    if is_named or not len(headers) == len(found) == len(use.indices):
        return use
    if any(one.use.has_errors for one in found) or (use.names("value") and found[1:]):
        return use
    pairs = list(zip(found, headers, strict=True))
    matched = ", ".join(f"{header!r} for {one.index.name!r}" for one, header in pairs)
    times.table.note(
        f"no column is named as an index, so matched the errors by position: {matched}."
    )
    for one, header in pairs:
        role = "cv" if Column(header).role == "cv" else "log_se"
        use = use.replacing(one.use, one.use.with_errors(**{role: header}))
    return use
