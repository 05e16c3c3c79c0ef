"""A stock's catches and abundance indices, by year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from posteriors.arrays import Floats, Ints
from priors.errors import InputError, check_choice, check_range

MID_YEAR = 0.5
MOST_CATCH_LOG_SE = 1.0  # a CV of 1.3. A larger one is likelier a percentage, or in tonnes


@dataclass(frozen=True, eq=False)
class Index:
    """One index of abundance, in the years that it was observed.

    Parameters
    ----------
    name
        Its name, which no other index of the stock shares.
    years, values
        Whole years, and the index in each. A 0 is a value too small to be seen.
    log_se
        The standard error of ln(value) in each year; NaN where none is stated.
    timing
        The part of the year gone when it is taken: one number, or one for each value. A year may
        repeat at different timings.
    absolute
        Whether it is a survey of biomass, in the catch's units.
    is_effort
        Whether the values are each whole year's fishing effort. They then have no timing.

    Examples
    --------
    A 0 is fitted as under the least other value.

    >>> Index("survey", years=[2001, 2002, 2003], values=[8, 0, 5]).at_most.tolist()
    [8.0, 5.0, 5.0]
    """

    name: str
    years: Ints
    values: Floats
    log_se: Floats = field(default_factory=lambda: np.empty(0))
    timing: float | Floats = 0.0
    absolute: bool = False
    is_effort: bool = False

    def __post_init__(self) -> None:
        label = f"{'effort' if self.is_effort else 'index'} {self.name!r}"
        errors = self.log_se if np.size(self.log_se) else np.full(np.size(self.years), np.nan)
        for timing in np.ravel(self.timing).tolist():
            check_range(f"the timing of {label}", timing, at_least=0, at_most=1)
        timing = 0.0 if self.is_effort else self.timing
        years, timings, values, log_se = _by_time(label, self.years, timing, self.values, errors)
        for year, value, error in zip(years, values, log_se, strict=True):
            if not 0 <= value < np.inf:
                raise InputError(
                    f"{label} in {year} is {value:g}; it must be 0 or more. "
                    "Correct it, or leave the cell empty if there was no observation."
                )
            if not np.isnan(error):
                check_range(f"the standard error of {label} in {year}", error, at_least=0)
        if values.size and not values.any():
            raise InputError(f"{label} is 0 in every year, so it shows no trend; leave it out.")
        if np.ndim(timing):
            timing = timings if np.unique(timings).size > 1 else float(timings.max(initial=0))
        vars(self).update(years=years, values=values, log_se=log_se, timing=timing)

    @property
    def timings(self) -> Floats:
        """One for each value."""
        return np.broadcast_to(np.asarray(self.timing, dtype=float), self.years.shape)

    @property
    def times(self) -> np.ndarray:
        """To tell the values apart: their years, and the timing too where that varies."""
        return self.years + self.timing if np.ndim(self.timing) else self.years

    @property
    def is_zero(self) -> np.ndarray:
        return self.values == 0

    @property
    def at_most(self) -> Floats:
        """The values, with each 0 at what it is known to be under: the least that was seen."""
        return np.where(self.is_zero, self.values[~self.is_zero].min(initial=np.inf), self.values)

    def where(self, kept: np.ndarray) -> Self:
        """With only the values that are marked."""
        timing = self.timings[kept] if np.ndim(self.timing) else self.timing
        years, values, log_se = self.years[kept], self.values[kept], self.log_se[kept]
        return replace(self, years=years, values=values, log_se=log_se, timing=timing)


@dataclass(frozen=True, eq=False)
class Series:
    """Catches in the years that have one, and any number of indices.

    Years and indices are sorted on the way in, so the order of a table cannot reach an answer.

    Parameters
    ----------
    years, catch
        Whole years, and the catch in each, 0 or more. A year with no figure may be given as NaN
        or left out; `years` and `catch` then hold only the others.
    indices
        The stock's indices of abundance.
    units
        The catch's, as a label.
    catch_log_se
        The standard error of ln(catch) in each year, where NaN or 0 is an exact catch. It is None
        if all are exact.

    Examples
    --------
    Effort is fitted as the catch per unit of it.

    >>> days = Index("days", years=[2001, 2002], values=[10, 20], is_effort=True)
    >>> series = Series(years=[2001, 2002], catch=[50, 80], indices=(days,))
    >>> series.abundance[0].values.tolist()
    [5.0, 4.0]
    """

    years: Ints
    catch: Floats
    indices: tuple[Index, ...]
    units: str | None = None
    catch_log_se: Floats | None = None

    def __post_init__(self) -> None:
        errors = np.zeros(np.shape(self.years)) if self.catch_log_se is None else self.catch_log_se
        years, _, catch, errors = _by_time("the catch", self.years, 0.0, self.catch, errors)
        years, catch, errors = (x[~np.isnan(catch)] for x in (years, catch, errors))
        errors = np.where(np.isnan(errors) | (catch == 0), 0.0, errors)
        for year, value, error in zip(years, catch, errors, strict=True):
            _check_catch(year, value, error)
        indices = tuple(sorted(self.indices, key=lambda index: index.name))
        names = [index.name for index in indices]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two indices are named {repeated[0]!r}; give each its own name.")
        stated = errors if errors.any() else None
        vars(self).update(years=years, catch=catch, indices=indices, catch_log_se=stated)

    @property
    def index_names(self) -> list[str]:
        return [index.name for index in self.indices]

    @property
    def missing_years(self) -> Ints:
        """Those with no catch figure, between the first that has one and the last."""
        return np.setdiff1d(np.arange(self.years[0], self.years[-1]), self.years)

    @cached_property
    def abundance(self) -> tuple[Index, ...]:
        """The indices, with any effort as catch per unit of it, in the years that have a catch.

        A year's catch is catchability × effort × its mean biomass, which is about mid-year's.
        """
        return tuple(self._per_unit(x) if x.is_effort else x for x in self.indices)

    def _per_unit(self, effort: Index) -> Index:
        is_fished = np.isin(effort.years, self.years[self.catch > 0])
        years, values = effort.years[is_fished], effort.values[is_fished]
        catch = self.catch[np.searchsorted(self.years, years)]
        if not values.all():
            raise InputError(
                f"effort {effort.name!r} is 0 in {years[values.argmin()]}, but the catch is "
                f"{catch[values.argmin()]:g}. Correct one, or leave the effort empty if unknown."
            )
        return Index(effort.name, years, catch / values, effort.log_se[is_fished], MID_YEAR)

    def with_timing(self, timing: Mapping[str, float]) -> Self:
        """The same series, with the named indices taken that far through the year."""
        for name in timing:
            check_choice("index", name, self.index_names)
        for index in self.indices:
            if index.name in timing and np.unique(index.years).size < index.years.size:
                raise InputError(
                    f"index {index.name!r} is taken more than once a year, so one timing cannot "
                    "serve. Leave it out, or give timings by name for the other indices."
                )
        indices = (replace(i, timing=timing.get(i.name, i.timing)) for i in self.indices)
        return replace(self, indices=tuple(indices))

    def until(self, end: int) -> Self:
        """The series as it stood at the end of that year."""
        seen = (x.where(x.years <= end) for x in self.indices if x.values[x.years <= end].any())
        catch = np.where(self.years <= end, self.catch, np.nan)
        return replace(self, catch=catch, indices=tuple(seen))


def _check_catch(year: int, catch: float, log_se: float) -> None:
    if not 0 <= catch < np.inf:
        raise InputError(
            f"the catch in {year} is {catch:g}; a catch must be 0 or more. "
            "Correct it, and write 0 for a year with no fishing."
        )
    if not 0 <= log_se <= MOST_CATCH_LOG_SE:
        raise InputError(
            f"the catch in {year} has a standard error of {log_se:.3g} in its log, which must be "
            f"from 0 to {MOST_CATCH_LOG_SE:g}. Write a CV of 20% as 0.2, and leave the catch "
            "empty if it is unknown."
        )


def _by_time(label: str, years: Ints, timing: float | Floats, *columns: Floats) -> list[np.ndarray]:
    """Whole years and their timings, distinct and in order, and the columns in that order."""
    given = np.asarray(years, dtype=float)
    columns = (np.asarray(timing) if np.ndim(timing) else np.full(given.shape, timing), *columns)
    if any(np.shape(column) != given.shape for column in columns):
        raise InputError(f"{label} needs one value for each of its {given.size} years.")
    if (odd := given[~np.isfinite(given) | (given != np.round(given))]).size:
        raise InputError(f"{label} has the year {odd[0]:g}; years must be whole numbers.")
    order = np.lexsort((columns[0], given))
    ordered, rest = given[order].astype(np.int64), [np.asarray(x, float)[order] for x in columns]
    if (repeated := ordered[1:][(np.diff(ordered) == 0) & (np.diff(rest[0]) == 0)]).size:
        raise InputError(f"{label} has the year {repeated[0]} twice; keep one row for each year.")
    return [ordered, *rest]
