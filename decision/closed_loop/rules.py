"""The control rules that a loop can follow. It multiplies each one's `f_abc`."""

from collections.abc import Callable

from decision.p_star import LognormalOFL
from decision.policies import MidAtlantic, Pacific, pacific_ofl
from decision.rules import Ramp, Rule
from decision.tiers.crab import ALPHA as CRAB_ALPHA
from decision.tiers.crab import BETA as CRAB_BETA
from decision.tiers.groundfish import rule_of_1990, sea_lion_closure

_LEAST_CV = 1e-6

# From the limit F and the assessment's CV. The first five have no buffer but the multiplier.
RULES: dict[str, Callable[[float, float], Rule]] = {
    "tier": lambda limit, cv: Ramp(limit, limit),
    "constant": lambda limit, cv: Ramp(limit, limit, alpha=None),
    "1990": lambda limit, cv: rule_of_1990(limit),
    "sea-lion": lambda limit, cv: sea_lion_closure(Ramp(limit, limit)),
    "crab": lambda limit, cv: Ramp(limit, limit, CRAB_ALPHA, CRAB_BETA),
    "mid-atlantic": lambda limit, cv: MidAtlantic(LognormalOFL(limit, max(cv, _LEAST_CV))),
    "pacific": lambda limit, cv: Pacific(pacific_ofl(limit)),
}
