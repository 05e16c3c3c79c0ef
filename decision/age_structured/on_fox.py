"""The 2009 model's variance of yield, about the Fox curve in place of its own very flat one.

The pairing is melsy's own. Mean yield is x·e^(1−x), at x = f/f_msy. Any lasting error in f_msy
adds the variance of that mean.
"""

import numpy as np

from decision.age_structured.model import AgeStructured, LifeHistory
from decision.aversion.equilibrium import log_relative_yield
from decision.aversion.lotteries import Normal
from posteriors.arrays import Floats
from posteriors.estimates import lasting_errors
from posteriors.shapes import FOX


class OnFoxCurve(AgeStructured):
    """Its aversions are on a posterior's scale. `extra_cv` is of a lasting error in f_msy."""

    name = "Fox curve, with the age-structured model's variance"

    def __init__(self, life: LifeHistory, extra_cv: float = 0.0) -> None:
        super().__init__(life)
        self._errors, self._mass = lasting_errors(extra_cv)

    def relative_yield(self, rates: Floats) -> Normal:
        pressure = np.asarray(rates)[..., np.newaxis] / (self.limit * self._errors)
        curves = np.exp(log_relative_yield(pressure, FOX))
        mean = curves @ self._mass
        between = (curves - mean[..., np.newaxis]) ** 2 @ self._mass
        return Normal(mean, super().relative_yield(rates).variance + between)
