"""Running chains on any `pm.Model`, by public calls alone."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import NUTPIE
from posteriors.mcmc.nuts import Plan
from posteriors.mcmc.stacks import hushed, run_nutpie
from posteriors.problem import Trace
from posteriors.settings import Progress
from priors.errors import InputError

with hushed():
    import pymc as pm

FIRST_PLAN = Plan(length=1_000)  # a model's cost is unknown, so start small and grow at need
_OTHER_STEPS = {"accept", "nstep_in"}  # the statistics of Metropolis and of slice sampling


class PublicSampler:
    """By nutpie, which is quick; by `pm.sample` where nutpie cannot take the model.

    `names` are the variables to keep, and `record` lays their draws out as (chain, draw, value).
    After a run, `sampler` says what drew it.
    """

    def __init__(
        self,
        model: pm.Model,
        names: Collection[str],
        record: Callable[[Mapping[str, Floats]], Floats],
        progress: Progress,
    ) -> None:
        self.model, self.record, self.progress = model, record, progress
        self.variables = {name: model[name] for name in names}
        self.sampled = [x.name for x in self.variables.values() if x not in model.data_vars]
        self.sampler = NUTPIE
        self.compiled = None
        progress("Compiling the PyMC model", None)
        # Whatever stops nutpie, pm.sample either gets round it or names the fault.
        with suppress(Exception), hushed():
            if not model.discrete_value_vars:
                import nutpie

                self.compiled = nutpie.compile_pymc_model(model, var_names=self.sampled)

    def run(self, plan: Plan, rng: np.random.Generator) -> Trace:
        settings, result = plan.settings(rng), None
        if self.compiled is not None:
            with suppress(RuntimeError):  # how nutpie reports chains that could not start or run
                result = run_nutpie(self.compiled, partial(self.progress, plan.stage), **settings)
        if result is None:
            self.compiled = None
            self.progress(plan.stage, None)
            result = self._by_pymc(**settings)
        values = {name: self._draws(x, result, plan) for name, x in self.variables.items()}
        divergences = np.sum(_statistics(result).get("diverging", 0))
        return Trace(self.record(values), int(divergences))

    def _draws(self, variable: Any, result: Any, plan: Plan) -> Floats:
        if variable.name in self.sampled:
            return np.asarray(result["posterior"][variable.name], dtype=float)
        fixed = np.asarray(variable.eval(), dtype=float)
        return np.broadcast_to(fixed, (plan.chains, plan.length, *fixed.shape))

    def _by_pymc(self, *, seed: int, target_accept: float, **sizes: int) -> Any:
        """On one core: on Windows and macOS, more would run a user's unguarded script again."""
        try:
            with hushed():
                result = pm.sample(
                    model=self.model,
                    nuts_sampler="pymc",
                    var_names=self.sampled or None,
                    cores=1,
                    random_seed=seed,
                    quiet=True,
                    progressbar=False,
                    compute_convergence_checks=False,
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
