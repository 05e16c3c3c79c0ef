"""From weighted draws to advice."""

from decision.means import Estimate, estimate_order_mean, order_mean
from decision.tier_one import Tier1, tier1

__all__ = ["Estimate", "Tier1", "estimate_order_mean", "order_mean", "tier1"]
