"""Proposing a production model's yearly states and index offsets, given its other parameters.

Once each year's step is linearised they are jointly normal, as in a Kalman smoother. That is so
near the truth that they are all but integrated out. Here paths are ln depletion, by (year, point).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.mcmc.binding import CompiledModel
from posteriors.mcmc.importance.path import NormalPath
from posteriors.mcmc.importance.pins import Pin, years_to_pin
from posteriors.mcmc.importance.steps import Steps, with_steps
from posteriors.models.production.sampler_inputs import Recorded


@dataclass(frozen=True, eq=False)
class Smoother:
    """`typical` is the path of the years with a catch, in the units of the model's states.

    Where a point's own path `may_stray` far from it, a second pass linearises about that instead.
    """

    compiled: CompiledModel
    typical: Floats
    may_stray: bool
    pinned: tuple[int, ...] = ()

    @classmethod
    def of(cls, compiled: CompiledModel) -> Self:
        """At first, the typical path is the index that lends the states its units."""
        data = compiled.problem.data
        own = data["index"] == np.bincount(data["index"]).argmax()
        typical = np.interp(range(data["catch"].size), data["before"][own], data["log_index"][own])
        has_one_index_every_year = own.all() and own.size >= typical.size
        return cls(compiled, typical, may_stray=not has_one_index_every_year)

    @property
    def given(self) -> int:
        """How many of a point's numbers it is given. The offsets and the states come last."""
        return self.compiled.columns["offsets"].start

    def guesses(self) -> dict[str, tuple[float, float]]:
        """A centre and a generous spread for each given parameter that is not a standard score."""
        data, found = self.compiled.problem.data, dict[str, tuple[float, float]]()
        if data["reference_q"][0]:
            found["level"] = (self.typical.max() + 0.3, 0.7)
        if data["first_prior"][1]:
            found["first_state"] = (self.typical[0], 0.5)
        return found

    def about(self, points: Floats, shares: Floats) -> Self:
        """With the mean path of these weighted points as its typical one."""
        states = (shares @ points)[self.compiled.columns["states"]]
        return replace(self, typical=np.append(states[0], states[:-1]))

    def with_pins(self, points: Floats) -> Self:
        """Pinned where these equally weighted points show the need."""
        known = Recorded.of(self.compiled.record(points), len(self.compiled.columns["offsets"]))
        states = points[:, self.compiled.columns["states"]]
        return replace(self, pinned=years_to_pin(known, states, self.compiled.problem.data))

    def complete(self, given: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Whole points, and the log density of what was added to each, up to a constant."""
        points = np.pad(given, [(0, 0), (0, self.compiled.size - self.given)])
        offsets, states = np.split(points.T[self.given :], [-self.typical.size])  # views
        known = Recorded.of(self.compiled.record(points), len(offsets))
        level = -known.path[:, -1]  # since every state is still 0
        data = self.compiled.problem.data
        free = np.flatnonzero(data["q_is_offset"])
        seen = _from_catchabilities(known, data, free)
        _add_indices(seen, known, data, free.tolist())
        _add_catches(seen, known, data)
        _add_stated_years(seen, known, data)

        steps, pins = self._linearised(seen, known, level, rng)
        scores = rng.standard_normal(states.shape)
        offset_scores = rng.standard_normal(offsets.shape)
        offsets[:] = offset_scores  # the model leaves the others as idle standard normals
        path, offsets[free], log_determinant = steps.added_to(seen).at(scores, offset_scores[free])
        states[:] = path + level
        squares = (scores**2).sum(axis=0) + (offset_scores**2).sum(axis=0)
        return points, (log_determinant - squares) / 2 + sum(pin.log_ratio(path) for pin in pins)

    def _linearised(
        self, seen: NormalPath, known: Recorded, level: Floats, rng: np.random.Generator
    ) -> tuple[Steps, list[Pin]]:
        """The steps about each point's own likely path. Any pins are added to `seen`."""
        data, pins = self.compiled.problem.data, list[Pin]()
        steps = Steps.about(self.typical[1:, np.newaxis] - level, known, data)
        if self.may_stray:
            steps = Steps.about(steps.added_to(seen).mean()[:-1], known, data)
        for place in self.pinned:
            mean, pulled = steps.added_to(seen).mean(), steps.added_to(seen)
            pulled.pull[place] += 1  # which moves the mean by the covariance with that year
            pins.append(Pin.drawn(place, mean, pulled.mean() - mean, rng))
            pins[-1].add_to(seen)
            steps = Steps.about(pins[-1].path[:-1], known, data)
        return steps, pins


def _from_catchabilities(known: Recorded, data: Mapping[str, Any], free: Ints) -> NormalPath:
    """What their priors say of the `free` offsets, and as yet nothing of the path."""
    precision, log_mean, is_uniform = (
        data[name][free, np.newaxis] for name in ("q_precision", "q_log_mean", "q_is_uniform")
    )
    log_q = known.levels.T[free] - known.log_capacity
    points, years = known.path.shape
    return NormalPath(
        diagonal=np.zeros((years, points)),
        band=np.zeros((years - 1, points)),
        ties=np.zeros((years, free.size, points)),
        corner=np.eye(free.size)[..., np.newaxis] * np.broadcast_to(precision, log_q.shape),
        pull=np.zeros((years, points)),
        offset_pull=is_uniform - precision * (log_q - log_mean),
    )


def _add_indices(
    normal: NormalPath, known: Recorded, data: Mapping[str, Any], free: list[int]
) -> None:
    """A value within a year speaks of that year's start and the next's, each by its share."""
    for index, (log_sd, level) in enumerate(zip(known.log_extra_sd.T, known.levels.T, strict=True)):
        own = data["index"] == index
        years, timing = data["before"][own], data["timing"][own][0]
        weight = 1 / (data["variance"][own, np.newaxis] + np.exp(2 * log_sd))
        seen = weight * (data["log_index"][own, np.newaxis] - level)
        shares = [(years, 1 - timing)]
        if timing:
            shares.append((years + 1, timing))
            normal.band[years] += (1 - timing) * timing * weight
        for place, share in shares:
            normal.diagonal[place] += share**2 * weight
            normal.pull[place] += share * seen
        if index in free:
            offset = free.index(index)
            normal.corner[offset, offset] += weight.sum(axis=0)
            normal.offset_pull[offset] += seen.sum(axis=0)
            for place, share in shares:
                normal.ties[place, offset] += share * weight


def _add_catches(normal: NormalPath, known: Recorded, data: Mapping[str, Any]) -> None:
    """Each catch points to a depletion, with an error that persists as the fishing rate does."""
    if not data["rate_count"]:
        return
    power, links = 1 + data["rate_response"], data["rate_links"][1:, np.newaxis]
    usual = known.log_msy + known.log_rate_level - power * _at_msy(known)
    implied = (data["rate_log_catch"][:, np.newaxis] - usual) / power
    weight = np.outer(data["rate_weights"], power**2 * np.exp(-2 * known.log_rate_sd))
    normal.diagonal[0] += weight[0]
    normal.pull[0] += weight[0] * implied[0]
    with_steps(normal, weight[1:], implied[1:] - links * implied[:-1], links, None)


def _add_stated_years(normal: NormalPath, known: Recorded, data: Mapping[str, Any]) -> None:
    columns = (data[f"stated_{name}"] for name in ("year", "is_status", "log_mean", "precision"))
    for year, is_status, log_mean, precision in zip(*columns, strict=True):
        normal.diagonal[year] += precision
        normal.pull[year] += precision * (log_mean + is_status * _at_msy(known))


def _at_msy(known: Recorded) -> Floats:
    return known.log_msy - known.log_fmsy - known.log_capacity
