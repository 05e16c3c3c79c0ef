"""Choosing the sampler."""

from contextlib import suppress

from numpy.linalg import LinAlgError
from threadpoolctl import threadpool_limits

from posteriors.draws import NUTPIE, Draws, Fit
from posteriors.mcmc import nuts
from posteriors.mcmc.importance import sampling as importance
from posteriors.mcmc.nuts_runner import Runner
from posteriors.mcmc.target import TargetDensity
from posteriors.models import Model
from posteriors.settings import BY_NUTS, FALLBACK_SECONDS, Cache, Engine, Progress


def sample(
    model: Model,
    *,
    engine: Engine,
    seed: int,
    cache: Cache | None,
    progress: Progress,
    max_seconds: float | None,
) -> Draws:
    """By importance sampling; by NUTS where that cannot be trusted, or if `engine` asks for it."""
    problem, cause = model.problem(), "as asked"
    if engine != "nuts":
        target = TargetDensity(problem, cache)
        # Threads would change the rounding. A proposal that collapses to a point is singular.
        with threadpool_limits(1), suppress(LinAlgError):
            if draws := importance.sample(model, target, seed, progress):
                return draws
        cause = "since the importance weights stayed uneven"
        max_seconds = max_seconds or FALLBACK_SECONDS
    limit = f" It stops after {max_seconds:g} s (`max_seconds`)" if max_seconds else ""
    progress(f"{BY_NUTS}, {cause}. That can take minutes.{limit}".rstrip("."), None)
    runner = Runner(problem.build(problem.data), problem.recorded, progress, max_seconds, cause)
    # Small process errors pinch the states into a funnel, whose neck larger steps never enter.
    plan = nuts.Plan(accept=nuts.TARGET_ACCEPTS[-1], is_correlated=True)
    draws, divergences, accept = nuts.until_trusted(runner.run, model.to_draws, plan, seed)
    fallback = None if runner.sampler == NUTPIE else runner.sampler
    return draws.replace(fit=Fit(model, engine, seed, divergences, accept, fallback=fallback))
