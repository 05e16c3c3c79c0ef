"""The variance of relative yield, as one part for each squared CV (Thompson 2009, Appendix 3B).

    Σ = ΘΣΘ′ + f²ΔΦΣmΦΔ′ + Σp        variance of yield/MSY = f²·w′Φ(Σ + Σm)Φw/MSY²

Σ is the covariance of numbers at age. Those of management and process error, Σm and Σp, are
diagonal: (CV × numbers at age at f_msy)². Φ marks the fished ages, and w is weight at age.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from decision.age_structured.dynamics import AgeDynamics
from posteriors.arrays import Floats

_TABULATED = 64
_POWERS = np.arange(10.0)
_BATCH = 2**15  # matrix entries in one batch of rates, so that long lives take little memory


def stationary_parts(stock: AgeDynamics, f: float | Floats) -> Floats:
    """The three parts of that variance, at one rate or at several.

    The paper inverts a Kronecker product, and this quicker way to the same answer is melsy's own.
    Fished biomass is an ARMA process: errors at age j pass through a filter `moving[j]`, and then
    through one autoregression, the stock's renewal. One Yule–Walker solve gives its covariances.
    """
    f = np.asarray(f)[..., np.newaxis]
    weights, moving = stock.fished_weights(f), _filters(stock, f)
    h, survival = stock.recruitment[1], 1 - stock.death_fraction
    renewal = np.insert(-h * (1 - f) * moving[..., 0, :], 0, 1, axis=-1)
    renewal[..., 1:2] -= survival * (1 - f)

    spread = moving @ _autocovariance(renewal)
    by_age = np.einsum("...jt,...jt->...j", spread, moving)
    with_recruits = np.einsum("...jt,...t->...j", spread, moving[..., 0, :])
    # A fish that is caught neither spawns nor reaches the next age.
    spawn, older = h * weights, np.r_[1 : stock.oldest_age + 1, stock.oldest_age]
    removed = spawn**2 * by_age[..., :1] + survival**2 * by_age[..., older]
    removed += 2 * spawn * survival * with_recruits[..., older]
    errors = np.stack([f**2 * removed + weights**2, by_age, by_age], axis=-2)
    return (f / stock.fmsy) ** 2 * np.sum(stock.error_scales * errors, axis=-1)


def _filters(stock: AgeDynamics, f: Floats) -> Floats:
    """Row j: the fished biomass that one fish of age j gives in each later year, unspawned.

    Differencing ends the plus group's geometric tail, which the autoregression puts back.
    """
    years, survival = np.arange(stock.oldest_age + 1), 1 - stock.death_fraction
    ages = years[:, np.newaxis] + years
    years_fished = np.clip(ages - stock.recruitment_age, 0, years)
    later = ((1 - f) ** years).take(years_fished, axis=-1)
    later *= stock.fished_weights(f).take(ages, axis=-1, mode="clip")
    later[..., 1:] -= (1 - f[..., np.newaxis]) * later[..., :-1]
    later *= survival**years * (ages <= stock.oldest_age)
    return later


def _autocovariance(renewal: Floats) -> Floats:
    """The covariance matrix of the autoregression with these coefficients and unit errors."""
    lags = np.arange(renewal.shape[-1])
    rows, padded = lags[:, np.newaxis], np.concatenate([renewal, 0 * renewal], axis=-1)
    equations = padded.take(rows - lags, axis=-1)
    equations += padded.take(np.where(lags, rows + lags, -1), axis=-1)
    by_lag = np.linalg.solve(equations, lags == 0)
    return by_lag.take(abs(rows - lags)[:-1, :-1], axis=-1)


class VarianceCurve:
    """`stationary_parts` at any rate, from piecewise polynomials that are good to about 1e-7.

    Each piece passes through the ten nearest tabulated rates. SciPy's splines would serve, but
    importing them takes longer than tabulating dozens of stocks.
    """

    def __init__(self, stock: AgeDynamics) -> None:
        low, high = scipy.special.logit([stock.fmsy / 300, 0.99])
        rates = scipy.special.expit(np.linspace(low, high, _TABULATED))
        self.rates = rates[stock.is_stable(rates)]
        step = 1 + _BATCH // stock.oldest_age**2
        batches = np.split(self.rates, range(step, self.rates.size, step))
        parts = np.vstack([stationary_parts(stock, batch) for batch in batches])
        x, count = scipy.special.logit(self.rates), _POWERS.size
        starts = np.r_[0, : x.size]  # of the piece below the table, then of one from each rate
        first = np.clip(starts + 1 - count // 2, 0, x.size - count)
        nearest = first[:, np.newaxis] + np.arange(count)
        self._origins = x[starts]
        offsets = x[nearest] - self._origins[:, np.newaxis]
        vandermonde = np.vander(offsets.ravel(), count, increasing=True).reshape(-1, count, count)
        self._pieces = np.linalg.solve(vandermonde, np.log(parts)[nearest])
        self._pieces[[0, -1], 6:] = 0  # beyond the table, higher powers would soon run wild

    def __call__(self, rates: Floats) -> Floats:
        piece = self.rates.searchsorted(rates)
        along = scipy.special.logit(rates) - self._origins[piece]
        powers = along[..., np.newaxis, np.newaxis] ** _POWERS
        return np.exp(powers @ self._pieces.take(piece, axis=0))[..., 0, :]


variance_curve = lru_cache(maxsize=256)(VarianceCurve)  # the CVs do not enter it


def approach(
    stock: AgeDynamics, f: float, start: Floats, squared_cvs: Floats
) -> Iterator[tuple[Any, Any]]:
    """The mean and variance of relative yield in each year, from known numbers at age.

    It iterates the equations for the mean and for Σ, from Σ = 0.
    """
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
