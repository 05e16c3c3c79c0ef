"""What a buffer means where all that is known is that the limit is lognormal.

Yield hangs on F over F_MSY alone, so an error in biomass acts as one in F_MSY does. Each function
takes arrays, to answer a whole table at once. `gap` is ln(target/median limit), and `sigma` the
log sd of the limit. An aversion beyond those that are sought is ±infinity, so that it still ranks.

The method is melsy's own. On the Fox curve, with x = F/F_MSY and yield y = x·e^(1−x), the best
target has E[u′(y)·y·(1 − x)] = 0. That is solved for the aversion, or for the gap.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.optimize.elementwise import find_root

from decision.aversion.aversions import aversions
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import NoAnswer, best_rate
from decision.aversion.utility import CARA, CRRA, MOST_AVERSION, Utility
from decision.aversion.yields import Slope
from posteriors.arrays import Floats
from posteriors.estimates import from_estimate
from posteriors.shapes import FOX
from priors.families import Lognormal

_BLOCK = 500  # rows at a time, to stay in cache
_NODES = 60


def model_of(sigma: float, shape: float = FOX) -> Equilibrium:
    """The same problem for the general solver, with a median limit of 1."""
    return Equilibrium(replace(from_estimate(Lognormal(0, sigma)), shape=shape))


def implied_aversion(kind: type[Utility], gap: Floats, sigma: Floats, shape: float) -> Floats:
    if shape != FOX:
        return _distinct(np.vectorize(partial(_by_search, kind, shape)), gap, sigma)
    return _distinct(partial(_on_fox, kind), gap, sigma)


def best_gap(ara: float, sigma: Floats, shape: float) -> Floats:
    """The gap of the best target at this ara."""

    def by_search(one: float) -> float:
        with suppress(NoAnswer):
            return float(np.log(best_rate(model_of(one, shape), CARA(ara))))
        return np.nan

    def on_fox(some: Floats) -> Floats:
        def slope(gap: Floats, sigma: Floats) -> Floats:
            return _slope(ara, *_outcomes(CARA, gap, sigma))

        return find_root(slope, (-6 * some - 3, 3 * some), args=(some,)).x

    solve = partial(_distinct, on_fox if shape == FOX else np.vectorize(by_search))
    if np.unique(sigma).size > 5 * _NODES:  # the gap is smooth in sigma, so a few will do for all
        logs = np.log(sigma)
        curve = Chebyshev.interpolate(lambda x: solve(np.exp(x)), _NODES, [logs.min(), logs.max()])
        if np.abs(curve.coef[-4:]).max() < 1e-7:
            return curve(logs)
    return solve(sigma)


def _distinct(solve: Callable[..., Floats], *columns: Floats) -> Floats:
    """Solve each distinct row once."""
    rows, where = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    found = [solve(*rows[start : start + _BLOCK].T) for start in range(0, len(rows), _BLOCK)]
    return np.concatenate(found)[where.ravel()] if found else np.empty(0)


def _on_fox(kind: type[Utility], gap: Floats, sigma: Floats) -> Floats:
    """The best target falls steadily with aversion, so there is one root at most."""
    most = MOST_AVERSION if kind is CARA else 1  # above rra 1 there is no optimum
    is_open = np.isfinite(gap)
    outcomes = _outcomes(kind, np.where(is_open, gap, 0), sigma)

    def slope(aversion: Any, rows: Any) -> Floats:
        unsolved = slice(None) if rows.size == gap.size else rows.astype(int)  # a slice is no copy
        return _slope(aversion, *(values[unsolved] for values in outcomes))

    found = find_root(
        slope,
        (-MOST_AVERSION, most + 1e-9),
        args=(np.arange(gap.size),),
        tolerances={"xatol": 1e-7},
    )
    beyond = np.where(is_open & (found.f_bracket[0] < 0), -np.inf, np.inf)
    if kind is CRRA:  # Tier 1's target is the best at rra 1, though a table has rounded it
        beyond[np.abs(gap + sigma**2 / 2) < 1e-4] = 1
    return np.where(found.success & is_open, np.minimum(found.x, most), beyond)


def _outcomes(kind: type[Utility], gap: Floats, sigma: Floats) -> tuple[Floats, Floats, Floats]:
    """At each node of the true limit: ln(weight·yield), F/F_MSY, and what the aversion multiplies.

    A high aversion moves the weight far into the tails, until yield there is nil.
    """
    sd = sigma[..., np.newaxis]
    count = int(np.interp(sigma.max(), [0.5, 1.2, 2], [101, 181, 641]))
    scores = np.linspace(-1, 1, count) * np.clip(4 / sd, 5 + sd, 13)
    logs = gap[..., np.newaxis] - sd * scores
    pressure = np.exp(logs)
    logs += 1 - pressure  # now of yield over MSY
    return logs - scores**2 / 2, pressure, np.exp(logs) if kind is CARA else logs


def _slope(aversion: Any, mass: Floats, pressure: Floats, wealth: Floats) -> Floats:
    """It has the sign of the slope of expected utility: −ln E[F/F_MSY], weighted by u′·yield."""
    tilt = -np.asarray(aversion)[..., np.newaxis] * wealth
    tilt += mass
    tilt -= tilt.max(axis=-1, keepdims=True)
    weights = np.exp(tilt, out=tilt)  # in place, since fresh memory costs more than the sums
    return np.log(weights.sum(axis=-1) / np.einsum("...i,...i", weights, pressure))


def _by_search(kind: type[Utility], shape: float, gap: float, sigma: float) -> float:
    if gap == -np.inf:
        return np.inf
    slope = Slope(model_of(sigma, shape), float(np.exp(gap)))
    with suppress(NoAnswer):
        return aversions(slope, kind)[-1]
    return np.inf if slope(kind(0)) > 0 else -np.inf
