"""From SPiCT's observations and their weights to a series.

In SPiCT an observation's error is its `stdevfac` times one sd that is estimated. Here it is a
stated error with an estimated one on top, and a catch is exact unless it has a stated error.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from melsy.sources.readers.programs.r.objects import texts
from melsy.sources.readers.series.errors import listed_years
from melsy.sources.readers.spict.layouts import Input
from melsy.sources.readers.spict.observed import Observed, YearlyTotals
from melsy.sources.readers.spict.stated import Stated
from melsy.tables import Table
from posteriors import relative_errors
from posteriors.arrays import Floats
from posteriors.series import MOST_CATCH_LOG_SE, Index, Series
from priors.errors import InputError, located
from priors.families import Lognormal

_USUAL_CATCH_SD = 0.1  # JABBA's default


def read_series(
    given: Input, stated: Stated, *, has_catch_cv: bool
) -> tuple[Series, Lognormal | None]:
    """The series, and the prior on the indices' estimated error if the list states it."""
    if not (given.indices or given.effort):
        raise InputError(
            f"{given.table.name}: there is no index of abundance. Add obsI or obsE with their "
            "times, or give a table of indices with --index."
        )
    _warn_of_level_weights(given, stated)
    catch = given.catch.totals()
    weighted = [_index(name, observed) for name, observed in given.indices.items()]
    sds = stated.take_each("logsdi", len(weighted))
    if given.effort:
        weighted.append(_effort(given.effort))
        sds.append(stated.take("logsde"))
    indices, least = _with_errors(given.table, weighted, sds, catch)
    errors = _catch_errors(given.catch, catch, stated.take("logsdc"), has_catch_cv)
    units = "".join(texts(given.settings.get("catchunit"))[:1]).strip() or None
    with located(given.table.name):
        series = Series(catch.years, catch.values, indices, units, errors)
    return series, least


def _warn_of_level_weights(given: Input, stated: Stated) -> None:
    """A factor that is the same all through a series only rescales an sd that is estimated."""
    each = [("logsdi", index) for index in given.indices.values()]
    for sd, series in (*each, ("logsdc", given.catch), ("logsde", given.effort)):
        if series is None or series.is_weighted or any(stated.priors.get(sd, ())):
            continue
        if (factor := series.factors[series.is_seen][0]) != 1:
            given.table.warn(
                f"the stdevfac of {series.label} is {factor:g} throughout, and changes nothing "
                f"here unless the list states the sd that it multiplies. State priors${sd}."
            )


def _index(name: str, observed: Observed) -> Index:
    """Its `log_se` holds the factors for now, so that they are sorted with the values."""
    seen = observed.is_seen
    years, timing = observed.years[seen], _timing(name, observed)
    with located(observed.table.name):
        return Index(name, years, observed.values[seen], observed.factors[seen], timing)


def _effort(observed: Observed) -> Index:
    years, values, factors = observed.totals()
    observed.table.note(f"took {observed.label} for fishing effort.")
    factors = factors if observed.is_weighted else np.full(years.size, np.nanmax(factors))
    return Index("effort", years, values, factors, is_effort=True)


def _timing(name: str, observed: Observed) -> float | Floats:
    """One timing, as in any table, unless the index was taken twice in a year."""
    years, fractions = observed.years[observed.is_seen], observed.fractions[observed.is_seen]
    low, high = float(fractions.min()), float(fractions.max())
    took = f"took {observed.label} for the index {name!r},"
    if low == high:
        observed.table.note(f"{took} {low:g} of the way through the year.")
        return low
    span = f"{low:g} to {high:g} of the way through the year"
    if np.unique(years).size < years.size:
        observed.table.note(f"{took} each value at its own time, from {span}.")
        return fractions
    mean = float(np.sort(fractions).mean())
    observed.table.note(f"{took} at {mean:.3g}: the mean of its times, which run from {span}.")
    return mean


def _with_errors(
    table: Table, weighted: Sequence[Index], sds: Sequence[Lognormal | None], catch: YearlyTotals
) -> tuple[tuple[Index, ...], Lognormal | None]:
    """The least of the errors is the part that is estimated, and the rest of each is stated."""
    indices, least = [], _least_error(weighted, sds)
    for index, sd in zip(weighted, sds, strict=True):
        whole = index.log_se * (sd.median if sd else _scatter(index, catch))
        estimated = least.median if least else 0.0 if sd else whole.min()
        rest = relative_errors.beyond(whole, estimated)
        indices.append(replace(index, log_se=rest if rest.any() else np.empty(0)))
        if rest.any():
            size = "its prior on the sd" if sd else "the scatter of the series"
            table.note(
                f"SPiCT's weights for {index.name!r}, of {_range(index.log_se)}, with {size}, give "
                f"log errors of {_range(whole)}. So errors of {_range(rest)} were stated, and the "
                "fit estimates one more."
            )
    return tuple(indices), least


def _least_error(weighted: Sequence[Index], sds: Sequence[Lognormal | None]) -> Lognormal | None:
    """All indices share one prior here, so each must have its own in the list."""
    each = [
        Lognormal(sd.log_mean + math.log(index.log_se.min()), sd.log_sd)
        for index, sd in zip(weighted, sds, strict=True)
        if sd
    ]
    return min(each, key=lambda x: x.log_mean) if each and len(each) == len(sds) else None


def _scatter(index: Index, catch: YearlyTotals) -> float:
    """Effort may jump from year to year, and catch per effort should not."""
    values = index.values
    if index.is_effort:
        with np.errstate(all="ignore"):
            values = np.interp(index.years, catch.years, catch.values) / values
    return relative_errors.scatter(index.years + index.timings, values, index.log_se)


def _catch_errors(
    observed: Observed, catch: YearlyTotals, sd: Lognormal | None, is_overruled: bool
) -> Floats | None:
    if sd is None and not observed.is_weighted:
        return None
    if is_overruled:
        observed.table.note(
            "your own catch CV takes the place of SPiCT's errors of catch.", "replaced"
        )
        return None
    whole = catch.factors * (sd.median if sd else _USUAL_CATCH_SD / np.median(catch.factors))
    errors = np.minimum(whole, MOST_CATCH_LOG_SE)
    said = f"the catches were given log errors of {_range(errors)}"
    if sd:
        observed.table.note(f"{said}: SPiCT's weights times the median of its logsdc.")
    else:
        observed.table.warn(
            f"{said}, in proportion to SPiCT's weights. Their size is a guess, {_USUAL_CATCH_SD} "
            "in a usual year. State it, as with inp$priors$logsdc <- c(log(0.1), 1e-3), or give "
            "--catch-cv."
        )
    if whole.max() > MOST_CATCH_LOG_SE:
        when = listed_years(catch.years[whole > errors])
        observed.table.warn(f"the catch's error was cut to {MOST_CATCH_LOG_SE:g} in {when}.")
    return errors


def _range(values: Floats) -> str:
    low, high = f"{values.min():.3g}", f"{values.max():.3g}"
    return low if low == high else f"{low} to {high}"
