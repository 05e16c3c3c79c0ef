"""A control rule as a loop follows it. The loop multiplies its `f_abc`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from decision.advice.catalogue import ControlRule
from decision.advice.estimates import Estimates
from decision.advice.ices import Forecast
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.closed_loop.truth import Truth
from decision.limits.p_star import LognormalOFL
from decision.limits.rules import STATUSES, Rates, Rule
from decision.limits.tiers.groundfish import SPR
from posteriors.arrays import Floats
from priors.errors import InputError

_LEAST_CV = 1e-6


@dataclass(frozen=True)
class LoopRule:
    """`rule` takes B/B_MSY. `rate` is its full F; the limit and target are multiples of it."""

    rule: Rule
    rate: float
    limit: float
    target: float


def estimates_of(truth: Truth, assessment_cv: float) -> Estimates:
    """A posterior's are those that `compare` has, but are never more than a year old."""
    if truth.draws is not None:
        found = Estimates.of(Targets(Equilibrium(truth.draws, process_error=False)))
        return replace(found, depletion_at_msy=truth.depletion_at_msy, years_since_assessment=1)
    error = LognormalOFL(1.0, max(assessment_cv, _LEAST_CV))
    return Estimates(
        fmsy=truth.limit,
        f_ofl=truth.limit,
        f_abc=truth.target,
        ofl=replace(error, ofl=truth.limit),
        catch_at=float,
        forecaster=partial(Forecast, truth.limit, np.asarray, error),
        status=truth.status,
        depletion_at_msy=truth.depletion_at_msy,
        tier_scale=truth.depletion_at_msy / SPR["f40"],
    )


def loop_rule(rule: ControlRule, stock: Estimates) -> LoopRule:
    limit, target = map(float, rule.function(*stock.healthy))
    if not rule.is_policy:
        unbuffered = _AtTheLimit(rule.function, stock, limit / target)
        return LoopRule(unbuffered, limit, 1.0, target / limit)
    biomass = stock.catch_at(1.0)  # in a loop, catch is linear in F
    limits, targets = rule.function(STATUSES, stock)
    if not target:  # as under a rule that fishes only above B_MSY
        limit, target = float(limits[targets.argmax()]), float(targets.max())
    if not target:
        raise InputError("it allows no catch at any status; there is nothing to test.")
    tabulated = _Tabulated(limit / biomass, targets / biomass)
    return LoopRule(tabulated, target / biomass, limit / target, 1.0)


@dataclass(frozen=True)
class _AtTheLimit:
    """A rule with its buffer taken out, so that the multiplier is the only one."""

    function: Callable[[Any, Estimates], Rates]
    stock: Estimates
    gain: float

    def __call__(self, status: Any) -> Rates:
        limit, target = self.function(status, self.stock)
        return Rates(limit, target * self.gain)


@dataclass(frozen=True, eq=False)
class _Tabulated:
    """A policy worked out once, since each call would sort the draws again."""

    limit: float
    targets: Floats

    def __call__(self, status: Any) -> Rates:
        return Rates(self.limit, np.interp(status, STATUSES, self.targets))
