"""The aversion at which a rate is the best one, for any yield model."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import NoAnswer, best_rate
from decision.aversion.utility import CARA, CRRA, MOST_AVERSION, NEUTRAL, Utility
from decision.aversion.yields import Slope, YieldModel
from priors.findings import Finding, Warned

# Closest near 0, where the optimum can turn; 0 and 1 are where some optima cease to exist.
_HALF = np.union1d([0, 1], MOST_AVERSION * np.sinh(np.linspace(0, 6, 41)) / np.sinh(6))
_SCAN = np.r_[-np.flip(_HALF[1:]), _HALF].clip(-MOST_AVERSION, MOST_AVERSION)
_FLAT = 1e-11  # a slope that is only rounding
_SAME_RATE = 3e-3  # single draws put ripples this wide in a curve that can reach zero yield


@dataclass(frozen=True, kw_only=True)
class Implied(Warned):
    """The aversions that make a rate the best; None, with the reason, where there is none.

    Parameters
    ----------
    ara, rra
        The absolute and the relative aversion. Where several fit, the largest.
    ara_mcse, rra_mcse
        Their Monte Carlo errors.
    model
        The yield model's name.
    includes
        The uncertainties that it holds.
    warnings
        Why an aversion is missing, negative or one of several.
    """

    ara: float | None = None
    rra: float | None = None
    ara_mcse: float | None = None
    rra_mcse: float | None = None
    model: str
    includes: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def implied(
    model: YieldModel,
    rate: float,
    *,
    influence: Any = 0.0,
    kinds: tuple[type[Utility], ...] = (CARA, CRRA),
) -> Implied:
    """The largest ara and rra whose optimum is `rate`.

    Thompson (2009, section 5) put this question to a regression. Here it is solved: an aversion
    counts if expected utility is level at `rate`, and no other rate does better.

    Parameters
    ----------
    model
        An `Equilibrium`, an `AgeStructured` or another `YieldModel`.
    rate
        The target fishing rate itself, not its ratio to the limit.
    influence
        If `rate` was estimated from the same draws, each outcome's influence on its log. Only the
        Monte Carlo errors use it.
    kinds
        The utilities to solve for: `CARA`, `CRRA` or both.

    Examples
    --------
    The harmonic mean of F_MSY is the best rate at rra 1. Here it is 0.2/1.25.

    >>> from posteriors import from_estimate
    >>> from priors import Lognormal
    >>> model = Equilibrium(from_estimate(Lognormal.from_median(0.2, cv=0.75)))
    >>> round(implied(model, 0.16).rra, 3)
    1.0
    """
    slope, warnings = Slope(model, rate), []
    found: dict[str, Any] = {}
    for kind in kinds:
        try:
            *others, largest = aversions(slope, kind)
        except NoAnswer as reason:
            warnings.append(
                Finding.note("no_answer", f"No {kind.name} makes this target the best: {reason}.")
            )
            continue
        found[kind.name] = largest
        found[f"{kind.name}_mcse"] = _error(slope, kind(largest), influence)
        if others:
            also = ", ".join(f"{other:.3g}" for other in others)
            warnings.append(
                Finding.note(
                    "several_answers",
                    f"More than one {kind.name} makes this target the best. The largest, "
                    f"{largest:.3g}, is given; it is also best at {also}.",
                )
            )
        if largest < 0:
            warnings.append(
                Finding.note(
                    "seeks_risk", f"The implied {kind.name} is negative: this rate seeks risk."
                )
            )
    # They are notes, since they explain a figure and cast no doubt on the advice.
    return Implied(model=model.name, includes=model.includes, **found).with_warnings(*warnings)


def implied_by_tier1(model: Equilibrium) -> Implied:
    """The aversions that make the harmonic mean the best rate."""
    found = implied(model, model.harmonic, influence=model.harmonic_influence)
    neutral = best_rate(model, NEUTRAL)
    if model.harmonic <= neutral * (1 + 1e-7):
        return found
    warning = Finding.warning(
        "seeks_risk",
        f"Under the {model.name}, Tier 1's target is not cautious: it lies "
        f"{model.harmonic / neutral - 1:.1%} above the best rate at ara 0. Consider that "
        "lower rate.",
    )
    return found.with_findings((warning, *found.findings))


def aversions(slope: Slope, kind: type[Utility]) -> list[float]:
    """Every aversion, rising, at which the slope's rate is the highest peak. Raises NoAnswer."""
    model = slope.model
    scan = [float(x) for x in _SCAN if not model.why_no_optimum(kind(x))]
    if not scan:
        raise NoAnswer(model.why_no_optimum(kind(0)))
    slopes = {x: value for x in scan if np.isfinite(value := slope(kind(x)))}
    if not slopes:
        raise NoAnswer("it gives no yield at all")
    if len(slopes) > 1 and max(map(abs, slopes.values())) < _FLAT:
        if _has_optimum(slope, kind(0), _SAME_RATE):
            raise NoAnswer("with so little uncertainty, every aversion has that optimum")
        raise NoAnswer("yield does not change with the rate there, as when no stock is left")
    # A rate that the solver itself found at 0 or 1 is level there only to the solver's precision.
    roots = [x for x in (0.0, 1.0) if x in slopes and _is_best(slope, kind(x), slopes[x])]
    for low, high in pairwise(slopes):
        if slopes[low] * slopes[high] < 0:
            root = scipy.optimize.brentq(lambda x: slope(kind(x)), low, high, xtol=1e-10)
            if all(abs(root - known) > 1e-3 for known in roots):
                roots.append(root)
    best = [root for root in sorted(roots) if _has_optimum(slope, kind(root), _SAME_RATE)]
    if sound := [root for root in best if not model.hangs_on_few_draws(kind(root), slope.rate)]:
        return sound
    if best:
        raise NoAnswer(
            f"only at {kind(best[-1])} is it best, and there a few extreme draws decide; "
            "more draws would move that figure"
        )
    if roots:
        raise NoAnswer("wherever utility is level at it, some other rate does better")
    raise NoAnswer(_out_of_reach(model, kind, slopes))


def _is_best(slope: Slope, utility: Utility, value: float) -> bool:
    return abs(value) < 1e-8 and abs(value) < 1e-3 * abs(slope.by_aversion(utility))


def _has_optimum(slope: Slope, utility: Utility, tolerance: float) -> bool:
    try:
        return abs(best_rate(slope.model, utility) / slope.rate - 1) < tolerance
    except NoAnswer:
        return False


def _out_of_reach(model: YieldModel, kind: type[Utility], slopes: dict[float, float]) -> str:
    low, high = min(slopes), max(slopes)
    too_cautious = slopes[high] > 0
    reach = f"it lies {'below' if too_cautious else 'above'} the optimum at every {kind.name}"
    beyond = np.clip(high + 0.5 if too_cautious else low - 0.5, -MOST_AVERSION, MOST_AVERSION)
    reason = model.why_no_optimum(kind(float(beyond)))
    return f"{reach} from {low:.3g} to {high:.3g}" + (f", and {reason}" if reason else "")


def _error(slope: Slope, utility: Utility, rate_influence: Any) -> float:
    """The aversion's Monte Carlo error: the delta method, on the condition of a zero slope."""
    if not slope.model.is_sampled:
        return 0.0
    curvature, by_aversion = slope.curvature(utility, 1e-2), slope.by_aversion(utility)
    own = slope.model.mcse((slope.influence(utility) + curvature * rate_influence) / by_aversion)
    further = slope.model.error_of_means if np.any(rate_influence) else 0.0
    return float(np.hypot(own, further * curvature / by_aversion))
