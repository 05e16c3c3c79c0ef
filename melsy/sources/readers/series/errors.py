"""The errors of an index, however they were stated, as standard errors of its logarithm."""

from dataclasses import replace

import numpy as np

from melsy.sources.readers.series.columns import Column, numeric_columns, year_column
from melsy.sources.readers.series.times import SAME_TIME, Times
from melsy.tables import Table
from melsy.tables.columns import is_empty, note_unused
from posteriors.arrays import Floats, Ints
from posteriors.series import Index
from priors.errors import InputError

# A survey's typical CV, or log-scale error, lies well inside these limits.
_PLAUSIBLE = (0.01, 2.0)


def log_errors(table: Table, column: Column, rows: Ints, values: Floats, logged: bool) -> Floats:
    """The errors in these rows, whose index has these `values`. `logged` if it came as logs."""
    errors = stated_errors(table, column)[rows]
    if not (errors > 0).any():
        return errors
    if column.role == "cv":
        return _from_cv(_checked(table, column, errors, rows))
    if column.role == "log_se":
        return _checked(table, column, errors, rows)
    if logged or _is_log_scale(table, column, errors, values):
        table.note(f"read {column.header!r} as the standard error of the index's logarithm.")
        return _checked(table, column, errors, rows)
    table.note(f"read {column.header!r} as a standard error in the index's own units.")
    return _from_cv(errors / values)


def stated_errors(table: Table, column: Column) -> Floats:
    """A column of errors, with any percentages as fractions."""
    header = column.header
    errors = table.numbers(header)
    if (negative := np.flatnonzero(errors < 0)).size:
        message = "but an error cannot be negative. Leave the cell empty if it is not known."
        raise table.fault(header, negative[0], message)
    if table.unit(header) not in ("%", "percent", "pct"):
        return errors
    bare = np.array([not text.endswith("%") for text in table.texts(header)]) & (errors > 0)
    if bare.any() and errors[bare].max() < 1:
        message = "which looks like a fraction, not a percentage. If so, take % out of the name."
        raise table.fault(header, np.flatnonzero(bare)[0], message)
    table.note(f"read the percentages in {header!r} as fractions: 20% is 0.2.")
    return np.where(bare, errors / 100, errors)


def note_unused_errors(table: Table, name: str, years: Ints) -> None:
    if years.size:
        listed = listed_years(years)
        table.note(f"did not use the errors of {name!r} in {listed}: the index has no value then.")


def listed_years(years: Ints) -> str:
    return ", ".join(map(str, sorted(years)[:8])) + (" and later" if years.size > 8 else "")


def join_errors(indices: list[Index], table: Table, *, ordered: bool) -> list[Index]:
    """Give indices the errors in JABBA's separate table. `ordered` if they came as columns."""
    times = Times.of(table)
    refuse_repeated_times(times, np.arange(len(table)), "the errors")
    pairs = _pair(indices, table, ordered)
    used = [year_column(table), *(column.header for column in pairs.values())]
    note_unused_data(table, used)
    if bare := [index.name for index in indices if index.name not in pairs]:
        table.note(f"there are no errors here for {_listed(bare)}.")
    return [_joined(i, table, pairs[i.name], times) if i.name in pairs else i for i in indices]


def note_unused_data(table: Table, used: list[str]) -> None:
    """An empty column loses nothing by being left out, so it gets no note."""
    note_unused(table, *used, *(c for c in table.columns if c not in used and is_empty(table, c)))


def refuse_repeated_times(times: Times, rows: Ints, what: str) -> None:
    """A year may have several rows, if they are at different times within it."""
    for fraction in np.unique(times.fractions[rows]):
        refuse_repeats(times.table, times.years, rows[times.fractions[rows] == fraction], what)


def refuse_repeats(table: Table, years: Ints, rows: Ints, what: str) -> None:
    seen: dict[int, int] = {}
    for row in rows:
        if (first := seen.setdefault(years[row], row)) != row:
            raise InputError(
                f"{table.where(row)}: the year {years[row]} comes twice for {what} (see "
                f"{table.where(first)}). Keep one row for each year, or name each row's index "
                "in a column 'series'. For melsy batch, the column of stocks must be named 'stock'."
            )


