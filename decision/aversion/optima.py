"""The best rate at an aversion, for any yield model."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from decision.aversion.utility import NEUTRAL, Utility
from decision.aversion.yields import Slope, YieldModel
from priors.findings import Finding, Warned

_RIVAL_PEAKS = 4
_NEGLIGIBLE = 1e-6  # a buffer smaller than this is rounding
_UNSEEN = 5e-4  # and one smaller than this is printed as 0.0%


class NoAnswer(ArithmeticError):
    """What was asked for does not exist. The message says why."""


@dataclass(frozen=True, kw_only=True)
class Optimum(Warned):
    """The best rate at one aversion; None, with the reason in `warnings`, where there is none.

    Parameters
    ----------
    ara, rra
        The aversion that was asked for. The other is None.
    f_target
        The best rate.
    f_neutral
        The neutral optimum: the best rate at ara 0.
    buffer
        1 − f_target/f_neutral.
    buffer_from_ofl
        1 − f_target/limit, with the yield model's limit.
    yield_given_up
        The share of the neutral optimum's expected yield that the target forgoes.
    certainty_equivalent
        The sure relative yield that is liked as much as fishing at the target.
    p_star
        The chance that the target exceeds F_MSY, where F_MSY is uncertain.
    f_target_mcse, buffer_mcse
        The Monte Carlo errors of the target and the buffer.
    bound_by
        Under a cap, which set the target: "utility" or "p_star".
    model
        The yield model's name.
    includes
        The uncertainties that it holds.
    warnings
        Doubts about the answer, or why there is none.
    """

    ara: float | None = None
    rra: float | None = None
    f_target: float | None = None
    f_neutral: float | None = None
    buffer: float | None = None
    buffer_from_ofl: float | None = None
    yield_given_up: float | None = None
    certainty_equivalent: float | None = None
    p_star: float | None = None
    f_target_mcse: float | None = None
    buffer_mcse: float | None = None
    bound_by: str | None = None
    model: str
    includes: tuple[str, ...]
    warnings: tuple[str, ...] = ()


def best_rate(model: YieldModel, utility: Utility) -> float:
    """The rate f with the greatest expected utility, E[u(yield(f)/MSY)]. Raises NoAnswer.

    That is the target of Thompson (2009, section 3.2.4). There may be several peaks, so a grid
    finds them, and the highest few are climbed.

    Parameters
    ----------
    model
        An `Equilibrium`, an `AgeStructured` or another `YieldModel`.
    utility
        The attitude to risk, such as `CARA(0.4)`.

    Examples
    --------
    On the Fox curve the best rate at rra 1 is the harmonic mean of F_MSY, here 2/(10 + 2.5).

    >>> from decision import CRRA, Equilibrium
    >>> from posteriors import Draws
    >>> model = Equilibrium(Draws.from_arrays([0.1, 0.4]))
    >>> round(best_rate(model, CRRA(1)), 4)
    0.16
    """
    if reason := model.why_no_optimum(utility):
        raise NoAnswer(reason)
    rates, merit = model.rates, utility.merit(model.curve)
    if (top := merit.argmax()) in (0, merit.size - 1):
        way = "falls" if top == 0 else "rises"
        raise NoAnswer(f"utility keeps growing as the rate {way}, so no rate is best")
    inner = merit[1:-1]
    starts = ((inner > merit[:-2]) & (inner >= merit[2:])).nonzero()[0].tolist()

    def objective(log_rates: list[float]) -> list[float]:
        return utility.merit(model.relative_yield(np.exp(log_rates))).tolist()

    highest = sorted(starts, key=lambda i: -inner[i])[:_RIVAL_PEAKS]
    tops = [
        _climb(objective, np.log(rates[i : i + 3]).tolist(), merit[i : i + 3].tolist())
        for i in highest
    ]
    return math.exp(max(tops)[1])


def optimum(model: YieldModel, utility: Utility) -> Optimum:
    """The best rate under one utility, with its buffers and their Monte Carlo error.

    Parameters
    ----------
    model
        An `Equilibrium`, an `AgeStructured` or another `YieldModel`.
    utility
        The attitude to risk, such as `CARA(0.4)`.

    Examples
    --------
    A median F_MSY of 0.2 with a CV of 0.75 has a mean of 0.25 and a harmonic mean of 0.16.

    >>> from decision import CRRA, Equilibrium
    >>> from posteriors import from_estimate
    >>> from priors import Lognormal
    >>> model = Equilibrium(from_estimate(Lognormal.from_median(0.2, cv=0.75)))
    >>> best = optimum(model, CRRA(1))
    >>> print(f"F {best.f_target:.3f}, {best.buffer_from_ofl:.0%} below the limit")
    F 0.160, 36% below the limit
    """
    return tradeoff(model, [utility])[0]


def tradeoff(model: YieldModel, utilities: Iterable[Utility]) -> list[Optimum]:
    """The optimum under each utility, beside the neutral one.

    Parameters
    ----------
    model
        An `Equilibrium`, an `AgeStructured` or another `YieldModel`.
    utilities
        The attitudes to risk, such as `[CARA(0.4), CARA(1)]`. The answers keep their order.

    Examples
    --------
    With F_MSY known there is no risk, and every aversion fishes at F_MSY.

    >>> from decision import CARA, Equilibrium
    >>> from posteriors import Draws
    >>> model = Equilibrium(Draws.from_arrays([0.2]))
    >>> [round(row.f_target, 4) for row in tradeoff(model, [CARA(0), CARA(4)])]
    [0.2, 0.2]
    """
    try:
        neutral = _Peak(model, NEUTRAL)
    except NoAnswer as reason:
        return [_missing(model, utility, f"even at ara 0, {reason}") for utility in utilities]
    return [_compare(model, utility, neutral) for utility in utilities]


def capped(model: YieldModel, utility: Utility, best: Optimum, cap: float, error: float) -> Optimum:
    """`best`, held to at most the rate `cap`, whose Monte Carlo error is `error`."""
    if best.f_target is None or best.f_neutral is None:
        return best
    if best.f_target <= cap:
        return replace(best, bound_by="utility")
    return replace(
        _at(model, utility, cap, best.f_neutral),
        f_target_mcse=error,
        buffer_mcse=error / best.f_neutral,
        bound_by="p_star",
    )


def yield_given_up(model: YieldModel, rate: float, neutral: float) -> float:
    """1 − E[yield at `rate`]/E[yield at `neutral`], the best rate at ara 0."""
    if rate == 0:
        return 1.0
    at_rate, at_neutral = NEUTRAL.merit(model.relative_yield(np.array([rate, neutral])))
    return max(float(1 - at_rate / at_neutral), 0.0)


def rate_influence(model: YieldModel, utility: Utility, rate: float) -> Any:
    """Each outcome's influence on the log of an optimal rate: one Newton step."""
    if not model.is_sampled:
        return 0.0
    slope = Slope(model, rate)
    return -slope.influence(utility) / slope.curvature(utility)


