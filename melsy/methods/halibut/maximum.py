"""Newton's method, for a function that is cheapest to evaluate at many points at once."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from posteriors.arrays import Floats

Batched = Callable[[Floats], Floats]  # takes a column for each point
_STEP, _MOST_STEPS = 2e-5, 150


class Maximum(NamedTuple):
    """`covariance` is the inverse of the curvature; None where no maximum was reached."""

    point: Floats
    value: float
    covariance: Floats | None


def maximise(function: Batched, start: Floats) -> Maximum:
    @lru_cache(maxsize=2)
    def cost(point: tuple[float, ...]) -> tuple[float, Floats, Floats]:
        return _derivatives(lambda points: -function(points), np.array(point))

    found = minimize(
        lambda point: cost(tuple(point))[:2],
        start,
        jac=True,
        hess=lambda point: cost(tuple(point))[2],
        method="trust-exact",
        options={"maxiter": _MOST_STEPS, "initial_trust_radius": 0.1, "gtol": 1e-2},
    )
    value, gradient, hessian = cost(tuple(found.x))
    return Maximum(found.x, -value, _covariance(gradient, hessian) if value < np.inf else None)


def standard_errors(function: Batched, point: Floats, covariance: Floats) -> Floats:
    """Of each row that `function` returns, by the delta method."""
    steps = _STEP * np.eye(point.size)
    slopes = (function(point[:, None] + steps) - function(point[:, None])) / _STEP
    return np.sqrt(np.einsum("ij,jk,ik->i", slopes, covariance, slopes))


def _covariance(gradient: Floats, hessian: Floats) -> Floats | None:
    """A maximum curves down every way, and another Newton step would gain next to nothing."""
    if np.linalg.eigvalsh(hessian)[0] <= 0:
        return None
    covariance = np.linalg.inv(hessian).astype(float)
    return covariance if gradient @ covariance @ gradient < 1e-3 else None


def _derivatives(function: Batched, point: Floats) -> tuple[float, Floats, Floats]:
    """Value, gradient and Hessian by central differences. Outside the domain the value is inf."""
    size, unit = point.size, np.eye(point.size)
    i, j = np.triu_indices(size, 1)
    steps = _STEP * np.hstack([unit, unit[:, i] + unit[:, j]])
    with np.errstate(all="ignore"):
        values = function(point[:, None] + np.hstack([np.zeros((size, 1)), steps, -steps]))
    if not np.isfinite(values).all():
        return np.inf, np.zeros(size), unit
    up, down = np.split(values[1:] - values[0], 2)
    bend = (up + down) / _STEP**2
    hessian = np.diag(bend[:size])
    hessian[i, j] = hessian[j, i] = (bend[size:] - bend[i] - bend[j]) / 2
    return float(values[0]), (up - down)[:size] / (2 * _STEP), hessian
