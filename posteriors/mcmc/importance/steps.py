"""Each year's step of a production model as a straight line."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.importance.path import NormalPath, Spread
from posteriors.models.growth import process_variance
from posteriors.models.production.equations import Inputs, Stock
from posteriors.problem import Values
from posteriors.shapes import FOX

_NUDGE = 1e-4
_MOST_MISS = 0.6  # standard deviations of a year's fresh process error


@dataclass(frozen=True, eq=False)
class Steps:
    """p[t+1] = intercept + slope·p[t] + error. Each error keeps the share `links` of the last.

    What is new in it has the precision `weight`. `skew` is further information on each p[t].
    `by_catch` is the slope in ln catch, if that was asked for. Arrays are by (year, point).
    """

    first: Floats
    slope: Floats
    intercept: Floats
    links: Floats
    weight: Floats
    skew: Floats | None = None
    by_catch: Floats | None = None

    @classmethod
    def about(
        cls,
        later: Floats,
        known: Values,
        inputs: Inputs,
        spread: Spread | None = None,
        *,
        by_catch: bool = False,
    ) -> Self:
        """The tangents along a path: the known first year, and then `later`.

        Given the path's `spread`, they allow for how the true steps curve away from them.
        """
        now = np.vstack([known["log_depletion"][:, 0], later])
        shape = FOX if np.all(known["shape"] == FOX) else known["shape"]  # which is quicker
        stock = Stock(known["fmsy"], shape, known["capacity"], known.get("early_rate", 0.0))
        years = inputs.years.at((inputs.fitted, np.newaxis))
        follows = known["catch_follows"][inputs.fitted] if inputs.uncertain else 0.0
        if inputs.uncertain:
            errors = known["catch_errors"].T[inputs.fitted] + follows * now
            years = years._replace(catch=years.catch * np.exp(errors))

        def nudged(by: float, of_catch: Any) -> Floats:
            return stock.expected(now + by, years._replace(catch=years.catch * np.exp(of_catch)))

        expected = stock.expected(now, years)
        slope = (nudged(_NUDGE, follows * _NUDGE) - expected) / _NUDGE
        links = inputs.persistence * (np.arange(len(now)) > 0)[:, np.newaxis]
        weight = 1 / (1 - links**2) / process_variance(known["fmsy"], known["process_sd"])
        steps = cls(now[0], slope, expected - slope * now, links, weight)
        if by_catch:
            return replace(steps, by_catch=(nudged(0, _NUDGE) - expected) / _NUDGE)
        if spread is None:
            return steps
        slope_below = (expected - nudged(-_NUDGE, -follows * _NUDGE)) / _NUDGE
        return steps._curved((slope - slope_below) / _NUDGE, spread)

    def _curved(self, curvature: Floats, spread: Spread) -> Self:
        """The normal whose mean is right to first order in the curvature, c.

        A tangent misses by c·δ²/2 at a distance δ from the path. That adds c·var(δ)/2 to the
        intercept, and information of c·cov(δ, λ), where λ is the precision matrix times the errors.
        """
        variance, slope, links, weight = spread.variance[:-1], self.slope, self.links, self.weight
        # Where the miss outgrows the process error, the first order would overshoot.
        curvature = curvature / (1 + weight * (curvature * variance / _MOST_MISS) ** 2)
        # The covariance of each year's δ with its own error, the last and the next.
        own = spread.one_back[1:] - slope * variance
        last = variance[1:] - slope[:-1] * spread.one_back[1:-1]
        following = spread.two_back[2:] - slope[1:] * spread.one_back[1:-1]
        skew = weight * own
        skew[1:] -= (weight * links)[1:] * last
        skew[:-1] -= (weight * links)[1:] * (following - links[1:] * own[:-1])
        intercept = self.intercept + curvature * variance / 2
        return replace(self, intercept=intercept, skew=curvature * skew)

    def added_to(self, seen: NormalPath) -> NormalPath:
        """What the data and these steps together say of the years after the first."""
        slope, intercept, further = self.slope, self.intercept, None
        if self.links.any():  # each year's error less its share of the last reaches back two years
            further = -self.links[1:] * slope[:-1]
            slope = slope + self.links
            intercept = np.vstack([intercept[0], intercept[1:] - self.links[1:] * intercept[:-1]])
        whole = replace(
            seen,
            diagonal=seen.diagonal.copy(),
            band=seen.band.copy(),
            information=seen.information.copy(),
        )
        if self.skew is not None:
            whole.information[:-1] += self.skew
        return _with_steps(whole, self.weight, intercept, slope, further).given_first(self.first)


def _with_steps(
    normal: NormalPath, weight: Floats, intercept: Floats, slope: Floats, further: Floats | None
) -> NormalPath:
    """Add p[t+1] = intercept + slope·p[t] + further·p[t−1], with precision `weight`, in place."""
    link, steps = weight * slope, len(intercept)
    diagonal, information = normal.diagonal[: steps + 1], normal.information[: steps + 1]
    diagonal[1:] += weight
    diagonal[:-1] += link * slope
    normal.band[:steps] -= link
    information[1:] += weight * intercept
    information[:-1] -= link * intercept
    if further is None:
        return normal
    far = -weight[1:] * further
    diagonal[:-2] -= far * further
    normal.band[:-1] -= far * slope[1:]
    information[:-2] += far * intercept[1:]
    return replace(normal, far=far)
