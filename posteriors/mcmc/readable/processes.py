"""A production model's two processes in time, as PyMC distributions: biomass, and the catch.

Each has a density with no loop over the years, which is quick, and a way to draw from it.
"""

from typing import Any, NamedTuple

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from posteriors.models.growth import expected_step

COLLAPSED = -30.0  # ln depletion. A prior draw that cannot bear the catches is held here


class Year(NamedTuple):
    """What befalls the stock in one year; or, with a vector in each field, in every year."""

    catch_over_capacity: Any
    early_rate: Any  # F, in a year before the first known catch
    extra_growth: Any


def expected(log_depletion: Any, fmsy: Any, shape: Any, year: Year) -> Any:
    """Next year's ln(biomass/capacity), before process error."""
    rate = year.catch_over_capacity * pt.exp(-log_depletion) + year.early_rate
    return expected_step(log_depletion, rate, fmsy, shape, pt) + year.extra_growth


def biomass_process(
    name: str,
    *,
    first: Any,
    level: Any,
    fmsy: Any,
    shape: Any,
    error_sd: Any,
    persistence: Any,
    years: Year,
    dims: str,
) -> Any:
    """`level` + ln depletion in each year after the first, whose ln depletion is `first`."""
    links = persistence * (pt.arange(years.catch_over_capacity.size) > 0)
    return pm.CustomDist(
        name,
        *(first, level, fmsy, shape, error_sd, links, *years),
        logp=_biomass_logp,
        dist=_biomass_draw,
        support_point=lambda value, size, *inputs: pt.zeros_like(inputs[-1]),
        signature="(),(),(),(),(),(t),(t),(t),(t)->(t)",
        dims=dims,
    )


def catch_process(name: str, *, log_median: Any, sd: Any, links: Any, **options: Any) -> Any:
    """Lognormal about `log_median`. Each year's log error has the correlation `links` with the
    last, and the standard deviation `sd`."""
    return pm.CustomDist(
        name,
        *(log_median, sd, links),
        logp=_catch_logp,
        dist=_catch_draw,
        signature="(t),(),(t)->(t)",
        **options,
    )


def _biomass_logp(
    value: Any, first: Any, level: Any, fmsy: Any, shape: Any, sd: Any, links: Any, *years: Any
) -> Any:
    path = pt.concatenate([first[None], value - level])
    errors = path[1:] - expected(path[:-1], fmsy, shape, Year(*years))
    return _errors_logp(errors, sd, links)


def _biomass_draw(
    first: Any, level: Any, fmsy: Any, shape: Any, sd: Any, links: Any, *years_and_size: Any
) -> Any:
    def step(error: Any, catch: Any, early: Any, extra: Any, now: Any, *growth: Any) -> Any:
        following = expected(now, growth[0], growth[1], Year(catch, early, extra))
        return pt.maximum(following + error, COLLAPSED)

    sequences = [_errors_draw(sd, links), *years_and_size[:-1]]
    return level + pytensor.scan(step, sequences, [first], [fmsy, shape], return_updates=False)


def _catch_logp(value: Any, log_median: Any, sd: Any, links: Any) -> Any:
    return _errors_logp(pt.log(value) - log_median, sd, links) - pt.log(value).sum()


def _catch_draw(log_median: Any, sd: Any, links: Any, size: Any) -> Any:
    return pt.exp(log_median + _errors_draw(sd, links))


def _errors_logp(errors: Any, sd: Any, links: Any) -> Any:
    """An AR(1) process, which starts afresh wherever a link is 0."""
    before = pt.concatenate([np.zeros(1), errors[:-1]])
    return pm.logp(pm.Normal.dist(links * before, sd * pt.sqrt(1 - links**2)), errors).sum()


def _errors_draw(sd: Any, links: Any) -> Any:
    def step(fresh: Any, link: Any, before: Any) -> Any:
        return link * before + fresh

    fresh = pm.Normal.dist(0, sd * pt.sqrt(1 - links**2))
    return pytensor.scan(step, [fresh, links], [np.float64(0)], return_updates=False)
