"""A compiled model with one stock's inputs."""

import ctypes
from collections.abc import Iterator

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.program import Function, Program
from posteriors.problem import Problem

_BLOCK = 250_000  # numbers at a time, which keeps the arrays in the processor's cache
_BY_ROWS = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4, *[ctypes.c_void_p] * 3)


class CompiledModel:
    """A point holds the scalar parameters first, then the vectors; `columns` says where each is.

    `table` tells the machine code each input's offset in the point, or its address, and its length.
    """

    def __init__(self, program: Program, problem: Problem) -> None:
        self.program, self.problem = program, problem
        self.columns: dict[str, range] = {}
        self.size = 0
        for name in sorted(program.parameters, key=problem.sizes.__contains__):
            self.columns[name] = range(self.size, self.size + problem.sizes.get(name, 1))
            self.size = self.columns[name].stop
        given = problem.arrays()
        self.arrays = {k: np.array(given[k], kind, order="C") for k, kind in program.data.items()}
        rows = [(self.columns[k].start, len(self.columns[k])) for k in program.parameters]
        rows += [(array.ctypes.data, array.size) for array in self.arrays.values()]
        self.table = np.array(rows, dtype=np.int64)

    def blocks(self, start: int, stop: int) -> Iterator[slice]:
        """These rows of points, as many at a time as are quick to work on."""
        step = _BLOCK // max(self.size, *(array.size for array in self.arrays.values()))
        return (slice(first, min(first + step, stop)) for first in range(start, stop, step))

    def log_density(self, points: Floats) -> Floats:
        """Of each row, up to a constant. For a program without a gradient."""
        return self._each(self.program.density, points, 1)[:, 0]

    def record(self, points: Floats) -> Floats:
        """What the model records at each row. For a program without a gradient."""
        return self._each(self.program.record, points, self.problem.recorded)

    def _each(self, function: Function, points: Floats, count: int) -> Floats:
        points = np.ascontiguousarray(points, dtype=float).reshape(len(points), self.size)
        results = np.empty((len(points), count))
        addresses = (array.ctypes.data for array in (points, results, self.table))
        if _BY_ROWS(function.address)(*points.shape, count, *addresses):
            raise RuntimeError("the compiled model and its inputs do not agree")
        return results
