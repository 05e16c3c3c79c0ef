"""From weighted draws to advice.

The docstrings here and in `posteriors` give each equation and its source. "melsy's own" marks one
that is in none of these papers:

- Thompson (1996): the environmental assessment to redefine ABC and overfishing for Alaska's
  groundfish. Equations are numbered as in its Appendix B, "Risk-averse optimal harvesting in a
  biomass dynamics model".
- Thompson (2009), Hanselman (2009), Punt et al. (2009), Turnock (2009) and Ormseth (2009): the
  North Pacific Fishery Management Council's papers on annual catch limits.
- Rago (2021): "Implications of MAFMC risk policy for multi-year ABC recommendations".
- Berck and Johns (1985): "Policy consequences of better stock estimates in Pacific halibut
  fisheries".

Status is B/B_MSY. m(j) is the mean of order j, and m_H and m_A the harmonic and arithmetic means.
"""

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
