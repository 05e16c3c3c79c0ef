"""Choosing the sampler."""

from contextlib import suppress

from numpy.linalg import LinAlgError
from threadpoolctl import threadpool_limits

from posteriors.draws import Draws
from posteriors.fitting import Cache, Engine, Progress
from posteriors.mcmc.binding import Bound
from posteriors.mcmc.importance import sampling as importance
from posteriors.mcmc.machine_code import program_for
from posteriors.models import Model


def sample(
    model: Model, *, engine: Engine, seed: int, cache: Cache | None, progress: Progress
) -> Draws:
    """By importance sampling; by NUTS where that cannot be trusted, or if `engine` asks for it."""
    problem = model.problem()
    if engine != "nuts":
        bound = Bound(program_for(problem, cache, progress), problem)
        # Threads would change the rounding. A proposal that collapses to a point is singular.
        with threadpool_limits(1), suppress(LinAlgError):
            if draws := importance.sample(model, bound, seed, progress):
                return draws

    from posteriors.mcmc import nuts  # nutpie is slow to import

    bound = Bound(program_for(problem, cache, progress, gradient=True), problem)
    return nuts.sample(model, bound, engine, seed, progress)
