"""The log density of a prior at the logs of some values, up to a constant."""

import numpy as np
import scipy
from numpy.typing import NDArray

from priors.families import Lognormal, LogSkewNormal
from priors.pairs import LognormalPair

Floats = NDArray[np.float64]


def log_density(prior: Lognormal | LogSkewNormal | str, values: Floats) -> Floats:
    """A prior in words is a catchability's: "flat" in log, or "uniform"."""
    if isinstance(prior, str):
        return np.log(values) if prior == "uniform" else np.zeros_like(values)
    score = _score(prior, values)
    return scipy.special.log_ndtr(LogSkewNormal.of(prior).skew * score) - score**2 / 2


def pair_log_density(pair: LognormalPair, first: Floats, second: Floats) -> Floats:
    """Bivariate normal in the logs (Thompson 1996, Eq. 44)."""
    x, y, rho = _score(pair.first, first), _score(pair.second, second), pair.correlation
    return -(x**2 - 2 * rho * x * y + y**2) / (2 * (1 - rho**2))


def _score(prior: Lognormal | LogSkewNormal, values: Floats) -> Floats:
    form = LogSkewNormal.of(prior)
    return (np.log(values) - form.location) / form.scale if form.scale else np.zeros(len(values))
