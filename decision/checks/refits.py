"""Another model, fitted in the way that the source was."""

import posteriors
from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED, Cache, Fit, Progress
from posteriors.models import Model


def refit(fit: Fit, model: Model, cache: Cache, progress: Progress) -> Draws:
    seed = DEFAULT_SEED if fit.seed is None else fit.seed
    return posteriors.fit(model, engine=fit.engine, seed=seed, cache=cache, progress=progress)


def step(progress: Progress, task: str, done: int, total: int) -> Progress:
    """Announce one of several fits, and fold its own progress into that of them all."""

    def report(stage: str, share: float | None) -> None:
        progress(f"{task} {done + 1} of {total}", (done + (share or 0)) / total)

    report(task, 0)
    return report
