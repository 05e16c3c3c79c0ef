"""Long-run yield at a fixed rate, over a posterior's draws (Thompson 1996)."""

from functools import cached_property
from typing import Any

import numpy as np

from decision.lotteries import Outcomes
from decision.utility import CARA, Utility
from decision.yields import YieldModel
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.models.growth import long_run_variance
from posteriors.shapes import FOX, shape_name

_FEWEST_DRAWS = 30
_MOST_SHAPES = 50  # more than pooled runs would have
_WIDEST_ERROR = 25.0  # a log variance past which process error has already made yield nil


def log_relative_yield(x: Any, shape: Any) -> Any:
    """ln(yield/MSY) at x = f/F_MSY: x·e^(1−x) for Fox, else x·max(n − (n−1)x, 0)^(1/(n−1))."""
    if np.all(shape == FOX):
        return np.log(x) + 1 - x
    bend = np.where(shape == FOX, -1e-12, shape - 1)
    with np.errstate(divide="ignore"):
        return np.log(x) + np.log1p(np.maximum(bend * (1 - x), -1)) / bend


class Equilibrium(YieldModel):
    """Each draw's yield over its own MSY. The limit is Tier 1's, the arithmetic mean of F_MSY.

    Under Fox, process error multiplies yield by a lognormal of mean 1 and the `long_run_variance`.
    Draws that are nearly alike are merged, so that a search costs the same however many there are.

    Parameters
    ----------
    draws
        Weighted draws of one stock, as `melsy.fit` returns them.
    process_error
        False leaves process error out of the yield. It counts only under Fox, and only where the
        draws hold `process_sd`.
    """

    def __init__(self, draws: Draws, *, process_error: bool = True) -> None:
        self.draws = draws
        fmsy, shapes = draws["fmsy"], draws.shapes
        self.has_process_error = process_error and "process_sd" in draws and all(shapes == FOX)
        self.includes = ("F_MSY", "process error") if self.has_process_error else ("F_MSY",)
        kinds = np.unique(shapes)
        self._shape_is_estimated = kinds.size > _MOST_SHAPES
        names = ["Pella–Tomlinson"] if self._shape_is_estimated else map(shape_name, kinds)
        self.name = f"equilibrium {' and '.join(names)} curve"
        self.includes += ("shape",) if self._shape_is_estimated else ()
        self.limit, self.harmonic = draws.mean(fmsy), 1 / draws.mean(1 / fmsy)

        variance = np.zeros(len(draws))
        if self.has_process_error:
            runs = draws.get("process_persistence", 0.0)
            variance = np.minimum(long_run_variance(fmsy, draws["process_sd"], runs), _WIDEST_ERROR)
        self._cell = self._cells(np.sqrt(variance), shapes)
        self._mass = np.bincount(self._cell, np.maximum(draws.weights, 1e-300))
        # A cell stands at its harmonic mean, which keeps the optimum at rra 1 exactly m_H.
        self.fmsy = 1 / self._cell_means(1 / fmsy)
        self._shape = self._cell_means(shapes).round(9)
        self._variance = self._cell_means(variance) if self.has_process_error else None

    def relative_yield(self, rates: Floats) -> Outcomes:
        return self.at(np.asarray(rates)[..., np.newaxis] / self.fmsy)

    def at(self, x: Floats) -> Outcomes:
        """Relative yield where each outcome is fished at x times its own F_MSY."""
        return Outcomes(log_relative_yield(x, self._shape), self._mass, self._variance)

    @cached_property
    def rates(self) -> Floats:
        """Every draw gains from a rate nearer its F_MSY, so the optimum lies among the draws."""
        step = 0.25 if self.has_process_error else 0.05
        low, high = np.log(self.fmsy.min()) - 1.5 * step, np.log(self.fmsy.max()) + 1.5 * step
        return np.exp(np.linspace(low, high, min(int((high - low) / step) + 2, 400)))

    def why_no_optimum(self, utility: Utility) -> str | None:
        if utility.aversion < 0 and self.has_process_error:
            return (
                f"below {utility.name} 0, lognormal process error makes the expected utility of "
                "every rate infinite"
            )
        if isinstance(utility, CARA) or self._shape.max() < FOX:
            return None
        if utility.aversion >= 1 and self._shape.max() > FOX:
            return "on this curve yield can be 0, which from rra 1 up outweighs all else"
        if utility.aversion > 1:
            return (
                "above rra 1 the smallest possible F_MSY decides, so the answer would shrink "
                "towards 0 as draws were added"
            )
        return None

    def p_star(self, rate: float) -> float:
        return self.draws.chance_below(self.draws["fmsy"], rate)

    @property
    def is_sampled(self) -> bool:
        return not self.draws.is_exact

    def mcse(self, influence: Floats) -> float:
        return self.draws.mcse(influence[self._cell]) if self.is_sampled else 0.0

    def hangs_on_few_draws(self, utility: Utility, rate: float) -> bool:
        if not self.is_sampled or not isinstance(utility, CARA):
            return False
        # Aversion moves the weight onto the worst outcomes. How many draws then carry it?
        tilt = 1 - utility.aversion * utility.influence(self.relative_yield(np.array([rate])))[0]
        weights = self.draws.weights
        carrying = 1 / np.sum((weights * tilt[self._cell]) ** 2)
        return bool(carrying < min(_FEWEST_DRAWS, 0.1 / np.sum(weights**2)))

    @property
    def limit_influence(self) -> Floats:
        return self.fmsy / self.limit

    @property
    def harmonic_influence(self) -> Floats:
        """Each outcome's influence on ln(m_H)."""
        return -1 / self.fmsy / (self._mass @ (1 / self.fmsy))

    def _cells(self, error_sd: Floats, shapes: Floats) -> Ints:
        """Merging loses under 1e-4 of the variance of ln F_MSY. Kinks need finer cells.

        Process error makes each cell costly. There a sample, whose own variance is seldom known
        to 1%, loses up to 4e-4.
        """
        logs = np.log(self.draws["fmsy"])
        logs -= self.draws.mean(logs)
        spread = np.clip(np.sqrt(self.draws.mean(logs**2)), 1e-6, 1)
        width = spread / (500 if not self.has_process_error else 16 if self.is_sampled else 40)
        if self._shape_is_estimated:  # a spread of shapes smooths the kinks away
            width, shapes = spread / 16, np.rint(20 * np.log(shapes))
        # Off centre, so that no node of a regular grid lies on a boundary.
        place = np.rint(logs / width + 0.123).astype(np.int64) * 64 + (error_sd * 10).astype(int)
        kinds, kind = np.unique(shapes, return_inverse=True)
        return np.unique(place * kinds.size + kind, return_inverse=True)[1]

    def _cell_means(self, values: Floats) -> Floats:
        return np.bincount(self._cell, np.maximum(self.draws.weights, 1e-300) * values) / self._mass
