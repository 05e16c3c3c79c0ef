"""Running chains on any `pm.Model`: by nutpie, or by `pm.sample` where nutpie cannot take it.

PyMC 5 and 6 give an InferenceData and a DataTree. Both give up their groups by subscript.
"""

import inspect
import math
import time
import warnings
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import NUTPIE
from posteriors.lazy_pymc import pm
from posteriors.mcmc.nuts import Plan
from posteriors.problem import Trace
from posteriors.settings import OutOfTime, Progress
from priors.errors import InputError

_OTHER_STEPS = {"accept", "nstep_in"}  # the statistics of Metropolis and of slice sampling


class Runner:
    """`names` are the variables to keep. After a run, `sampler` says what drew it.

    All its runs together may take `max_seconds`. `cause` says why NUTS is used.
    """

    def __init__(
        self,
        model: Any,
        names: Collection[str],
        progress: Progress,
        max_seconds: float | None = None,
        cause: str = "as asked",
    ) -> None:
        self.model, self.progress = model, progress
        self.max_seconds, self.cause, self.started = max_seconds, cause, time.monotonic()
        self.variables = {name: model[name] for name in names}
        self.sampled = [x.name for x in self.variables.values() if x not in model.data_vars]
        self.sampler = NUTPIE
        self.compiled = None
        progress("Compiling the PyMC model", None)
        # Whatever stops nutpie, pm.sample either gets round it or names the fault.
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if not model.discrete_value_vars:
                import nutpie

                self.compiled = nutpie.compile_pymc_model(model, var_names=self.sampled)

    def run(self, plan: Plan, rng: np.random.Generator) -> Trace:
        settings, result = plan.settings(rng), None
        # The samplers warn of what melsy checks for itself.
        with warnings.catch_warnings(action="ignore"):
            if self.compiled is not None:
                with suppress(RuntimeError):  # how nutpie reports chains that could not run
                    result = self._by_nutpie(plan, settings)
            if result is None:
                self.compiled = None
                result = self._by_pymc(plan.stage, **settings)
        values = {name: self._draws(x, result, plan) for name, x in self.variables.items()}
        return Trace(values, int(np.sum(_statistics(result).get("diverging", 0))))

    def _draws(self, variable: Any, result: Any, plan: Plan) -> Floats:
        if variable.name in self.sampled:
            return np.asarray(result["posterior"][variable.name], dtype=float)
        fixed = np.asarray(variable.get_value(), dtype=float)
        return np.broadcast_to(fixed, (plan.chains, plan.length, *fixed.shape))

    def _report(self, stage: str, done: float | None) -> None:
        if time.monotonic() - self.started > (self.max_seconds or math.inf):
            raise OutOfTime(
                f"NUTS was used, {self.cause}, and did not finish in {self.max_seconds:g} s. "
                "Look for an index value or a catch that is far out of line with the rest, or "
                "allow longer with `max_seconds`."
            )
        self.progress(stage, done)

    def _by_nutpie(self, plan: Plan, settings: dict[str, Any]) -> Any:
        import nutpie

        done: float | None = None

        def count(chains: list[Any]) -> None:
            nonlocal done
            done = sum(c.finished_draws for c in chains) / sum(c.total_draws for c in chains)

        stage, keywords = plan.stage, inspect.signature(nutpie.sample).parameters
        if "progress_callback" in keywords:
            settings = settings | {"progress_callback": count}
        if plan.is_correlated and "adaptation" in keywords:
            settings = settings | {"adaptation": "low_rank"}
        elif plan.is_correlated:  # its name in nutpie 0.16.8
            settings = settings | {"low_rank_modified_mass_matrix": True}
        self._report(stage, done)
        # Left to block, nutpie answers Ctrl-C with the draws so far, as if it had finished.
        running = nutpie.sample(
            self.compiled, blocking=False, save_warmup=False, progress_bar=False, **settings
        )
        try:
            while True:
                with suppress(TimeoutError):
                    return running.wait(timeout=0.2)
                self._report(stage, done)
        except (KeyboardInterrupt, OutOfTime):
            running.cancel()
            raise

    def _by_pymc(self, stage: str, *, seed: int, target_accept: float, **sizes: int) -> Any:
        """On one core: on Windows and macOS, more would run a user's unguarded script again."""
        self._report(stage, None)
        try:
            result = pm.sample(
                model=self.model,
                nuts_sampler="pymc",
                var_names=self.sampled or None,
                cores=1,
                random_seed=seed,
                quiet=True,
                progressbar=False,
                compute_convergence_checks=False,
                callback=lambda **draw: self._report(stage, None),
                **sizes,
                **({"target_accept": target_accept} if self._has_a_gradient() else {}),
            )
        except pm.exceptions.SamplingError as error:
            raise InputError(f"PyMC could not sample this model: {error}") from None
        if result["posterior"].sizes["chain"] * result["posterior"].sizes["draw"] < (
            sizes["chains"] * sizes["draws"]
        ):
            raise KeyboardInterrupt  # pm.sample answers Ctrl-C with the draws so far
        statistics = set(_statistics(result))
        if "diverging" not in statistics:
            self.sampler = "pm.sample, without NUTS"
        elif self.model.discrete_value_vars or statistics & _OTHER_STEPS:
            self.sampler = "NUTS and other steps (pm.sample)"
        else:
            self.sampler = "NUTS (pm.sample)"
        return result

    def _has_a_gradient(self) -> bool:
        """Whether NUTS will take part. If not, pm.sample refuses a `target_accept`."""
        for variable in self.model.free_RVs:
            if variable.dtype.startswith("float"):
                with suppress(NotImplementedError, TypeError):
                    self.model.dlogp([variable])
                    return True
        return False


def _statistics(result: Any) -> Mapping[str, Any]:
    """PyMC 5 leaves the group out where no step keeps any."""
    return dict(result["sample_stats"].data_vars) if "sample_stats" in result else {}
