"""Groundfish Tiers 5 and 6, and the allowable incidental catch."""

import math
from dataclasses import replace
from statistics import fmean

from decision.limits.tiers import groundfish
from melsy.commands.tier.inputs import TierInputs
from melsy.commands.tier.yearly import in_years, read_yearly, spans
from melsy.options import numbers
from melsy.results.tier import TierAdvice
from melsy.sources.paths import locate
from melsy.sources.readers.programs.random_effects import (
    is_random_effects_file,
    read_random_effects,
)
from melsy.sources.readers.surveys import SURVEY_COLUMNS, read_surveys
from posteriors.arrays import Floats, Ints
from posteriors.random_walk import smooth
from priors.errors import check_range, located
from priors.findings import Finding

_TIER_6_YEARS = range(1978, 1996)
_FIRST_YEAR_OF_1990 = 1977


def advise_tier5(inputs: TierInputs) -> TierAdvice:
    advice = TierAdvice(stock=inputs.stock, tier="5", rule=inputs.rule)
    if inputs.source is None:
        lacks = "" if "biomass" in inputs.given else "--biomass, a table of surveys"
        mortality, biomass = inputs.need("natural_mortality", "biomass", instead=lacks)
    else:
        (mortality,) = inputs.need("natural_mortality")
        is_report = inputs.path and is_random_effects_file(locate(inputs.path))
        advice = (_with_report if is_report else _with_surveys)(advice, inputs)
        biomass = advice.biomass
    rule = (groundfish.fallback_of_1990 if inputs.rule == "1990" else groundfish.tier5)(mortality)
    if mortality >= 1:
        inputs.findings.append(
            Finding.warning(
                "odd_input", f"At an M of {mortality:g}, the OFL is all the biomass or more."
            )
        )
    inputs.notes.append("Catch is the rate times biomass, in the biomass's units.")
    advice = replace(advice, f_ofl=rule.limit, f_abc=rule.target, ratio=rule.target / rule.limit)
    advice = replace(advice, ofl=rule.limit * biomass, max_abc=rule.target * biomass)
    return _with_incidental(replace(advice, biomass=biomass), inputs, rule.limit * biomass, [])


def advise_tier6(inputs: TierInputs) -> TierAdvice:
    mean, recent = _catches(inputs)
    version = groundfish.fallback_of_1990 if inputs.rule == "1990" else groundfish.tier6
    rule, ratio = version(mean), version(1.0).target
    inputs.notes.append("Tier 6 has no fishing rates, so its ratio is of catches.")
    advice = TierAdvice(
        stock=inputs.stock, tier="6", rule=inputs.rule, ofl=mean, max_abc=rule.target, ratio=ratio
    )
    return _with_incidental(advice, inputs, mean, recent)


def _with_surveys(advice: TierAdvice, inputs: TierInputs) -> TierAdvice:
    table = inputs.table(SURVEY_COLUMNS)
    strata, notes = read_surveys(table, inputs.get("group"))
    with located(table.name):
        walk = smooth(strata)
    inputs.findings += (*notes, *walk.findings)
    summed = f", summed over {len(strata)} strata" if len(strata) > 1 else ""
    inputs.notes.append(f"Biomass is the random walk's estimate for {walk.years[-1]}{summed}.")
    advice = replace(advice, process_sd=float(walk.process_sd))
    return _with_path(advice, walk.years, walk.biomass, walk.cv)


def _with_report(advice: TierAdvice, inputs: TierInputs) -> TierAdvice:
    assert inputs.path is not None
    own = read_random_effects(inputs.path)
    inputs.notes.append(f"Biomass is the file's own estimate (biomA) for {own.years[-1]}.")
    return _with_path(advice, own.years, own.biomass, own.cv)


def _with_path(advice: TierAdvice, years: Ints, biomass: Floats, cvs: Floats) -> TierAdvice:
    rows = [
        {"year": int(year), "biomass": float(size), "cv": float(cv)}
        for year, size, cv in zip(years, biomass, cvs, strict=True)
    ]
    return replace(advice, smoothed=rows, **rows[-1])  # type: ignore[arg-type]


def _catches(inputs: TierInputs) -> tuple[float, list[float]]:
    """The mean catch, and the catches of the table's last three years."""
    if inputs.source is None:
        return float(inputs.need("mean_catch", instead="it, a table of year and catch")[0]), []
    name, catches = read_yearly(inputs, "catch")
    last = max(catches)
    since = range(_FIRST_YEAR_OF_1990, max(last, _FIRST_YEAR_OF_1990) + 1)
    years = inputs.years() or (since if inputs.rule == "1990" else _TIER_6_YEARS)
    mean = fmean(in_years(name, "catch", catches, years))
    inputs.notes.append(f"The OFL is the mean catch of {spans(years)}.")
    recent = [catches.get(year, math.nan) for year in range(last - 2, last + 1)]
    return mean, [] if any(map(math.isnan, recent)) else recent


def _with_incidental(
    advice: TierAdvice, inputs: TierInputs, allowable: float, recent: list[float]
) -> TierAdvice:
    if (stated := inputs.get("recent_catch")) is not None:
        name = "--recent-catch"
        recent = [check_range(name, catch, at_least=0) for catch in numbers(name, stated)]
    due = groundfish.review_due(recent, allowable)
    known = due or len(recent) >= 3
    verdict = f"On the last three catches, {'one is' if due else 'none is'} due."
    inputs.notes.append(
        "An ecosystem component that exceeds its allowable incidental catch more than once in "
        f"three years needs a review. {verdict if known else 'Give three with --recent-catch.'}"
    )
    return replace(advice, allowable_incidental_catch=allowable, review_due=due if known else None)
