"""Every rule that a stock's data allow, judged under its one posterior and yield curve."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from decision import policies
from decision.aversions import Implied, implied
from decision.catch import rate_for_share, why_no_tonnes
from decision.equilibrium import Equilibrium
from decision.optima import yield_given_up
from decision.p_star import SampledOFL
from decision.policies import MidAtlantic, Pacific, pacific_ofl
from decision.targets import Targets
from decision.tiers.groundfish import DATA_POOR_RATIO, tier5
from decision.true_ofl import level, true_ofl
from decision.utility import CARA, Utility


@dataclass(frozen=True)
class Judged:
    """One rule's limit (`f_ofl`, `ofl`) and target (`f_abc`, `abc`), after its own cut.

    `buffer_from_own_ofl` lies between those two catches, or rates where there are no tonnes.
    `p_star_ofl` is the chance that the target exceeds that rule's true OFL.

    The rest judge `f_full`, the target before the cut. `buffer` is from Tier 1's full F_OFL, and
    `p_star` is the chance that F_MSY is lower.
    """

    rule: str
    f_full: float
    f_ofl: float
    f_abc: float
    ofl: float | None
    abc: float | None
    buffer: float
    buffer_from_own_ofl: float | None
    p_star: float
    p_star_ofl: float
    ara: float | None
    ara_mcse: float | None
    yield_given_up: float
    warnings: tuple[str, ...]


class _Advised(NamedTuple):
    """`ofl` and `abc` are in the units of `truth`. `influence` is None where it is not known."""

    rule: str
    full_rate: float
    ofl: float
    abc: float
    truth: SampledOFL
    has_tonnes: bool
    influence: Any = None
    warnings: tuple[str, ...] = ()


def compare(stock: Targets, utility: Utility) -> tuple[list[Judged], list[str]]:
    """A row for each rule, and why any rule has none."""
    left_out, at_fmsy = list[str](), true_ofl(stock.draws, level)
    first, *others = _on_tier1_limit(stock, utility, left_out)
    advised = [first, *_tier5(stock, at_fmsy, left_out), *others]
    if at_fmsy.ofl > 0:
        advised += [_mid_atlantic(stock, at_fmsy), _pacific(stock, at_fmsy)]
    advised.append(_ices(stock, at_fmsy))
    return [_judged(stock, one) for one in advised], left_out


def implied_ara(model: Equilibrium, rate: float, influence: object = 0.0) -> Implied:
    if 0 < rate < np.inf:
        return implied(model, rate, influence=influence, kinds=(CARA,))
    reason = f"No ara makes it best {'to take the whole stock' if rate else 'not to fish at all'}."
    return Implied(model=model.name, includes=model.includes, warnings=(reason,))


def _judged(stock: Targets, one: _Advised) -> Judged:
    model, is_known = stock.model, one.influence is not None
    aversion = implied_ara(model, one.full_rate, one.influence if is_known else 0.0)
    return Judged(
        rule=one.rule,
        f_full=one.full_rate,
        f_ofl=stock.rate_for(one.ofl),
        f_abc=stock.rate_for(one.abc),
        ofl=one.ofl if one.has_tonnes else None,
        abc=one.abc if one.has_tonnes else None,
        buffer=1 - one.full_rate / model.limit,
        buffer_from_own_ofl=1 - one.abc / one.ofl if one.ofl else None,
        p_star=model.p_star(one.full_rate),
        p_star_ofl=one.truth.p_star(one.abc),
        ara=aversion.ara,
        ara_mcse=aversion.ara_mcse if is_known else None,
        yield_given_up=yield_given_up(model, one.full_rate, stock.neutral),
        warnings=(*one.warnings, *aversion.warnings),
    )


def _on_tier1_limit(stock: Targets, utility: Utility, left_out: list[str]) -> Iterator[_Advised]:
    """A rate that was itself estimated from these draws shares their error."""
    model, rule = stock.model, stock.rule

    def advised(name: str, rate: float, *more: Any) -> _Advised:
        amounts = stock.amount(rule.f_ofl), stock.amount(rate * rule.cut)
        return _Advised(name, rate, *amounts, stock.ofl, rule.ofl is not None, *more)

    yield advised("Tier 1", min(model.harmonic, model.limit), model.harmonic_influence)
    yield advised("Flat 25%", DATA_POOR_RATIO * model.limit, model.limit_influence)
    (best,) = stock.best([utility])
    if best.f_target is None:
        left_out += best.warnings
    else:
        yield advised(f"Best at {utility}", best.f_target, None, best.warnings)


def _tier5(stock: Targets, at_fmsy: SampledOFL, left_out: list[str]) -> Iterator[_Advised]:
    """M stands for F_MSY, so the true OFL is the catch at F_MSY."""
    if (mortality := stock.draws.natural_mortality) is None:
        left_out.append("Tier 5 is left out: it needs --natural-mortality.")
        return
    limit, target = (rate_for_share(stock.draws, float(share)) for share in tier5(mortality)(1))
    if np.isfinite(target):
        amounts = stock.amount(min(limit, 1e4)), stock.amount(target)
        yield _Advised(
            "Tier 5", target, *amounts, at_fmsy, not why_no_tonnes(stock.draws, target), 0.0
        )


def _mid_atlantic(stock: Targets, at_fmsy: SampledOFL) -> _Advised:
    rule, status = MidAtlantic(at_fmsy), 1 if stock.rule.status is None else stock.rule.status
    full, abc = (float(rule(x).f_abc) for x in (max(status, 1), status))
    figures = stock.rate_for(full), at_fmsy.ofl, abc
    return _Advised("Mid-Atlantic P*", *figures, at_fmsy, stock.has_tonnes)


def _pacific(stock: Targets, at_fmsy: SampledOFL) -> _Advised:
    rule, left = Pacific(pacific_ofl(at_fmsy.ofl)), policies.depletion(stock.draws)
    full, abc = (rule.at_depletion(x)[0] for x in (1, 1 if left is None else left))
    return _Advised("Pacific P*", stock.rate_for(full), at_fmsy.ofl, abc, at_fmsy, stock.has_tonnes)


def _ices(stock: Targets, at_fmsy: SampledOFL) -> _Advised:
    truth = true_ofl(stock.draws, policies.ices_slope)
    full, abc = (float(belief.abc(policies.ICES_P_STAR)) for belief in (at_fmsy, truth))
    return _Advised("ICES 35%", stock.rate_for(full), truth.ofl, abc, truth, stock.has_tonnes)
