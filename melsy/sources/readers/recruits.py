"""Whether a two-sex projection file lists female recruits or all. The file does not say."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from decision.limits.tiers import groundfish
from melsy.sources.plausibility import recruits_in_other_units, status_doubts
from melsy.sources.readers.ages import AgeData
from priors.errors import InputError
from priors.findings import Finding

Outcome = tuple[float | None, float | None]  # a status and a max ABC
_PER_FEMALE = {"female": 1, "both": 2}
_WORDS = {"female": "female", "both": "of both sexes"}
_COHORTS, _FEWEST_COHORTS, _LONGEST_LAG = 5, 4, 10
_ROUNDING = 1.05
_MOST_FISHING = 2.5  # times the file's five-year mean F, in any one year
_LIGHTLY_FISHED, _FEWEST_LIGHTLY_FISHED = 1.6, 3  # more fishing than this could hide a factor of 2


def tier3_outcome(data: AgeData) -> Outcome:
    """By the file alone."""
    ages = data.schedule
    try:
        rule = groundfish.tier3(ages.rate_at(0.4), ages.rate_at(0.35))
    except InputError:
        return None, None  # a command that needs these rates says why there are none
    assert data.recruitments is not None
    b40 = groundfish.SPR["f40"] * ages.unfished(float(data.recruitments.mean()))
    status = groundfish.status_after_fishing(rule, ages.spawning_biomass, b40)
    return status, ages.catch(float(rule(status).f_abc))


def with_recruits(
    data: AgeData, stated: str | None, outcome: Callable[[AgeData], Outcome] = tier3_outcome
) -> AgeData:
    """The same stock, with recruits of both sexes. `outcome` says what a reading leads to."""
    if data.recruitments is None or len(data.schedule.mortality) == 1:
        said = [
            Finding.warning(
                "unused_option",
                "--recruits was not used: it is for a projection-model file with two sexes.",
            )
        ]
        said = said if stated else []
    else:
        shown = shown_by_cohorts(data)
        doubled = replace(data, recruitments=2 * data.recruitments)
        if reading := stated or shown:
            said = [_how_settled(data.name, reading, stated, shown)]
        else:
            said = [_unsettled(data.name, outcome(data), outcome(doubled))]
        data = doubled if reading == "female" else data
    return replace(data, findings=(*_unit_doubts(data), *data.findings, *said))


def shown_by_cohorts(data: AgeData) -> str | None:
    """The one reading under which the last recruitments are cohorts in the numbers at age."""
    lags = range(_LONGEST_LAG + 1)  # the last few recruitments are often left out
    fitting = [k for k, times in _PER_FEMALE.items() if any(_fits(data, times, x) for x in lags)]
    return fitting[0] if len(fitting) == 1 else None


def _fits(data: AgeData, per_female: int, lag: int) -> bool:
    """Each cohort's females, carried back by M, are its recruits less what fishing could take."""
    ages = data.schedule
    assert data.recruitments is not None
    count = min(_COHORTS, data.recruitments.size, ages.females.size - 1 - lag)  # no plus group
    if count < _FEWEST_COHORTS:
        return False
    fishing = _MOST_FISHING * data.recent_f * ages.selectivity.sum(axis=0)[0]
    natural, fished = (
        np.exp(-np.r_[0, np.cumsum(rates)][lag : lag + count])
        for rates in (ages.mortality[0], fishing)
    )
    unfished = np.flip(data.recruitments)[:count] / per_female * natural
    found = ages.females[lag : lag + count]
    within = (found <= unfished * _ROUNDING) & (found >= unfished * fished / _ROUNDING)
    is_telling = (fished * _LIGHTLY_FISHED >= 1) & (found > 0)
    return bool(within.all() and is_telling.sum() >= _FEWEST_LIGHTLY_FISHED)


def _how_settled(name: str, reading: str, stated: str | None, shown: str | None) -> Finding:
    taken = f"{name}: its recruits were taken to be {_WORDS[reading]}"
    if shown and shown != reading:
        return Finding.serious(
            "odd_input",
            f"{taken}, as --recruits says, but the same cohorts' numbers at age show them to be "
            f"{_WORDS[shown]}. B40 is then out by a factor of 2: check the flag.",
        )
    why = "--recruits says" if stated else "the same cohorts' numbers at age show"
    return Finding.note("as_read", f"{taken}, as {why}.")


def _unsettled(name: str, taken: Outcome, other: Outcome) -> Finding:
    doubt = (
        f"{name}: its recruits were taken to be of both sexes, but may be female: its numbers at "
        "age do not settle it."
    )
    mend = "Say which with --recruits female or --recruits both."
    status = f" the status is {other[0]:,.3g}, and" if other[0] and other[0] < 1000 else ""
    if other[1] is None or taken[1] is None:
        return Finding.warning(
            "guess", f"{doubt} If they are female, B40 is twice as large. {mend}"
        )
    if np.isclose(other[1], taken[1], rtol=1e-9, atol=0):
        return Finding.warning(
            "guess", f"{doubt} If they are female,{status} max ABC is still {other[1]:,.6g}. {mend}"
        )
    return Finding.serious(
        "guess",
        f"{doubt} If they are female,{status} max ABC is {other[1]:,.6g}, not {taken[1]:,.6g}. "
        f"{mend}",
    )


def _unit_doubts(data: AgeData) -> list[Finding]:
    if data.recruitments is None or data.schedule.numbers is None:
        return []
    sizes = float(data.recruitments.mean()), float(data.schedule.numbers[:, 0].sum())
    return status_doubts(tier3_outcome(data)[0], recruits_in_other_units(data.name, *sizes))
