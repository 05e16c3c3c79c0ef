"""Every rule that a stock's data allow, judged under its one posterior and yield curve."""

from dataclasses import dataclass
from typing import NamedTuple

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

_FLAT = "Flat 25%"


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


class _Advised(NamedTuple):
    """A rule's rate at a healthy status, its rate at this stock's, and its catch if known."""

    full: float
    cut: float
    abc: float | None


def compare(model: Equilibrium, tier1: Tier1, utility: Utility) -> tuple[list[Judged], list[str]]:
    """A row for each rule, and why any rule has none."""
    draws, notes = model.draws, list[str]()
    has_ofl = "ofl" in draws or not why_no_tonnes(draws, tier1.fmsy.arithmetic)
    ofl = found if has_ofl and (found := SampledOFL.of(draws)).ofl > 0 else None
    rules = _rate_rules(model, tier1, utility, notes)
    advised = {name: _by_rate(rule, draws, tier1) for name, rule in rules.items()}
    advised |= _by_p_star(draws, tier1, ofl)
    # A rate that was itself estimated from these draws shares their error.
    influences = {"Tier 1": model.harmonic_influence, "Tier 5": 0.0, _FLAT: model.limit_influence}
    neutral, rows = best_rate(model, NEUTRAL), []
    for name, (full, cut, abc) in advised.items():
        aversion = implied_ara(model, full, influences.get(name, model.limit_influence))
        rows.append(
            Judged(
                rule=name,
                f_full=full,
                f_abc=cut,
                abc=abc,
                buffer=1 - full / model.limit,
                p_star=model.p_star(full),
                p_star_ofl=ofl.p_star(abc) if ofl and abc is not None else None,
                ara=aversion.ara,
                ara_mcse=aversion.ara_mcse if name in influences else None,
                yield_given_up=yield_given_up(model, full, neutral),
                warnings=aversion.warnings,
            )
        )
    return rows, notes


def implied_ara(model: Equilibrium, rate: float, influence: object = 0.0) -> Implied:
    if rate > 0:
        return implied(model, rate, influence=influence, kinds=(CARA,))
    reason = "No ara makes it best not to fish at all."
    return Implied(model=model.name, includes=model.includes, warnings=(reason,))


def rate_for_catch(draws: Draws, ofl: SampledOFL, catch: float) -> float:
    """By biomass; or, beside a source's own OFL, in proportion to that and the median F_MSY."""
    if "ofl" in draws:
        return float(catch / ofl.ofl * draws.quantile(draws["fmsy"], 0.5))
    return rate_for_share(draws, catch / np.exp(draws.mean(np.log(draws["biomass"]))))


def _rate_rules(
    model: Equilibrium, tier1: Tier1, utility: Utility, notes: list[str]
) -> dict[str, Ramp]:
    draws, rules = model.draws, {"Tier 1": tier1.rule}
    if (mortality := draws.natural_mortality) is None:
        notes.append("Tier 5 is left out: it needs --natural-mortality.")
    elif np.isfinite(rate := rate_for_share(draws, tier5(mortality).target)):
        rules["Tier 5"] = Ramp(rate, rate, alpha=None)
    rules[_FLAT] = Ramp(model.limit, DATA_POOR_RATIO * model.limit)
    try:
        rules[f"Best at {utility}"] = Ramp(best := best_rate(model, utility), best)
    except NoAnswer as reason:
        notes.append(f"No optimum at {utility}: {reason}.")
    return rules


def _by_rate(rule: Ramp, draws: Draws, tier1: Tier1) -> _Advised:
    full, cut = rule(_statuses(tier1.status)).f_abc.tolist()
    has_tonnes = not why_no_tonnes(draws, max(cut, tier1.f_ofl))
    return _Advised(full, cut, share_caught(draws, cut) * tier1.biomass if has_tonnes else None)


def _by_p_star(draws: Draws, tier1: Tier1, ofl: SampledOFL | None) -> dict[str, _Advised]:
    """From the distribution of the OFL; or, where there are no tonnes, from that of F_MSY."""
    belief = ofl or SampledOFL(draws, draws["fmsy"])
    # The 40-10 rule looks at depletion, not at B/B_MSY.
    to_pacific = np.exp(log_depletion_at_msy(draws.shape)) / PACIFIC_RULES["40-10"][0]
    pacific_status = None if tier1.status is None else tier1.status * to_pacific
    targets = {
        "Mid-Atlantic P*": MidAtlantic(belief)(_statuses(tier1.status)).f_abc.tolist(),
        "Pacific P*": Pacific(pacific_ofl(belief.ofl))(_statuses(pacific_status)).f_abc.tolist(),
    }
    if ofl is None:
        return {name: _Advised(full, cut, None) for name, (full, cut) in targets.items()}
    return {
        name: _Advised(rate_for_catch(draws, ofl, full), rate_for_catch(draws, ofl, cut), cut)
        for name, (full, cut) in targets.items()
    }


def _statuses(status: float | None) -> np.ndarray:
    """A healthy status, and this stock's."""
    return np.ones(2) if status is None else np.array([max(status, 1), status])