class _Peak:
    def __init__(self, model: YieldModel, utility: Utility) -> None:
        self.rate = best_rate(model, utility)
        self.influence = rate_influence(model, utility, self.rate)


def _compare(model: YieldModel, utility: Utility, neutral: _Peak) -> Optimum:
    try:
        peak = neutral if utility.aversion == 0 else _Peak(model, utility)
    except NoAnswer as reason:
        return replace(_missing(model, utility, str(reason)), f_neutral=neutral.rate)
    ratio = peak.rate / neutral.rate
    warnings = []
    if ratio > 1 + _UNSEEN and utility.aversion > 0:
        warnings.append(
            Finding.warning(
                "seeks_risk",
                f"At {utility} aversion's part of the buffer is negative: the best rate lies "
                f"{ratio - 1:.2%} above the best at ara 0. It need not fall steadily as aversion "
                "grows.",
            )
        )
    if peak.rate > model.limit * (1 + _NEGLIGIBLE):
        warnings.append(
            Finding.warning(
                "above_limit",
                f"At {utility} the best rate lies above the limit, by "
                f"{peak.rate / model.limit - 1:.1%}. No target may: use the limit at most.",
            )
        )
    if model.hangs_on_few_draws(utility, peak.rate):
        warnings.append(
            Finding.warning(
                "sampling",
                f"At {utility} a few extreme draws decide the best rate; do not trust it.",
            )
        )
    return replace(
        _at(model, utility, peak.rate, neutral.rate),
        f_target_mcse=peak.rate * model.mcse(peak.influence),
        buffer_mcse=ratio * model.mcse(peak.influence - neutral.influence),
    ).with_warnings(*warnings)


def _at(model: YieldModel, utility: Utility, rate: float, neutral: float) -> Optimum:
    lottery = model.relative_yield(np.array([rate]))
    return replace(
        _blank(model, utility),
        f_target=rate,
        f_neutral=neutral,
        buffer=1 - rate / neutral,
        buffer_from_ofl=1 - rate / model.limit,
        yield_given_up=yield_given_up(model, rate, neutral),
        certainty_equivalent=float(utility.certainty_equivalent(lottery)[0]),
        p_star=model.p_star(rate),
    )


def _blank(model: YieldModel, utility: Utility) -> Optimum:
    aversion: dict[str, Any] = {utility.name: float(utility.aversion)}
    return Optimum(model=model.name, includes=model.includes, **aversion)


def _missing(model: YieldModel, utility: Utility, reason: str) -> Optimum:
    return _blank(model, utility).with_warnings(
        Finding.warning("no_answer", f"No optimum at {utility}: {reason}.")
    )


def _climb(
    objective: Callable[[list[float]], list[float]], x: list[float], y: list[float]
) -> tuple[float, float]:
    """The height and place of the peak that three points bracket.

    Parabolas settle a smooth peak in a few calls. Brent's method takes over at a kink.
    """
    low, high, floor = x[0], x[2], y[1]
    for _ in range(6):
        (x0, x1, x2), (y0, y1, y2) = x, y
        left, right = (y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)
        if not -np.inf < right < left < np.inf:
            break
        vertex = (x0 + x1) / 2 + left / (left - right) * (x2 - x0) / 2
        if not low < vertex < high:
            break
        if x2 - x0 < 1e-3 and abs(vertex - x1) < 1e-5 and y1 >= floor - 1e-9:
            return y1, vertex
        x = [vertex - 5e-5, vertex, vertex + 5e-5]
        y = objective(x)
    with np.errstate(invalid="ignore"):
        found = scipy.optimize.minimize_scalar(
            lambda at: -objective([at])[0], bounds=(low, high), options={"xatol": 1e-9}
        )
    return -found.fun, found.x
