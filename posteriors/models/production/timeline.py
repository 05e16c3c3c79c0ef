"""A fit's years: those before the first catch, those with one, and those up to the advice."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.series import Index, Series
from priors.errors import InputError, check_count, check_range
from priors.findings import Finding

FURTHEST = 10  # years from the last catch to the advice
_LONGEST_GAP = 10  # years with no catch figure, past which a mistyped year is likelier
_LEAST_GUESS = 1e-3  # of the largest catch, for a missing one between two closures
_MOST_ASSUMED = 2  # years of catch that a late index may lack, before it looks like a slip


@dataclass(frozen=True, eq=False)
class Timeline:
    """`year` is the advice year, if one was asked for.

    `interim_catch` is for the years after the last known catch: one for each, or one for all.
    """

    series: Series
    year: int | None = None
    interim_catch: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        self._check_catches()
        self._check_late_indices()
        if self.year is not None:
            name = f"`year` (the last catch is in {self.last_catch_year})"
            check_count(name, self.year, self.last_catch_year + 1, self.last_catch_year + FURTHEST)
        for catch in self.interim_catch:
            check_range("`interim_catch`", catch, at_least=0)
        self._check_interim_years()

    @property
    def last_catch_year(self) -> int:
        return int(self.series.years[-1])

    @cached_property
    def filled(self) -> Series:
        """With a first guess at each missing catch, on the line between its neighbours."""
        series = self.series
        if not (missing := series.missing_years).size:
            return series
        guess = np.interp(missing, series.years, series.catch).clip(
            _LEAST_GUESS * series.catch.max()
        )
        years, catch = np.append(series.years, missing), np.append(series.catch, guess)
        errors = series.catch_log_se
        errors = None if errors is None else np.append(errors, np.zeros(missing.size))
        return replace(series, years=years, catch=catch, catch_log_se=errors)

    @property
    def indices(self) -> tuple[Index, ...]:
        """As they are fitted."""
        return self.filled.abundance

    @cached_property
    def years(self) -> Ints:
        """The years with a state in the fit: enough to span every catch and index value."""
        first = min(self.series.years[0], *(index.years[0] for index in self.indices))
        ends = (index.years[-1] + (index.timings[-1] > 0) for index in self.indices)
        return np.arange(first, max(self.last_catch_year + 1, *ends) + 1)

    @property
    def early_years(self) -> Ints:
        """Those before the first catch, which were fished at one unknown rate."""
        return self.years[self.years < self.series.years[0]]

    @property
    def advice_year(self) -> int:
        if self.year is not None:
            return int(self.year)
        return max(int(self.years[-1]), self.last_catch_year + len(self.interim_catch) + 1)

    @cached_property
    def assumed(self) -> dict[int, float]:
        """The catch in each year after the last known one, as far as it is needed."""
        given = self.interim_catch or (self.series.catch[-1],)
        catches = np.broadcast_to(given, len(self._interim_years)).tolist()
        return dict(zip(self._interim_years, catches, strict=True))

    @property
    def catch(self) -> Floats:
        """In each of `years` but the last. It is 0 in the early years."""
        assumed = [catch for year, catch in self.assumed.items() if year < self.years[-1]]
        return np.concatenate([np.zeros(self.early_years.size), self.filled.catch, assumed])

    def remarks(self) -> Iterator[Finding]:
        """What was made of the years that have no catch."""
        if self.early_years.size:
            yield Finding.warning(
                "missing_catch",
                f"The catch in {_span(self.early_years)} is unknown, so the stock is taken to "
                "have been fished at one unknown rate then. Add those catches if you have "
                "them, writing 0 for no fishing.",
            )
        if self.interim_catch:
            listed = "; ".join(f"{catch:,.6g} in {year}" for year, catch in self.assumed.items())
            yield Finding.warning(
                "assumed_catch",
                f"The advice for {self.advice_year} assumes an interim catch of {listed}.",
            )
        elif self.assumed:
            yield Finding.warning(
                "assumed_catch",
                f"The catch in {_span(self.assumed)} is not known, so it is assumed to stay at "
                f"{self.last_catch_year}'s, {self.series.catch[-1]:,.6g}. The advice is for "
                f"{self.advice_year}. Give the expected catch with `interim_catch`.",
            )
        elif any(index.years[-1] == self.advice_year for index in self.indices):
            yield Finding.note(
                "advice_year",
                f"{self.advice_year} has a start-of-year index and no catch yet, so it is the "
                f"advice year. To advise on the next, add `year` {self.advice_year + 1}.",
            )

    @property
    def _interim_years(self) -> range:
        return range(self.last_catch_year + 1, max(self.advice_year, self.years[-1]))

    def _check_catches(self) -> None:
        years = self.series.years
        if (gaps := np.diff(years) - 1).max() > _LONGEST_GAP:
            before, after = years[gaps.argmax() :][:2]
            raise InputError(
                f"there is no catch for {before + 1} to {after - 1}, and a fit can bridge at most "
                f"{_LONGEST_GAP} years. Look for a mistyped year; add those catches, writing 0 "
                f"for no fishing; or start the catches in {after}."
            )
        if not self.series.catch.any():
            raise InputError(
                "every catch is 0, so nothing shows how the stock responds to fishing; "
                "add the catches."
            )

    def _check_late_indices(self) -> None:
        most = FURTHEST if self.interim_catch else _MOST_ASSUMED
        for index in self.indices:
            if index.years[-1] + index.timings[-1] > self.last_catch_year + 1 + most:
                raise InputError(
                    f"index {index.name!r} has a value in {index.years[-1]}, but there is no "
                    f"catch after {self.last_catch_year}. Check the year, add those catches, or "
                    f"give up to {FURTHEST} years of them with `interim_catch`."
                )

    def _check_interim_years(self) -> None:
        count, years = len(self.interim_catch), self._interim_years
        if count and not years:
            raise InputError(
                f"`interim_catch` is for the years between the last catch, in "
                f"{self.last_catch_year}, and `year` {self.year}, and there are none. Give a later "
                "year, or leave one of them out."
            )
        if count > FURTHEST or count not in (0, 1, len(years)):
            raise InputError(
                f"`interim_catch` has {count} numbers for {_span(years)}; give one for each year "
                f"(at most {FURTHEST}), or one for them all."
            )


def _span(years: Iterable[int]) -> str:
    first, last = min(years), max(years)
    return str(first) if first == last else f"{first} to {last}"
