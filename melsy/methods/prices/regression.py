"""Seemingly unrelated regressions with AR(1) errors, in two stages.

Least squares gives each equation's autocorrelation. The Prais–Winsten transform removes it, and
generalised least squares then fits all the equations at once. Instruments that differ from the
regressors make this three-stage least squares.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from posteriors.arrays import Floats
from priors.errors import InputError


class PriceRegression(NamedTuple):
    """A row for each year. Without `instruments`, the regressors are their own."""

    y: Floats
    x: Floats
    instruments: Floats | None = None


class Fitted(NamedTuple):
    coefficients: Floats
    errors: Floats
    autocorrelation: float
    durbin_watson: float


def fit_system(system: Sequence[PriceRegression]) -> list[Fitted]:
    """Every equation has the same years, and as many regressors."""
    rhos = [_autocorrelation(_residuals(one)) for one in system]
    white = [_whitened(one, rho) for one, rho in zip(system, rhos, strict=True)]
    coefficients, errors = _generalised(white, _precision(white))
    return [
        Fitted(b, se, rho, _durbin_watson(one.y - one.x @ b))
        for one, b, se, rho in zip(white, coefficients, errors, rhos, strict=True)
    ]


def prais_winsten(values: Floats, rho: float) -> Floats:
    """y[t] − ρ·y[t−1], and √(1 − ρ²)·y in the first year, which makes AR(1) errors independent."""
    return np.concatenate([np.sqrt(1 - rho**2) * values[:1], values[1:] - rho * values[:-1]])


def _whitened(one: PriceRegression, rho: float) -> PriceRegression:
    z = None if one.instruments is None else prais_winsten(one.instruments, rho)
    return PriceRegression(prais_winsten(one.y, rho), prais_winsten(one.x, rho), z)


def _least_squares(x: Floats, y: Floats) -> Floats:
    size = np.linalg.norm(x, axis=0)  # landings in pounds dwarf the constant
    return (np.linalg.lstsq(x / size, y, rcond=None)[0].T / size).T


def _explained(one: PriceRegression) -> Floats:
    z = one.instruments
    return one.x if z is None else z @ _least_squares(z, one.x)


def _residuals(one: PriceRegression) -> Floats:
    residuals = one.y - one.x @ _least_squares(_explained(one), one.y)
    if np.linalg.norm(residuals) <= 1e-9 * np.linalg.norm(one.y):
        raise InputError(
            "one species' prices fit exactly. Give observed prices, not computed ones."
        )
    return residuals


def _autocorrelation(residuals: Floats) -> float:
    return float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))


def _durbin_watson(residuals: Floats) -> float:
    return float(np.sum(np.diff(residuals) ** 2) / (residuals @ residuals))


def _precision(system: Sequence[PriceRegression]) -> Floats:
    """The inverse of the errors' covariance between equations."""
    residuals, (years, terms) = np.array([_residuals(one) for one in system]), system[0].x.shape
    if np.linalg.cond(residuals / np.linalg.norm(residuals, axis=1, keepdims=True)) > 1e6:
        raise InputError("one species' prices repeat the others'. Remove it, or add years.")
    return np.linalg.inv(residuals @ residuals.T / (years - terms)).astype(float)


def _generalised(system: Sequence[PriceRegression], precision: Floats) -> tuple[Floats, Floats]:
    """(Z′WX)⁻¹Z′Wy and its standard errors, where Z is the part of X that instruments explain."""
    # An orthonormal Z keeps the normal equations well conditioned, whatever the units.
    z, factors = np.linalg.qr(np.array([_explained(one) for one in system]))
    back, (count, _, terms) = np.linalg.inv(factors), z.shape
    x, y = np.array([one.x for one in system]) @ back, np.array([one.y for one in system])

    def cross(right: Floats) -> Floats:
        return np.einsum("ita,ij,jtb->iajb", z, precision, right).reshape(count * terms, -1)

    inverse = np.linalg.inv(cross(x)).reshape(count, terms, -1)
    solver = (back @ inverse).reshape(count * terms, -1)
    coefficients = solver @ cross(y[..., None]).sum(axis=1)
    errors = np.sqrt(np.diag(solver @ cross(z) @ solver.T))
    return coefficients.reshape(count, terms), errors.reshape(count, terms)
