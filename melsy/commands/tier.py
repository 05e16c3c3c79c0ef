"""`melsy tier`: the North Pacific's tiers, each restated as a ratio, a P* and an aversion."""

from dataclasses import replace
from typing import Any, Literal

from melsy.commands.advise import Advice
from melsy.readers.ages import AgeData
from melsy.sources import Source
from melsy.sources.loading import as_list
from melsy.tiers import by_age, crab, data_poor, first
from melsy.tiers.inputs import Inputs
from melsy.tiers.result import TierAdvice
from melsy.tiers.scale import restated
from melsy.tiers.sea_lions import with_closure
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice

RuleName = Literal["current", "1996", "1990", "crab"]


def tier(
    number: int,
    source: Source = None,
    *,
    rule: RuleName | int = "current",
    progress: Progress = quiet,
    **flags: Any,
) -> Advice | TierAdvice:
    """The limit and target of Tier `number`, from `source`, from `flags`, or from both.

    `flags` are the command line's, such as `natural_mortality=0.09` or `years="1997-2007"`.
    Tier 1 is `advise`. `rule` picks the 1996 proposal, the 1990 rule or the crab tiers.
    """
    inputs = _inputs(number, str(rule), source, flags)
    if number == 1 and inputs.rule != "1990":
        return first.advise_tier1(inputs, progress)
    has_ages = number == 3 or (number in (2, 4) and rule != "crab")
    data = by_age.age_data(inputs) if has_ages else None
    if number == 1:
        advice = first.advise_1990(inputs, progress)
    else:
        advice = restated(_advice(inputs, data), inputs, data)
    if rule != "crab":  # the closure came after the two older rules, so a file cannot impose it
        advice = with_closure(
            advice, inputs, rule == "current" and bool(data and data.sea_lion_prey)
        )
    warnings = (*inputs.warnings, *inputs.unused())
    return replace(advice, notes=tuple(inputs.notes), warnings=warnings)


def _inputs(number: int, rule: str, source: Source, flags: dict[str, Any]) -> Inputs:
    check_choice("rule", rule, ("current", "1996", "1990", "crab"))
    if rule == "crab" and number not in (3, 4):
        raise InputError(f"the tier is {number!r}; for crab it must be 3 or 4.")
    if number not in range(1, 7):
        raise InputError(f"the tier is {number!r}; it must be a whole number from 1 to 6.")
    if number > 1:
        source, *others = as_list(source) or [None]
        if others:
            raise InputError(f"there are {len(others) + 1} files; Tier {number} takes one.")
    return Inputs(int(number), rule, source, flags)


def _advice(inputs: Inputs, data: AgeData | None) -> TierAdvice:
    if inputs.rule == "crab":
        return crab.advise_crab3(inputs, data) if inputs.number == 3 else crab.advise_crab4(inputs)
    if inputs.number < 5:
        return by_age.advise_by_age(inputs, data)
    return (data_poor.advise_tier5 if inputs.number == 5 else data_poor.advise_tier6)(inputs)
