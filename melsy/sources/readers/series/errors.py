"""The errors of an index, however they were stated, as standard errors of its logarithm."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from melsy.sources.readers.series.columns import Column, numeric_columns
from melsy.sources.readers.series.times import SAME_TIME, Times
from melsy.sources.readers.series.use import Named
from melsy.tables import Table
from melsy.tables.columns import is_empty, note_unused
from posteriors.arrays import Floats, Ints
from posteriors.series import Index
from priors.errors import InputError

# A survey's typical CV, or log-scale error, lies well inside these limits.
_PLAUSIBLE = (0.01, 2.0)


def log_errors(
    table: Table, column: Column, rows: Ints, values: Floats, logged: bool, role: str | None = None
) -> Floats:
    """The errors in these rows, whose index has these `values`. `logged` if it came as logs."""
    errors, role = stated_errors(table, column)[rows], role or column.role
    if not (errors > 0).any():
        return errors
    if role == "cv":
        return _from_cv(_checked(table, column, errors, rows))
    if role == "log_se":
        return _checked(table, column, errors, rows)
    values = np.where(values > 0, values, np.nan)
    if role != "natural_se" and (logged or _is_log_scale(table, column, errors, values)):
        table.note(f"read {column.header!r} as the standard error of the index's logarithm.")
        return _checked(table, column, errors, rows)
    table.note(f"read {column.header!r} as a standard error in the index's own units.")
    return _from_cv(errors / values)


def are_relative(errors: Floats) -> bool:
    """Whether these could be CVs, or errors on the log scale."""
    stated = errors[errors > 0]
    return not stated.size or bool(np.median(stated) <= _PLAUSIBLE[1] and stated.max() <= 10)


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
        table.note(
            f"did not use the errors of {name!r} in {listed}: the index has no value then.",
            "left_out",
        )


def listed_years(years: Ints) -> str:
    return ", ".join(map(str, sorted(years)[:8])) + (" and later" if years.size > 8 else "")


def join_errors(
    indices: list[Index], times: Times, stated: Mapping[str, Named], known: Sequence[str]
) -> list[Index]:
    """Give indices the errors in JABBA's separate table: those `stated`, and the rest by name.

    A column that has one of the `known` names belongs to an index that is not used.
    """
    table = times.table
    refuse_repeated_times(times, np.arange(len(table)), "the errors")
    free = [c for c in error_columns(times) if c not in (x.name for x in stated.values())]
    pairs = {i.name: x for i in indices if (x := stated.get(i.name) or named_after(i.name, free))}
    used = [named.name for named in pairs.values()]
    bare = [index.name for index in indices if index.name not in pairs]
    if bare and not stated and (not pairs or any(c not in (*used, *known) for c in free)):
        raise InputError(
            f"{table.name}: the indices {_listed(bare)} cannot be matched to the columns here "
            f"({table.listing()}). Name each column after its index, or in --use, as log_se."
        )
    note_unused_data(table, [times.column, times.season or "", *used])
    if bare:
        table.note(f"there are no errors here for {_listed(bare)}.")
    return [_joined(i, times, pairs[i.name]) if i.name in pairs else i for i in indices]


def error_columns(times: Times) -> list[str]:
    return [
        c.header for c in numeric_columns(times.table, times.column) if c.header != times.season
    ]


def named_after(index: str, headers: Sequence[str]) -> Named | None:
    exact = [header for header in headers if header.casefold() == index.casefold()]
    found = exact or [header for header in headers if Column(header).describes(Column(index))]
    if len(found) != 1:
        return None
    return Named("cv" if Column(found[0]).role == "cv" else "log_se", found[0])


def note_unused_data(table: Table, used: list[str]) -> None:
    """An empty column loses nothing by being left out, so it gets no note."""
    note_unused(table, *used, *(c for c in table.columns if c not in used and is_empty(table, c)))


def refuse_repeated_times(
    times: Times, rows: Ints, what: str, timing: float | Floats = 0.0
) -> None:
    """A year may have several rows, if they are at different times within it."""
    within = timing if np.ndim(timing) else times.fractions[rows]
    for fraction in np.unique(within):
        refuse_repeats(times.table, times.years, rows[within == fraction], what)


def refuse_repeats(table: Table, years: Ints, rows: Ints, what: str) -> None:
    seen: dict[int, int] = {}
    for row in rows:
        if (first := seen.setdefault(years[row], row)) != row:
            raise InputError(
                f"{table.where(row)}: the year {years[row]} comes twice for {what} (see "
                f"{table.where(first)}). Keep one row for each year, or name each row's index "
                "in a column 'series'. For melsy batch, the column of stocks must be named 'stock'."
            )


def _joined(index: Index, times: Times, named: Named) -> Index:
    table, column = times.table, Column(named.name)
    if not np.isnan(index.log_se).all():
        raise InputError(
            f"{table.name}: the index {index.name!r} already has errors in its own table. "
            "Give them in one place only."
        )
    stated = np.flatnonzero(~np.isnan(stated_errors(table, column)))
    unused = np.setdiff1d(times.years[stated], index.years)
    note_unused_errors(table, index.name, unused)
    has_error = np.isin(index.years, times.years[stated])
    rows = times.nearest(stated, index.years[has_error], index.timings[has_error])
    _note_other_timing(table, index, times.middles[rows])
    if named.role == "cv":
        table.note(f"read {column.header!r} as a CV, not as a standard error on the log scale.")
    role = "log_se" if named.role == "se" else named.role
    joined = np.full(index.years.size, np.nan)
    joined[has_error] = log_errors(table, column, rows, index.values[has_error], False, role)
    note_missing_errors(table, index.name, index.years[~has_error])
    return replace(index, log_se=joined)


def _note_other_timing(table: Table, index: Index, fractions: Floats) -> None:
    if fractions.any() and abs(fractions.mean() - (own := index.timings.mean())) > SAME_TIME:
        table.note(
            f"matched the errors of {index.name!r} by whole year. Its timing is {own:g}, "
            f"from its own table, and not the {fractions.mean():.3g} of the years here."
        )


def note_missing_errors(table: Table, name: str, years: Ints) -> None:
    if years.size:
        more = f" and {years.size - 1} later years" if years.size > 1 else ""
        table.note(f"no error is stated for {name!r} in {years.min()}{more}.")


def _is_log_scale(table: Table, column: Column, errors: Floats, values: Floats) -> bool:
    """A plain `se` is on whichever scale is plausible."""
    stated = (errors > 0) & (values > 0)
    if not stated.any():
        return False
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
    if not are_relative(errors):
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
