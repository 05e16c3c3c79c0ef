"""Distributions for positive quantities, built from the figures that people quote."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Self

from priors.errors import check_range

Z_95 = NormalDist().inv_cdf(0.975)
WIDEST_LOG_SD = 5.0  # 95% within a factor of 18,000 of the median


def log_sd_from_cv(cv: float) -> float:
    """The sd of ln(x) for a lognormal x: σ² = ln(1 + CV²)."""
    return math.sqrt(math.log1p(check_range("cv", cv, at_least=0, below=1e5) ** 2))


@dataclass(frozen=True)
class Lognormal:
    """ln(x) is normal.

    Parameters
    ----------
    log_mean, log_sd
        The mean and sd of ln(x). A `log_sd` of 0 fixes the value.

    Examples
    --------
    A CV of 0.75 puts the mean at √(1 + 0.75²) = 1.25 times the median.

    >>> prior = Lognormal.from_mean(0.25, cv=0.75)
    >>> round(prior.median, 6), round(prior.order_mean(-1), 6)
    (0.2, 0.16)
    >>> round(Lognormal.from_range(0.1, 0.4).median, 6)
    0.2
    """

    log_mean: float
    log_sd: float

    def __post_init__(self) -> None:
        check_range("log_mean", self.log_mean, above=-50, below=50)
        check_range("log_sd", self.log_sd, at_least=0, at_most=WIDEST_LOG_SD)

    @classmethod
    def from_median(cls, median: float, cv: float) -> Self:
        return cls(math.log(check_range("median", median, above=0)), log_sd_from_cv(cv))

    @classmethod
    def from_mean(cls, mean: float, cv: float) -> Self:
        """The mean is e^(μ + σ²/2), so μ = ln(mean) − σ²/2."""
        log_sd = log_sd_from_cv(cv)
        return cls(math.log(check_range("mean", mean, above=0)) - log_sd**2 / 2, log_sd)

    @classmethod
    def from_range(cls, low: float, high: float) -> Self:
        """The lognormal with 95% of its mass between `low` and `high`."""
        check_range("low", low, above=0)
        check_range("high", high, above=low)
        return cls(math.log(low * high) / 2, math.log(high / low) / (2 * Z_95))

    @classmethod
    def fixed(cls, value: float) -> Self:
        return cls(math.log(check_range("a fixed value", value, above=0)), 0.0)

    @property
    def is_fixed(self) -> bool:
        return self.log_sd == 0

    @property
    def median(self) -> float:
        return math.exp(self.log_mean)

    @property
    def cv(self) -> float:
        return math.sqrt(math.expm1(self.log_sd**2))

    def order_mean(self, order: float) -> float:
        """E[x^j]^(1/j) = exp(μ + jσ²/2) (Thompson 1996, Eq. 5)."""
        return math.exp(self.log_mean + order * self.log_sd**2 / 2)

    def __str__(self) -> str:
        if self.is_fixed:
            return f"fixed at {self.median:.6g}"
        return f"lognormal, median {_short(self.median)}, log sd {self.log_sd:.3g}"


class Varied(Lognormal):
    """A default that a check has moved. Unlike a stated prior, it is still a default's kind."""

    @classmethod
    def of(cls, prior: Lognormal) -> "Varied":
        return cls(prior.log_mean, prior.log_sd)


@dataclass(frozen=True)
class LogSkewNormal:
    """ln(x) is skew-normal: its density is 2·φ(z)·Φ(skew·z)/scale, z = (ln x − location)/scale.

    Parameters
    ----------
    location, scale
        Those of ln(x), which are its mean and sd where there is no skew.
    skew
        Azzalini's α. Below 0, it gives a long left tail.

    Examples
    --------
    >>> print(LogSkewNormal.of(Lognormal(-1, 0.5)))
    log skew-normal(-1, 0.5, 0)
    """

    location: float
    scale: float
    skew: float

    def __post_init__(self) -> None:
        check_range("location", self.location, above=-50, below=50)
        check_range("scale", self.scale, at_least=0, at_most=WIDEST_LOG_SD)
        check_range("skew", self.skew, at_least=-50, at_most=50)

    @classmethod
    def of(cls, prior: "Lognormal | LogSkewNormal") -> "LogSkewNormal":
        """A lognormal is the case with no skew."""
        return cls(prior.log_mean, prior.log_sd, 0.0) if isinstance(prior, Lognormal) else prior

    def __str__(self) -> str:
        return f"log skew-normal({self.location:.3g}, {self.scale:.3g}, {self.skew:.3g})"


def log_ratio(top: Lognormal, bottom: Lognormal, correlation: float = 0.0) -> Lognormal:
    """The distribution of top/bottom, whose logs have the given correlation.

    The log means subtract, and the log variance is σ₁² + σ₂² − 2ρσ₁σ₂.
    """
    variance = top.log_sd**2 + bottom.log_sd**2 - 2 * correlation * top.log_sd * bottom.log_sd
    return Lognormal(top.log_mean - bottom.log_mean, math.sqrt(variance))


def _short(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
