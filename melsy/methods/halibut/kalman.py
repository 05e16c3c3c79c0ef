"""The extended Kalman filter for one state. Any number may be an array, to run many at once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from posteriors.arrays import Floats

FloatOrArray = Any  # a float, or an array with one for each set of parameters


class Belief(NamedTuple):
    mean: FloatOrArray
    variance: FloatOrArray


class Measurement(NamedTuple):
    """Observed less expected; the expected value's slope in the state; the noise's variance."""

    error: FloatOrArray
    slope: FloatOrArray
    variance: FloatOrArray


@dataclass(frozen=True)
class Filtered:
    """Years run down each array. `predicted` has one more: the year after the data."""

    predicted: Belief
    updated: Belief
    log_likelihood: Floats


def predict(
    belief: Belief, mean: FloatOrArray, slope: FloatOrArray, variance: FloatOrArray
) -> Belief:
    """With `mean` f(x) and `slope` F at the belief's mean: P ← F²·P + Q."""
    return Belief(mean, slope**2 * belief.variance + variance)


def update(prior: Belief, measurements: Iterable[Measurement]) -> tuple[Belief, FloatOrArray]:
    """The belief after independent measurements, and their log density.

    With slope H and noise R: S = H²·P + R, mean ← mean + P·H·innovation/S, and P ← P·R/S. All are
    linearised at the prior mean, so taking them in turn equals the matrix update.
    """
    (mean, variance), log_density = prior, 0.0
    for error, slope, noise in measurements:
        innovation, spread = error - slope * (mean - prior.mean), slope**2 * variance + noise
        log_density = log_density - (np.log(2 * np.pi * spread) + innovation**2 / spread) / 2
        mean, variance = mean + variance * slope * innovation / spread, variance * noise / spread
    return Belief(mean, variance), log_density


def run(
    first: Belief,
    years: int,
    measure: Callable[[int, FloatOrArray], Iterable[Measurement]],
    advance: Callable[[int, FloatOrArray], tuple[FloatOrArray, FloatOrArray, FloatOrArray]],
) -> Filtered:
    """Each function takes a year's position and the state. `advance` gives f(x), F and Q."""
    predicted, updated, total = [first], [], 0.0
    for t in range(years):
        belief, log_density = update(predicted[t], measure(t, predicted[t].mean))
        updated.append(belief)
        predicted.append(predict(belief, *advance(t, belief.mean)))
        total = total + log_density
    return Filtered(_stack(predicted), _stack(updated), np.asarray(total))


def _stack(beliefs: list[Belief]) -> Belief:
    return Belief(*(np.array(part) for part in zip(*beliefs, strict=True)))
