"""A simulation as a yield model, whose rates are multipliers of the rule's F."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from decision.aversion.lotteries import Outcomes
from decision.aversion.utility import CRRA, Utility
from decision.aversion.yields import YieldModel
from posteriors.arrays import Floats

FEWEST_MULTIPLIERS = 4
LEAST_REFERENCE = 0.01  # of MSY, so that a draw that collapses at multiplier 1 divides by no 0
_FEWEST_DRAWS = 30
_NOTHING = 1e-50  # what a collapsed draw yields


class ClosedLoop(YieldModel):
    """`wealth` is (multiplier, draw). Each draw's curve is a spline between the multipliers.

    `inflation` widens the Monte Carlo error by that of the posterior itself.
    """

    def __init__(
        self,
        multipliers: Floats,
        wealth: Floats,
        name: str,
        includes: tuple[str, ...],
        inflation: float = 1.0,
        limit: float = 1.0,
    ) -> None:
        self.name, self.includes, self._inflation = name, includes, inflation
        self.limit = limit
        self._multipliers, self._wealth = multipliers, wealth
        self._weights = np.full(wealth.shape[1], 1 / wealth.shape[1])

    @cached_property
    def _spline(self) -> Any:
        return CubicSpline(self._multipliers, self._wealth)

    def simulated(self, position: int) -> Outcomes:
        with np.errstate(divide="ignore"):
            return Outcomes(np.log(self._wealth[[position]]), self._weights)

    @property
    def rates(self) -> Floats:
        return self._multipliers

    def relative_yield(self, rates: Floats) -> Outcomes:
        above = np.searchsorted(self._multipliers, rates).clip(1, self._multipliers.size - 1)
        # Beside a collapse a spline can dip below 0.
        floor = np.minimum(self._wealth[above - 1], self._wealth[above]) / 2
        with np.errstate(divide="ignore"):
            return Outcomes(np.log(np.maximum(self._spline(rates), floor)), self._weights)

    def why_no_optimum(self, utility: Utility) -> str | None:
        if self._multipliers.size < FEWEST_MULTIPLIERS:
            return f"it takes at least {FEWEST_MULTIPLIERS} multipliers to find one"
        is_ruled_by_zero = isinstance(utility, CRRA) and utility.aversion >= 1
        if is_ruled_by_zero and self._wealth.min() < _NOTHING:
            return "some draws yield nothing, which from rra 1 up outweighs all else"
        return None

    @property
    def is_sampled(self) -> bool:
        return True

    def mcse(self, influence: Floats) -> float:
        return float(np.std(influence) / np.sqrt(np.size(influence)) * self._inflation)

    def hangs_on_few_draws(self, utility: Utility, rate: float) -> bool:
        squares = utility.influence(self.relative_yield(np.array([rate])))[0] ** 2
        is_lopsided = squares.max() > max(0.5 * squares.sum(), 1e-12)
        return bool(squares.size >= _FEWEST_DRAWS and is_lopsided)

    def as_good_as(self, utility: Utility, best: float) -> tuple[float, float]:
        """The span of multipliers whose merit is within two Monte Carlo errors of the best's."""
        rates = np.append(self._multipliers, best)
        outcomes = self.relative_yield(rates)
        with np.errstate(invalid="ignore"):
            merit, influence = utility.merit(outcomes), utility.influence(outcomes)
            errors = np.array([self.mcse(row - influence[-1]) for row in influence])
        tied = rates[merit[-1] - merit <= 2 * errors + 1e-12]
        return float(tied.min(initial=best)), float(tied.max(initial=best))
