"""Compile a PyMC model to the two C functions that a sampler calls. Run as a process of its own.

nutpie's own compiler fixes the number of parameters, and its code cannot be kept between runs.
These functions instead find each input through a table of (address or offset, length).
"""

import pickle
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from typing import Any

import numba
import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from numba import types
from numba.extending import intrinsic
from pymc.pytensorf import rewrite_pregrad
from pytensor.tensor.rewriting import elemwise

from posteriors.mcmc.program import Function, Program
from posteriors.problem import Problem

_DOUBLES = types.CPointer(types.double)
_DENSITY = types.int64(types.uint64, _DOUBLES, _DOUBLES, _DOUBLES, types.voidptr)
_RECORD = types.int64(types.uint64, types.uint64, _DOUBLES, _DOUBLES, types.voidptr)
_ROWS = types.int64(types.int64, types.int64, types.int64, _DOUBLES, _DOUBLES, types.voidptr)
_REJECT = 1  # to nutpie, a positive status is a divergence and a negative one is fatal


def build(problem: Problem) -> pm.Model:
    with pm.Model(check_bounds=False) as model:
        flat = {name: pm.Data(name, value) for name, value in problem.arrays().items()}
        data = {
            name: tuple(flat[f"{name}.{i}"] for i in range(len(value)))
            if isinstance(value, tuple)
            else flat[name]
            for name, value in problem.data.items()
        }
        import_module(f"{__package__}.{problem.graph}").build(data)
    return model


def compile_program(problem: Problem, *, gradient: bool) -> Program:
    model = build(problem)
    parameters = model.value_vars
    function = partial(_callable, parameters, [*parameters, *model.data_vars])
    log_density = rewrite_pregrad(model.logp())
    expand = function(model.replace_rvs_by_values([model["recorded"]]))
    if gradient:
        density = _nutpie_density(function([log_density, _gradient(log_density, parameters)]))
        record = _nutpie_record(expand)
    else:
        density, record = _by_rows(function([log_density[None]])), _by_rows(expand)
    return Program(
        parameters=tuple(variable.name for variable in parameters),
        data={variable.name: variable.dtype for variable in model.data_vars},
        density=density,
        record=record,
    )


def _gradient(log_density: Any, parameters: Sequence[Any]) -> Any:
    slopes = pt.grad(log_density, parameters)
    scalars = [slope for slope in slopes if slope.ndim == 0]
    return pt.concatenate([pt.stack(scalars), *(slope for slope in slopes if slope.ndim)])


def _by_rows(evaluate: Any) -> Function:
    """From `rows` points of `size` numbers, to as many results of `count`."""

    def each(rows: int, size: int, count: int, points: Any, out: Any, table: Any) -> int:
        given, results = numba.carray(points, (rows, size)), numba.carray(out, (rows, count))
        for row in range(rows):
            try:
                (values,) = evaluate(given[row], table)
            except Exception:
                return -1
            if values.size != count:
                return -1
            for i in range(count):
                results[row, i] = values[i]
        return 0

    return _machine_code(each, _ROWS)


def _nutpie_density(evaluate: Any) -> Function:
    def density(size: int, point: Any, gradient_out: Any, value_out: Any, table: Any) -> int:
        try:
            value, slopes = evaluate(numba.carray(point, size), table)
        except Exception:
            return _REJECT
        value_out[0] = total = value.item()
        for i in range(size):
            gradient_out[i] = slopes[i]
            total += slopes[i]
        return 0 if np.isfinite(total) else _REJECT

    return _machine_code(density, _DENSITY)


def _nutpie_record(expand: Any) -> Function:
    def record(size: int, count: int, point: Any, out: Any, table: Any) -> int:
        try:
            (values,) = expand(numba.carray(point, size), table)
        except Exception:
            return -1
        for i in range(min(values.size, np.int64(count))):
            out[i] = values[i]
        return 0 if values.size == count else -1

    return _machine_code(record, _RECORD)


def _callable(parameters: Sequence[Any], inputs: Sequence[Any], outputs: Sequence[Any]) -> Any:
    """`outputs` as a Numba function of the sampler's point and the table."""
    compiled = pytensor.function(parameters, outputs, mode="NUMBA", on_unused_input="ignore")
    names = [variable.name for variable in inputs]
    arguments = []
    for variable in compiled.maker.fgraph.inputs:
        row = names.index(variable.name)
        start, shape = f"rows[{row}, 0]", f"(rows[{row}, 1],)" if variable.ndim else "()"
        address = f"point.ctypes.data + 8 * np.uint64({start})" if row < len(parameters) else start
        arguments.append(f"carray(pointer({address}), {shape}, np.{variable.dtype})")
    # Numba cannot build an argument list in a loop, so the call is written out.
    source = (
        "def call(point, table):\n"
        f"    rows = carray(table, ({len(names)}, 2), np.int64)\n"
        f"    return graph({', '.join(arguments)})"
    )
    scope = {"graph": compiled.vm.jit_fn, "carray": numba.carray, "pointer": _pointer, "np": np}
    exec(source, scope)
    return numba.njit(scope["call"], inline="always")


@intrinsic
def _pointer(typing_context: Any, address: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(types.voidptr))

    return types.voidptr(address), lower


def _machine_code(function: Callable[..., int], signature: Any) -> Function:
    library = (compiled := numba.cfunc(signature)(function))._library
    if library.has_dynamic_globals:
        raise RuntimeError("the compiled model holds addresses that no other process could use")
    return Function(compiled.native_name, library.serialize_using_object_code())


if __name__ == "__main__":
    # With no C compiler PyTensor fuses at most 32 operands, which doubles Numba's work.
    elemwise.elemwise_max_operands_fct = lambda node: 1024
    given, with_gradient = pickle.load(sys.stdin.buffer)
    with open(sys.argv[1], "wb") as output:  # noqa: PTH123 - pathlib is for melsy/
        pickle.dump(compile_program(given, gradient=with_gradient), output)
