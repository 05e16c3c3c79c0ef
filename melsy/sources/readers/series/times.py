"""When each row of a series was observed: its year, and the part of that year gone."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from melsy.sources.readers.series.columns import year_column
from melsy.tables import Table
from posteriors.arrays import Floats, Ints

SAME_TIME = 0.01  # of a year, so that 1998.58 agrees with 0.583


@dataclass(frozen=True)
class Times:
    """A table's column of years. `fractions` are 0 where the years are whole."""

    table: Table
    column: str
    years: Ints
    fractions: Floats

    @classmethod
    def of(cls, table: Table) -> Self:
        column = year_column(table)
        return cls(table, column, *table.times(column))

    def text(self, row: int) -> str:
        return self.table.texts(self.column)[row]

    def nearest(self, rows: Ints, timing: float) -> Ints:
        """One of these rows for each year: the nearest to that time of year."""
        rows = rows[np.argsort(np.abs(self.fractions[rows] - timing), kind="stable")]
        return rows[np.unique(self.years[rows], return_index=True)[1]]

    def refuse_two_in_a_year(self, name: str, rows: Ints) -> None:
        seen: dict[int, int] = {}
        for row in rows:
            if (first := seen.setdefault(self.years[row], row)) != row:
                raise self.table.fault(
                    self.column,
                    row,
                    f"but the index {name!r} already has a value in {self.years[row]}, at "
                    f"{self.text(first)} ({self.table.where(first)}). Name them as two indices, "
                    "with a column each or in a column 'series'.",
                )

    def timing(self, name: str, rows: Ints, column: str | None) -> float:
        """An index's one timing, from the decimal years of its rows or from a column of timings."""
        stated = self._stated(column, rows) if column else np.full(rows.size, np.nan)
        fractions = self.fractions[rows]
        if not fractions.any():
            return self._one_stated(column, rows, stated) if column else 0.0
        if column:
            stated = self._agreeing(column, rows, stated)
        return self._mean(name, rows, np.where(np.isnan(stated), fractions, stated))

    def _stated(self, column: str, rows: Ints) -> Floats:
        stated = self.table.numbers(column)[rows]
        if (outside := rows[(stated < 0) | (stated > 1)]).size:
            message = "but timing is the part of the year gone, from 0 to 1. Write 0.5 for 1 July."
            raise self.table.fault(column, outside[0], message)
        return stated

    def _one_stated(self, column: str, rows: Ints, stated: Floats) -> float:
        rows, stated = rows[~np.isnan(stated)], stated[~np.isnan(stated)]
        if (differing := rows[stated != stated[:1]]).size:
            message = f"but the same index has {stated[0]:g} earlier. Give it one timing."
            raise self.table.fault(column, differing[0], message)
        return float(stated[0]) if rows.size else 0.0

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
        start = f"took the decimal years for the timing of {name!r}:"
        if low == high:
            row = rows[self.fractions[rows] > 0][0]
            self.table.note(f"{start} {self.text(row)} is {low:g} of the way through the year.")
            return low
        mean = float(np.sort(timings).mean())  # sorted, so that the rows' order cannot matter
        self.table.note(
            f"{start} they run from {low:g} to {high:g} of the way through the year, and their "
            f"mean, {mean:.3g}, is used for every year."
        )
        return mean
