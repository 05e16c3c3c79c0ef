"""From weighted draws to advice."""

from decision.age_structured.model import AgeStructured, LifeHistory
from decision.aversion.aversions import Implied, implied
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.lotteries import Normal, Outcomes
from decision.aversion.optima import NoAnswer, Optimum, best_rate, optimum, tradeoff
from decision.aversion.utility import CARA, CRRA
from decision.aversion.yields import YieldModel
from decision.limits.horizon import Horizon, point_estimates
from decision.limits.means import estimate_order_mean, order_mean
from decision.limits.tier_one import Tier1, tier1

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
