"""Order means, m(j) = E[x^j]^(1/j) (Thompson 1996, Eq. 4).

That is the harmonic mean at j = −1, the geometric at 0 and the arithmetic at 1. A draw's
"influence" on a figure is how far a little more weight on it would move that figure. The figure's
Monte Carlo error is that of the mean of the influences: the delta method.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from posteriors import chains
from posteriors.arrays import Floats
from posteriors.diagnostics import MOST_PARETO_K, TARGET_ERROR
from posteriors.draws import Draws, normalised
from priors.errors import InputError, check_range
from priors.findings import Finding, WithFindings

MOST_SHARE = 0.1  # of a mean of a hundred draws or more, that one draw may supply


@dataclass(frozen=True)
class Estimate(WithFindings):
    """A number and its Monte Carlo error, which is 0 where nothing was sampled."""

    value: float
    mcse: float
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Means:
    """The three means that Tier 1 speaks of, the CV, and the harmonic mean's Monte Carlo error."""

    harmonic: float
    geometric: float
    arithmetic: float
    cv: float
    harmonic_mcse: float


def log_order_mean(logs: Floats, order: float, weights: Floats) -> Any:
    """ln E[e^(j·logs)]/j along the last axis, for weights that sum to 1.

    It is continuous through j = 0, and never overflows.
    """
    if not weights.all():
        logs, weights = logs[..., weights > 0], weights[weights > 0]
    if abs(order) < 1e-100:
        return logs @ weights
    anchor = logs.max(axis=-1) if order > 0 else logs.min(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        scaled = np.subtract(logs, anchor[..., np.newaxis], dtype=float)
        scaled *= order
        # expm1 keeps the digits that matter near j = 0; it loses them where the mean is tiny.
        if abs(order) < 0.01 and np.all((shortfall := np.expm1(scaled) @ weights) > -0.5):
            log_mean = np.log1p(shortfall)
        else:
            # Terms this small change no digit, and letting them underflow is ten times slower.
            np.maximum(scaled, np.log(weights.min()) - 40, out=scaled)
            log_mean = np.log(np.exp(scaled, out=scaled) @ weights)
    return np.where(np.isfinite(anchor), anchor + log_mean / order, anchor)


def power_gap(gaps: Floats, order: float) -> Floats:
    """(e^(j·gap) − 1)/j: the influence on a log order mean of a draw that far from it."""
    return np.expm1(np.minimum(order * gaps, 300)) / order if order else gaps


def order_mean(values: ArrayLike, order: float, *, weights: ArrayLike | None = None) -> float:
    """The mean of order j of positive `values`: E[x^j]^(1/j) (Thompson 1996, Eq. 4).

    Parameters
    ----------
    values
        Finite numbers above 0.
    order
        −1 for the harmonic mean, 0 for the geometric and 1 for the arithmetic, or any other.
    weights
        One for each value, on any scale. By default they are equal.

    Examples
    --------
    >>> round(order_mean([72, 24], -1), 6)
    36.0
    """
    x = np.asarray(values, dtype=float).ravel()
    w = np.ones(x.size) if weights is None else np.asarray(weights, dtype=float).ravel()
    if x.size == 0 or w.size != x.size:
        raise InputError(f"there are {x.size} values and {w.size} weights; give one of each.")
    if (bad := x[~((x > 0) & np.isfinite(x))]).size:
        raise InputError(
            f"{bad.size} of {x.size} values are not above 0 (the first is {bad[0]:g}); "
            "order means need finite, positive values."
        )
    return float(np.exp(log_order_mean(np.log(x), check_range("order", order), normalised(w))))


def estimate_order_mean(draws: Draws, order: float, *, of: str = "fmsy") -> Estimate:
    """An order mean of one quantity in `draws`, with its error and any warning about its tail.

    Parameters
    ----------
    draws
        Weighted draws of one stock, as `melsy.fit` returns them.
    order
        −1 for the harmonic mean, 0 for the geometric and 1 for the arithmetic, or any other.
    of
        The quantity's name in the draws.

    Examples
    --------
    A lognormal's is its median times e^(jσ²/2). At a CV of 0.75, e^(σ²/2) is √(1 + 0.75²) = 1.25.

    >>> from posteriors import from_estimate
    >>> from priors import Lognormal
    >>> draws = from_estimate(Lognormal.from_median(0.2, cv=0.75))
    >>> [round(estimate_order_mean(draws, order).value, 6) for order in (-1, 0, 1)]
    [0.16, 0.2, 0.25]
    """
    if of not in draws:
        raise InputError(f"the draws hold no {of!r}; they have {', '.join(map(str, draws.data))}.")
    value = order_mean(draws[of], order, weights=draws.weights)
    influence = power_gap(np.log(draws[of] / value), order)
    warnings = _tail_warnings(draws, 1 + order * influence, order, of) if order else ()
    return Estimate(value, value * draws.mcse(influence), warnings)


def fmsy_means(draws: Draws) -> tuple[Means, tuple[Finding, ...]]:
    """The means of F_MSY, and warnings on how far they can be trusted."""
    harmonic, geometric, arithmetic = (estimate_order_mean(draws, order) for order in (-1, 0, 1))
    cv = np.sqrt(draws.mean((draws["fmsy"] / arithmetic.value - 1) ** 2))
    warnings = harmonic.findings + arithmetic.findings
    if (error := harmonic.mcse / harmonic.value) > TARGET_ERROR:
        warnings += (
            Finding.warning(
                "sampling",
                f"The harmonic mean of F_MSY has a Monte Carlo error of {error:.1%}, above "
                f"{TARGET_ERROR:.0%}, and so has the ABC. A narrower prior, or longer chains "
                "from the program that made the draws, would settle it.",
            ),
        )
    if np.ptp(draws["fmsy"]) == 0:
        warnings += (
            Finding.warning(
                "error_too_small",
                "F_MSY has no uncertainty here, so there is no buffer. Tier 1 needs some.",
            ),
        )
    means = Means(harmonic.value, geometric.value, arithmetic.value, float(cv), harmonic.mcse)
    return means, warnings


def _tail_warnings(draws: Draws, powers: Floats, order: float, name: str) -> tuple[Finding, ...]:
    """A mean of x^j is only as good as the tail of x^j is light: Pareto k (Vehtari et al. 2024)."""
    shares = draws.weights * powers
    for run in map(np.concatenate, draws.sampled_runs):
        k, share = chains.pareto_k(shares[run]), shares[run].max()
        if k is not None and k > MOST_PARETO_K:
            evidence = f"Pareto k is {k:.2f}, above {MOST_PARETO_K}"
        elif run.size >= 100 and share > MOST_SHARE:
            evidence = f"one draw supplies {share:.0%} of it"
        else:
            continue
        kind = {-1: "harmonic mean", 1: "arithmetic mean"}.get(order, f"mean of order {order:g}")  # type: ignore[call-overload]
        end = "smallest" if order < 0 else "largest"
        return (
            Finding.warning(
                "sampling",
                f"The tail of {'F_MSY' if name == 'fmsy' else name} is too heavy to trust its "
                f"{kind} ({evidence}): it hangs on the {end} draws. Look at those draws, run "
                "longer chains, or refit with a prior that rules such values out.",
            ),
        )
    return ()
