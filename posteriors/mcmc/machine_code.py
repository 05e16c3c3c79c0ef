"""A PyMC model as machine code: made once, kept in a cache, and loaded without PyMC."""

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder
from importlib.metadata import version
from importlib.util import find_spec

from posteriors.mcmc.program import Program
from posteriors.problem import Problem
from posteriors.settings import COMPILING, Cache, Progress

_PACKAGES = ("pymc", "pytensor", "numba", "llvmlite", "numpy", "scipy")
_COMPILER = "posteriors.mcmc.graphs.compiler"
# With each graph's own module, these are all of melsy that the compiler and the graphs import.
_SOURCES = (
    __name__,
    _COMPILER,
    "posteriors.arrays",
    "posteriors.mcmc.program",
    "posteriors.models.growth",
    "posteriors.models.kalman",
    "posteriors.problem",
    "posteriors.shapes",
    "priors.errors",
    "priors.families",
    "priors.pairs",
)
_TEMPORARY = ("TMPDIR", "TEMP", "TMP")  # PyTensor leaves files there
_loaded: dict[tuple[str, bool], Program] = {}
_failed: dict[tuple[str, bool], str] = {}  # so that a check's many fits do not each try again
_loading = threading.Lock()


class NoMachineCode(RuntimeError):
    """The model could not be compiled, loaded or handed to nutpie. The message is one line."""


@contextmanager
def resting_on_internals() -> Iterator[None]:
    """For code that uses internals of Numba, PyTensor or nutpie, and so may fail in any way."""
    try:
        yield
    except NoMachineCode:
        raise
    except Exception as error:
        first_line = str(error).strip().partition("\n")[0]
        raise NoMachineCode(f"{type(error).__name__}: {first_line}") from error


def program_for(
    problem: Problem, cache: Cache | None, progress: Progress, *, gradient: bool = False
) -> Program:
    """Compiled or cached, the code takes one road to the sampler, so the draws are the same."""
    name = problem.graph, gradient
    with _loading:  # LLVM is not safe for threads
        if name in _failed:
            raise NoMachineCode(_failed[name])
        if name not in _loaded:
            try:
                _loaded[name] = _cached_or_compiled(problem, gradient, cache, progress)
            except NoMachineCode as error:
                _failed[name] = str(error)
                raise
        return _loaded[name]


def _cached_or_compiled(
    problem: Problem, gradient: bool, cache: Cache | None, progress: Progress
) -> Program:
    """An entry that will not load is replaced, and only code that has loaded is kept."""
    with resting_on_internals():
        key = _key(problem, gradient)
    if cache and (code := cache.get(key)) is not None:
        with suppress(Exception):
            return _load(code)
    progress(COMPILING, None)
    with resting_on_internals():
        code = _compile(problem, gradient)
        program = _load(code)
    if cache:
        cache.put(key, code)
    return program


def _load(code: bytes) -> Program:
    program = pickle.loads(code)
    if not (program.density.address and program.record.address):
        raise NoMachineCode("the compiled functions were not found")
    return program


def _key(problem: Problem, gradient: bool) -> str:
    """Changes with anything that the machine code depends on, so no entry is ever stale."""
    from numba.core.registry import cpu_target

    sources = list(map(_source, (*_SOURCES, f"posteriors.mcmc.graphs.{problem.graph}")))
    processor = cpu_target.target_context.codegen().magic_tuple()
    inputs = [(name, array.dtype.str, array.ndim) for name, array in problem.arrays().items()]
    facts = (sources, inputs, gradient, processor, sys.version, list(map(version, _PACKAGES)))
    return f"{problem.graph}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:32]}"


def _source(module: str) -> str:
    return find_spec(module).loader.get_source(module)  # type: ignore[union-attr]


def _compile(problem: Problem, gradient: bool) -> bytes:
    """In a clean process, which neither a user's PyTensor settings nor its cache can reach.

    Fast math is off because it rounds differently from one compilation to the next, and a
    sampler blows the last bit up into other draws. The process works in the scratch folder, since
    PyTensor's flags cannot quote every path. It answers in a file, since anything may print.
    """
    settings = {
        "PYTENSOR_FLAGS": "base_compiledir=.,compiledir=compiled,cxx=,numba__fastmath=False",
        "PYTENSORRC": os.devnull,
        "PYTHONHASHSEED": "0",
        "PYTHONIOENCODING": "utf-8",
        "PYTHONPATH": os.pathsep.join(_import_path()),
    }
    # On Windows a virus scanner may still hold a new file open, which then cannot be deleted.
    with tempfile.TemporaryDirectory(prefix="melsy-", ignore_cleanup_errors=True) as scratch:
        done = subprocess.run(
            [sys.executable, "-P", "-m", _COMPILER, "program"],
            input=pickle.dumps((problem, gradient)),
            cwd=scratch,
            env=os.environ | settings | dict.fromkeys(_TEMPORARY, scratch),
            capture_output=True,
            check=False,
        )
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip()
            error = NoMachineCode(
                said.splitlines()[-1] if said else f"the compiler exited with {done.returncode}"
            )
            error.add_note(said)
            raise error
        with open(f"{scratch}/program", "rb") as answer:  # noqa: PTH123 - pathlib is for melsy/
            return answer.read()


def _import_path() -> list[str]:
    """This process's, with any folder last whose own `priors.py`, say, would hide our package."""

    def hides_ours(folder: str) -> bool:
        found = (PathFinder.find_spec(name, [folder]) for name in ("priors", "posteriors"))
        return any(x and x.origin and x.origin != sys.modules[x.name].__file__ for x in found)

    folders = sorted(filter(None, map(str, sys.path)), key=hides_ours)
    return [os.path.abspath(folder) for folder in folders]  # noqa: PTH100
