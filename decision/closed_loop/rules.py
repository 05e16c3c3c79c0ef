"""The control rules that a loop can follow. It multiplies each one's `f_abc`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision.closed_loop.truth import Truth
from decision.p_star import OFL, LognormalOFL, SampledOFL
from decision.policies import MidAtlantic, Pacific, pacific_ofl
from decision.rules import Ramp, Rates, Rule
from decision.tiers.crab import ALPHA as CRAB_ALPHA
from decision.tiers.crab import BETA as CRAB_BETA
from decision.tiers.groundfish import SPR, rule_of_1990, sea_lion_closure
from decision.true_ofl import level, true_ofl
from posteriors.arrays import Floats

_LEAST_CV = 1e-6
_STATUSES = np.arange(601) / 200

# From the limit F. These have no buffer but the multiplier.
_RAMPS: dict[str, Callable[[float], Rule]] = {
    "tier": lambda limit: Ramp(limit, limit),
    "constant": lambda limit: Ramp(limit, limit, alpha=None),
    "1990": rule_of_1990,
    "sea-lion": lambda limit: sea_lion_closure(Ramp(limit, limit)),
    "crab": lambda limit: Ramp(limit, limit, CRAB_ALPHA, CRAB_BETA),
}
# From the belief about the OFL, as a rate.
_POLICIES: dict[str, Callable[[OFL], Rule]] = {
    "mid-atlantic": MidAtlantic,
    "pacific": lambda ofl: Pacific(pacific_ofl(ofl.ofl)),
}
RULES = (*_RAMPS, *_POLICIES)


@dataclass(frozen=True)
class LoopRule:
    """`rule` takes B/B_MSY. `rate` is its full F; the limit and target are multiples of it."""

    rule: Rule
    rate: float
    limit: float
    target: float


def loop_rule(name: str, truth: Truth, assessment_cv: float) -> LoopRule:
    looks_at_b40 = name == "pacific" or (name in ("tier", "sea-lion") and truth.draws is None)
    factor = truth.depletion_at_msy / SPR["f40"] if looks_at_b40 else 1.0
    if name in _RAMPS:
        ramp = _RAMPS[name](truth.limit)
        rule = ramp if factor == 1 else _Rescaled(ramp, factor)
        return LoopRule(rule, truth.limit, 1.0, truth.target / truth.limit)
    policy = _POLICIES[name](_belief(truth, assessment_cv))
    limit, rate = map(float, policy(max(truth.status, 1)))
    return LoopRule(_Tabulated(limit, policy(_STATUSES * factor).f_abc), rate, limit / rate, 1.0)


def _belief(truth: Truth, assessment_cv: float) -> OFL:
    """A posterior's own, as `compare` and `pstar` have it."""
    if (draws := truth.draws) is None:
        return LognormalOFL(truth.limit, max(assessment_cv, _LEAST_CV))
    catches = true_ofl(draws, level).values
    return SampledOFL(draws, catches / draws.geometric_mean(draws["biomass"]))


@dataclass(frozen=True)
class _Rescaled:
    """A rule whose own status is `factor` times B/B_MSY."""

    rule: Rule
    factor: float

    def __call__(self, status: Any) -> Rates:
        return self.rule(status * self.factor)


@dataclass(frozen=True, eq=False)
class _Tabulated:
    """A policy worked out once, since each call would sort the draws again."""

    limit: float
    targets: Floats

    def __call__(self, status: Any) -> Rates:
        return Rates(self.limit, np.interp(status, _STATUSES, self.targets))
