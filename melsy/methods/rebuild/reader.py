"""A table of year, catch and one index."""

import numpy as np

from melsy.methods.rebuild.projection import RECENT
from melsy.methods.rebuild.regression import MEMORY, IndexHistory
from melsy.sources.readers.series.columns import Column, catch_column, index_columns, year_column
from melsy.sources.readers.series.errors import listed_years
from melsy.tables import Table
from melsy.tables.columns import note_unused, numbers_within
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

COLUMNS = ("year", "catch", "index")
_LARGEST_LOG = 50


def read_history(table: Table, column: str | None = None) -> IndexHistory:
    year, catch = year_column(table), catch_column(table, alone=False) or table.require("catch")
    index = table.require(column) if column else _index_column(table, [year, catch])
    years = table.years(year)
    _refuse_repeats(table, year, years)
    span = np.arange(years.min(), years.max() + 1)
    values = np.full((2, span.size), np.nan)
    values[:, years - span[0]] = [_values(table, catch), _values(table, index)]
    note_unused(table, year, catch, index)
    history = _to_last_full_year(table, span, values)
    _note_gaps(table, history)
    return history


def check_recent(history: IndexHistory) -> None:
    """The projection starts from means of the last three years, so it needs each of them."""
    years, rates = history.years[-RECENT:], history.relative_f[-RECENT:]
    if (gaps := years[np.isnan(rates)]).size:
        raise InputError(
            f"the projection starts from the means of {years[0]} to {years[-1]}, but there is no "
            f"catch, or no index above 0, in {listed_years(gaps)}. Add them, or end the table "
            "earlier."
        )
    if not rates.any():
        raise InputError(
            f"there is no catch in {years[0]} to {years[-1]}, and the regression gives no growth "
            "rate for a relative F of 0. Include discards and bycatch in the catch."
        )


def _index_column(table: Table, taken: list[str]) -> str:
    found = [one.values.header for one in index_columns(table, taken, any_name=False)]
    if len(found) > 1:
        listed = ", ".join(map(repr, found))
        raise InputError(f"{table.name}: it has the indices {listed}. Choose one with --column.")
    return found[0] if found else table.require("index")


def _refuse_repeats(table: Table, column: str, years: Ints) -> None:
    seen: dict[int, int] = {}
    for row, year in enumerate(years.tolist()):
        if (first := seen.setdefault(year, row)) != row:
            message = f"as in {table.where(first)}. Keep one row for each year, of one index."
            raise table.fault(column, row, message)


def _values(table: Table, column: str) -> Floats:
    if Column(column).logged:
        table.note(f"read {column!r} as natural logarithms.")
        return np.exp(numbers_within(table, column, -_LARGEST_LOG, _LARGEST_LOG, gaps=True))
    return numbers_within(table, column, 0, gaps=True)


def _to_last_full_year(table: Table, years: Ints, values: Floats) -> IndexHistory:
    if not (full := np.flatnonzero(~np.isnan(values).any(axis=0))).size:
        raise InputError(f"{table.name}: no year has both a catch and an index. Add them.")
    if (later := years[(end := full[-1] + 1) :]).size:
        table.note(
            f"did not use {listed_years(later)}, for want of a catch or an index.", "left_out"
        )
    return IndexHistory(years[:end], values[0, :end], values[1, :end])


def _note_gaps(table: Table, history: IndexHistory) -> None:
    lost = np.setdiff1d(history.years[MEMORY:], history.years[history.usable])
    if lost.size:
        table.note(
            f"left {listed_years(lost)} out of the regression ({lost.size} in all): a year needs "
            f"a catch and an index above 0, and an index in each of the {MEMORY} years before.",
            "left_out",
        )
