"""From a model to its posterior, by any engine."""

from dataclasses import replace
from typing import get_args

from posteriors.draws import Draws, Fit
from posteriors.models import Model
from posteriors.origin import typed_over_fit
from posteriors.settings import DEFAULT_SEED, Cache, Engine, Progress, check_seed, quiet
from priors.errors import InputError, check_choice, check_range
from priors.findings import Finding

__all__ = [
    "DEFAULT_SEED",
    "Cache",
    "Engine",
    "Fit",
    "Progress",
    "check_seed",
    "fit",
    "for_year",
    "quiet",
]


def fit(
    model: Model,
    *,
    engine: Engine = "pymc",
    seed: int = DEFAULT_SEED,
    cache: Cache | None = None,
    progress: Progress = quiet,
    max_seconds: float | None = None,
) -> Draws:
    """The posterior of `model`. If it cannot be trusted, its `problems` say why.

    Parameters
    ----------
    model
        A `VaryingRate`, `CatchDriven` or `ConstantRate`, with its series and priors.
    engine
        "pymc" takes the quickest sampler that can be trusted, and "nuts" always NUTS. "exact"
        solves the constant-rate model on a grid.
    seed
        One seed gives one set of draws, on one machine.
    cache
        Where to keep the model's density between runs, which saves a second or two.
    progress
        Called with each stage's name, and the share of it done (or None).
    max_seconds
        How long NUTS may take. By default that is 120 s, or no limit if `engine` is "nuts".

    Examples
    --------
    A simulated stock, whose survey never moves. A prior with no spread comes back as it is, and the
    biomass is the survey's.

    >>> from posteriors import ConstantRate, Index, Series
    >>> from priors import Priors
    >>> years = range(2001, 2007)
    >>> survey = Index("survey", years, [500] * 6, log_se=[0.1] * 6, absolute=True)
    >>> model = ConstantRate(Series(years, [50] * 6, (survey,)), priors=Priors(fmsy=0.2))
    >>> draws = fit(model, engine="exact")
    >>> draws.year, round(draws.mean(draws["fmsy"]), 6)
    (2007, 0.2)
    >>> round(draws.geometric_mean(draws["biomass"]))
    500
    """
    if max_seconds is not None:
        check_range("`max_seconds`", max_seconds, above=0)
    check_choice("engine", engine, get_args(Engine))
    if engine == "exact":
        draws = replace(model.solve_exactly(), fit=Fit(model, engine))
    else:
        from posteriors.mcmc.sampling import sample  # only a fit needs the samplers

        seed = check_seed(seed)
        draws = sample(
            model, engine=engine, seed=seed, cache=cache, progress=progress, max_seconds=max_seconds
        )
    draws = draws.replace(natural_mortality=model.natural_mortality, units=model.series.units)
    draws = draws.with_warnings(
        *model.record_findings, *_unused_priors(model), *model.strains(draws)
    )
    # A user's subclass may add to these, which are otherwise the same again.
    draws = draws.with_warnings(*model.cautions(draws))
    return model.for_advice(draws, seed).with_warnings(*model.notes)


def for_year(draws: Draws, year: int | None, interim_catch: tuple[float, ...]) -> Draws:
    """A fit's draws for a later year's advice, after these catches. Nothing is fitted again."""
    if draws.fit is None:
        raise InputError(
            f"this source is {f'for {draws.year}, and is ' if draws.year else ''}no fit by melsy, "
            "so `year` and `interim_catch` cannot project it. Leave them out, and give that "
            "year's stock with `biomass` and `status`."
        )
    if typed := typed_over_fit(draws.origin):
        raise InputError(
            f"this posterior was saved with {' and '.join(typed.values())} for {draws.year}, so "
            "it cannot be projected; fit the data again without."
        )
    before, seed = draws.fit.model, DEFAULT_SEED if draws.fit.seed is None else draws.fit.seed
    model = before.advising_on(year, interim_catch)
    outdated = before.for_advice(draws.replace(warnings=()), seed).warnings
    kept = tuple(warning for warning in draws.warnings if warning not in outdated)
    moved = draws.replace(fit=replace(draws.fit, model=model), warnings=kept)
    return model.for_advice(moved, seed)


def _unused_priors(model: Model) -> list[Finding]:
    used = {name.partition("[")[0] for name in model.priors_used} | {"index_catchability"}
    return [
        Finding.warning(
            "unused_option",
            f"The prior on {name} was not used: this fit of the {model.name} model has no such "
            "parameter.",
        )
        for name in model.priors.stated()
        if name not in used
    ]
