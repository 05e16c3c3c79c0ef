"""Every rule that a stock's data allow, judged under its one posterior and yield curve."""

from dataclasses import dataclass

import numpy as np

from decision.aversions import Implied, implied
from decision.catch import rate_for_share, share_caught, why_no_tonnes
from decision.equilibrium import Equilibrium
from decision.optima import NoAnswer, best_rate, yield_given_up
from decision.p_star import SampledOFL
from decision.policies import PACIFIC_RULES, MidAtlantic, Pacific, pacific_ofl
from decision.rules import Ramp
from decision.tier_one import Tier1
from decision.tiers.groundfish import DATA_POOR_RATIO, tier5
from decision.utility import CARA, NEUTRAL, Utility
from posteriors.draws import Draws
from posteriors.shapes import log_depletion_at_msy


@dataclass(frozen=True)
class Judged:
    """`f_abc` and `abc` are this year's, after the rule's own cut for a low status.

    The rest judge `f_full`, its rate before that cut. `buffer` is from Tier 1's F_OFL, and
    `p_star` is the chance that F_MSY is lower. `p_star_ofl` is the chance that `abc` exceeds
    this year's catch at F_MSY.
    """

    rule: str
    f_full: float
    f_abc: float
    abc: float | None
    buffer: float
    p_star: float
    p_star_ofl: float | None
    ara: float | None
    ara_mcse: float | None
    yield_given_up: float
    warnings: tuple[str, ...]


def compare(model: Equilibrium, tier1: Tier1, utility: Utility) -> tuple[list[Judged], list[str]]:
    """A row for each rule, and why any rule has none."""
    draws, notes = model.draws, list[str]()
    biomass = None if why_no_tonnes(draws, tier1.f_ofl) else tier1.biomass
    ofl = (
        SampledOFL(draws, share_caught(draws, draws["fmsy"]) * draws["biomass"])
        if biomass
        else None
    )
    neutral, rows = best_rate(model, NEUTRAL), []
    for name, full, cut in _rates(model, tier1, utility, ofl, notes):
        influence = model.harmonic_influence if name == "Tier 1" else model.limit_influence
        found = implied_ara(model, full, 0.0 if name == "Tier 5" else influence)
        abc = float(share_caught(draws, cut) * biomass) if biomass else None
        rows.append(
            Judged(
                rule=name,
                f_full=full,
                f_abc=cut,
                abc=abc,
                buffer=1 - full / model.limit,
                p_star=model.p_star(full),
                p_star_ofl=ofl.p_star(abc) if ofl and abc is not None else None,
                ara=found.ara,
                ara_mcse=found.ara_mcse if name.startswith(("Tier", "Flat")) else None,
                yield_given_up=yield_given_up(model, full, neutral),
                warnings=found.warnings,
            )
        )
    return rows, notes


def implied_ara(model: Equilibrium, rate: float, influence: object = 0.0) -> Implied:
    if rate > 0:
        return implied(model, rate, influence=influence, kinds=(CARA,))
    reason = "No ara makes it best not to fish at all."
    return Implied(model=model.name, includes=model.includes, warnings=(reason,))


def _rates(
    model: Equilibrium, tier1: Tier1, utility: Utility, ofl: SampledOFL | None, notes: list[str]
) -> list[tuple[str, float, float]]:
    """Each rule's name, its rate at a healthy status, and its rate at this stock's."""
    draws, limit = model.draws, model.limit
    status = 1.0 if tier1.status is None else tier1.status
    both = np.array([max(status, 1), status])
    rates = {"Tier 1": tier1.rule(both).f_abc}
    if (mortality := draws.natural_mortality) is None:
        notes.append("Tier 5 is left out: it needs --natural-mortality.")
    elif np.isfinite(rate := rate_for_share(draws, tier5(mortality).target)):
        rates["Tier 5"] = (rate, rate)

    belief = ofl or SampledOFL(draws, draws["fmsy"])
    for name, targets in {
        "Mid-Atlantic P*": MidAtlantic(belief)(both).f_abc,
        "Pacific P*": Pacific(pacific_ofl(belief.ofl))(
            _pacific_statuses(draws, tier1.status)
        ).f_abc,
    }.items():
        in_tonnes = ofl is not None
        rates[name] = [
            rate_for_share(draws, x / tier1.biomass) if in_tonnes else x for x in targets
        ]

    rates["Flat 25%"] = Ramp(limit, DATA_POOR_RATIO * limit)(both).f_abc
    try:
        best = best_rate(model, utility)
        rates[f"Best at {utility}"] = Ramp(best, best)(both).f_abc
    except NoAnswer as reason:
        notes.append(f"No optimum at {utility}: {reason}.")
    return [(name, float(full), float(cut)) for name, (full, cut) in rates.items()]


def _pacific_statuses(draws: Draws, status: float | None) -> np.ndarray:
    """The 40-10 rule looks at depletion, not at B/B_MSY."""
    if status is None:
        return np.ones(2)
    depletion = status * np.exp(log_depletion_at_msy(draws.shape))
    return np.array([1, depletion / PACIFIC_RULES["40-10"][0]])
