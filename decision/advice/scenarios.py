"""Catch scenarios: what each catch in the advice year risks, then and later."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from decision.advice.catalogue import ControlRule
from decision.advice.comparison import advised
from decision.advice.estimates import Estimates
from decision.advice.targets import Target, Targets
from decision.limits.standing import last_catch
from decision.projections.projection import Projection, typical_status
from posteriors.arrays import Floats

YEARS = 5


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One catch, at the rate `f`. `change` is from the last catch. Statuses are geometric means.

    The figures that end in `later` follow that same catch in every year. A draw that has
    collapsed counts in every chance, and as a status of 0.001 in those means.
    """

    basis: str
    catch: float | None
    f: float | None
    change: float | None
    p_star: float | None
    status_next: float | None = None
    status_next_interval: tuple[float, float] | None = None
    chance_below_bmsy: float | None = None
    chance_below_half_bmsy: float | None = None
    status_later: float | None = None
    chance_below_bmsy_later: float | None = None
    chance_below_half_bmsy_later: float | None = None
    chance_collapsed_later: float | None = None
    chance_collapsed_next: float = field(default=0.0, metadata={"json": False})


class CatchOption(NamedTuple):
    """A source with no tonnes has only rates; a stated catch, no rate of its own."""

    basis: str
    catch: float | None
    rate: float | None = None


def usual_choices(stock: Targets, best: Target | None, best_basis: str) -> Iterator[CatchOption]:
    rule = stock.rule
    yield CatchOption("no catch", None if rule.ofl is None else 0.0, 0.0)
    if (last := last_catch(stock.draws)) is not None:
        yield CatchOption("last catch", last)
    yield CatchOption("max ABC", rule.max_abc, rule.f_abc)
    yield CatchOption("OFL", rule.ofl, rule.f_ofl)
    if best is not None and best.f_after_cut is not None:
        yield CatchOption(best_basis, best.catch, best.f_after_cut)


def at_fixed_rates(stock: Targets, known: Estimates) -> Iterator[CatchOption]:
    """The median catch at F_MSY, with no cut; and at the present F, where that is known."""
    forecast = known.forecast
    if not stock.has_tonnes:
        yield CatchOption("F_MSY", None, known.fmsy)
        return
    yield CatchOption("F_MSY", float(forecast.median(1.0)))
    if forecast.present is not None:
        yield CatchOption("present F", float(forecast.median(forecast.present)))


def under_rule(stock: Targets, known: Estimates, rule: ControlRule) -> CatchOption:
    one = advised(stock, known, rule)
    if one.has_tonnes:
        return CatchOption(rule.title, one.amounts.f_abc)
    return CatchOption(rule.title, None, one.rates.f_abc)


def within_step(choices: Sequence[CatchOption], last: float, most: float) -> Iterator[CatchOption]:
    """Those that move further than the share `most` from the last catch, held to that."""
    for choice in (choice for choice in choices if choice.catch is not None):
        held = float(np.clip(choice.catch or 0, last * (1 - most), last * (1 + most)))
        if held != choice.catch:
            yield CatchOption(f"{choice.basis}, change capped", held)


def scenario(stock: Targets, projection: Projection | None, choice: CatchOption) -> Scenario:
    catch, rate, last = choice.catch, choice.rate, last_catch(stock.draws)
    amount = catch if stock.has_tonnes else None
    if rate is not None:
        amount = stock.amount(rate)
    elif amount is not None:
        rate = stock.rate_for(amount)
    found = Scenario(
        basis=choice.basis,
        catch=catch,
        f=rate,
        change=catch / last - 1 if last and catch is not None else None,
        p_star=None if amount is None else stock.ofl.p_star(amount),
    )
    if projection is None or catch is None:
        return found
    first, final = _statuses(projection, catch)
    low, high = np.quantile(first, [0.05, 0.95]).tolist()
    return replace(
        found,
        status_next=typical_status(first),
        status_next_interval=(low, high),
        chance_below_bmsy=float(np.mean(first < 1)),
        chance_below_half_bmsy=float(np.mean(first < 0.5)),
        status_later=typical_status(final),
        chance_below_bmsy_later=float(np.mean(final < 1)),
        chance_below_half_bmsy_later=float(np.mean(final < 0.5)),
        chance_collapsed_next=float(np.mean(first == 0)),
        chance_collapsed_later=float(np.mean(final == 0)),
    )


def _statuses(projection: Projection, catch: float) -> tuple[Floats, Floats]:
    """After the first year's catch, and after the last's."""
    first = state = projection.after(projection.start, catch, 0)[0]
    for year in range(1, len(projection.scores)):
        state, _ = projection.after(state, catch, year)
    return projection.status(first), projection.status(state)
