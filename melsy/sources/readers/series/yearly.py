"""One catch for each year, from rows that repeat it or that each hold a part of it.

Effort is read in the same way.
"""

from collections.abc import Sequence

import numpy as np

from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.errors import log_errors
from melsy.sources.readers.series.fleets import Part, refuse_mixed_units
from melsy.sources.readers.series.inputs import ValueCells
from melsy.sources.readers.series.times import SAME_TIME, Times
from melsy.sources.readers.series.use import Named
from melsy.sources.readers.series.values import natural_values, refuse_values
from posteriors.arrays import Floats, Ints


def by_row(place: ValueCells, what: str, *, logged: bool = False) -> Floats:
    """A column's values, with NaN in the rows that its label does not pick."""
    times = place.rows.times
    values = natural_values(times, place.header, logged=logged)
    if place.labelled is not None:
        values = np.where(np.isin(np.arange(values.size), place.labelled), values, np.nan)
    refuse_values(times, place.header, np.flatnonzero(values < 0), f"the {what} must be 0 or more")
    return values


def summed(named: Sequence[Named], places: Sequence[ValueCells]) -> Floats:
    """Each row's catch. An empty cell is 0 beside another fleet's; discards alone are no catch."""
    times, table, pairs = (
        places[0].rows.times,
        places[0].rows.table,
        zip(named, places, strict=True),
    )
    values = np.array([by_row(at, "catch", logged=x.role == "log_catch") for x, at in pairs])
    if len(places) == 1:
        return values[0]
    parts = [
        Part(at.header if at.labelled is None else x.name)
        for x, at in zip(named, places, strict=True)
    ]
    refuse_mixed_units(table, parts)
    if any(place.labelled is not None for place in places):
        values = np.array([_aligned(place, own) for place, own in zip(places, values, strict=True)])
    is_given, is_landed = ~np.isnan(values), np.array([x.kind != "discards" for x in parts])
    has_catch = is_given[is_landed if is_landed.any() else ~is_landed].any(axis=0)
    for part, given in zip(parts, is_given, strict=True):
        if (empty := np.unique(times.years[has_catch & ~given])).size:
            table.warn(
                f"took the empty cells of {part.header!r} for 0 in {spans(empty)}. If that "
                "catch is unknown and not small, fill in an estimate."
            )
    if (lone := np.unique(times.years[is_given.any(axis=0) & ~has_catch])).size:
        table.note(
            f"did not use the discards in {spans(lone)}, which have no landings.", "left_out"
        )
    # Sorted, so that the order of the columns cannot reach the last digit.
    return np.where(has_catch, np.nansum(np.sort(values, axis=0), axis=0), np.nan)


def _aligned(place: ValueCells, values: Floats) -> Floats:
    """A label's values, each moved to the table's first row of its time."""
    times = place.rows.times
    when = times.years + times.fractions
    rows = _one_row_each(times, place.header, values, when, "catch")
    _, first, same = np.unique(when, return_index=True, return_inverse=True)
    aligned = np.full(values.size, np.nan)
    aligned[first[same[rows]]] = values[rows]
    return aligned


def yearly_total(
    times: Times, header: str, values: Floats, labels: list[str], what: str
) -> tuple[Ints, Floats]:
    """Each year's value, from each row's. `labels` name the rows' indices, in a long table."""
    rows = np.flatnonzero(~np.isnan(values))
    moments = _one_row_each(times, header, values, times.years + times.fractions, what)
    years = np.unique(times.years[rows])
    # Beside several indices, a catch is the year's, repeated, whenever they were taken.
    is_repeated = bool(labels) and len({labels[row] for row in rows}) > 1
    if moments.size > years.size and not (is_repeated or _is_repeated(times, values, moments)):
        return years, _sum_within_years(times, header, values, moments, what)
    if (dated := rows[times.fractions[rows] > 0]).size:
        times.table.note(
            f"took the {what} at {times.text(dated[0])} for that of all {times.years[dated[0]]}, "
            "and likewise in other years."
        )
    return years, values[_one_row_each(times, header, values, times.years, what)]


