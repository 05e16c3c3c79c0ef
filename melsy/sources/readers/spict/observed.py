"""One series of SPiCT's observations: values at points in time, or totals over intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from melsy.sources.readers.series.errors import listed_years
from melsy.sources.readers.series.times import SAME_TIME
from melsy.tables import Table
from melsy.tables.columns import is_empty
from posteriors.arrays import Floats, Ints
from posteriors.relative_errors import error_of_sum
from priors.errors import InputError


class YearlyTotals(NamedTuple):
    """Whole years' totals, and the factor on each one's error."""

    years: Ints
    values: Floats
    factors: Floats


@dataclass(frozen=True)
class Observed:
    """`table` has `year` and `value`; and may have `factor`, and a `span` or an `end`.

    `label` is what the user calls the series. `values` are NaN where there is no observation.
    """

    label: str
    table: Table
    years: Ints
    fractions: Floats
    values: Floats
    factors: Floats

    @classmethod
    def of(cls, label: str, table: Table, columns: Mapping[str, str], rows: Ints) -> Self:
        own = table.stack([(columns, rows)])
        years, fractions = own.times("year")
        _refuse_repeats(own, years + fractions)
        values = _values(label, own, years)
        return cls(label, own, years, fractions, values, _factors(own, values))

    @property
    def times(self) -> Floats:
        return self.years + self.fractions

    @property
    def is_seen(self) -> np.ndarray:
        return ~np.isnan(self.values)

    @property
    def is_weighted(self) -> bool:
        return np.unique(self.factors[self.is_seen]).size > 1

    @property
    def spans(self) -> Floats:
        """The length of each interval. SPiCT's default is the least step between two starts."""
        usual = np.diff(np.sort(self.times)).min(initial=1.0)
        if "end" in self.table.columns:
            return np.add(*self.table.times("end")) - self.times
        if "span" in self.table.columns:
            return np.nan_to_num(self.table.numbers("span"), nan=usual)
        return np.full(self.years.size, usual)

    def totals(self) -> YearlyTotals:
        """Each year's sum. One that its intervals do not fill has no figure."""
        self._refuse_straddling()
        seen = np.flatnonzero(self.is_seen)
        seen = seen[np.argsort(self.times[seen])]
        by_year = {int(y): seen[self.years[seen] == y] for y in np.unique(self.years[seen])}
        whole = {year: rows for year, rows in by_year.items() if self._fills_a_year(rows)}
        self._tell_of_parts(by_year, whole)
        values = [self.values[rows].sum() for rows in whole.values()]
        factors = [error_of_sum(self.values[rows], self.factors[rows]) for rows in whole.values()]
        return YearlyTotals(np.array(list(whole)), np.array(values), np.array(factors))

    def _refuse_straddling(self) -> None:
        if (empty := np.flatnonzero(self.spans <= 0)).size:
            raise self.table.fault("year", empty[0], "and its interval has no length. Give it one.")
        if (over := np.flatnonzero(self.fractions + self.spans > 1 + SAME_TIME)).size:
            raise self.table.fault(
                "year",
                over[0],
                f"where SPiCT starts that interval, so it runs into the next year. Here "
                f"{self.label} must fill calendar years. For fishing years, take that fraction off "
                "every time.",
            )

    def _fills_a_year(self, rows: Ints) -> bool:
        starts, ends = self.fractions[rows], self.fractions[rows] + self.spans[rows]
        gaps = np.append(starts, 1) - np.append(0, ends)
        if (early := np.flatnonzero(gaps[:-1] < -1.5 * SAME_TIME)).size:
            message = "before the last interval has ended. Correct the times, or their lengths."
            raise self.table.fault("year", rows[early[0]], message)
        return bool(gaps.max() <= 1.5 * SAME_TIME)

    def _tell_of_parts(self, by_year: Mapping[int, Ints], whole: Mapping[int, Ints]) -> None:
        partial = np.array([year for year in by_year if year not in whole])
        said = f"the intervals of {self.label} do not cover one year in {listed_years(partial)}"
        is_stated = bool({"span", "end"} & set(self.table.columns))
        # A year's total among quarters, with no lengths given, would pass for a first quarter.
        lone = [y for y in partial if np.sum(self.years == y) == 1 and y < self.years.max()]
        if len(partial) >= len(whole) or (lone and not is_stated):
            raise InputError(
                f"{self.table.name}: {said}. Give every part of each year, or the length of each "
                "interval, as in dtc."
            )
        if partial.size:
            self.table.warn(
                f"{said}, so no figure was taken there. Give the whole year's.", "left_out"
            )
        if (most := max(rows.size for rows in whole.values())) > 1:
            self.table.note(f"summed {self.label} to years, from up to {most} parts in each.")


def _refuse_repeats(table: Table, times: Floats) -> None:
    firsts = np.unique(times, return_index=True)[1]
    if (again := np.setdiff1d(np.arange(times.size), firsts)).size:
        raise table.fault("year", again[0], "which is there twice. Keep one value for each time.")


def _values(label: str, table: Table, years: Ints) -> Floats:
    """SPiCT drops whatever is not above 0, so its users write 0 or -1 for no observation."""
    values = table.numbers("value")
    if not (values > 0).any():
        raise InputError(f"{table.name}: {label} has no value above 0. Add the observations.")
    if (values < 0).any():
        when = listed_years(np.unique(years[values < 0]))
        table.warn(
            f"{label} is below 0 in {when}, and was left out there, as in SPiCT.", "left_out"
        )
    if (values == 0).any():
        table.warn(
            f"{label} is 0 in {listed_years(np.unique(years[values == 0]))}. SPiCT would drop "
            "that, but here it counts as a true 0. Write NA if it means no data.",
            "zero_index",
        )
    if (nines := np.flatnonzero(np.isin(values, (9999, 99999, 999999)))).size:
        table.warn(
            f"took {values[nines[0]]:g} in {label} in {years[nines[0]]} as it stands. Write NA if "
            "it means no data.",
            "odd_input",
        )
    return np.where(values < 0, np.nan, values)


def _factors(table: Table, values: Floats) -> Floats:
    if "factor" not in table.columns or is_empty(table, "factor"):
        return np.ones(values.size)
    factors = table.numbers("factor")
    if (bad := np.flatnonzero(~(factors > 0) & ~np.isnan(values))).size:
        message = "but each observation's factor must be above 0. Write 1 for the usual error."
        raise table.fault("factor", bad[0], message)
    return factors
