"""Pseudo-observations, for years of heavy catches and no good index, where no one tangent serves.

There a path may lie far above or below the mean, where the steps have other slopes. So a rough
value for such a year is drawn first, with heavy tails, and the steps are linearised about that.
The value counts as one more observation, in the model and the proposal alike, so it biases nothing.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.importance.path import NormalPath
from posteriors.models.production.equations import Inputs
from posteriors.problem import Values

LEAST_BEND = 0.5  # below it, the straight steps serve
MOST_YEARS = 6
_FREEDOM = 6
_WIDER = 1.1
_TIGHTNESS = 10  # a pseudo-observation's precision, over the path's own in that year


def years_in_need(known: Values, variance: Floats, inputs: Inputs) -> tuple[int, ...]:
    """Places among the states, from the variance of each about its own mean, by (point, year).

    A tangent misses by about the share caught × that variance. What counts is the sum of the
    squares of those misses, beside the process error. Most stocks need none.
    """
    biomass = np.exp(known["log_depletion"][:, 1:-1]) * known["capacity"][:, np.newaxis]
    caught = np.median(inputs.years.catch[inputs.fitted][1:] / biomass, axis=0)
    misses = caught * np.nanmean(variance / known["process_sd"][:, np.newaxis], axis=0)
    if not (bend := 3 * misses @ misses) > LEAST_BEND:
        return ()
    count = int(min(3 * bend**0.5, MOST_YEARS))
    places = np.searchsorted(misses.cumsum() / misses.sum(), (np.arange(count) + 0.5) / count)
    return tuple(np.unique(places).tolist())


@dataclass(frozen=True)
class PseudoObservation:
    """`value` is drawn for the state at `place`. `path` is the mean path, given that value."""

    place: int
    value: Floats
    precision: Floats
    log_proposal: Floats
    path: Floats

    @classmethod
    def drawn(cls, place: int, mean: Floats, covariance: Floats, rng: np.random.Generator) -> Self:
        """`covariance` is that of each year with the one at `place`."""
        variance = covariance[place] * (1 + 1 / _TIGHTNESS)
        score, scale = rng.standard_t(_FREEDOM, variance.size), _WIDER * np.sqrt(variance)
        log_proposal = -(_FREEDOM + 1) / 2 * np.log1p(score**2 / _FREEDOM) - np.log(scale)
        gap, precision = score * scale, _TIGHTNESS / covariance[place]
        path = mean + covariance * gap / variance
        return cls(place, mean[place] + gap, precision, log_proposal, path)

    def add_to(self, seen: NormalPath) -> None:
        """`seen` begins a year before the states."""
        seen.diagonal[self.place + 1] += self.precision
        seen.information[self.place + 1] += self.precision * self.value

    def log_ratio(self, path: Floats) -> Floats:
        """The value's density as proposed, over its density as an observation of `path`."""
        squares = self.precision * (self.value - path[self.place]) ** 2
        return self.log_proposal + (squares - np.log(self.precision)) / 2
