"""Crab Tiers 3 and 4 (Punt et al. 2009, steps A to C; Turnock 2009).

    F_OFL = F_MSY·min(1, (s − α)/(1 − α)),    or 0 where s ≤ β even with no fishing

The status s is of mature male biomass at mating, after the fishery. So F is a fixed point.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, wrightomega

from decision.limits.rules import Rates, ramp
from decision.limits.tiers.per_recruit import fixed_point
from posteriors.arrays import Floats
from priors.families import Lognormal

ALPHA, BETA = 0.1, 0.25


@dataclass(frozen=True)
class Crab:
    """The rule for a pulse fishery, which leaves e^(−F). It takes the status with no fishing.

    The closed form for its fixed point is melsy's own; the paper iterates.
    """

    fmsy: Any
    ratio: float = 1.0

    def __call__(self, status: Any) -> Rates:
        # On the slope F = c(s·e^(−F) − α), so F + cα is Lambert's W of c·s·e^(cα).
        slope = self.fmsy / (1 - ALPHA)
        shift = slope * ALPHA
        on_slope = wrightomega(np.log(slope * np.maximum(status, BETA)) + shift) - shift
        f_ofl = np.minimum(on_slope, self.fmsy) * np.greater(status, BETA)
        return Rates(f_ofl, self.ratio * f_ofl)


def crab_rate(fmsy: float, status_after: Callable[[float], float]) -> float:
    """F_OFL for any fishery. β is tested at F = 0: inside the search it can leave no solution."""
    if status_after(0.0) <= BETA:
        return 0.0
    return fixed_point(lambda status: fmsy * ramp(status, ALPHA), status_after)


@dataclass(frozen=True, kw_only=True, eq=False)
class Tier4:
    """Turnock's Tier 4: F_MSY is γM, and B_ref the mean of the `reference` years' biomass.

    `biomass` is the mean at the fishery, and `mating_delay` the years from then to mating.
    """

    biomass: float
    natural_mortality: float
    reference: Floats
    gamma: float = 1.0
    mating_delay: float = 0.0
    cv_biomass: float = 0.0
    cv_mortality: float = 0.0

    def ofl_draws(self, count: int, rng: np.random.Generator) -> Floats:
        """OFL = biomass·(1 − e^(−F_OFL)), by Monte Carlo (Turnock 2009).

        Biomass is lognormal, M is normal but positive, and B_ref is bootstrapped from its years.
        """
        belief = Lognormal.from_mean(self.biomass, self.cv_biomass)
        biomass = rng.lognormal(belief.log_mean, belief.log_sd, count)
        mortality = self._mortality_draws(count, rng)
        status = biomass * np.exp(-mortality * self.mating_delay) / self._bootstrap(count, rng)
        return biomass * -np.expm1(-Crab(self.gamma * mortality)(status).f_ofl)

    def _mortality_draws(self, count: int, rng: np.random.Generator) -> Any:
        """Normal, cut off at 0."""
        if not self.cv_mortality:
            return self.natural_mortality
        scores = -ndtri(ndtr(1 / self.cv_mortality) * rng.uniform(1e-16, 1, count))
        return self.natural_mortality * (1 + self.cv_mortality * scores)

    def _bootstrap(self, count: int, rng: np.random.Generator) -> Any:
        """A year at a time, so that memory does not grow with the number of years."""
        if self.reference.size == 1:
            return self.reference[0]
        return sum(rng.choice(self.reference, count) for _ in self.reference) / self.reference.size


@dataclass(frozen=True, kw_only=True)
class MonteCarlo:
    """Crab Tier 4's draws of the OFL. `abc_over_mean` is the ratio that Turnock prints."""

    draws: int
    seed: int
    mean: float
    mean_mcse: float
    cv: float | None
    share_zero: float
    quantiles: Mapping[str, float]
    abc_over_mean: float | None = None


ByRate = Callable[[float], float]


def rate_for_catch(catch: ByRate, abc: float, f_ofl: float) -> float:
    return brentq(lambda rate: catch(rate) - abc, 0, f_ofl, xtol=1e-13)


def described(draws: Floats, seed: int, abc: float | None) -> MonteCarlo:
    mean, sd, levels = float(draws.mean()), float(draws.std()), (0.05, 0.5, 0.95)
    return MonteCarlo(
        draws=draws.size,
        seed=seed,
        mean=mean,
        mean_mcse=sd / math.sqrt(draws.size),
        cv=sd / mean if mean else None,
        share_zero=float(np.mean(draws == 0)),
        quantiles=dict(zip(map(str, levels), np.quantile(draws, levels).tolist(), strict=True)),
        abc_over_mean=abc / mean if mean and abc is not None else None,
    )


def pulse(biomass: float, natural_deaths: float) -> tuple[ByRate, ByRate]:
    """Biomass at mating, and catch, when the fishery is brief and comes first (Turnock 2009).

    They are B·e^(−F − `natural_deaths`) and B·(1 − e^(−F)).
    """
    return (
        lambda rate: biomass * math.exp(-rate - natural_deaths),
        lambda rate: biomass * -math.expm1(-rate),
    )
