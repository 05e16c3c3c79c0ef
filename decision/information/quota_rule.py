"""The linear-quadratic quota rule, and what a noisy stock estimate costs (Berck and Johns 1985).

With x and u the stock and the quota less their reference values, choose u to maximise

    Σ r^(−t)·(g·x + h·u − G·x² − H·u²)        next x = A·x + B·u

What is still to come is worth p·x − P·x² and a constant, so the best u is linear in x.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from priors.errors import InputError, check_range

LONGEST_HORIZON = 1000


class Feedback(NamedTuple):
    """One year's rule, u = intercept + slope·x. A quota off by e loses curvature·e²."""

    intercept: float
    slope: float
    curvature: float


@dataclass(frozen=True, kw_only=True)
class QuotaRule:
    """`horizon` counts the years of revenue, with no value after them; None is for ever."""

    growth: float  # A
    quota_effect: float  # B
    stock_value: float  # g
    quota_value: float  # h
    stock_curvature: float  # G
    quota_curvature: float  # H
    discount_rate: float  # r − 1
    reference_stock: float
    reference_quota: float
    horizon: int | None = None

    def __post_init__(self) -> None:
        check_range("growth", self.growth, at_least=-100, at_most=100)
        check_range("quota_effect", self.quota_effect, above=-1e12, below=0)
        for name in ("stock_value", "quota_value"):
            check_range(name, getattr(self, name), above=-1e30, below=1e30)
        for name in ("stock_curvature", "reference_stock", "reference_quota"):
            check_range(name, getattr(self, name), at_least=0, below=1e30)
        check_range("quota_curvature", self.quota_curvature, above=0, below=1e30)
        check_range("discount_rate", self.discount_rate, at_least=0, below=1)
        self._check_horizon()

    @cached_property
    def feedback(self) -> list[Feedback]:
        """Each year's rule from the first; a single one where the horizon is infinite."""
        if self.horizon is None:
            return [self._steady()]
        rules, linear, square = [], 0.0, 0.0
        for _ in range(self.horizon):
            rules.append(rule := self._best(linear, square))
            kept = self._discount * (self.growth + self.quota_effect * rule.slope)
            linear = self.stock_value + self.quota_value * rule.slope + kept * linear
            square = self.stock_curvature + kept * self.growth * square
        if not np.isfinite(rules).all():
            raise InputError(f"the rule overflows in {self.horizon} years; shorten the horizon.")
        return list(reversed(rules))

    def quota(self, stock: float) -> float:
        """The first year's quota, which cannot be negative."""
        intercept, slope, _ = self.feedback[0]
        return max(self.reference_quota + intercept + slope * (stock - self.reference_stock), 0.0)

    @property
    def resting_stock(self) -> float | None:
        """Where the first year's rule, if kept, would bring the stock; None if it never settles."""
        intercept, slope, _ = self.feedback[0]
        kept = self.growth + self.quota_effect * slope
        if abs(kept) >= 1:
            return None
        return self.reference_stock + self.quota_effect * intercept / (1 - kept)

    @property
    def loss_per_variance(self) -> float:
        return self.loss(1.0)

    def loss(self, variance: ArrayLike) -> float:
        """The present value lost by setting each quota from an unbiased, noisy estimate.

            Σ r^(−t)·slope²·(H + B²P/r)·variance

        For the paper's halibut that is 0.0958 for each unit of variance, where it prints 0.129.
        Give one estimation variance, or one a year, the last of which holds from then on.
        """
        given = [check_range("a variance", x, at_least=0) for x in np.ravel(variance)]
        years = self.horizon or len(given)
        if not 0 < len(given) <= years:
            raise InputError(f"there are {len(given)} variances; give one, or at most one a year.")
        weights = self._discount ** np.arange(years)
        if self.horizon is None:
            weights[-1] /= 1 - self._discount
        costs = [rule.slope**2 * rule.curvature for rule in self.feedback]
        return float(weights * costs @ np.pad(given, (0, years - len(given)), mode="edge"))

    @property
    def _discount(self) -> float:
        return 1 / (1 + self.discount_rate)

    def _best(self, linear: float, square: float) -> Feedback:
        """The rule for a year after which the stock is worth linear·x − square·x².

        With those as p and P: u = (h + B·p/r − 2A·B·P·x/r)/(2(H + B²P/r)).
        """
        effect = self._discount * self.quota_effect
        curvature = self.quota_curvature + effect * self.quota_effect * square
        intercept = (self.quota_value + effect * linear) / (2 * curvature)
        return Feedback(intercept, -effect * self.growth * square / curvature, curvature)

    def _steady(self) -> Feedback:
        square = self._riccati()
        slope = self._best(0.0, square).slope
        kept = self._discount * (self.growth + self.quota_effect * slope)
        return self._best((self.stock_value + self.quota_value * slope) / (1 - kept), square)

    def _riccati(self) -> float:
        """P. For the solver, A absorbs the discount, and the units are such that B = H = 1."""
        unit = self.quota_curvature / (self._discount * self.quota_effect**2)
        growth = self.growth * self._discount**0.5
        try:
            cost = self.stock_curvature / unit
            return unit * scipy.linalg.solve_discrete_are(growth, 1, cost, 1).item()
        except (np.linalg.LinAlgError, ValueError):
            raise InputError(
                f"with growth {self.growth:g} and stock_curvature {self.stock_curvature:g} no "
                "rule is best for ever; give a horizon."
            ) from None

    def _check_horizon(self) -> None:
        if self.horizon is not None:
            check_range("the horizon", self.horizon, at_least=1, at_most=LONGEST_HORIZON)
            if not isinstance(self.horizon, int | np.integer):
                raise InputError(f"the horizon is {self.horizon}; give a whole number of years.")
        elif self._discount == 1:
            raise InputError(
                f"discount_rate is {self.discount_rate:g}, so endless revenue has no present "
                "value; raise it, or give a horizon."
            )
