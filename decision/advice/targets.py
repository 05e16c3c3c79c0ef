"""Any rate as a target under Tier 1's rule: after its cut, as a catch, and with its P*."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from decision.aversion import optima
from decision.aversion.aversions import Implied, implied_by_tier1
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import Optimum
from decision.aversion.utility import CARA, MOST_AVERSION, NEUTRAL, Utility
from decision.limits.catch import has_tonnes_by_biomass, rate_for_share, share_caught
from decision.limits.p_star import SampledOFL, reachable
from decision.limits.tier_one import Tier1, tier1
from decision.limits.true_ofl import has_tonnes, level, true_ofl
from priors.findings import Finding

_LEAST_SPAN = 4.0  # of ara
_REAL_MOVE = 0.15  # in the buffer


@dataclass(frozen=True, kw_only=True)
class Target(Optimum):
    """An optimum in the advice year. Its other rates stand before the cut for a low status.

    `p_star_ofl` is the chance that `catch` exceeds the true OFL. `buffer_from_aversion` is the
    part of `buffer_from_ofl` that lies below the best rate at ara 0.
    """

    f_after_cut: float | None = None
    catch: float | None = None
    catch_mcse: float | None = None
    p_star_ofl: float | None = None
    buffer_from_aversion: float | None = None


@dataclass(frozen=True)
class BufferParts:
    """Tier 1's buffer is the sum of the first two, which are shares of the limit.

    `uncertainty` reaches down to the best rate at ara 0, and `aversion` on to the target.
    `yield_given_up` is the share of expected long-run yield that the second part costs.

    The split is melsy's own: 1 − m_H/m_A = (1 − f₀/m_A) + (f₀ − m_H)/m_A, with f₀ that best rate.
    """

    uncertainty: float
    aversion: float
    yield_given_up: float


class Targets:
    """One stock's yield curve, its Tier 1 advice (`rule`) and its true OFL."""

    def __init__(self, model: Equilibrium, rule: Tier1 | None = None) -> None:
        self.model, self.draws = model, model.draws
        self.rule, self.has_tonnes = rule or tier1(model.draws), has_tonnes(model.draws)

    def on(self, model: Equilibrium) -> "Targets":
        """The same stock on another row of the budget, which leaves Tier 1's rule as it is."""
        return self if model is self.model else Targets(model, self.rule)

    @cached_property
    def ofl(self) -> SampledOFL:
        return true_ofl(self.draws)

    @cached_property
    def neutral(self) -> float:
        return optima.best_rate(self.model, NEUTRAL)

    @cached_property
    def implied(self) -> Implied:
        return implied_by_tier1(self.model)

    @property
    def parts(self) -> BufferParts:
        uncertainty = 1 - self.neutral / self.model.limit
        cost = optima.yield_given_up(self.model, self.model.harmonic, self.neutral)
        return BufferParts(uncertainty, self.rule.buffer - uncertainty, cost)

    def amount(self, rate: float) -> float:
        """A rate in the units of the true OFL."""
        if self._has_only_its_own_ofl:
            return rate * self._own_ofl_per_rate
        return (
            float(share_caught(self.draws, rate) * self.rule.biomass) if self.has_tonnes else rate
        )

    def rate_for(self, amount: float) -> float:
        """The inverse of `amount`."""
        if self._has_only_its_own_ofl:
            return amount / self._own_ofl_per_rate if amount else 0.0
        if not self.has_tonnes or self.rule.biomass is None:
            return amount
        return rate_for_share(self.draws, amount / self.rule.biomass)

    def p_star(self, full_rate: float) -> float:
        """The chance that the catch at this rate, once cut, exceeds the true OFL."""
        return self.ofl.p_star(self.amount(full_rate * self.rule.cut))

    def best(self, utilities: Iterable[Utility]) -> list[Target]:
        return [self._as_target(best) for best in optima.tradeoff(self.model, utilities)]

    def capped(self, utility: Utility, p_star: float) -> Target:
        """The optimum, held to the rate whose catch has this P*."""
        best = optima.optimum(self.model, utility)
        if not (cut := self.rule.cut):
            return self._as_target(best)
        abc, p_star, warnings = reachable(self.ofl, p_star)
        cap = self.rate_for(abc) / cut
        error = cap * self.ofl.abc_mcse(p_star) / abc if abc else 0.0
        return self._as_target(optima.capped(self.model, utility, best, cap, error), warnings)

    def span_of_ara(self) -> float:
        """The ara, among 4, 8, 16..., by which the buffer has really moved past Tier 1's."""
        top, wanted = _LEAST_SPAN, min(self.model.harmonic, self.neutral)
        wanted -= _REAL_MOVE * self.model.limit
        while 2 * top <= MOST_AVERSION:
            now, further = optima.tradeoff(self.model, [CARA(top), CARA(2 * top)])
            if (now.f_target or 0) <= wanted or further.f_target is None:
                break
            if self.model.hangs_on_few_draws(CARA(2 * top), further.f_target):
                break
            top *= 2
        return top

    def _as_target(self, best: Optimum, findings: tuple[Finding, ...] = ()) -> Target:
        if best.f_target is None or best.f_neutral is None:
            return Target(**vars(best))
        catch = self.rule.catch_at(self.draws, best.f_target)
        own_error = (best.f_target_mcse or 0) / best.f_target if best.f_target else 0
        return Target(
            **vars(best.with_warnings(*findings)),
            catch_mcse=catch and catch * float(np.hypot(own_error, self._error_of_size)),
            f_after_cut=best.f_target * self.rule.cut,
            catch=catch,
            p_star_ofl=self.p_star(best.f_target),
            buffer_from_aversion=(best.f_neutral - best.f_target) / self.model.limit,
        )

    @cached_property
    def _error_of_size(self) -> float:
        """The relative Monte Carlo error that biomass and the cut add to any catch."""
        rule = self.rule
        of_biomass = (rule.mcse["biomass"] or 0) / (rule.biomass or 1)
        of_cut = (rule.mcse["status"] or 0) / rule.cut if 0 < rule.cut < 1 else 0.0
        return of_biomass + of_cut

    @cached_property
    def _has_only_its_own_ofl(self) -> bool:
        return "ofl" in self.draws and not has_tonnes_by_biomass(self.draws)

    @cached_property
    def _own_ofl_per_rate(self) -> float:
        """With no biomass, a source's own median OFL is taken to go with its median F_MSY."""
        own = true_ofl(self.draws, level).ofl
        return float(own / self.draws.quantile(self.draws["fmsy"], 0.5))
