"""What the prior from a stock's region did to its advice."""

from dataclasses import dataclass

from decision.limits.tier_one import tier1_figures
from posteriors.checks.reweighting import reweight
from posteriors.draws import Draws
from priors.regions import WORLD


@dataclass(frozen=True)
class RegionEffect:
    """`stocks` gave the prior. `world_max_abc` is the advice under the world's, by reweighting."""

    name: str
    stocks: int
    world_max_abc: float | None = None


def region_effect(draws: Draws) -> RegionEffect | None:
    """None where the draws rest on no such prior."""
    if draws.fit is None or (region := draws.fit.model.region_in_force) is None:
        return None
    if region.name == WORLD:
        return RegionEffect(region.name, region.stocks)
    world = next(x for x in draws.fit.model.other_forms() if x.change == WORLD)
    return RegionEffect(
        region.name, region.stocks, tier1_figures(reweight(draws, world.model).draws).max_abc
    )
