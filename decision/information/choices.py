"""The choice of a rate under thousands of posteriors that differ only in their weights."""

import numpy as np

from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import best_rate
from decision.aversion.utility import CRRA, Utility
from decision.limits.means import power_gap
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws

_RATES = 60
_TAIL = 1e-4


class Choices(Equilibrium):
    """Each draw's utility at today's best rate and on a grid of others. Raises NoAnswer.

    Expected utility is linear in the weights, so one table serves every posterior. Utility is
    scaled to be 0, with slope 1 in merit, at today's certainty equivalent.
    """

    def __init__(self, draws: Draws, utility: Utility, *, process_error: bool = True) -> None:
        super().__init__(draws, process_error=process_error)
        self.utility, self.today = utility, best_rate(self, utility)
        self._order = 1 - utility.aversion if isinstance(utility, CRRA) else -utility.aversion
        low, high = draws.quantile(self._best, [_TAIL, 1 - _TAIL])
        grid = np.geomspace(min(low, self.today / 1.5), max(high, self.today * 1.05), _RATES)
        outcomes = self.relative_yield(np.r_[self.today, grid])
        merit = utility.merit(outcomes)
        self._merit, gaps = float(merit[0]), (merit - merit[0])[:, np.newaxis]
        with np.errstate(invalid="ignore"):
            own = utility.influence(outcomes) * np.exp(self._order * gaps)
        # At a rate that leaves no draw any yield, only the second term remains.
        self._table = np.where(np.isfinite(gaps), own, 0) + power_gap(gaps, self._order)

    @property
    def share_that_counts(self) -> float:
        """The effective share of draws, once aversion has moved the weight onto the worst."""
        return float(1 / (self._mass @ (1 + self._order * self._table[0]) ** 2))

    def utilities(self, picks: Ints) -> Floats:
        """A row for each of these draws: today's rate, then the grid."""
        return self._by_draw(self._table.T)[picks]

    @staticmethod
    def regret(expected: Floats) -> Floats:
        """What keeping today's rate would forgo, given means of the rows of `utilities`."""
        today, grid = expected[..., 0], expected[..., 1:]
        top = np.clip(grid.argmax(axis=-1), 1, _RATES - 2)[..., np.newaxis]
        left, peak, right = (np.take_along_axis(grid, top + i, -1)[..., 0] for i in (-1, 0, 1))
        slope, curvature = (right - left) / 2, np.maximum(2 * peak - left - right, 1e-300)
        step = (
            np.clip(slope, -curvature, curvature) / curvature
        )  # to the top of the parabola through the three
        return np.maximum(peak + slope * step - curvature * step**2 / 2 - today, 0)

    def as_yield(self, gain: float) -> float:
        """A gain in expected utility, as one in certainty equivalent."""
        if self._order:
            gain = np.log1p(max(self._order * gain, -1 + 1e-16)) / self._order
        is_log = isinstance(self.utility, CRRA)
        return float(np.exp(self._merit) * np.expm1(gain) if is_log else gain)
