"""Every rule that a stock's data allow, judged under its one posterior and yield curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from decision.advice.catalogue import RULES, CannotApply, ControlRule
from decision.advice.estimates import Estimates
from decision.advice.own_rule import Chosen
from decision.advice.targets import Targets
from decision.aversion.aversions import Implied, implied
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import yield_given_up
from decision.aversion.utility import CARA, Utility
from decision.limits.catch import why_no_tonnes
from decision.limits.rules import Rates, ramp
from decision.limits.true_ofl import level, true_ofl
from priors.findings import Finding, WithFindings

_MOST_F = 1e4  # stands for a rate that no catch equation can give


@dataclass(frozen=True)
class Judged(WithFindings):
    """One rule's limit (`f_ofl`, `ofl`) and target (`f_abc`, `abc`), after its own cut.

    `buffer_from_own_ofl` lies between those two catches, or rates where there are no tonnes.
    `p_star_ofl` is the chance that the target exceeds that rule's true OFL.

    `ara_of_buffer` and `yield_given_up_by_buffer` judge that buffer, as if it were held for ever.
    They leave out a cut that lowers limit and target alike, and count one that widens the buffer.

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
    ara_of_buffer: float | None
    ara_of_buffer_mcse: float | None
    yield_given_up_by_buffer: float
    findings: tuple[Finding, ...]


class Advised(NamedTuple):
    """A rule's limit and target: after its cut as `rates` and as `amounts`, and in `full` before.

    The amounts are in the units of the true OFL, and are catches if it `has_tonnes`.
    """

    rates: Rates
    amounts: Rates
    full: Rates
    has_tonnes: bool

    @property
    def rate_of_buffer(self) -> float:
        """The target, with the limit's own cut undone."""
        if not self.rates.f_ofl:
            return self.full.f_abc
        cut = 1 if self.rates.f_ofl == self.full.f_ofl else self.rates.f_ofl / self.full.f_ofl
        rate = self.rates.f_abc / cut
        return self.full.f_abc if np.isclose(rate, self.full.f_abc, rtol=1e-9, atol=0) else rate


def compare(
    stock: Targets, utility: Utility, more: Sequence[Chosen] = ()
) -> tuple[list[Judged], list[Finding]]:
    """A row for each usual rule and for each of `more`, and why any usual rule has none."""
    known, rows, left_out = Estimates.of(stock), list[Judged](), list[Finding]()
    usual = [rule for rule in RULES.values() if rule.usual]
    (best,) = stock.best([utility])
    if best.f_target is not None:
        place = sum(not rule.is_policy for rule in usual)
        usual.insert(place, _best(f"Best at {utility}", best.f_target, best.findings))
    asked = [choose(known) for choose in more]
    for rule in (*usual, *(rule for rule in asked if rule not in usual)):
        try:
            rows.append(judged(stock, known, rule))
        except CannotApply as reason:
            left_out.append(Finding.warning("no_answer", f"{rule.title} is left out: {reason}"))
    return rows, [*(best.findings if best.f_target is None else ()), *left_out]


def advised(stock: Targets, known: Estimates, rule: ControlRule) -> Advised:
    now, full = rule.function(rule.status(known), known), rule.function(*known.healthy)
    if rule.is_policy:
        rates, full = (Rates(*(stock.rate_for(float(x)) for x in pair)) for pair in (now, full))
        return Advised(rates, Rates(*map(float, now)), full, stock.has_tonnes)
    rates, full = Rates(*map(float, now)), Rates(*map(float, full))
    amounts = Rates(*(stock.amount(min(rate, _MOST_F)) for rate in rates))
    reason = why_no_tonnes(stock.draws, rates.f_abc if rule.slope is level else rates.f_ofl)
    return Advised(rates, amounts, full, reason is None)


def implied_ara(model: Equilibrium, rate: float, influence: object = 0.0) -> Implied:
    if 0 < rate < np.inf:
        return implied(model, rate, influence=influence, kinds=(CARA,))
    reason = Finding.warning(
        "no_answer",
        f"No ara makes it best {'to take the whole stock' if rate else 'not to fish at all'}.",
    )
    return Implied(model=model.name, includes=model.includes).with_warnings(reason)


def judged(stock: Targets, known: Estimates, rule: ControlRule) -> Judged:
    model, one = stock.model, advised(stock, known, rule)
    (ofl, abc), rate = one.amounts, one.full.f_abc
    influence = rule.influence(model) if rule.influence else 0.0
    aversion = of_buffer = implied_ara(model, rate, influence)
    if one.rate_of_buffer != rate:
        of_buffer = implied_ara(model, one.rate_of_buffer, influence)
    truth = stock.ofl if rule.slope is ramp else true_ofl(stock.draws, rule.slope)
    return Judged(
        rule=rule.title,
        f_full=rate,
        f_ofl=one.rates.f_ofl,
        f_abc=one.rates.f_abc,
        ofl=ofl if one.has_tonnes else None,
        abc=abc if one.has_tonnes else None,
        buffer=1 - rate / model.limit,
        buffer_from_own_ofl=1 - abc / ofl if ofl else None,
        p_star=model.p_star(rate),
        p_star_ofl=truth.p_star(abc),
        ara=aversion.ara,
        ara_mcse=aversion.ara_mcse if rule.influence else None,
        yield_given_up=yield_given_up(model, rate, stock.neutral),
        ara_of_buffer=of_buffer.ara,
        ara_of_buffer_mcse=of_buffer.ara_mcse if rule.influence else None,
        yield_given_up_by_buffer=yield_given_up(model, one.rate_of_buffer, stock.neutral),
        findings=(*rule.findings(known), *of_buffer.findings, *why_no_ara(aversion, of_buffer)),
    )


def why_no_ara(before_cut: Implied, of_buffer: Implied) -> list[Finding]:
    """The ara before the cut is only in the JSON, where a null needs its reason."""
    if before_cut is of_buffer or before_cut.ara is not None:
        return []
    return [
        Finding.note("no_answer", f"Before the cut for a low status: {reason}")
        for reason in before_cut.findings
    ]


def _best(title: str, rate: float, findings: tuple[Finding, ...]) -> ControlRule:
    """Tier 1's limit and cut, with the best rate as its target, even where that is higher."""

    def function(status: Any, stock: Estimates) -> Rates:
        return Rates(ramp(status) * stock.f_ofl, ramp(status) * rate)

    return ControlRule(title, function, ramp, findings=lambda _: findings)