def _pair(indices: list[Index], table: Table, ordered: bool) -> dict[str, Column]:
    """Each index's column of errors: by name, or by position when no name matches."""
    columns = numeric_columns(table)
    names = [index.name for index in indices]
    pairs = {name: column for name in names if (column := _named(name, columns))}
    spare = [column.header for column in columns if column not in pairs.values()]
    if pairs and (len(pairs) == len(names) or not spare):
        return pairs
    if not pairs and len(columns) == len(names) and (ordered or len(names) == 1):
        matched = ", ".join(f"{c!r} for {n!r}" for c, n in zip(spare, names, strict=True))
        table.note(f"no column is named as an index, so matched the errors by position: {matched}.")
        return dict(zip(names, columns, strict=True))
    raise InputError(
        f"{table.name}: the indices {_listed([n for n in names if n not in pairs])} cannot be "
        f"matched to the columns here ({table.listing()}). Name each column after its index."
    )


def _named(name: str, columns: list[Column]) -> Column | None:
    exact = [column for column in columns if column.header.casefold() == name.casefold()]
    found = exact or [column for column in columns if column.describes(Column(name))]
    return found[0] if len(found) == 1 else None


def _joined(index: Index, table: Table, column: Column, times: Times) -> Index:
    if not np.isnan(index.log_se).all():
        raise InputError(
            f"{table.name}: the index {index.name!r} already has errors in its own table. "
            "Give them in one place only."
        )
    errors = _checked(table, column, stated_errors(table, column), np.arange(len(table)))
    if column.role == "cv":
        table.note(f"read {column.header!r} as a CV, not as a standard error on the log scale.")
        errors = _from_cv(errors)
    rows = times.nearest(np.flatnonzero(~np.isnan(errors)), index.timing)
    is_used = np.isin(times.years[rows], index.years)
    note_unused_errors(table, index.name, times.years[rows[~is_used]])
    _note_other_timing(table, index, times.fractions[rows[is_used]])
    by_year = dict(zip(times.years[rows], errors[rows], strict=True))
    joined = np.array([by_year.get(year, np.nan) for year in index.years])
    note_missing_errors(table, index.name, index.years[np.isnan(joined)])
    return replace(index, log_se=joined)


def _note_other_timing(table: Table, index: Index, fractions: Floats) -> None:
    if fractions.any() and abs(fractions.mean() - index.timing) > SAME_TIME:
        table.note(
            f"matched the errors of {index.name!r} by whole year. Its timing is {index.timing:g}, "
            f"from its own table, and not the {fractions.mean():.3g} of the years here."
        )


def note_missing_errors(table: Table, name: str, years: Ints) -> None:
    if years.size:
        more = f" and {years.size - 1} later years" if years.size > 1 else ""
        table.note(f"no error is stated for {name!r} in {years.min()}{more}.")


def _is_log_scale(table: Table, column: Column, errors: Floats, values: Floats) -> bool:
    """A plain `se` is on whichever scale is plausible."""
    stated = errors > 0
    typical, ratio = np.median(errors[stated]), np.median(errors[stated] / values[stated])
    as_log, as_units = (_PLAUSIBLE[0] <= size <= _PLAUSIBLE[1] for size in (typical, ratio))
    if as_log == as_units:
        raise InputError(
            f"{table.name}: {column.header!r} is typically {typical:.3g}, which would be a CV of "
            f"{ratio:.3g} in the index's own units. {'Either' if as_log else 'Neither'} that "
            f"{'or' if as_log else 'nor'} the log scale is plausible. Name the column 'log_se' if "
            "it is on the log scale; otherwise divide it by the index and name it 'cv'."
        )
    return bool(as_log)


def _checked(table: Table, column: Column, errors: Floats, rows: Ints) -> Floats:
    """Refuse relative errors so large that they must be percentages, or in the index's units."""
    stated = errors[errors > 0]
    if stated.size and (np.median(stated) > _PLAUSIBLE[1] or stated.max() > 10):
        raise table.fault(
            column.header,
            rows[np.nanargmax(errors)],
            "too large for a CV or an error on the log scale. Write 20% as 0.2, and divide an "
            "error in the index's own units by the index.",
        )
    return errors


def _from_cv(cv: Floats) -> Floats:
    return np.sqrt(np.log1p(cv**2))


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))
