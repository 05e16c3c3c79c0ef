"""Every control rule, once. `compare`, `scenarios` and `simulate` all read `RULES`.

A rule is a function of the status and the stock's `Estimates`, and gives a limit and a target.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from decision.advice import ices
from decision.advice.estimates import Estimates
from decision.aversion.equilibrium import Equilibrium
from decision.limits.catch import rate_for_share
from decision.limits.policies import PACIFIC_RULES, MidAtlantic, Pacific, pacific_ofl
from decision.limits.rules import Ramp, Rates, ramp
from decision.limits.tiers import crab, groundfish
from decision.limits.true_ofl import StatusCut, level
from priors.errors import InputError
from priors.findings import Finding


class CannotApply(InputError):
    """The stock lacks what a rule needs."""


@dataclass(frozen=True)
class ControlRule:
    """`function` takes one status or an array, and gives rates; or catches, if it `is_policy`.

    `slope` is the share of its full limit that is left at each status. A closed loop multiplies a
    policy's own target, and any other rule's limit. `influence` is that of each outcome on the
    target's log, for Monte Carlo errors. `compare` shows the rules that are `usual` unasked.
    """

    title: str
    function: Callable[[Any, Estimates], Rates]
    slope: StatusCut = level
    is_policy: bool = False
    usual: bool = False
    influence: Callable[[Equilibrium], Any] | None = None
    status: Callable[[Estimates], float] = lambda stock: stock.status
    findings: Callable[[Estimates], tuple[Finding, ...]] = lambda _: ()


def tier(status: Any, stock: Estimates) -> Rates:
    """Tier 1: both of the stock's rates times ζ, the cut for a low status (Thompson 1996)."""
    return Ramp(stock.f_ofl, stock.f_abc)(status * stock.tier_scale)


def flat(status: Any, stock: Estimates) -> Rates:
    """Tier 1's limit, with a target of 0.75 of it as in Tiers 5 and 6: only for comparison."""
    return Ramp(stock.f_ofl, groundfish.DATA_POOR_RATIO * stock.f_ofl)(status * stock.tier_scale)


def tier5(status: Any, stock: Estimates) -> Rates:
    """M stands for F_MSY, and multiplies biomass as it is."""
    if stock.draws is None:
        raise CannotApply("it needs one biomass and one M, and this stock is by age.")
    if stock.natural_mortality is None:
        raise CannotApply("it needs `natural_mortality`.")
    shares = groundfish.tier5(stock.natural_mortality)(1)
    limit, target = (rate_for_share(stock.draws, float(share)) for share in shares)
    if target == float("inf"):
        raise CannotApply(f"no rate takes {shares.f_abc:.0%} of the stock.")
    return Ramp(limit, target, alpha=None)(status)


def sea_lion(status: Any, stock: Estimates) -> Rates:
    """Tier 1, but with no directed fishing below 20% of unfished, as for sea lions' prey."""
    return groundfish.sea_lion_closure(Ramp(stock.f_ofl, stock.f_abc))(status * stock.tier_scale)


def mid_atlantic(status: Any, stock: Estimates) -> Rates:
    return MidAtlantic(stock.ofl)(status) if stock.ofl.ofl else _no_ofl()


def pacific(status: Any, stock: Estimates) -> Rates:
    if not stock.ofl.ofl:
        return _no_ofl()
    ofl = pacific_ofl(stock.ofl.ofl, 1, stock.years_since_assessment, stock.natural_mortality)
    return Pacific(ofl)(status * stock.depletion_at_msy / PACIFIC_RULES["40-10"][0])


def _no_ofl() -> Rates:
    raise CannotApply("the median OFL is 0.")


def _harmonic(model: Equilibrium) -> Any:
    return model.harmonic_influence


def _sloped(alpha: float | None, closure: float, status: Any, stock: Estimates) -> Rates:
    return Ramp(stock.f_ofl, stock.f_abc, alpha, closure)(status)


def _with_slope(title: str, alpha: float | None, closure: float = 0.0) -> ControlRule:
    """The tier's two rates, under another cut."""
    return ControlRule(
        title,
        partial(_sloped, alpha, closure),
        level if alpha is None else lambda status: ramp(status, alpha),
        influence=_harmonic,
    )


RULES = {
    "tier": ControlRule("Tier 1", tier, ramp, usual=True, influence=_harmonic),
    "tier-5": ControlRule("Tier 5", tier5, usual=True, influence=lambda _: 0.0),
    "flat": ControlRule("Flat 25%", flat, ramp, usual=True, influence=lambda x: x.limit_influence),
    "constant": _with_slope("Tier 1, no slope", None),
    "1990": _with_slope("Tier 1, 1990 slope", 0.0),
    "crab": _with_slope("Tier 1, crab slope", crab.ALPHA, crab.BETA),
    "sea-lion": ControlRule("Tier 1, sea lions", sea_lion, ramp, influence=_harmonic),
    "mid-atlantic": ControlRule("Mid-Atlantic P*", mid_atlantic, is_policy=True, usual=True),
    "pacific": ControlRule("Pacific P*", pacific, is_policy=True, usual=True),
    "ices": ControlRule(
        "ICES 35%",
        lambda status, stock: stock.forecast.advice(status),
        ices.slope,
        is_policy=True,
        usual=True,
        status=lambda stock: stock.median_status,
        findings=lambda stock: stock.forecast.findings,
    ),
}
