"""From a model to its posterior, by any engine."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, Protocol, get_args

from posteriors.draws import Draws
from posteriors.models import Model
from priors.errors import InputError, check_choice, check_range

Engine = Literal["pymc", "nuts", "exact"]
Progress = Callable[[str, float | None], None]  # a stage's name, and the share of it done
DEFAULT_SEED = 1996
COMPILING = "Compiling the model, once for this machine (10 to 60 s)"


class Cache(Protocol):
    """Somewhere to keep compiled models between runs. `get` returns an entry intact, or None."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


@dataclass(frozen=True)
class Fit:
    """How a posterior was made. Only NUTS has a `target_accept`; only weights, a `pareto_k`."""

    model: Model
    engine: Engine
    seed: int | None = None
    divergences: int | None = None
    target_accept: float | None = None
    pareto_k: float | None = None


def quiet(stage: str, done: float | None) -> None:
    """The progress report of a caller who wants none."""


def fit(
    model: Model,
    *,
    engine: Engine = "pymc",
    seed: int = DEFAULT_SEED,
    cache: Cache | None = None,
    progress: Progress = quiet,
) -> Draws:
    """The posterior of `model`. If it cannot be trusted, its `problems` say why."""
    check_choice("engine", engine, get_args(Engine))
    if engine == "exact":
        draws = replace(model.solve_exactly(), fit=Fit(model, engine))
    else:
        from posteriors.mcmc.sampling import sample  # Numba is slow to import

        seed = check_seed(seed)
        draws = sample(model, engine=engine, seed=seed, cache=cache, progress=progress)
    draws = replace(draws, natural_mortality=model.natural_mortality)
    draws = draws.with_warnings(*model.record, *_unused_priors(model), *model.cautions(draws))
    return model.for_advice(draws, seed)


def for_year(draws: Draws, year: int | None, interim_catch: tuple[float, ...]) -> Draws:
    """A fit's draws for a later year's advice, after these catches. Nothing is fitted again."""
    if draws.fit is None:
        raise InputError(
            "--year and --interim-catch project a fit by melsy, and this source is none. Leave "
            "them out, and give that year's stock with --biomass and --status."
        )
    if typed := draws.origin.get("taken"):
        raise InputError(
            f"this posterior was saved with {' and '.join(typed.values())} for {draws.year}, so "
            "it cannot be projected; fit the data again without."
        )
    before, seed = draws.fit.model, DEFAULT_SEED if draws.fit.seed is None else draws.fit.seed
    model = before.advising_on(year, interim_catch)
    outdated = before.for_advice(replace(draws, warnings=()), seed).warnings
    kept = tuple(warning for warning in draws.warnings if warning not in outdated)
    moved = replace(draws, fit=replace(draws.fit, model=model), warnings=kept)
    return model.for_advice(moved, seed)


def prepare(model: Model, engine: Engine, cache: Cache, progress: Progress) -> None:
    """Have the model's machine code in the cache, ready for other processes."""
    from posteriors.mcmc.machine_code import program_for

    program_for(model.problem(), cache, progress, gradient=engine == "nuts")


def check_seed(seed: int) -> int:
    if check_range("the seed", seed, at_least=0, below=2**63) % 1:
        raise InputError(f"the seed is {seed}; it must be a whole number.")
    return int(seed)


def _unused_priors(model: Model) -> list[str]:
    used = {name.partition("[")[0] for name in model.priors_used} | {"index_catchability"}
    return [
        f"The prior on {name} was not used: this fit of the {model.name} model has no such "
        "parameter."
        for name in model.priors.stated()
        if name not in used
    ]
