"""Proposing a production model's yearly states and index offsets, given its other parameters.

Once each year's step is linearised they are jointly normal, as in a Kalman smoother. That is so
near the truth that they are all but integrated out. Here paths are ln depletion, by (year, point).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.importance.path import NormalPath, SolvedPath, Spread
from posteriors.mcmc.importance.pins import Pin, years_to_pin
from posteriors.mcmc.importance.steps import Steps
from posteriors.mcmc.target import Target
from posteriors.models.production.equations import Inputs, Line
from posteriors.models.production.inputs import as_fitted, free_offsets, typical_path
from posteriors.problem import Values


@dataclass(frozen=True, eq=False)
class Smoother:
    """`typical` is the path of the years with a catch, in the units of the model's states.

    Where a point's own path `may_stray` far from it, a second pass linearises about that instead.
    """

    target: Target
    typical: Floats
    may_stray: bool
    pinned: tuple[int, ...] = ()

    @classmethod
    def of(cls, target: Target) -> Self:
        """At first, the typical path is the index that lends the states its units."""
        indices, typical = target.problem.data.indices, typical_path(target.problem.data)
        has_one_index_every_year = len(indices) == 1 and indices[0].place.size >= typical.size
        return cls(target, typical, may_stray=not has_one_index_every_year)

    @property
    def inputs(self) -> Inputs:
        return self.target.problem.data

    @property
    def given(self) -> int:
        """How many of a point's numbers it is given. The offsets and the states come last."""
        return self.target.size - self.typical.size - len(free_offsets(self.inputs))

    def about(self, points: Floats, shares: Floats) -> Self:
        """With the mean path of these weighted points as its typical one."""
        states = shares @ points[:, -self.typical.size :]
        return replace(self, typical=np.append(states[0], states[:-1]))

    def with_pins(self, points: Floats, rng: np.random.Generator) -> Self:
        """Pinned where two paths for each of these equally weighted points show the need."""
        with np.errstate(all="ignore"):
            plain, given = replace(self, pinned=()), points[:, : self.given]
            first, second = (plain.complete(given, rng)[0] for _ in range(2))
            variance = (first - second)[:, -self.typical.size : -1] ** 2 / 2
            known = as_fitted(self.inputs, self.target.record(points))
            pinned = years_to_pin(known, variance, self.inputs)
        return replace(self, pinned=pinned)

    def complete(self, given: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Whole points, and the log density of what was added to each, up to a constant."""
        points = np.zeros((self.target.size, len(given)))
        points[: self.given] = given.T
        true = self.target.record(points.T)
        known = {**as_fitted(self.inputs, true), "true_catchability": true["catchability"]}
        level = -known["log_depletion"][:, -1]  # since every state is still 0
        normal, pins = self._linearised(known, level, rng)
        offsets, path, log_density = normal.at(rng.standard_normal(normal.pulls.shape))
        points[self.given :] = np.vstack([offsets, path + level])
        return points.T, log_density + sum(pin.log_ratio(path) for pin in pins)

    def _linearised(
        self, known: Values, level: Floats, rng: np.random.Generator
    ) -> tuple[SolvedPath, list[Pin]]:
        """With the steps taken as straight about each point's own likely path."""
        seen, pins = _from_the_data(known, self.inputs), list[Pin]()

        def about(path: Floats, spread: Spread | None = None) -> SolvedPath:
            return Steps.about(path, known, self.inputs, spread).added_to(seen).solved()

        normal = about(self.typical[1:, np.newaxis] - level)
        if self.pinned:  # the steps curve, so the mean lies away from the mode
            for _ in range(2):
                spread = normal.spread()
                normal = about(normal.mean()[:-1], spread)
        elif self.may_stray:
            normal = about(normal.mean()[:-1])
        for place in self.pinned:
            pins.append(Pin.drawn(place, normal.mean(), normal.covariance(place), rng))
            pins[-1].add_to(seen)
            normal = about(pins[-1].path[:-1], spread)
        return normal, pins


def _from_the_data(known: Values, inputs: Inputs) -> NormalPath:
    """What all but the dynamics say of the path and the offsets."""
    free, (points, years) = free_offsets(inputs), known["log_depletion"].shape
    normal = NormalPath.blank(years, len(free), points)
    for position, index in enumerate(inputs.indices):
        _add(
            normal, index.line(known, position), free.index(position) if position in free else None
        )
    for other in filter(None, [inputs.catches, *inputs.dated_priors]):
        _add(normal, other.line(known))
    for offset, position in enumerate(free):
        prior = inputs.catchabilities[position]
        log_q = np.log(known["true_catchability"][:, position])
        if isinstance(prior, str):
            normal.offset_pull[offset] += prior == "uniform"
        else:
            normal.corner[offset, offset] += prior.log_sd**-2
            normal.offset_pull[offset] += (prior.log_mean - log_q) * prior.log_sd**-2
    return normal


def _add(normal: NormalPath, line: Line, offset: int | None = None) -> None:
    """In place. The line's values also hold this offset, if one is given."""
    pull, shares = line.precision * line.value, [(line.place, line.now)]
    if np.any(line.before):
        shares.append((line.place - 1, line.before))
        normal.band[line.place - 1] += line.now * line.before * line.precision
    for place, share in shares:
        normal.diagonal[place] += share**2 * line.precision
        normal.pull[place] += share * pull
    if offset is not None:
        normal.corner[offset, offset] += line.precision.sum(axis=0)
        normal.offset_pull[offset] += pull.sum(axis=0)
        for place, share in shares:
            normal.ties[place, offset] += share * line.precision
