"""Distributions of wealth. Leading axes hold several at once, such as one for each rate."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike

from decision.limits.means import log_order_mean, power_gap
from posteriors.arrays import Floats
from posteriors.draws import normalised
from priors.errors import InputError

_SCORES, _MASS = hermegauss(24)
_MASS /= _MASS.sum()


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Weighted outcomes along the last axis, held as logs so that none underflows.

    `Outcomes.of(wealth, chances)` makes them from plain values.

    Parameters
    ----------
    logs
        The natural log of each outcome's wealth.
    weights
        Each outcome's chance. They sum to 1.
    log_variance
        If given, each outcome is multiplied by its own lognormal error of mean 1, whose log has
        this variance.

    Examples
    --------
    Prizes of 72 and 24, at odds of 1 to 5, have a harmonic mean of 6/(1/72 + 5/24).

    >>> prizes = Outcomes.of([72, 24], [1, 5])
    >>> print(f"{np.exp(prizes.log_order_mean(-1)):g}")
    27
    """

    logs: Floats
    weights: Floats
    log_variance: Floats | None = None

    @classmethod
    def of(cls, wealth: ArrayLike, chances: ArrayLike = 1.0) -> Self:
        values = np.asarray(wealth, dtype=float)
        if not np.all((values >= 0) & np.isfinite(values)):
            raise InputError(f"the outcomes include {values.min():g}; each must be 0 or more.")
        weights = normalised(np.broadcast_to(np.asarray(chances, float), values.shape[-1:]))
        with np.errstate(divide="ignore"):
            return cls(np.log(values), weights)

    def exponential_mean(self, order: float) -> Any:
        """ln E[e^(j·wealth)]/j."""
        if self.log_variance is None or order == 0:
            return log_order_mean(np.exp(self.logs), order, self.weights)
        wealth = self._with_error.reshape(*self.logs.shape[:-1], -1)
        return log_order_mean(wealth, order, np.outer(self.weights, _MASS).ravel())

    def log_order_mean(self, order: float) -> Any:
        """ln E[wealth^j]/j."""
        return log_order_mean(self._equivalent_logs(order), order, self.weights)

    def exponential_influence(self, order: float) -> Floats:
        """How much more weight on each outcome would move `exponential_mean`."""
        mean = self.exponential_mean(order)[..., np.newaxis]
        if self.log_variance is None or order == 0:
            return power_gap(np.exp(self.logs) - mean, order)
        return power_gap(self._with_error - mean[..., np.newaxis], order) @ _MASS

    def log_order_influence(self, order: float) -> Floats:
        mean = self.log_order_mean(order)[..., np.newaxis]
        return power_gap(self._equivalent_logs(order) - mean, order)

    def _equivalent_logs(self, order: float) -> Floats:
        """An error of mean 1 and log variance v multiplies m(j) by e^((j − 1)v/2)."""
        if self.log_variance is None:
            return self.logs
        return self.logs + (order - 1) * self.log_variance / 2

    @cached_property
    def _with_error(self) -> Floats:
        """Wealth at Gauss–Hermite nodes of the error, which are rescaled to a mean of just 1."""
        assert self.log_variance is not None
        error = np.exp(np.sqrt(self.log_variance)[:, np.newaxis] * (_SCORES - _SCORES[-1]))
        return np.exp(self.logs)[..., np.newaxis] * (error / (error @ _MASS)[:, np.newaxis])


@dataclass(frozen=True, eq=False)
class Normal:
    """Wealth that is normally distributed.

    Parameters
    ----------
    mean, variance
        Numbers, or arrays with one value for each distribution.

    Examples
    --------
    Its certainty equivalent is mean − ara·variance/2.

    >>> from decision import CARA
    >>> round(CARA(2).certainty_equivalent(Normal(mean=1.0, variance=0.09)), 6)
    0.91
    """

    mean: Any
    variance: Any

    def exponential_mean(self, order: float) -> Any:
        """ln E[e^(j·wealth)]/j, which for a normal is mean + j·variance/2."""
        return self.mean + order * self.variance / 2

    def log_order_mean(self, order: float) -> Any:
        if order != 1:
            raise InputError(
                "normal wealth can be negative, so it has no order mean but the first."
            )
        return np.log(self.mean)


Lottery = Outcomes | Normal
