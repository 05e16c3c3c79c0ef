"""Pinning a path where one set of tangents cannot serve: years of heavy catches and no index.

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

MOST_BEND = 0.1  # the sum over years of share caught × variance of ln biomass
_PLACES = (0.25, 0.75)  # along that sum
_FREEDOM = 5
_WIDER = 1.1
_TIGHTNESS = 10  # a pin's precision, over the path's own in that year


def years_to_pin(known: Values, states: Floats, inputs: Inputs) -> tuple[int, ...]:
    """Places among the states, from equally weighted points. Most stocks need none."""
    biomass = np.exp(known["log_depletion"][:, 1:-1]) * known["capacity"][:, np.newaxis]
    caught = inputs.years.catch[inputs.fitted][1:] / biomass
    seen = np.concatenate([index.place - (index.lag > 0) for index in inputs.indices])
    is_unseen = ~np.isin(np.arange(1, states.shape[1]), seen)
    bend = np.cumsum(is_unseen * np.median(caught, axis=0) * states[:, :-1].var(axis=0))
    if not bend[-1] > MOST_BEND:
        return ()
    return tuple(np.unique(np.searchsorted(bend / bend[-1], _PLACES)).tolist())


@dataclass(frozen=True)
class Pin:
    """`value` is drawn for the state at `place`. `path` is the mean path, given that value."""

    place: int
    value: Floats
    precision: Floats
    log_proposal: Floats
    path: Floats

    @classmethod
    def drawn(cls, place: int, mean: Floats, covariance: Floats, rng: np.random.Generator) -> Self:
        """`covariance` is that of each year with the pinned one."""
        variance = covariance[place] * (1 + 1 / _TIGHTNESS)
        score, scale = rng.standard_t(_FREEDOM, variance.size), _WIDER * np.sqrt(variance)
        log_proposal = -(_FREEDOM + 1) / 2 * np.log1p(score**2 / _FREEDOM) - np.log(scale)
        gap, precision = score * scale, _TIGHTNESS / covariance[place]
        path = mean + covariance * gap / variance
        return cls(place, mean[place] + gap, precision, log_proposal, path)

    def add_to(self, seen: NormalPath) -> None:
        """`seen` begins a year before the states."""
        seen.diagonal[self.place + 1] += self.precision
        seen.pull[self.place + 1] += self.precision * self.value

    def log_ratio(self, path: Floats) -> Floats:
        """The value's density as proposed, over its density as an observation of `path`."""
        squares = self.precision * (self.value - path[self.place]) ** 2
        return self.log_proposal + (squares - np.log(self.precision)) / 2
