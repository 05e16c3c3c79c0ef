"""Proposing the catch-driven model's yearly states and index offsets, given its other parameters.

Once each year's step is linearised they are jointly normal, as in a Kalman smoother. That is so
near the truth that they are all but integrated out. Here paths are ln depletion, by (year, point).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from posteriors.arrays import Floats
from posteriors.mcmc.binding import Bound
from posteriors.mcmc.catch_driven import Recorded
from posteriors.mcmc.importance.path import NormalPath
from posteriors.models.catch_driven import expected_step
from posteriors.models.common import process_variance

_NUDGE = 1e-4


class Indices:
    """What the index values, and the priors on catchability, say of the path and the offsets."""

    def __init__(self, bound: Bound) -> None:
        self.data = data = bound.problem.data
        self.free = np.flatnonzero(data["q_is_offset"])
        timing, each = data["timing"], np.arange(data["timing"].size)
        places = np.append(data["before"], data["after"]), np.append(each, each)
        shape = data["catch"].size + 1, each.size
        # Each year's share in each value, and each free offset's.
        self.shares = shares = csr_array((np.append(1 - timing, timing), places), shape=shape)
        self.members = csr_array(np.equal.outer(self.free, data["index"]), dtype=float)
        self.squares, self.products = shares * shares, shares[:-1] * shares[1:]
        self.ties = vstack([shares[:0], *(shares * (data["index"] == i) for i in self.free)], "csr")

    def normal(self, known: Recorded) -> NormalPath:
        data, free = self.data, self.free
        extra = np.exp(2 * known.log_extra_sd.T)[data["index"]]
        weight = 1 / (data["variance"][:, np.newaxis] + extra)
        seen = weight * (data["log_index"][:, np.newaxis] - known.levels.T[data["index"]])
        precision, log_mean, is_uniform = (
            data[name][free, np.newaxis] for name in ("q_precision", "q_log_mean", "q_is_uniform")
        )
        log_q = known.levels.T[free] - known.log_capacity
        diagonal = self.squares @ weight
        return NormalPath(
            diagonal,
            band=self.products @ weight,
            ties=(self.ties @ weight).reshape(free.size, *diagonal.shape).swapaxes(0, 1),
            corner=np.eye(free.size)[..., np.newaxis] * (self.members @ weight + precision),
            pull=self.shares @ seen,
            offset_pull=self.members @ seen + is_uniform - precision * (log_q - log_mean),
        )


@dataclass(frozen=True, eq=False)
class Smoother:
    """`typical` is the path of the years with a catch, in the units of the model's states.

    Where a point's own path `may_stray` far from it, a second pass linearises about that instead.
    """

    bound: Bound
    indices: Indices
    typical: Floats
    may_stray: bool

    @classmethod
    def of(cls, bound: Bound) -> Self:
        """At first, the typical path is the index that lends the states its units."""
        data = bound.problem.data
        own = data["index"] == np.bincount(data["index"]).argmax()
        typical = np.interp(range(data["catch"].size), data["before"][own], data["log_index"][own])
        has_one_index_every_year = own.all() and own.size >= typical.size
        return cls(bound, Indices(bound), typical, may_stray=not has_one_index_every_year)

    @property
    def given(self) -> int:
        """How many of a point's numbers it is given. The offsets and the states come last."""
        return self.bound.columns["offsets"].start

    def guesses(self) -> dict[str, tuple[float, float]]:
        """A centre and a generous spread for each given parameter that is not a standard score."""
        data, found = self.bound.problem.data, dict[str, tuple[float, float]]()
        if data["reference_q"][0]:
            found["level"] = (self.typical.max() + 0.3, 0.7)
        if data["first_prior"][1]:
            found["first_state"] = (self.typical[0], 0.5)
        return found

    def about(self, points: Floats, shares: Floats) -> Self:
        """With the mean path of these weighted points as its typical one."""
        states = (shares @ points)[self.bound.columns["states"]]
        return replace(self, typical=np.append(states[0], states[:-1]))

    def complete(self, given: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Whole points, and the log density of what was added to each, up to a constant."""
        points = np.pad(given, [(0, 0), (0, self.bound.size - self.given)])
        offsets, states = np.split(points.T[self.given :], [-self.typical.size])  # views
        known = Recorded.of(self.bound.record(points), len(offsets))
        level = -known.path[:, -1]  # since every state is still 0
        seen, free = self.indices.normal(known), self.indices.free

        about = self.typical[1:, np.newaxis] - level
        if self.may_stray:
            mean, _, _ = self._stepped(seen, known, about).at(np.zeros(1), np.zeros(free.size))
            about = mean[:-1]
        scores = rng.standard_normal(states.shape)
        offset_scores = rng.standard_normal(offsets.shape)
        offsets[:] = offset_scores  # the model leaves the others as idle standard normals
        normal = self._stepped(seen, known, about)
        path, offsets[free], log_determinant = normal.at(scores, offset_scores[free])
        states[:] = path + level
        squares = (scores**2).sum(axis=0) + (offset_scores**2).sum(axis=0)
        return points, (log_determinant - squares) / 2

    def _stepped(self, seen: NormalPath, known: Recorded, about: Floats) -> NormalPath:
        """`seen` for the years after the first, with each step linearised `about` a path."""
        data, fmsy, first = self.bound.problem.data, np.exp(known.log_fmsy), known.path[:, 0]
        now = np.vstack([first, about])
        rate = data["catch"][:, np.newaxis] * np.exp(-now - known.log_capacity)
        expected = expected_step(now, rate, fmsy, data["shape"])
        nudged = expected_step(about + _NUDGE, rate[1:] * np.exp(-_NUDGE), fmsy, data["shape"])
        slope = (nudged - expected[1:]) / _NUDGE
        expected[1:] -= slope * about  # now the intercept; the first year is known exactly

        tightness = 1 / process_variance(fmsy, np.exp(known.log_process_sd))
        diagonal, pull = seen.diagonal[1:] + tightness, seen.pull[1:] + tightness * expected
        link = tightness * slope
        diagonal[:-1] += link * slope
        pull[:-1] -= link * expected[1:]
        pull[0] -= seen.band[0] * first
        offset_pull = seen.offset_pull - seen.ties[0] * first
        band, ties = seen.band[1:] - link, seen.ties[1:].copy()
        return NormalPath(diagonal, band, ties, seen.corner, pull, offset_pull)
