"""`melsy check`: how far the advice rests on its priors, and how well the model fits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from melsy.checks import wording
from melsy.checks.fit import FitCheck, Residual, fit_checks
from melsy.checks.retrospective import Peel, Skill, retrospective
from melsy.checks.sensitivity import Case, measure, sensitivity
from melsy.commands import aversion
from melsy.commands.advise import Advice, advise
from melsy.options import Options
from melsy.output.result import NOT_IN_JSON, Result, Section, Summary
from melsy.report.destination import Destination, Folder
from melsy.sources import Source
from melsy.sources.job import Job
from melsy.sources.loading import identify, settle
from posteriors.checks.peels import Hindcast
from posteriors.checks.reweighting import share_from_data
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count

CASES_SHOWN = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class Check(Result):
    """Advice with its checks. `measure` names the figure by which `sensitivity` is ranked."""

    advice: Advice
    measure: str
    share_from_data: float | None
    sensitivity: Sequence[Case]
    fit_checks: Sequence[FitCheck]
    residuals: Sequence[Residual]
    peels: Sequence[Peel]
    rho: Mapping[str, float | None]
    hindcasts: Sequence[Hindcast]
    skill: Sequence[Skill]
    warnings: tuple[str, ...] = ()
    tracks: Mapping[int, Mapping[int, float]] = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        cases = wording.sensitivity_grid(self, CASES_SHOWN)
        share = self.share_from_data
        is_warned_of = share is not None and share < wording.LEAST_FROM_DATA
        notes = [
            *([] if is_warned_of else [wording.learning_sentence(share)]),
            "A series fails a test only if its p is small for the number of tests made.",
            "MASE below 1 beats a forecast of no change; in brackets is the number of forecasts.",
        ]
        return Summary(
            f"{self.advice.stock or 'Stock'}: checks",
            wording.range_sentence(self),
            [cases, wording.fit_grid(self), wording.peel_grid(self)],
            notes if self.hindcasts else notes[:-1],
        )

    def headline(self) -> Summary:
        top = self.advice.headline()
        return replace(top, sentence=f"{top.sentence} {wording.range_sentence(self)}")

    def sections(self) -> Sequence[Section]:
        from melsy.checks.sections import check_sections  # charts are slow to import
        from melsy.report.advice import advice_sections

        return advice_sections(self.advice, more=check_sections(self))


def check(
    source: Source = None,
    *,
    peels: int = 5,
    ara: float | None = None,
    rra: float | None = None,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> Check:
    """Sensitivity, fit checks and a retrospective of `peels` years, for a source that is fitted.

    `options` are the command line's flags. `out` is a folder for the advice with these checks.
    """
    destination = Destination.of("check", locals())
    peels = check_count("--peels", peels, 0)
    aversion.one_utility(ara, rra)  # a bad one is caught before the fit
    chosen = Options.of(options)
    draws = _fitted(source, chosen, progress)
    advice = advise(draws, ara=ara, rra=rra, **chosen.given("force", "no_process_error"))
    found = _checked(advice, peels, progress)
    return destination.write(replace(found, warnings=(*advice.warnings, *wording.findings(found))))


def _fitted(source: Source, options: Options, progress: Progress) -> Draws:
    found = identify(source, options)
    if not (isinstance(found, Job) or (isinstance(found, Draws) and found.fit)):
        raise InputError(
            "this source holds no single fit by melsy, so there are no priors or data to check. "
            "Give one table of catch and index, a stock file, or a posterior from melsy fit."
        )
    return settle(found, options, progress)


def _checked(advice: Advice, peels: int, progress: Progress) -> Check:
    draws = advice.draws
    assert draws.fit is not None
    cases, past = sensitivity(draws, progress), retrospective(draws, peels, progress)
    checks, residuals = fit_checks(draws)
    return Check(
        advice=advice,
        measure=measure(advice),
        share_from_data=share_from_data(draws),
        sensitivity=cases,
        fit_checks=checks,
        residuals=residuals,
        peels=past.peels,
        rho=past.rho(),
        hindcasts=past.hindcasts,
        skill=[past.skill(name) for name in draws.fit.model.series.index_names],
        tracks=past.tracks,
    )
