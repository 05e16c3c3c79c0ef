"""Alaska's groundfish Tiers 2 to 6, as in force (Amendment 56), and two earlier sets of rules.

Thompson (1996) gives those two: the rule of 1990, and the proposal of 1996. That proposal is
Tiers 3 and 4 with F30 for F35, and differs otherwise only in Tier 2. ζ is the cut for a low
status, `rules.ramp`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from decision.limits.rules import Ramp
from decision.limits.tiers.per_recruit import fixed_point

DATA_POOR_RATIO = 0.75
SPR = {"f40": 0.4, "f35": 0.35, "f30": 0.3}  # the share of unfished spawning that each rate leaves
SEA_LION_DEPLETION = 0.2


def tier2(fmsy: float, f40: float, f35: float) -> Ramp:
    """F_OFL = ζ·F_MSY, and max F_ABC = ζ·F_MSY·F40/F35."""
    return Ramp(fmsy, fmsy * f40 / f35)


def tier2_of_1996(fmsy: float, f40: float, f30: float) -> Ramp:
    """F_OFL = ζ·F_MSY·F30/F40, and max F_ABC = ζ·F_MSY."""
    return Ramp(fmsy * f30 / f40, fmsy)


def tier3(f40: float, f35: float) -> Ramp:
    """F_OFL = ζ·F35, and max F_ABC = ζ·F40. Its status is spawning biomass over B40."""
    return Ramp(f35, f40)


def tier4(f40: float, f35: float) -> Ramp:
    """F_OFL = F35, and max F_ABC = F40, at any status."""
    return Ramp(f35, f40, alpha=None)


def tier5(natural_mortality: float) -> Ramp:
    """F_OFL = M, and max F_ABC = 0.75·M. They multiply biomass, with no Baranov equation."""
    return Ramp(natural_mortality, DATA_POOR_RATIO * natural_mortality, alpha=None)


def tier6(mean_catch: float) -> Ramp:
    """OFL = the mean catch, and max ABC = 0.75 of it. These are catches, not rates."""
    return Ramp(mean_catch, DATA_POOR_RATIO * mean_catch, alpha=None)


def rule_of_1990(fmsy: float) -> Ramp:
    """F_MSY·min(status, 1), with no buffer."""
    return Ramp(fmsy, fmsy, alpha=0.0)


def fallback_of_1990(limit: float) -> Ramp:
    """Without F_MSY: F30, M or the mean catch, at every status and with no buffer."""
    return Ramp(limit, limit, alpha=None)


def sea_lion_closure(rule: Ramp, reference: float = 0.4) -> Ramp:
    """No directed fishing below 20% of unfished; status 1 is `reference` of unfished."""
    return replace(rule, closure=SEA_LION_DEPLETION / reference)


def review_due(catches: Sequence[float], allowable: float) -> bool:
    """Whether the allowable incidental catch was passed twice in three years (Ormseth 2009)."""
    return sum(catch > allowable for catch in catches[-3:]) > 1


def at_its_limit(rule: Ramp) -> Ramp:
    """The limit has a status of its own, after fishing at F_OFL (Get_Fofl_t in spm.tpl)."""
    return replace(rule, target=rule.limit, closure=0.0)


def status_after_fishing(rule: Ramp, spawning: Callable[[float], float], reference: float) -> float:
    """Spawning biomass over its reference, once the target that this status sets is taken."""
    rate = fixed_point(lambda status: rule(status).f_abc, lambda f: spawning(f) / reference)
    return spawning(rate) / reference
