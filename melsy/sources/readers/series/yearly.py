"""One catch for each year, from rows that repeat it or that each hold a part of the year."""

import numpy as np

from melsy.sources.readers.series.errors import listed_years
from melsy.sources.readers.series.times import SAME_TIME, Times
from posteriors.arrays import Floats, Ints


def yearly_catch(
    times: Times, header: str, values: Floats, labels: list[str]
) -> tuple[Ints, Floats]:
    """Each year's catch, from each row's. `labels` name the rows' indices, in a long table."""
    rows = np.flatnonzero(~np.isnan(values))
    moments = _one_row_each(times, header, values, rows, times.years + times.fractions)
    years = np.unique(times.years[rows])
    # Beside several indices, a catch is the year's, repeated, whenever they were taken.
    is_repeated = bool(labels) and len({labels[row] for row in rows}) > 1
    if moments.size > years.size and not is_repeated:
        catch = _sum_within_years(times, header, values, moments)
    else:
        catch = values[_one_row_each(times, header, values, rows, times.years)]
        _note_decimal_years(times, rows)
    _note_gaps(times, years)
    return years, catch


def _one_row_each(times: Times, header: str, values: Floats, rows: Ints, keys: np.ndarray) -> Ints:
    """The first of the rows for each key, in order. The others must have the same catch."""
    _, first, same = np.unique(keys[rows], return_index=True, return_inverse=True)
    for row, other in zip(rows, rows[first][same], strict=True):
        if values[row] != values[other]:
            raise times.table.fault(
                header,
                row,
                f"but {times.years[row]} has another catch ({times.table.where(other)}). Give "
                "the whole stock's catch once for each year, or the same on each of its rows.",
            )
    return rows[first]


def _is_level(times: Times, values: Floats, rows: Ints) -> bool:
    """Whether the catches within a year are equal, in most years that have several."""
    years, counts = np.unique(times.years[rows], return_counts=True)
    level = [np.ptp(values[rows[times.years[rows] == y]]) == 0 for y in years[counts > 1]]
    return bool(np.mean(level) >= 0.5)


def _sum_within_years(times: Times, header: str, values: Floats, rows: Ints) -> Floats:
    """`rows` are in order of time. Every year must be whole, in the same equal parts."""
    years, starts, counts = np.unique(times.years[rows], return_index=True, return_counts=True)
    most = counts.max()
    for year, own in zip(years, np.split(rows, starts[1:]), strict=True):
        fractions = times.fractions[own]
        if own.size < most or np.abs(fractions - np.arange(most) / most).max() > SAME_TIME:
            raise times.table.fault(
                times.column,
                own[0],
                f"and the catches of {year}, at {', '.join(map(times.text, own))}, are not those "
                f"of {most} equal parts from the start of the year. Give one catch for each "
                "whole year, and leave out a year that is not complete.",
            )
    if _is_level(times, values, rows):
        message = (
            "and is the same at each time within the year, so it could be the year's catch or a "
            "part of it. Give each year's whole catch once."
        )
        raise times.table.fault(header, rows[0], message)
    times.table.note(f"summed the {most} catches within each year.")
    return np.add.reduceat(values[rows], starts)


def _note_decimal_years(times: Times, rows: Ints) -> None:
    if (dated := rows[times.fractions[rows] > 0]).size:
        times.table.note(
            f"took the catch at {times.text(dated[0])} for that of all {times.years[dated[0]]}, "
            "and likewise in other years."
        )


def _note_gaps(times: Times, years: Ints) -> None:
    blank = np.setdiff1d(times.years, years)
    if (between := blank[(blank > years[0]) & (blank < years[-1])]).size:
        times.table.warn(f"no catch is given in {listed_years(between)}. Write 0 for no fishing.")