def errors_by_year(times: Times, named: Named, values: Floats, years: Ints) -> Floats:
    """The log-scale error of each year's value; NaN where none is stated.

    The parts of a year are taken to err together, so that a CV repeated on each is the year's.
    """
    rows = np.flatnonzero(~np.isnan(values))
    log_se = np.full(values.size, np.nan)
    log_se[rows] = log_errors(
        times.table, Column(named.name), rows, values[rows], False, named.role
    )
    stated = _one_row_each(times, named.name, log_se, times.years + times.fractions, "error")
    by_year = np.full(years.size, np.nan)
    for at, year in enumerate(years):
        own = stated[times.years[stated] == year]
        if np.unique(log_se[own]).size > 1 and values[own].any():
            times.table.note(f"averaged {named.name!r} within each year, weighted by each part.")
            by_year[at] = np.average(log_se[own], weights=values[own])
        elif own.size:
            by_year[at] = log_se[own[0]]
    return by_year


def _one_row_each(times: Times, header: str, values: Floats, keys: np.ndarray, what: str) -> Ints:
    """The first row with a value for each key, in order. The others must have the same value."""
    rows = np.flatnonzero(~np.isnan(values))
    _, first, same = np.unique(keys[rows], return_index=True, return_inverse=True)
    for row, other in zip(rows.tolist(), rows[first][same].tolist(), strict=True):
        if values[row] != values[other]:
            raise times.table.fault(
                header,
                row,
                f"but {times.years[row]} has another {what} ({times.table.where(other)}). Give "
                f"the whole stock's {what} once for each year, or the same on each of its rows.",
            )
    return rows[first]


def _is_level(times: Times, values: Floats, rows: Ints) -> bool:
    """Whether the catches within a year are equal, in most years that have several."""
    years, counts = np.unique(times.years[rows], return_counts=True)
    level = [np.ptp(values[rows[times.years[rows] == y]]) == 0 for y in years[counts > 1]]
    return bool(np.mean(level) >= 0.5)


def _sum_within_years(times: Times, header: str, values: Floats, rows: Ints, what: str) -> Floats:
    """`rows` are in order of time. Every year must be whole, in the same equal parts."""
    years, starts, counts = np.unique(times.years[rows], return_index=True, return_counts=True)
    most = times.parts or int(counts.max())
    plural = "catches" if what == "catch" else "efforts"
    for year, own in zip(years, np.split(rows, starts[1:]), strict=True):
        if not _are_equal_parts(times, own, most):
            raise times.table.fault(
                times.column,
                own[0],
                f"and the {plural} of {year}, at {', '.join(map(times.text, own))}, are not those "
                f"of {most} equal parts from the start of the year. Give one {what} for each "
                "whole year, and leave out a year that is not complete.",
            )
    if _is_level(times, values, rows):
        message = (
            f"and is the same at each time within the year, so it could be the year's {what} or "
            f"a part of it. Give each year's whole {what} once."
        )
        raise times.table.fault(header, rows[0], message)
    times.table.note(f"summed the {most} {plural} within each year.")
    return np.add.reduceat(values[rows], starts)


def _are_equal_parts(times: Times, rows: Ints, count: int) -> bool:
    """Whether these rows, in order, are the starts of that many equal parts of a year."""
    starts = np.arange(count) / count
    return rows.size == count and np.abs(times.fractions[rows] - starts).max() <= SAME_TIME


def _is_repeated(times: Times, values: Floats, rows: Ints) -> bool:
    """Whether each year has one value, on rows that do not divide it: those of two surveys, say."""
    starts = np.unique(times.years[rows], return_index=True)[1]
    years = [own for own in np.split(rows, starts[1:]) if own.size > 1]
    is_divided = any(_are_equal_parts(times, own, times.parts or own.size) for own in years)
    return not is_divided and all(np.ptp(values[own]) == 0 for own in years)


def spans(years: Ints) -> str:
    """Every one of some sorted years, in short: `1985 to 1990, 1994`."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]} to {run[-1]}" if run.size > 1 else str(run[0]) for run in runs)
