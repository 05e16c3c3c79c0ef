"""The variance of relative yield, as one part for each squared CV."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import hankel, toeplitz
from scipy.special import expit, logit

from decision.age_structured.dynamics import Dynamics
from posteriors.arrays import Floats

_TABULATED = 64


def stationary_parts(stock: Dynamics, f: float) -> Floats:
    """The solution of Σ = ΘΣΘ′ + f²ΔΦΣmΦΔ′ + Σp, for yield alone.

    Fished biomass is an ARMA process: errors at age j pass through a filter `moving[j]`, and then
    through one autoregression, the stock's renewal. One Yule–Walker solve gives its covariances,
    at a small part of the cost of a Lyapunov solve.
    """
    weights, h = stock.fished_weights(f), stock.recruitment[1]
    survival = (1 - stock.death_fraction) * (1 - f * stock.is_fished)
    alive = np.r_[1, survival[:-1].cumprod()]
    # Row j: the fished biomass that one fish of age j gives in each later year, unspawned.
    later = hankel(weights * alive) / alive[:, np.newaxis]
    moving = later.copy()
    # Differencing ends the plus group's geometric tail, which the autoregression puts back.
    moving[:, 1:] -= survival[-1] * later[:, :-1] * (hankel(alive)[:, 1:] > 0)
    renewal = np.r_[1, -h * (1 - f) * moving[0]]
    renewal[1] -= survival[-1]

    equations = np.tril(toeplitz(renewal))
    equations[:, 1:] += hankel(renewal)[:, 1:]
    covariance = toeplitz(np.linalg.solve(equations, np.eye(renewal.size)[0])[:-1])
    by_age = np.sum(moving @ covariance * moving, axis=1)
    removed = f * stock.after_fishing(f).T @ moving
    by_catch = np.sum(removed @ covariance * removed, axis=1) + weights**2
    return (f / stock.fmsy) ** 2 * np.sum(stock.error_scales * [by_catch, by_age, by_age], axis=1)


class VarianceCurve:
    """`stationary_parts` at any rate, from a quintic spline that is good to about 1e-7."""

    def __init__(self, stock: Dynamics) -> None:
        from scipy.interpolate import make_interp_spline

        rates = expit(np.linspace(logit(stock.fmsy / 300), logit(0.99), _TABULATED))
        self.rates = rates[stock.is_stable(rates)]
        parts = [stationary_parts(stock, f) for f in self.rates]
        self._spline = make_interp_spline(logit(self.rates), np.log(parts), k=5)

    def __call__(self, rates: Floats) -> Floats:
        return np.exp(self._spline(logit(rates)))


variance_curve = lru_cache(maxsize=256)(VarianceCurve)  # the CVs do not enter it


def approach(
    stock: Dynamics, f: float, start: Floats, squared_cvs: Floats
) -> Iterator[tuple[Any, Any]]:
    """The mean and variance of relative yield in each year, from known numbers at age."""
    management, *others = squared_cvs[:, np.newaxis] * stock.error_scales
    transition, removal = stock.transition(f), f * stock.after_fishing(f)
    noise = removal * management @ removal.T + np.diag(sum(others))
    to_yield = f * stock.fished_weights(f) / stock.fmsy
    mean, covariance = start, np.zeros_like(noise)
    while True:
        yield to_yield @ mean, to_yield @ covariance @ to_yield + to_yield**2 @ management
        mean = transition @ mean
        mean[0] += stock.recruitment[0]
        covariance = transition @ covariance @ transition.T + noise
