"""`melsy value`: what better information would be worth."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import NoAnswer
from decision.aversion.utility import Utility
from decision.information.choices import Choices
from decision.information.perfect import median_msy, perfect_information
from decision.information.plans import CatchPlan, Plan, survey_plan
from decision.information.surveys import SurveyStudy, check_design
from decision.limits.tier_one import tier1
from melsy.calling import command
from melsy.commands import aversion
from melsy.commands.value_quota import value_quota
from melsy.options import Numbers, Options, SourceKind, numbers, unused_by, unused_flags
from melsy.options.spelling import with_flags
from melsy.options.testing import ValueOptions
from melsy.results.value import SurveyRow, Value
from melsy.results.value_quota import QuotaValue
from melsy.sources import Source, load
from melsy.sources.flags import seed_of
from melsy.sources.loading import as_list
from melsy.sources.paths import locate
from melsy.sources.readers.quota_file import is_quota_file
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_range
from priors.findings import Finding

DEFAULT_SURVEYS, DEFAULT_CV = (1, 5, 10), 0.2
MOST_DESIGNS = 60
Design = tuple[int, float]  # the number of surveys, and their CV


@dataclass(frozen=True)
class _Valuation:
    """What turns a share of MSY into catch and money."""

    msy: float | None
    price: float | None

    def of(self, share: float | None) -> dict[str, Any]:
        tonnes = None if share is None or self.msy is None else share * self.msy
        money = None if tonnes is None or self.price is None else tonnes * self.price
        return {"tonnes": tonnes, "money": money}

    def findings(self) -> Iterator[Finding]:
        if self.msy is None:
            lacking = "catch" if self.price is None else "catch or money, and --price was not used"
            yield Finding.warning(
                "no_answer", f"MSY is unknown, so there is no value in {lacking}. Give --msy."
            )


@command(ValueOptions)
def value(
    source: Source = None, *, asked: ValueOptions, options: Options, progress: Progress = quiet
) -> Value | QuotaValue:
    chosen = options.checked()
    if path := _quota_file(source):
        unused = unused_by(asked, SourceKind.QUOTA) + unused_by(chosen, SourceKind.QUOTA)
        return value_quota(
            path,
            horizon=asked.horizon,
            biomass=chosen.biomass,
            stock_sd=asked.stock_sd,
            findings=unused,
        )
    utility = aversion.one_utility(asked.ara, asked.rra)
    designs = _designs(asked.surveys, asked.survey_cv)
    seed = seed_of(chosen)
    for name, amount in (("--price", asked.price), ("--msy", asked.msy)):
        if amount is not None:
            check_range(name, amount, above=0, below=1e30)
    unused = unused_by(asked, SourceKind.DRAWS)
    if not designs:
        of_surveys = "survey_index", "catch", "process_sd"
        unused += unused_flags(vars(asked), of_surveys, "it needs --surveys")
    draws, plan = load(source, chosen, progress).with_warnings(*unused), None
    if designs:
        plan = survey_plan(
            draws, catch=asked.catch, index=asked.survey_index, process_sd=asked.process_sd
        )
    model = Equilibrium(draws, process_error=not chosen.no_process_error)
    valuation = _Valuation(asked.msy or median_msy(draws), asked.price)
    return _value(model, utility, valuation, plan, designs, seed, progress)


def _value(
    model: Equilibrium,
    utility: Utility,
    valuation: _Valuation,
    plan: Plan | None,
    designs: Sequence[Design],
    seed: int,
    progress: Progress,
) -> Value:
    draws, rule, rows = model.draws, tier1(model.draws), []
    share: float | None
    error: float | None
    try:
        perfect = perfect_information(model, utility)
        share, error, notes = perfect.value, perfect.mcse, perfect.findings
    except NoAnswer as reason:
        share, error = None, None
        notes = (Finding.warning("no_answer", f"No value at {utility}: {reason}."),)
    if plan and share is not None:
        choices = Choices(draws, utility, process_error=model.has_process_error)
        rows = list(_rows(SurveyStudy(plan, choices, seed=seed), designs, valuation, progress))
        notes += (*_known_exactly(plan), *(warning for row in rows for warning in row.findings))
    asked: dict[str, Any] = {utility.name: float(utility.aversion)}
    return Value(
        stock=draws.stock,
        perfect_information=share,
        perfect_information_mcse=error,
        buffer=rule.buffer,
        survey_plan=with_flags(plan.description) if plan else None,
        surveys=tuple(rows),
        model=model.name,
        includes=model.includes,
        source=draws.origin,
        draws=draws,
        findings=(*draws.findings, *rule.lasting_findings, *valuation.findings(), *notes),
        **asked | vars(valuation) | valuation.of(share),
    )


def _rows(
    study: SurveyStudy, designs: Sequence[Design], valuation: _Valuation, progress: Progress
) -> Iterator[SurveyRow]:
    for done, design in enumerate(designs):
        progress("Simulating surveys", done / len(designs))
        found = study.value(*design)
        yield SurveyRow(**vars(found), **valuation.of(found.gain))


def _designs(surveys: Numbers, survey_cv: Numbers) -> list[Design]:
    if surveys is None and survey_cv is None:
        return []
    counts = numbers("--surveys", DEFAULT_SURVEYS if surveys is None else surveys)
    cvs = numbers("--survey-cv", DEFAULT_CV if survey_cv is None else survey_cv)
    if (size := len(counts) * len(cvs)) > MOST_DESIGNS:
        raise InputError(
            f"{len(counts)} numbers of surveys × {len(cvs)} CVs make {size} cases, and the limit "
            f"is {MOST_DESIGNS}; shorten a list."
        )
    for count, cv in product(counts, cvs):
        check_design(count, cv)
    return [(int(count), cv) for cv, count in product(cvs, counts)]


def _known_exactly(plan: Plan) -> Iterator[Finding]:
    if not isinstance(plan, CatchPlan):
        return
    if fixed := [name for name in ("biomass", "status") if np.ptp(plan.draws[name]) == 0]:
        yield Finding.warning(
            "error_too_small",
            f"The surveys are valued as if today's {' and '.join(fixed)} were known exactly. "
            "A fit to catch and index would allow for that uncertainty.",
        )


def _quota_file(source: Source) -> Path | None:
    sources = as_list(source)
    if len(sources) == 1 and isinstance(sources[0], str | os.PathLike):
        return path if is_quota_file(path := locate(sources[0])) else None
    return None
