"""Another model, fitted in the way that the source was."""

from collections.abc import Callable

from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED, Fit, Progress
from posteriors.models import Model
from posteriors.settings import BY_NUTS

Fitter = Callable[..., Draws]  # `posteriors.fit`, with any cache and limit of time


def refit(fit: Fit, model: Model, fitter: Fitter, progress: Progress) -> Draws:
    seed = DEFAULT_SEED if fit.seed is None else fit.seed
    return fitter(model, engine=fit.engine, seed=seed, progress=progress)


def step(progress: Progress, task: str, done: int, total: int) -> Progress:
    """Announce one of several fits, and fold its own progress into that of them all."""

    def report(stage: str, share: float | None) -> None:
        if stage.startswith(BY_NUTS):
            progress(stage, None)
        progress(f"{task} {done + 1} of {total}", (done + (share or 0)) / total)

    report(task, 0)
    return report
