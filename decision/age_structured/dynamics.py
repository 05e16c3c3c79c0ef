"""A stock with knife-edge recruitment, linear growth in weight, and linear recruitment.

Each year it is fished at a discrete rate f, spawns, and then loses the share v. Numbers at age
follow x′ = Θ(f)·x + g·e₀, with normal errors in recruitment, in survival and in the catch. The
equations and their symbols are those of Thompson (2009, Appendix 3B).
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy

from posteriors.arrays import Floats
from priors.errors import InputError, check_range


def recruitment_age(death_fraction: float) -> int:
    """a_r = round(−1.5·ln 3/ln(1 − v)), the age at maturity too (section 3.3.2)."""
    return round(-1.5 * math.log(3) / math.log1p(-death_fraction))


def admissible_fmsy(spr: float, death_fraction: float) -> tuple[float, float]:
    """The f_msy between which weight grows with age, so that d > 0.

    The least is the root of d's denominator. The greatest is that of its numerator,
    (1 − spr)·v/((1 − spr)·v + spr).
    """
    check_range("spr_msy", spr, above=0, below=1)
    v = check_range("death_fraction", death_fraction, at_least=0.01, at_most=0.9)
    greatest, age = (1 - spr) * v / ((1 - spr) * v + spr), recruitment_age(v)
    return scipy.optimize.brentq(
        lambda f: _growth_terms(f, spr, v, age)[1], 0, greatest, xtol=1e-15
    ), greatest


def _growth_terms(f: float, spr: float, v: float, age: int) -> tuple[float, float]:
    """The numerator and denominator of d, the yearly gain in weight over the weight at age 0.

    With c = spr·(f/((1 − f)·v) + 1), d = (1 − c)/(c·(a_r − 1 + 1/v) − a_r + 1 − 1/Z).
    """
    scaled = spr * (f / ((1 - f) * v) + 1)
    return 1 - scaled, scaled * (age - 1 + 1 / v) - age + 1 - 1 / (f + v - f * v)


@dataclass(frozen=True)
class AgeDynamics:
    """Scaled so that exploitable biomass at MSY is 1. The ages are whole, so they are inputs."""

    fmsy: float
    spr: float
    death_fraction: float
    recruitment_age: int
    oldest_age: int

    @classmethod
    def of(cls, fmsy: float, spr: float, death_fraction: float) -> Self:
        """The plus group starts where 1% of recruits are left at f_msy (section 3.3.2)."""
        least, greatest = admissible_fmsy(spr, death_fraction)
        if not least < fmsy < greatest:
            raise InputError(
                f"fmsy is {fmsy:g}; with spr_msy {spr:g} and death_fraction {death_fraction:.4g} "
                f"it must lie between {least:.5g} and {greatest:.5g}. Or give fmsy_position."
            )
        age = recruitment_age(death_fraction)
        span = math.ceil(-math.log(100) / math.log((1 - fmsy) * (1 - death_fraction)))
        return cls(fmsy, spr, death_fraction, age, age + span)

    @cached_property
    def growth(self) -> float:
        top, bottom = _growth_terms(self.fmsy, self.spr, self.death_fraction, self.recruitment_age)
        return top / bottom

    @cached_property
    def recruitment(self) -> tuple[float, float]:
        """(g, h) in recruits = g + h·spawning, such that yield peaks at f_msy.

        There h = (bpr + f·bpr′)/bpr² and g = 1/bpr − h·(1 − f), where the slope of bpr in f is
        bpr′ = −(1 − v)^(a_r+1)·(w̄(1) + w̄(a_r) − 1)/Z².
        """
        f, v, age = self.fmsy, self.death_fraction, self.recruitment_age
        bpr, weights = (
            self.biomass_per_recruit(f),
            self.mean_weight(1, f) + self.mean_weight(age, f),
        )
        bpr_slope = -((1 - v) ** (age + 1)) * (weights - 1) / self.mortality(f) ** 2
        h = (bpr + f * bpr_slope) / bpr**2
        return 1 / bpr - h * (1 - f), h

    def mortality(self, f: Any) -> Any:
        """Z = f + v − f·v, the share of the fished ages that dies in a year."""
        return self.death_fraction + f * (1 - self.death_fraction)

    def mean_weight(self, age: int, f: Any) -> Any:
        """Of the fish of this age and older: w̄(a) = 1 + d·(a − 1 + 1/Z)."""
        return 1 + self.growth * (age - 1 + 1 / self.mortality(f))

    def biomass_per_recruit(self, f: Any) -> Any:
        """bpr = (1 − v)^a_r·w̄(a_r)/Z, written with few operations on f."""
        age, mortality = self.recruitment_age, self.mortality(f)
        alive = (1 - self.death_fraction) ** age
        gain = alive * self.growth
        return (alive + gain * (age - 1) + gain / mortality) / mortality

    def is_stable(self, f: Any) -> Any:
        """Whether the stock settles at this rate: |h|·(1 − f)·bpr < 1."""
        return abs(self.recruitment[1]) * (1 - f) * self.biomass_per_recruit(f) < 1

    def mean_yield(self, f: Any) -> Any:
        """At stationarity, over MSY: f·bpr·g/(1 − h·(1 − f)·bpr), over f_msy."""
        g, h = self.recruitment
        return g / self.fmsy * f / (1.0 / self.biomass_per_recruit(f) - h * (1.0 - f))

    @cached_property
    def is_fished(self) -> np.ndarray:
        return np.arange(self.oldest_age + 1) >= self.recruitment_age

    def fished_weights(self, f: float | Floats) -> Floats:
        """Φw: weight at age where fished, and 0 before. The plus group's depends on f.

        A column of rates gives a row for each.
        """
        ages, plus_group = np.arange(self.oldest_age + 1), self.mean_weight(self.oldest_age, f)
        return self.is_fished * np.where(ages < self.oldest_age, 1 + self.growth * ages, plus_group)

    def after_fishing(self, f: float) -> Floats:
        """Δ: spawning, natural deaths and ageing."""
        matrix = np.eye(self.oldest_age + 1, k=-1) * (1 - self.death_fraction)
        matrix[-1, -1] = 1 - self.death_fraction
        matrix[0] = self.recruitment[1] * self.fished_weights(f)
        return matrix

    def transition(self, f: float) -> Floats:
        """Θ = Δ(I − fΦ)."""
        return self.after_fishing(f) * (1 - f * self.is_fished)

    def numbers(self, f: float) -> Floats:
        """At equilibrium: x = (I − Θ)⁻¹·g·e₀ (Eq. B2)."""
        identity = np.eye(self.oldest_age + 1)
        return np.linalg.solve(identity - self.transition(f), self.recruitment[0] * identity[0])

    @cached_property
    def error_scales(self) -> Floats:
        """Each age's error variance per unit of squared CV: management, process, recruitment."""
        squares = self.numbers(self.fmsy) ** 2
        newborn = np.arange(squares.size) == 0
        return squares * np.array([self.is_fished, ~newborn, newborn])
