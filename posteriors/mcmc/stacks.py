"""nutpie on PyMC 5 with ArviZ 0.23, or PyMC 6 with ArviZ 1: any difference stays in here."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from posteriors.mcmc.binding import Bound
from posteriors.problem import Trace

with warnings.catch_warnings(action="ignore"):  # ArviZ 0.23 announces its successor
    import nutpie
    from nutpie.compile_pymc import CompiledPyMCModel


def for_nutpie(bound: Bound) -> Any:
    """A program with a gradient, in the form that `nutpie.compile_pymc_model` gives."""
    size, recorded = bound.size, bound.problem.recorded
    known = {
        "compiled_logp_func": bound.program.density,
        "compiled_expand_func": bound.program.record,
        "initial_point_func": lambda seed: np.random.default_rng(seed).uniform(-1, 1, size),
        "shared_data": bound.arrays,  # keeps alive what the table points to
        "user_data": bound.table,
        "n_expanded": recorded,
        "shape_info": (["recorded"], None, [(recorded,)]),
        "_n_dim": size,
        "_coords": {},
        "dims": {},
    }
    return CompiledPyMCModel(**{f.name: known.get(f.name) for f in fields(CompiledPyMCModel)})


def run_chains(bound: Bound, on_progress: Callable[[float | None], None], **settings: Any) -> Trace:
    def report(chains: list[Any]) -> None:
        on_progress(sum(c.finished_draws for c in chains) / sum(c.total_draws for c in chains))

    on_progress(None)
    if "progress_callback" in inspect.signature(nutpie.sample).parameters:
        settings["progress_callback"] = report
    # Left to block, nutpie answers Ctrl-C with the draws so far, as if it had finished.
    sampler = nutpie.sample(
        for_nutpie(bound), blocking=False, save_warmup=False, progress_bar=False, **settings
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
