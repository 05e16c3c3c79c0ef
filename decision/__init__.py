"""From weighted draws to advice."""

from decision.age_structured.model import AgeStructured, LifeHistory
from decision.aversions import Implied, implied
from decision.equilibrium import Equilibrium
from decision.horizon import Horizon, point_estimates
from decision.lotteries import Normal, Outcomes
from decision.means import estimate_order_mean, order_mean
from decision.optima import NoAnswer, Optimum, best_rate, optimum, tradeoff
from decision.tier_one import Tier1, tier1
from decision.utility import CARA, CRRA
from decision.yields import YieldModel

__all__ = [
    "CARA",
    "CRRA",
    "AgeStructured",
    "Equilibrium",
    "Horizon",
    "Implied",
    "LifeHistory",
    "NoAnswer",
    "Normal",
    "Optimum",
    "Outcomes",
    "Tier1",
    "YieldModel",
    "best_rate",
    "estimate_order_mean",
    "implied",
    "optimum",
    "order_mean",
    "point_estimates",
    "tier1",
    "tradeoff",
]
