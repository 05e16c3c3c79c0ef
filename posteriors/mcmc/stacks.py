"""nutpie on PyMC 5 with ArviZ 0.23, or PyMC 6 with ArviZ 1: any difference stays in here.

nutpie is slow to import, and may be missing or broken, so each function imports it at need.
"""

import inspect
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import fields
from typing import Any

import numpy as np

from posteriors.mcmc.binding import CompiledModel
from posteriors.mcmc.machine_code import resting_on_internals
from posteriors.problem import Trace

OnProgress = Callable[[float | None], None]


def hushed() -> AbstractContextManager[Any]:
    """ArviZ 0.23 announces its successor, and samplers warn of what melsy checks for itself."""
    return warnings.catch_warnings(action="ignore")


def for_nutpie(compiled: CompiledModel) -> Any:
    """A program with a gradient, in the form that `nutpie.compile_pymc_model` gives."""
    with hushed():
        from nutpie.compile_pymc import CompiledPyMCModel

    size, recorded = compiled.size, compiled.problem.recorded
    known = {
        "compiled_logp_func": compiled.program.density,
        "compiled_expand_func": compiled.program.record,
        "initial_point_func": lambda seed: np.random.default_rng(seed).uniform(-1, 1, size),
        "shared_data": compiled.arrays,  # keeps alive what the table points to
        "user_data": compiled.table,
        "n_expanded": recorded,
        "shape_info": (["recorded"], None, [(recorded,)]),
        "_n_dim": size,
        "_coords": {},
        "dims": {},
    }
    return CompiledPyMCModel(**{f.name: known.get(f.name) for f in fields(CompiledPyMCModel)})


def run_chains(compiled: CompiledModel, on_progress: OnProgress, **settings: Any) -> Trace:
    on_progress(None)
    with resting_on_internals():
        result = _finished(_started(for_nutpie(compiled), on_progress, settings))
        # InferenceData and DataTree both give up their groups by subscript.
        recorded = np.asarray(result["posterior"]["recorded"])
    return Trace(recorded, int(result["sample_stats"]["diverging"].sum()))


def run_nutpie(compiled: Any, on_progress: OnProgress, **settings: Any) -> Any:
    """The InferenceData or DataTree of a model that nutpie itself compiled."""
    on_progress(None)
    return _finished(_started(compiled, on_progress, settings))


def _started(compiled: Any, on_progress: OnProgress, settings: dict[str, Any]) -> Any:
    import nutpie

    def report(chains: list[Any]) -> None:
        on_progress(sum(c.finished_draws for c in chains) / sum(c.total_draws for c in chains))

    if "progress_callback" in inspect.signature(nutpie.sample).parameters:
        settings = settings | {"progress_callback": report}
    # Left to block, nutpie answers Ctrl-C with the draws so far, as if it had finished.
    return nutpie.sample(
        compiled, blocking=False, save_warmup=False, progress_bar=False, **settings
    )


def _finished(sampler: Any) -> Any:
    try:
        with hushed():
            return sampler.wait()
    except KeyboardInterrupt:
        sampler.cancel()
        raise
