"""The control rules that a loop can follow. It multiplies each one's `f_abc`."""

from collections.abc import Callable

from decision.p_star import LognormalOFL
from decision.policies import MidAtlantic, Pacific, pacific_ofl
from decision.rules import Ramp, Rule
from decision.tiers.crab import ALPHA as CRAB_ALPHA
from decision.tiers.crab import BETA as CRAB_BETA

_LEAST_CV = 1e-6

# From the limit F and the assessment's CV. The first four have no buffer but the multiplier.
RULES: dict[str, Callable[[float, float], Rule]] = {
    "tier": lambda limit, cv: Ramp(limit, limit),
    "constant": lambda limit, cv: Ramp(limit, limit, alpha=None),
    "1990": lambda limit, cv: Ramp(limit, limit, alpha=0),
    "crab": lambda limit, cv: Ramp(limit, limit, CRAB_ALPHA, CRAB_BETA),
    "mid-atlantic": lambda limit, cv: MidAtlantic(LognormalOFL(limit, max(cv, _LEAST_CV))),
    "pacific": lambda limit, cv: Pacific(pacific_ofl(limit)),
}
