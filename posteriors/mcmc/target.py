"""The posterior as the importance sampler sees it: a density over rows of numbers."""

import math
from collections.abc import Iterator

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc import density
from posteriors.problem import Problem, Values
from posteriors.settings import Cache

_BLOCK = 250_000  # numbers at a time, which keeps the arrays in the processor's cache
_LARGE = 4_000_000  # numbers: just under the 32 MiB from which glibc no longer learns


class TargetDensity:
    """A point holds each parameter as a standard score, about its centre and in its spread.

    `columns` says where each is, and `scores` are the columns that have a normal prior.
    """

    def __init__(self, problem: Problem, cache: Cache | None = None) -> None:
        # Once it has freed so large an array, glibc keeps each block's memory for the next, where
        # it would hand it back and fault it in again. That saves up to a quarter of the time.
        np.empty(_LARGE)
        self.problem = problem
        self.columns: dict[str, range] = {}
        self.scores: list[int] = []
        self.size = 0
        for name, parameter in problem.parameters.items():
            self.columns[name] = range(self.size, self.size + math.prod(parameter.shape))
            self.size = self.columns[name].stop
            if parameter.is_prior:
                self.scores += self.columns[name]
        self._idle = [self.columns[k].start for k, x in problem.parameters.items() if not x.spread]
        if problem.marginal is None:
            self._functions = density.functions(problem, cache)
            self._numbers = density.numbers(problem)

    def blocks(self, start: int, stop: int) -> Iterator[slice]:
        """These rows of points, as many at a time as are quick to work on."""
        step = _BLOCK // max(self.size, 25)
        return (slice(first, min(first + step, stop)) for first in range(start, stop, step))

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant. A parameter that its prior fixes is left as an idle standard normal."""
        values, idle = self._values(points), -np.sum(points[:, self._idle] ** 2, axis=1) / 2
        if self.problem.marginal:
            return idle + self.problem.marginal(values)
        with density.IN_USE:
            return idle + self._functions.log_density(*values.values(), *self._numbers)[0]

    def record(self, points: Floats) -> Values:
        """The recorded variables, by point."""
        values = self._values(points)
        if self.problem.marginal:
            return {name: np.exp(logs) for name, logs in values.items()}
        with density.IN_USE:
            found = self._functions.record(*values.values(), *self._numbers)
        each = (np.broadcast_to(x, (len(points), *x.shape[1:])) for x in found)  # some are fixed
        return dict(zip(self.problem.recorded, each, strict=True))

    def _values(self, points: Floats) -> Values:
        values = {}
        for name, (centre, spread, shape, _) in self.problem.parameters.items():
            scores = points[:, self.columns[name].start : self.columns[name].stop]
            values[name] = centre + spread * scores.reshape(len(points), *shape)
        return values
