"""The one decision problem: something maps a fishing rate to a distribution of relative yield."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from decision.aversion.lotteries import Lottery, Outcomes
from decision.aversion.utility import Utility
from posteriors.arrays import Floats

_STENCIL = np.array([-2, -1, 1, 2]) * 1e-3
_DERIVATIVE = np.array([1, -8, 8, -1]) / 12e-3


class YieldModel(ABC):
    """`name` and `includes` tell a reader which model this is, and which uncertainties it holds.

    `limit` is the rate from which a buffer below the OFL is measured.
    """

    name: str
    includes: tuple[str, ...]
    limit: float

    @abstractmethod
    def relative_yield(self, rates: Floats) -> Lottery:
        """One distribution for each rate."""

    @property
    @abstractmethod
    def rates(self) -> Floats:
        """Rising rates that span every optimum, close enough together to show every peak."""

    def why_no_optimum(self, utility: Utility) -> str | None:
        """Why no rate is best under this utility, even if a sample of yields would name one."""
        return None

    def p_star(self, rate: float) -> float | None:
        """The chance that F_MSY lies below `rate`, where F_MSY is uncertain."""
        return None

    @property
    def is_sampled(self) -> bool:
        return False

    def mcse(self, influence: Floats) -> float:
        """The Monte Carlo error of a figure, from each outcome's influence on it."""
        return 0.0

    def hangs_on_few_draws(self, utility: Utility, rate: float) -> bool:
        """Whether so few draws decide the utility that its Monte Carlo error means little."""
        return False

    @property
    def limit_influence(self) -> Any:
        """Each outcome's influence on ln(limit)."""
        return 0.0

    @property
    def error_of_means(self) -> float:
        """Any Monte Carlo error in ln(a mean of F_MSY) that the outcomes do not show."""
        return 0.0

    @cached_property
    def curve(self) -> Lottery:
        return self.relative_yield(self.rates)


class Slope:
    """How a utility's merit changes with ln(rate), at one rate. It is 0 at an optimum."""

    def __init__(self, model: YieldModel, rate: float) -> None:
        self.model, self.rate = model, rate
        self._nearby = model.relative_yield(rate * np.exp(_STENCIL))

    def __call__(self, utility: Utility) -> float:
        with np.errstate(invalid="ignore"):
            return float(_DERIVATIVE @ utility.merit(self._nearby))

    def influence(self, utility: Utility) -> Floats:
        assert isinstance(self._nearby, Outcomes)
        return _DERIVATIVE @ utility.influence(self._nearby)

    def curvature(self, utility: Utility, step: float = 0.03) -> float:
        """Over a step wide enough to pass over the kinks that single draws put in the curve."""
        rates = self.rate * np.exp([-step, 0, step])
        return float(np.diff(utility.merit(self.model.relative_yield(rates)), 2)[0] / step**2)

    def by_aversion(self, utility: Utility, step: float = 1e-3) -> float:
        other = utility.aversion - np.copysign(step, utility.aversion - 0.5)
        return float((self(type(utility)(other)) - self(utility)) / (other - utility.aversion))
