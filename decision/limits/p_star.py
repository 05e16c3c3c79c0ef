"""P*, the chance that an ABC exceeds the true OFL, under three beliefs about the OFL."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from decision.limits.size_error import lasting_cv
from posteriors.arrays import Floats
from posteriors.draws import Draws
from priors.errors import check_range
from priors.families import log_sd_from_cv
from priors.findings import Finding

MOST_P_STAR = 0.5  # beyond it, overfishing is more likely than not


@dataclass(frozen=True)
class LognormalOFL:
    """ABC = OFL·exp(σ·Φ⁻¹(P*)), with σ² = ln(1 + CV²) (Hanselman 2009, Eq. 3).

    `ofl` is the median.
    """

    ofl: float
    cv: float

    def __post_init__(self) -> None:
        check_range("the OFL", self.ofl, above=0)
        check_range("the CV", self.cv, above=0, below=10)

    def abc(self, p_star: Any) -> Any:
        return self.ofl * np.exp(log_sd_from_cv(self.cv) * scipy.special.ndtri(p_star))

    def p_star(self, abc: float) -> float:
        return (
            float(scipy.special.ndtr(np.log(abc / self.ofl) / log_sd_from_cv(self.cv)))
            if abc > 0
            else 0.0
        )

    @property
    def least_p_star(self) -> float:
        return 0.0


class NormalOFL(LognormalOFL):
    """ABC = OFL·(1 + CV·Φ⁻¹(P*)) (Hanselman 2009, Eq. 2), but never below 0."""

    def abc(self, p_star: Any) -> Any:
        return self.ofl * np.maximum(1 + self.cv * scipy.special.ndtri(p_star), 0)

    def p_star(self, abc: float) -> float:
        return float(scipy.special.ndtr((abc / self.ofl - 1) / self.cv))

    @property
    def least_p_star(self) -> float:
        return self.p_star(0)


class SampledOFL:
    """The OFL in each draw, times any lasting error that the draws miss. `ofl` is the median.

    The ABC is its P* quantile (Punt et al. 2009). With a lasting error of log sd σ,
    P* = E[Φ(ln(ABC/OFL)/σ)] over the draws.
    """

    def __init__(self, draws: Draws, values: Floats | None = None) -> None:
        self.draws, self.values = draws, draws["ofl"] if values is None else values
        self._lasting_cv = lasting_cv(draws)
        self._extra_sd = log_sd_from_cv(self._lasting_cv) if self.values.any() else 0.0
        self.ofl = float(self.quantile(0.5))

    def quantile(self, chance: Any) -> Any:
        if not self._extra_sd:
            return self.draws.quantile(self.values, chance)
        least = self.least_p_star
        score = scipy.special.ndtri(np.clip((chance - least) / (1 - least), 0, 1))
        return np.exp(np.interp(score, *self._widened)) * np.greater(chance, least)

    def abc(self, p_star: Any) -> Any:
        return np.where(np.greater(p_star, 0), self.quantile(p_star), 0)[()]

    def p_star(self, abc: float) -> float:
        if abc <= 0:
            return 0.0
        if self._extra_sd:
            return self.draws.mean(self._exceeded(abc))
        return self.draws.chance_below(self.values, abc)

    @property
    def cv(self) -> float:
        own = np.sqrt(self.draws.mean((self.values / self.draws.mean(self.values) - 1) ** 2))
        return combined_cv(own, self._lasting_cv)

    def abc_mcse(self, p_star: float) -> float:
        """The error of the chance below the ABC, carried through the quantile function."""
        step = self.draws.mcse(self._exceeded(self.abc(p_star)))
        return float(self.abc(p_star + 2 * step) - self.abc(max(p_star - 2 * step, 1e-12))) / 4

    @property
    def least_p_star(self) -> float:
        """Any catch at all exceeds an OFL of 0."""
        return self.draws.mean(self.values == 0)

    def _exceeded(self, abc: float) -> Floats:
        """Each draw's chance that its OFL lies below `abc`."""
        if not (self._extra_sd and abc):
            return (self.values < abc).astype(float)
        with np.errstate(divide="ignore"):
            return scipy.special.ndtr(np.log(abc / self.values) / self._extra_sd)

    @cached_property
    def _widened(self) -> tuple[Floats, Floats]:
        """Normal scores against ln OFL, where that is above 0. They lie close to a line."""
        least, reach = self.least_p_star, 5 * self._extra_sd
        chances = least + (1 - least) * scipy.special.ndtr(np.linspace(-4, 4, 41))
        smallest = self.values[self.values > 0].min()
        own = np.log(np.maximum(self.draws.quantile(self.values, chances), smallest))
        logs = np.union1d(own, np.linspace(own[0] - reach, own[-1] + reach, 120))
        below = np.array([self.p_star(x) for x in np.exp(logs)])
        return scipy.special.ndtri(np.clip((below - least) / (1 - least), 1e-15, 1 - 1e-15)), logs


OFL = LognormalOFL | SampledOFL


def check_p_star(p_star: float) -> float:
    return check_range("`p_star`", p_star, at_least=0, at_most=MOST_P_STAR)


def reachable(ofl: OFL, p_star: float) -> tuple[float, float, tuple[Finding, ...]]:
    """The ABC at `p_star`, or at the nearest P* that a catch can have; that P*; and a warning."""
    if not 0 < check_p_star(p_star) <= ofl.least_p_star:
        return float(ofl.abc(p_star)), p_star, ()
    least, abc = ofl.least_p_star, 0.0
    if isinstance(ofl, SampledOFL) and least <= MOST_P_STAR:
        abc = float(ofl.values[ofl.values > 0].min())
    warning = Finding.warning(
        "no_answer",
        f"A P* of {p_star:g} cannot be reached: the chance that the OFL is 0 or less is "
        f"{least:.3g}, so any catch has at least that P*. The nearest answer is given.",
    )
    return abc, least, (warning,)


def median_over_mean(cv: float) -> float:
    """Of a lognormal: 1/√(1 + CV²)."""
    return 1 / math.sqrt(1 + cv**2)


def combined_cv(*cvs: float) -> float:
    """The CV of a product of independent lognormals: 1 + CV² = Π(1 + CVᵢ²)."""
    return math.sqrt(math.expm1(sum(math.log1p(cv**2) for cv in cvs)))
