"""nutpie on PyMC 5 with ArviZ 0.23, or PyMC 6 with ArviZ 1: any difference stays in here."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from posteriors.mcmc.machine_code import Program
from posteriors.mcmc.problem import Problem, Trace

with warnings.catch_warnings(action="ignore"):  # ArviZ 0.23 announces its successor
    import nutpie
    from nutpie.compile_pymc import CompiledPyMCModel


def bind(program: Program, problem: Problem) -> Any:
    """The program with one stock's inputs, in the form that `nutpie.compile_pymc_model` gives."""
    # The point holds the scalars first, then the vectors.
    lengths = {name: 1 for name in program.parameters if name not in problem.sizes}
    lengths |= {name: problem.sizes[name] for name in program.parameters if name in problem.sizes}
    starts = dict(zip(lengths, np.cumsum([0, *lengths.values()]), strict=False))
    given, size = problem.arrays(), sum(lengths.values())
    arrays = {name: np.array(given[name], kind, order="C") for name, kind in program.data.items()}
    table = [(starts[name], lengths[name]) for name in program.parameters]
    table += [(arrays[name].ctypes.data, arrays[name].size) for name in program.data]
    known = {
        "compiled_logp_func": program.density,
        "compiled_expand_func": program.record,
        "initial_point_func": lambda seed: np.random.default_rng(seed).uniform(-1, 1, size),
        "shared_data": arrays,  # keeps alive what the table points to
        "user_data": np.array(table, dtype=np.int64),
        "n_expanded": problem.recorded,
        "shape_info": (["recorded"], None, [(problem.recorded,)]),
        "_n_dim": size,
        "_coords": {},
        "dims": {},
    }
    return CompiledPyMCModel(**{f.name: known.get(f.name) for f in fields(CompiledPyMCModel)})


def run_chains(bound: Any, on_progress: Callable[[float | None], None], **settings: Any) -> Trace:
    def report(chains: list[Any]) -> None:
        on_progress(sum(c.finished_draws for c in chains) / sum(c.total_draws for c in chains))

    on_progress(None)
    if "progress_callback" in inspect.signature(nutpie.sample).parameters:
        settings["progress_callback"] = report
    # Left to block, nutpie answers Ctrl-C with the draws so far, as if it had finished.
    sampler = nutpie.sample(
        bound, blocking=False, save_warmup=False, progress_bar=False, **settings
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            result = sampler.wait()
    except KeyboardInterrupt:
        sampler.cancel()
        raise
    # InferenceData and DataTree both give up their groups by subscript.
    recorded = np.asarray(result["posterior"]["recorded"])
    return Trace(recorded, int(result["sample_stats"]["diverging"].sum()))
