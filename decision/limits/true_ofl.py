"""The true OFL: what a rule would give if the stock were known (Punt et al. 2009, steps A to C).

Every P* is the chance of exceeding one of these.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from decision.limits.catch import has_tonnes_by_biomass, share_of_each
from decision.limits.p_star import OFL, LognormalOFL, SampledOFL
from decision.limits.rules import ramp
from posteriors.arrays import Floats
from posteriors.draws import NODE, Draws
from priors.families import Lognormal

StatusCut = Callable[[Any], Any]  # from status to the share of F_MSY that a rule allows
OflIf = Callable[[float], float]  # a rule's OFL, if the stock were so many times its estimate
_SCORES = np.linspace(-6, 6, 601)


def level(status: Any) -> Any:
    """The slope of a rule whose OFL is the catch at F_MSY, whatever the status."""
    return np.ones(np.shape(status))


def has_tonnes(draws: Draws) -> bool:
    return "ofl" in draws or has_tonnes_by_biomass(draws)


def true_status(draws: Draws) -> Floats:
    """A typed status moves with biomass, since an error in the one is an error in the other.

    Each draw's is then status·B/(geometric mean of B), which is melsy's own.
    """
    status = draws.get("status", 1)
    if "status" in draws and not draws.varies("status") and draws.varies("biomass"):
        return status * draws["biomass"] / draws.geometric_mean(draws["biomass"])
    return status


def starts_from_own_ofl(draws: Draws, slope: StatusCut = ramp) -> bool:
    """A source's own OFL stands for the catch at F_MSY.

    A rule with a slope cuts it, unless the draws hold a biomass for the rule to start from.
    """
    if "ofl" not in draws:
        return False
    return slope is level or not (draws.varies("biomass") and has_tonnes_by_biomass(draws))


def true_ofl(draws: Draws, slope: StatusCut = ramp) -> SampledOFL:
    """In each draw, the catch at the rate slope(status)·F_MSY, from that draw's own biomass.

    Where there are no tonnes, it is that rate.
    """
    status = true_status(draws)
    if starts_from_own_ofl(draws, slope):
        return SampledOFL(draws, draws["ofl"] * slope(status))
    rates = draws["fmsy"] * slope(status)
    if not has_tonnes_by_biomass(draws):
        return SampledOFL(draws, rates)
    return SampledOFL(draws, share_of_each(draws, rates, status) * draws["biomass"])


def ofl_of_estimate(ofl_if: OflIf, biomass: Lognormal, other_cv: float) -> OFL:
    """`biomass` is the belief about that multiple, and `other_cv` is of any further error."""
    if biomass.is_fixed:
        return LognormalOFL(ofl_if(1.0), other_cv)
    values = [ofl_if(x) for x in np.exp(biomass.log_mean + biomass.log_sd * _SCORES).tolist()]
    weights = np.exp(-(_SCORES**2) / 2)
    nodes = Draws.from_arrays(np.ones(_SCORES.size), weight=weights, chain=NODE, ofl=values)
    return SampledOFL(replace(nodes, extra_cv=other_cv))
