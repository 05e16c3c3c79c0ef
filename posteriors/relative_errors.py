"""From errors that are known only in proportion to each other, as SPiCT's weights are."""

import numpy as np

from posteriors.arrays import Floats
from priors.defaults import OBSERVATION_SD

_FEWEST = 5


def scatter(times: Floats, values: Floats, factors: Floats) -> float:
    """The s for which ln(value) errs by factor × s about a smooth path. `times` are in order.

    Each value is set against the line through its neighbours (Gasser, Sroka and Jennen-Steinmetz
    1986, Biometrika 73). With their shares a + b = 1 in that line, and factors f:

        e[i] = y[i] − a·y[i−1] − b·y[i+1]       s² = mean(e[i]² / (f[i]² + a²f[i−1]² + b²f[i+1]²))

    Too short a series takes the default prior's median, at its median factor.
    """
    seen = np.isfinite(values) & (values > 0)
    if seen.sum() < _FEWEST:
        return OBSERVATION_SD.prior.median / float(np.median(factors))
    t, y, f = times[seen], np.log(values[seen]), factors[seen]
    a = (t[2:] - t[1:-1]) / (t[2:] - t[:-2])
    gaps = y[1:-1] - a * y[:-2] - (1 - a) * y[2:]
    variances = f[1:-1] ** 2 + (a * f[:-2]) ** 2 + ((1 - a) * f[2:]) ** 2
    return float(np.sqrt(np.mean(gaps**2 / variances)))


def beyond(whole: Floats, part: float) -> Floats:
    """The independent error that makes `part` up to the whole: √(whole² − part²)."""
    return np.sqrt(np.where(np.isclose(whole, part), 0.0, whole**2 - part**2))


def error_of_sum(values: Floats, errors: Floats) -> float:
    """The relative error of a sum whose parts err independently: √Σ(x·e)² / Σx."""
    if values.size == 1 or not values.any():
        return float(errors.max())
    return float(np.linalg.norm(values * errors) / values.sum())
