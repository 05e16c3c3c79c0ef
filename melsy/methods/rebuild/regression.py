"""The replacement-ratio regression: ln(ratio) = a + b·ln(relative F).

Relative F is catch over index (New England's Amendment 13, Appendix XVI, 1.0). That appendix does
not define the ratio, so its five years are melsy's choice, as are the interval and the shuffling.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from posteriors.arrays import Floats, Ints
from priors.errors import InputError

MEMORY = 5  # the years that an index must replace
FEWEST = 5  # ratios
_SHUFFLES = 1999
_FAR = math.log(100)


@dataclass(frozen=True)
class IndexHistory:
    """Consecutive years, with NaN where a catch or an index is not known."""

    years: Ints
    catch: Floats
    index: Floats

    @property
    def relative_f(self) -> Floats:
        return _over(self.catch, self.index)

    @property
    def ratio(self) -> Floats:
        """Each index over the mean of the five before it."""
        padded = np.concatenate([np.full(MEMORY, np.nan), self.index[:-1]])
        return _over(self.index, sliding_window_view(padded, MEMORY).mean(axis=1))

    @property
    def usable(self) -> Ints:
        return np.flatnonzero((self.ratio > 0) & (self.relative_f > 0))


@dataclass(frozen=True)
class FittedLine:
    """Yearly growth as a function of relative F, both in logs."""

    a: float
    b: float

    def log_growth(self, log_f: float) -> float:
        return self.a + self.b * log_f

    def log_f_for(self, log_growth: float) -> float:
        return (log_growth - self.a) / self.b


@dataclass(frozen=True)
class Regression:
    """`covariance` is that of (a, b), widened for any positive autocorrelation of residuals."""

    line: FittedLine
    covariance: Floats
    residual_sd: float
    autocorrelation: float
    r_squared: float
    points: int

    def replacement_interval(self, level: float = 0.9) -> tuple[float, float] | None:
        """Fieller's interval for the F at which the ratio is 1. None if the slope could be 0."""
        t, (a, b) = special.stdtrit(self.points - 2, (1 + level) / 2), (self.line.a, self.line.b)
        (aa, ab), (_, bb) = np.outer([a, b], [a, b]) - t**2 * self.covariance
        if bb <= 0:
            return None
        half = math.sqrt(max(ab**2 - aa * bb, 0))
        low, high = (-ab - half) / bb, (-ab + half) / bb
        return (math.exp(low), math.exp(high)) if max(-low, high) < 700 else None

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Values of a, b and the residual sd that the data allow, under a flat prior."""
        scale = np.sqrt((self.points - 2) / rng.chisquare(self.points - 2, count))
        a, b = scale * rng.multivariate_normal([0, 0], self.covariance, count, method="eigh").T
        return self.line.a + a, self.line.b + b, self.residual_sd * scale


def regress(history: IndexHistory) -> Regression:
    used = history.usable
    x, y = np.log(history.relative_f[used]), np.log(history.ratio[used])
    _check_points(x)
    design = np.column_stack([np.ones_like(x), x])
    solver = np.linalg.pinv(design)
    line = FittedLine(*(solver @ y).tolist())
    _check_slope(line, x, y)
    residuals = y - line.a - line.b * x
    variance, rho = float(residuals @ residuals) / (x.size - 2), _lag_one(residuals, used)
    covariance = variance * solver @ max(rho, 0) ** np.abs(used[:, None] - used) @ solver.T
    r_squared = float(1 - residuals.var() / y.var())
    return Regression(line, covariance, math.sqrt(variance), rho, r_squared, x.size)


def shuffled_p(history: IndexHistory, rng: np.random.Generator) -> float:
    """How often catches in a random order give as negative a correlation.

    The index is on both sides of the regression, so survey error alone gives a negative slope,
    and the usual t test would mistake that for an effect of fishing.
    """
    used = history.usable
    catch, index, y = (np.log(of[used]) for of in (history.catch, history.index, history.ratio))
    x = np.vstack([catch, rng.permuted(np.tile(catch, (_SHUFFLES, 1)), axis=1)]) - index
    correlation = (x @ (y - y.mean())) / np.maximum(x.std(axis=1), 1e-12)
    return float(np.mean(correlation <= correlation[0] + 1e-9))


def _over(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def _lag_one(residuals: Floats, positions: Ints) -> float:
    products = (residuals[1:] * residuals[:-1])[np.diff(positions) == 1]
    return float(products.sum() / (residuals @ residuals)) if residuals.any() else 0.0


def _check_points(x: Floats) -> None:
    if x.size < FEWEST:
        raise InputError(
            f"too few years: {x.size} have a catch, an index and the {MEMORY} indices before it, "
            f"and the regression needs {FEWEST}. Give at least {MEMORY + FEWEST} years in a row."
        )
    if np.ptp(x) < 1e-6:
        raise InputError(
            "catch over index is the same in every year, so its effect cannot be estimated. "
            "Check the columns, or add years with other fishing rates."
        )


def _check_slope(line: FittedLine, x: Floats, y: Floats) -> None:
    mend = "Check the catch and the index, or use another method, such as melsy tier."
    if line.b >= 0 or np.ptp(y) < 1e-9:
        raise InputError(
            f"the regression's slope is {line.b:.3g}, but it must be negative: here more fishing "
            f"does not go with less growth, so nothing can be projected. {mend}"
        )
    if not x.min() - _FAR < line.log_f_for(0) < x.max() + _FAR:
        raise InputError(
            f"the regression's slope, {line.b:.3g}, is so flat that the relative F at replacement "
            f"lies over 100 times beyond any in the data, so nothing can be projected. {mend}"
        )
