"""A PyMC model's own log density and recorded variables, at many points at once.

PyTensor runs the graph with NumPy, so nothing is compiled. The stock's numbers are inputs, so one
pair of functions serves every stock of a structure, and is kept.
"""

import hashlib
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, reduce
from importlib.metadata import version
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from posteriors.lazy_pymc import pt, pytensor
from posteriors.problem import Problem
from posteriors.settings import Cache


class Functions(NamedTuple):
    """Each takes the problem's parameters by (point, ...), and then its `numbers`."""

    log_density: Any
    record: Any


IN_USE = threading.Lock()  # a PyTensor function holds its inputs, so threads must take turns
_built: dict[str, Functions] = {}


def numbers(problem: Problem) -> list[np.ndarray]:
    found: list[np.ndarray] = []
    _with_each_number(problem.data, found.append)
    return found


def functions(problem: Problem, cache: Cache | None) -> Functions:
    structure = _with_each_number(problem.data, lambda x: (x.dtype.name, x.ndim))
    key = hashlib.sha256(f"{structure}{problem.recorded}{_code()}".encode()).hexdigest()
    # A user's own settings must not change the precision, or call for a compiler.
    with IN_USE, pytensor.config.change_flags(floatX="float64", cxx=""):
        if key not in _built:
            _built[key] = _kept(f"density-{key[:32]}", problem, cache)
    return _built[key]


def _kept(key: str, problem: Problem, cache: Cache | None) -> Functions:
    if cache is not None and (stored := cache.get(key)):
        with suppress(Exception):  # whatever is wrong with an entry, it costs only time
            return Functions(*pickle.loads(stored))
    built = _build(problem)
    if cache is not None:
        with suppress(Exception):
            cache.put(key, pickle.dumps(tuple(built)))
    return built


def _build(problem: Problem) -> Functions:
    symbols = []

    def symbol(number: np.ndarray) -> Any:
        symbols.append(pt.tensor(dtype=number.dtype.name, shape=(None,) * number.ndim))
        return symbols[-1]

    model = problem.build(_with_each_number(problem.data, symbol))
    points, batched = [], {}
    for name, parameter in problem.parameters.items():
        value = model.rvs_to_values.get(model[name])  # there is none if a prior fixes it
        core = (None,) * len(parameter.shape) if value is None else value.type.shape
        points.append(pt.tensor(name, shape=(None, *core)))
        if value is not None:
            batched[value] = points[-1]

    def vectorised(outputs: list[Any]) -> Any:
        graph = pytensor.graph.vectorize_graph(_simplified(outputs), batched)
        graph = [pt.atleast_Nd(x, n=one.ndim + 1) for x, one in zip(graph, outputs, strict=True)]
        mode = pytensor.compile.Mode(linker="py", optimizer="merge")
        return pytensor.function([*points, *symbols], graph, mode, on_unused_input="ignore")

    # A free variable that is no parameter, such as a future process error, bears on no data.
    terms = [*map(model.__getitem__, problem.parameters), *model.observed_RVs, *model.potentials]
    terms = [term for term in terms if term in (*model.basic_RVs, *model.potentials)]
    recorded = model.replace_rvs_by_values([model[name] for name in problem.recorded])
    return Functions(vectorised([model.logp(terms)]), vectorised(recorded))


def _simplified(outputs: list[Any]) -> list[Any]:
    """The same values, without the operations that PyTensor would run one point at a time."""
    graph = pytensor.graph.FunctionGraph(outputs=outputs, copy_inputs=False, copy_orphans=False)
    for node in graph.toposort():
        op, (value, *others) = node.op, node.inputs
        # PyMC's checks would also refuse every point, for one that overflows.
        is_check = isinstance(op, pytensor.raise_op.CheckAndRaise)
        if is_check or isinstance(op, pytensor.compile.ViewOp) or op == pt.identity:
            graph.replace(node.outputs[0], value)
        elif isinstance(op, pt.basic.Alloc):
            graph.replace(node.outputs[0], value + pt.zeros(others, value.dtype))
        elif op in (pt.add, pt.mul) and len(others) > 1:  # NumPy takes two at a time
            graph.replace(node.outputs[0], reduce(op, others, value))
    return graph.outputs


def _with_each_number(data: Any, change: Callable[[np.ndarray], Any]) -> Any:
    if isinstance(data, float | np.ndarray):
        return change(np.asarray(data))
    if isinstance(data, dict):
        return {name: _with_each_number(item, change) for name, item in data.items()}
    if isinstance(data, tuple):
        items = [_with_each_number(item, change) for item in data]
        return type(data)(*items) if hasattr(data, "_fields") else tuple(items)
    return data


@cache
def _code() -> str:
    """It changes with any library or line of ours from which a density is built."""
    digest = hashlib.sha256(repr([version(x) for x in ("pymc", "pytensor", "numpy")]).encode())
    folders = [files("posteriors")]
    for folder in folders:
        for item in sorted(folder.iterdir(), key=lambda item: item.name):
            if item.is_dir():
                folders.append(item)
            elif item.name.endswith(".py"):
                digest.update(item.read_bytes())
    return digest.hexdigest()
