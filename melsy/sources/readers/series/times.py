"""When each row of a series was observed: its year, and the part of that year gone."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from melsy.tables import Table
from melsy.tables.names import key
from melsy.tables.years import are_years, is_year_name, parse_quarter
from posteriors.arrays import Floats, Ints

SAME_TIME = 0.01  # of a year, so that 1998.58 agrees with 0.583
_PARTS_OF_A_YEAR = {"quarter": 4, "month": 12, "season": 0}  # 0: as many as the table has


@dataclass(frozen=True)
class Times:
    """A table's column of years. `fractions` are 0 where the years are whole.

    Where a row is for one of several numbered `parts` of a year, its fraction is that part's start.
    """

    table: Table
    column: str
    years: Ints
    fractions: Floats
    season: str | None = None
    parts: int = 0

    @classmethod
    def of(cls, table: Table, column: str, season: str | None = None) -> Self:
        quarters = [found for text in table.texts(column) if (found := parse_quarter(text))]
        if len(quarters) == len(table):
            years, numbers = np.array(quarters).T
            return cls(table, column, years, (numbers - 1) / 4, parts=4)
        years, fractions = table.times(column)
        if season is None or season == column:
            return cls(table, column, years, fractions)
        numbers, parts = _seasons(table, season)
        return cls(table, column, years, (numbers - 1) / parts, season, parts)

    @property
    def middles(self) -> Floats:
        """When an index on each row is taken to have been seen."""
        return self.fractions + (0.5 / self.parts if self.parts else 0)

    def text(self, row: int) -> str:
        season = f" ({self.season} {self.table.text(self.season, row)})" if self.season else ""
        return self.table.text(self.column, row) + season

    def nearest(self, rows: Ints, years: Ints, timings: Floats) -> Ints:
        """For each year and timing, the nearest of these rows within that year."""
        found = []
        for year, timing in zip(years, timings, strict=True):
            own = rows[self.years[rows] == year]
            found.append(own[np.abs(self.middles[own] - timing).argmin()])
        return np.array(found, dtype=np.int64)

    def timing(self, name: str, rows: Ints, column: str | None) -> float | Floats:
        """An index's timing, from its rows' times or from a column: one, or one for each row."""
        stated = self._stated(column, rows) if column else np.full(rows.size, np.nan)
        if column and (self.parts or not self.fractions[rows].any()):
            return self._from_column(column, rows, stated)
        if not (middles := self.middles[rows]).any():
            return 0.0
        if column:
            stated = self._agreeing(column, rows, stated)
        timings = np.where(np.isnan(stated), middles, stated)
        if np.unique(self.years[rows]).size == rows.size:
            return self._mean(name, rows, timings)
        self.table.note(f"took {name!r} for one index, seen at several times of year.")
        return timings

    def _stated(self, column: str, rows: Ints) -> Floats:
        stated = self.table.numbers(column)[rows]
        if (outside := rows[(stated < 0) | (stated > 1)]).size:
            message = "but timing is the part of the year gone, from 0 to 1. Write 0.5 for 1 July."
            raise self.table.fault(column, outside[0], message)
        return stated

    def _from_column(self, column: str, rows: Ints, stated: Floats) -> float | Floats:
        if (distinct := np.unique(stated[~np.isnan(stated)])).size < 2:
            return float(distinct.sum())
        if (empty := rows[np.isnan(stated)]).size:
            message = "but the index has several timings, so each row needs one. Fill it in."
            raise self.table.fault(column, empty[0], message)
        return stated

    def _agreeing(self, column: str, rows: Ints, stated: Floats) -> Floats:
        """The stated timings, of which one alone holds for every row. A whole year says none."""
        if (distinct := np.unique(stated[~np.isnan(stated)])).size == 1:
            stated = np.full(rows.size, distinct[0])
        fractions = self.fractions[rows]
        differs = (fractions > 0) & (np.abs(fractions - stated) > SAME_TIME)
        if differs.any():
            at = differs.argmax()
            raise self.table.fault(
                self.column,
                rows[at],
                f"which is {fractions[at]:g} of the way through the year, but {column!r} is "
                f"{stated[at]:g}. Correct one, or give the timing in one place only.",
            )
        return stated

    def _mean(self, name: str, rows: Ints, timings: Floats) -> float:
        low, high = float(timings.min()), float(timings.max())
        start = f"took its rows' times for the timing of {name!r}:"
        if low == high:
            row = rows[self.middles[rows] > 0][0]
            self.table.note(f"{start} {self.text(row)} is {low:g} of the way through the year.")
            return low
        mean = float(np.sort(timings).mean())  # sorted, so that the rows' order cannot matter
        self.table.note(
            f"{start} they run from {low:g} to {high:g} of the way through the year, and their "
            f"mean, {mean:.3g}, is used for every year."
        )
        return mean


def with_years(table: Table) -> Table:
    """With a column `year`, if its years are only row names or a first column with no name."""
    if any(map(is_year_name, table.columns)) or not are_years(table.row_names):
        return table
    if columns_of_years(table):  # rows picked from a long table keep their numbers
        return table
    table.note("took the names of the rows for the years.")
    return table.with_row_names_as("year")


def columns_of_years(table: Table) -> list[str]:
    """Whatever their names."""
    return [c for c in dict.fromkeys(table.columns[:50]) if are_years(table.texts_under(c))]


def season_column(times: Times, labels: list[str]) -> str | None:
    """The column that numbers the parts of a year, in a table that has a row for each."""
    keys = list(zip(times.years, times.fractions, labels or times.years, strict=True))
    if len(set(keys)) == len(keys):
        return None
    for column in (column for column in times.table.columns if column != times.column):
        texts = times.table.texts_under(column)
        numbered = "Q[1-4]" if key(column) not in _PARTS_OF_A_YEAR else r"[QS]?\d\d?"
        if all(re.fullmatch(numbered, x, re.IGNORECASE) for x in texts) and len(set(texts)) > 1:
            return column
    return None


def _seasons(table: Table, column: str) -> tuple[Ints, int]:
    """Each row's part of the year, from 1, and how many parts a year has."""
    texts, numbers = table.texts(column), []
    is_quarter = all(text[:1] in ("Q", "q") for text in texts)
    parts = 4 if is_quarter else _PARTS_OF_A_YEAR.get(key(column), 0)
    for row, text in enumerate(texts):
        match = re.fullmatch(r"[A-Za-z]?(\d\d?)", text)
        if not match or not 1 <= int(match[1]) <= (parts or 12):
            message = f"but it must number the parts of the year, from 1 to {parts or 12} at most."
            raise table.fault(column, row, message)
        numbers.append(int(match[1]))
    return np.array(numbers), parts or max(numbers)
