"""A stock's catches and abundance indices, by year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from posteriors.arrays import Floats, Ints
from priors.errors import InputError, check_choice, check_range


@dataclass(frozen=True, eq=False)
class Index:
    """One index of abundance, in the years that it was observed.

    Parameters
    ----------
    name
        Its name, which no other index of the stock shares.
    years, values
        Whole years, and the index in each, above 0.
    log_se
        The standard error of ln(value) in each year; NaN where none is stated.
    timing
        The part of the year gone when it is taken.
    absolute
        Whether it is a survey of biomass, in the catch's units.
    """

    name: str
    years: Ints
    values: Floats
    log_se: Floats = field(default_factory=lambda: np.empty(0))
    timing: float = 0.0
    absolute: bool = False

    def __post_init__(self) -> None:
        label = f"index {self.name!r}"
        errors = self.log_se if np.size(self.log_se) else np.full(np.size(self.years), np.nan)
        years, values, log_se = _by_year(label, self.years, self.values, errors)
        for year, value, error in zip(years, values, log_se, strict=True):
            if not 0 < value < np.inf:
                raise InputError(
                    f"{label} in {year} is {value:g}; an index must be above 0. "
                    "Correct it, or leave the cell empty if there was no observation."
                )
            if not np.isnan(error):
                check_range(f"the standard error of {label} in {year}", error, at_least=0)
        check_range(f"the timing of {label}", self.timing, at_least=0, at_most=1)
        vars(self).update(years=years, values=values, log_se=log_se)


@dataclass(frozen=True, eq=False)
class Series:
    """Catches in the years that have one, and any number of indices.

    Years and indices are sorted on the way in, so the order of a table cannot reach an answer.

    Parameters
    ----------
    years, catch
        Whole years, and the catch in each, 0 or more.
    indices
        The stock's indices of abundance.
    units
        The catch's, as a label.
    """

    years: Ints
    catch: Floats
    indices: tuple[Index, ...]
    units: str | None = None

    def __post_init__(self) -> None:
        years, catch = _by_year("the catch", self.years, self.catch)
        for year, value in zip(years, catch, strict=True):
            if not 0 <= value < np.inf:
                raise InputError(
                    f"the catch in {year} is {value:g}; a catch must be 0 or more. "
                    "Correct it, and write 0 for a year with no fishing."
                )
        indices = tuple(sorted(self.indices, key=lambda index: index.name))
        names = [index.name for index in indices]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two indices are named {repeated[0]!r}; give each its own name.")
        vars(self).update(years=years, catch=catch, indices=indices)

    @property
    def index_names(self) -> list[str]:
        return [index.name for index in self.indices]

    def with_timing(self, timing: Mapping[str, float]) -> Self:
        """The same series, with the named indices taken that far through the year."""
        for name in timing:
            check_choice("index", name, self.index_names)
        indices = (replace(i, timing=timing.get(i.name, i.timing)) for i in self.indices)
        return replace(self, indices=tuple(indices))

    def until(self, end: int) -> Self:
        """The series as it stood at the end of that year."""
        kept = self.years <= end
        indices = tuple(_until(index, end) for index in self.indices if index.years[0] <= end)
        return replace(self, years=self.years[kept], catch=self.catch[kept], indices=indices)


def _until(index: Index, end: int) -> Index:
    kept = index.years <= end
    return replace(
        index, years=index.years[kept], values=index.values[kept], log_se=index.log_se[kept]
    )


def _by_year(label: str, years: Ints, *columns: Floats) -> list[np.ndarray]:
    """Whole, distinct years in order, and the columns in that order."""
    given = np.asarray(years, dtype=float)
    if any(np.shape(column) != given.shape for column in columns):
        raise InputError(f"{label} needs one value for each of its {given.size} years.")
    if (odd := given[~np.isfinite(given) | (given != np.round(given))]).size:
        raise InputError(f"{label} has the year {odd[0]:g}; years must be whole numbers.")
    order = np.argsort(given, kind="stable")
    ordered = given[order].astype(np.int64)
    if (repeated := ordered[1:][np.diff(ordered) == 0]).size:
        raise InputError(f"{label} has the year {repeated[0]} twice; keep one row for each year.")
    return [ordered, *(np.asarray(column, dtype=float)[order] for column in columns)]
