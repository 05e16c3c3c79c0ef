"""`melsy tier`: the North Pacific's tiers, each restated as a ratio, a P* and an aversion."""

from dataclasses import replace
from typing import Any

from decision.limits.true_ofl import OflIf
from melsy.calling import command
from melsy.commands.tier import by_age, crab, data_poor, first
from melsy.commands.tier.inputs import TierInputs
from melsy.commands.tier.scale import restated
from melsy.commands.tier.sea_lions import with_closure
from melsy.options import Options
from melsy.options.rules import TierOptions
from melsy.results.advise import Advice
from melsy.results.tier import TierAdvice
from melsy.sources import Source
from melsy.sources.loading import as_list
from melsy.sources.plausibility import (
    OTHER_UNITS,
    TYPED_RATE,
    TYPED_STATUS,
    rate_doubts,
    status_doubts,
)
from melsy.sources.readers.ages import AgeData
from melsy.sources.readers.recruits import Outcome, with_recruits
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice
from priors.findings import Finding, worst_first


@command(TierOptions)
def tier(
    number: int,
    source: Source = None,
    *,
    asked: TierOptions,
    flags: Options,
    progress: Progress = quiet,
) -> Advice | TierAdvice:
    given = vars(asked) | vars(flags) | {"out": None}
    inputs = _inputs(number, rule := str(given.pop("rule")), source, given)
    if number == 1 and inputs.rule != "1990":
        return first.advise_tier1(inputs, progress)
    has_ages = number == 3 or (number in (2, 4) and rule != "crab")
    data = _age_data(inputs) if has_ages else None
    if number == 1:
        advice = first.advise_1990(inputs, progress)
    else:
        advice, ofl_if = _advice(inputs, data)
        advice = _labelled(restated(advice, ofl_if, inputs, data), inputs)
    advice = _closed(advice, inputs, data)
    doubts = [] if number == 1 else _implausible(advice, inputs, data)
    warnings = tuple(worst_first((*doubts, *inputs.findings, *inputs.unused())))
    return replace(advice, notes=tuple(inputs.notes)).with_findings(warnings)


def _inputs(number: int, rule: str, source: Source, flags: dict[str, Any]) -> TierInputs:
    check_choice("rule", rule, ("current", "1996", "1990", "crab"))
    if rule == "crab" and number not in (3, 4):
        raise InputError(f"the tier is {number!r}; for crab it must be 3 or 4.")
    if number not in range(1, 7):
        raise InputError(f"the tier is {number!r}; it must be a whole number from 1 to 6.")
    if number > 1:
        source, *others = as_list(source) or [None]
        if others:
            raise InputError(f"there are {len(others) + 1} files; Tier {number} takes one.")
    return TierInputs(int(number), rule, source, flags)


def _age_data(inputs: TierInputs) -> AgeData | None:
    def outcome(reading: AgeData) -> Outcome:
        trial = inputs.trial()
        advice = _closed(_advice(trial, reading)[0], trial, reading)
        return advice.status, advice.max_abc

    if (data := by_age.age_data(inputs)) is None:
        return None
    data = with_recruits(data, inputs.options("recruits").recruits, outcome)
    inputs.findings += data.findings
    return data


def _closed(advice: TierAdvice, inputs: TierInputs, data: AgeData | None) -> TierAdvice:
    """The closure came after the two older rules, so under them a file cannot impose it."""
    if inputs.rule == "crab":
        return advice
    is_prey = inputs.rule == "current" and bool(data and data.sea_lion_prey)
    return with_closure(advice, inputs, is_prey)


def _advice(inputs: TierInputs, data: AgeData | None) -> tuple[TierAdvice, OflIf | None]:
    if inputs.rule == "crab":
        is_three = inputs.number == 3
        return crab.advise_crab3(inputs, data) if is_three else crab.advise_crab4(inputs), None
    if inputs.number < 5:
        return by_age.advise_by_age(inputs, data)
    return (data_poor.advise_tier5 if inputs.number == 5 else data_poor.advise_tier6)(inputs), None


def _implausible(advice: TierAdvice, inputs: TierInputs, data: AgeData | None) -> list[Finding]:
    cause = TYPED_STATUS if "status" in inputs.given else OTHER_UNITS
    is_typed = inputs.given.keys() & {"status", "spawning_biomass", "b40", "bmsy", "recruitment"}
    is_checked = data and data.recruitments is not None and not is_typed  # as the file was read
    found = [] if is_checked else status_doubts(advice.status, cause)
    return found + rate_doubts("F_OFL", advice.f_ofl, TYPED_RATE)


def _labelled(advice: TierAdvice, inputs: TierInputs) -> TierAdvice:
    return replace(
        advice,
        stock=inputs.get("name") or advice.stock,
        units=inputs.get("units", advice.units),
        advice_year=inputs.get("year"),
        source=inputs.origin,
    )
