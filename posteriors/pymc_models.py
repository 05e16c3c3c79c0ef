"""PyMC in the open: our models as `pm.Model`s, and anyone's as draws.

PyMC is slow to import, so it is loaded only when one of these is called.
"""

import sys
from typing import Any

from posteriors.biomass_model import BiomassModel
from posteriors.draws import Draws
from posteriors.settings import DEFAULT_SEED, Progress, check_seed, quiet
from priors.errors import InputError


def pymc_model(model: BiomassModel) -> Any:
    """A `pm.Model` with the posterior that `fit` draws from, to read, sample or change.

    Parameters
    ----------
    model
        A `VaryingRate`, `CatchDriven` or `ConstantRate`, with its series and priors.
    """
    problem = model.problem()
    return problem.build(problem.data)


def sample_pymc(
    pm_model: Any,
    *,
    seed: int = DEFAULT_SEED,
    progress: Progress = quiet,
    max_seconds: float | None = None,
) -> Draws:
    """Any PyMC model's posterior, sampled until it can be trusted; if not, `problems` say why.

    Parameters
    ----------
    pm_model
        A `pm.Model` with a scalar variable `fmsy`. Where it has them, `biomass`, `status`,
        `process_sd`, `msy` and `shape` are taken too: of a vector by year, the last year.
        The rate's kind is unknown unless it holds `pm.Data("rate_is_fraction", 1)`, or 0.
    seed
        One seed gives one set of draws, on one machine.
    progress
        Called with each stage's name, and the share of it done (or None).
    max_seconds
        How long the sampling may take. By default there is no limit.
    """
    if not is_pymc_model(pm_model):
        raise InputError(f"a {type(pm_model).__name__} is not a PyMC model; give a pm.Model.")
    from posteriors.mcmc.any_model import sample

    return sample(pm_model, check_seed(seed), progress, max_seconds)


def is_pymc_model(thing: object) -> bool:
    """Whoever holds a `pm.Model` has imported PyMC, so this need not."""
    return isinstance(thing, getattr(sys.modules.get("pymc"), "Model", ()))
