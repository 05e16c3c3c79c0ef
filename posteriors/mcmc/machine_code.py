"""A PyMC model as machine code: made once, kept in a cache, and loaded without PyMC."""

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from posteriors.fitting import COMPILING, Cache, Progress
from posteriors.problem import Problem

_PACKAGES = ("pymc", "pytensor", "numba", "llvmlite", "numpy", "scipy")
_SOURCES = (
    __name__,
    "posteriors.problem",
    "posteriors.mcmc.graphs.compiler",
    "posteriors.models.growth",
    "posteriors.models.kalman",
    "posteriors.shapes",
    "priors.pairs",
)
_loaded: dict[tuple[str, bool], "Program"] = {}
_loading = threading.Lock()


@dataclass(frozen=True)
class Function:
    symbol: str
    object_code: Any

    @cached_property
    def address(self) -> int:
        context = cpu_target.target_context
        rtsys.initialize(context)
        vars(self)["library"] = library = context.codegen().unserialize_library(self.object_code)
        return library.get_pointer_to_function(self.symbol)


@dataclass(frozen=True)
class Program:
    """The log density, the record of a draw, and the inputs and their types.

    With a gradient, the functions are those that nutpie calls. Without, they take many points.
    """

    parameters: tuple[str, ...]
    data: dict[str, str]
    density: Function
    record: Function


def program_for(
    problem: Problem, cache: Cache | None, progress: Progress, *, gradient: bool = False
) -> Program:
    """Compiled or cached, the code takes one road to the sampler, so the draws are the same."""
    with _loading:
        if (name := (problem.graph, gradient)) not in _loaded:
            _loaded[name] = program = pickle.loads(_code(problem, gradient, cache, progress))
            _ = program.density.address, program.record.address  # LLVM is not safe for threads
    return _loaded[name]


def _code(problem: Problem, gradient: bool, cache: Cache | None, progress: Progress) -> bytes:
    key = _key(problem, gradient)
    if (code := cache.get(key) if cache else None) is None:
        progress(COMPILING, None)
        code = _compile(problem, gradient)
        if cache:
            cache.put(key, code)
    return code


def _key(problem: Problem, gradient: bool) -> str:
    """Changes with anything that the machine code depends on, so no entry is ever stale."""
    names = (*_SOURCES, f"posteriors.mcmc.graphs.{problem.graph}")
    sources = [find_spec(name).loader.get_source(name) for name in names]  # type: ignore[union-attr]
    processor = cpu_target.target_context.codegen().magic_tuple()
    inputs = [(name, array.dtype.str, array.ndim) for name, array in problem.arrays().items()]
    facts = (sources, inputs, gradient, processor, sys.version, list(map(version, _PACKAGES)))
    return f"{problem.graph}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:32]}"


def _compile(problem: Problem, gradient: bool) -> bytes:
    """In a clean process, which neither a user's PyTensor settings nor its cache can reach.

    Fast math is off because it rounds differently from one compilation to the next, and a
    sampler blows the last bit up into other draws.
    """
    with tempfile.TemporaryDirectory(prefix="melsy-") as scratch:
        settings = {
            "PYTENSOR_FLAGS": f"compiledir='{scratch}',cxx=,numba__fastmath=False",
            "PYTENSORRC": os.devnull,
            "PYTHONHASHSEED": "0",
            "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        }
        done = subprocess.run(
            [sys.executable, "-P", "-m", "posteriors.mcmc.graphs.compiler"],
            input=pickle.dumps((problem, gradient)),
            env=os.environ | settings,
            capture_output=True,
            check=False,
        )
    if done.returncode:
        raise RuntimeError(f"the model did not compile:\n{done.stderr.decode(errors='replace')}")
    return done.stdout
