"""Choosing the sampler, and doing without the compiled model where it cannot be had."""

from contextlib import suppress
from functools import partial

from numpy.linalg import LinAlgError
from threadpoolctl import threadpool_limits

from posteriors.draws import Draws, Fit
from posteriors.mcmc import nuts
from posteriors.mcmc.binding import CompiledModel
from posteriors.mcmc.importance import sampling as importance
from posteriors.mcmc.machine_code import NoMachineCode, program_for
from posteriors.models import Model
from posteriors.settings import Cache, Engine, Progress


def sample(
    model: Model, *, engine: Engine, seed: int, cache: Cache | None, progress: Progress
) -> Draws:
    """By importance sampling; by NUTS where that cannot be trusted, or if `engine` asks for it."""
    try:
        return _by_machine_code(model, engine, seed, cache, progress)
    except NoMachineCode as error:
        reason = str(error)
    return _by_public_calls(model, engine, seed, progress).with_warnings(
        f"melsy's compiled model could not be used on this machine ({reason}), so its PyMC model "
        "was sampled instead. The posterior is the same, but a fit is slower. Installing melsy in "
        "a fresh environment may mend it."
    )


def _by_machine_code(
    model: Model, engine: Engine, seed: int, cache: Cache | None, progress: Progress
) -> Draws:
    problem = model.problem()
    if engine != "nuts":
        compiled = CompiledModel(program_for(problem, cache, progress), problem)
        # Threads would change the rounding. A proposal that collapses to a point is singular.
        with threadpool_limits(1), suppress(LinAlgError):
            if draws := importance.sample(model, compiled, seed, progress):
                return draws
    compiled = CompiledModel(program_for(problem, cache, progress, gradient=True), problem)
    return nuts.sample(model, compiled, engine, seed, progress)


def _by_public_calls(model: Model, engine: Engine, seed: int, progress: Progress) -> Draws:
    from posteriors.mcmc.public_sampler import FIRST_PLAN, PublicSampler  # PyMC is slow to import
    from posteriors.mcmc.readable import module_for

    readable = module_for(model)
    built = readable.build(model)
    names = [name for name in readable.RECORDED if name in built]
    sampler = PublicSampler(built, names, partial(readable.as_recorded, model), progress)
    draws, divergences, accept = nuts.until_trusted(sampler.run, model.to_draws, FIRST_PLAN, seed)
    record = Fit(model, engine, seed, divergences, accept, fallback=sampler.sampler)
    return draws.replace(fit=record)
