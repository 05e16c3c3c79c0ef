"""`melsy check`: how far the advice rests on its priors, and how well the model fits."""

from dataclasses import replace
from functools import partial
from typing import Any

import posteriors
from decision.checks.retrospective import retrospective
from decision.checks.sensitivity import measure, sensitivity
from melsy.calling import command
from melsy.commands import aversion
from melsy.commands.advise import advise
from melsy.disk.cache import DiskCache
from melsy.options import Options
from melsy.options.advice import CheckOptions
from melsy.options.spelling import with_flags
from melsy.results.advise import Advice
from melsy.results.check import Check, findings
from melsy.sources import Source
from melsy.sources.job import Job
from melsy.sources.loading import identify, settle
from posteriors.checks.misfit import fit_checks
from posteriors.checks.reweighting import share_from_data
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count


@command(CheckOptions)
def check(
    source: Source = None, *, asked: CheckOptions, options: Options, progress: Progress = quiet
) -> Check:
    peels = check_count("--peels", asked.peels, 0)
    aversion.one_utility(asked.ara, asked.rra)  # a bad one is caught before the fit
    chosen = options.checked()
    draws = _fitted(source, chosen, progress)
    advice = advise(
        draws, ara=asked.ara, rra=asked.rra, **chosen.given("force", "no_process_error")
    )
    found = _checked(advice, peels, chosen, progress)
    return found.with_warnings(*advice.findings, *findings(found))


def _fitted(source: Source, options: Options, progress: Progress) -> Draws:
    found = identify(source, options)
    if not (isinstance(found, Job) or (isinstance(found, Draws) and found.fit)):
        raise InputError(
            "this source holds no single fit by melsy, so there are no priors or data to check. "
            "Give one table of catch and index, a stock file, or a posterior from melsy fit."
        )
    return settle(found, options, progress)


def _checked(advice: Advice, peels: int, options: Options, progress: Progress) -> Check:
    draws = advice.draws
    assert draws.fit is not None
    fit = partial(posteriors.fit, cache=DiskCache(), max_seconds=options.max_seconds)
    cases, past = sensitivity(draws, fit, progress), retrospective(draws, peels, fit, progress)
    checks, residuals = fit_checks(draws)
    return Check(
        advice=advice,
        measure=measure(advice),
        share_from_data=share_from_data(draws),
        sensitivity=[_with_flags(case) for case in cases],
        fit_checks=checks,
        residuals=residuals,
        peels=[_with_flags(peel) for peel in past.peels],
        rho=past.rho(),
        hindcasts=past.hindcasts,
        skill=[past.skill(name) for name in draws.fit.model.series.index_names],
        tracks=past.tracks,
    )


def _with_flags(refit: Any) -> Any:
    """A case or a peel, whose `problem` may name an option."""
    return replace(refit, problem=with_flags(refit.problem)) if refit.problem else refit
