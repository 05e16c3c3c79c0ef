"""What a council's own rules say of a row: its greatest lawful ABC, and its OFL's error."""

import math

from scipy.special import ndtri

from decision.limits.policies import PACIFIC_SIGMA, pacific_ofl
from decision.limits.tiers.groundfish import DATA_POOR_RATIO
from priors.families import log_sd_from_cv

_ROUNDING = 0.005  # old tables give three figures
# From this year the Pacific council raised its sigmas, and let them grow with an assessment's age.
_PACIFIC_CHANGE = 2021
_EARLIER_PACIFIC_SIGMA = {1: 0.36, 2: 0.72, 3: 1.44}


def max_ratio(
    tier: str | None, ratio: float, ofl: float | None, max_abc: float | None, tier_1: float | None
) -> float | None:
    """The max ABC over the OFL: the table's own, or else what the tier fixes.

    That is 0.75 in Alaska's Tiers 5 and 6, and in Tier 1 the assessment's ratio, `tier_1`. An ABC
    that is there but for rounding is at its maximum.
    """
    if ofl and max_abc is not None:
        return max_abc / ofl if max_abc <= ofl else None
    fixed = {"1": tier_1, "5": DATA_POOR_RATIO, "6": DATA_POOR_RATIO}.get(tier or "")
    if fixed is None:
        return None
    is_in_whole_tonnes = ofl and ofl >= 20 and float(ofl).is_integer()
    rounding = max(_ROUNDING, (1 + fixed) / 2 / ofl if ofl and is_in_whole_tonnes else 0)
    return ratio if abs(ratio - fixed) <= rounding else fixed


def fmsy_log_sd(ofl: float, max_abc: float) -> float | None:
    """s = √ln(OFL/max ABC), for a lognormal F_MSY in Tier 1.

    The two go with its arithmetic and harmonic means, whose ratio is e^(s²) (Thompson 1996, Eq. 5).
    """
    return math.sqrt(math.log(ofl / max_abc)) if 0 < max_abc < ofl else None


def whole_log_sd(
    sigma: float, own: float | None, of_fmsy: float | None, *, is_of_ofl: bool = False
) -> float:
    """√(s_F² + max(sigma, s_B)²), where s_B is what F_MSY's error leaves of the row's `own`.

    Sigma, the error between assessments, holds the assessment's own error in biomass. One that
    was measured on the OFL itself holds F_MSY's too.
    """
    if is_of_ofl:
        return max(sigma, own or 0, of_fmsy or 0)
    return max(math.hypot(of_fmsy or 0, sigma), own or 0)


def category_log_sd(category: int, year: int | None, assessed: int | None) -> float | None:
    """The Pacific council's sigma for this year's OFL."""
    if category not in PACIFIC_SIGMA:
        return None
    if year and year < _PACIFIC_CHANGE:
        return _EARLIER_PACIFIC_SIGMA[category]
    age = max(year - assessed, 1) if year and assessed else 1
    return log_sd_from_cv(pacific_ofl(1.0, category, age).cv)


def log_sd_behind(ratio: float, p_star: float) -> float | None:
    """The sigma at which a stated P* gives a stated ABC over OFL: ln(ratio)/Φ⁻¹(P*)."""
    return math.log(ratio) / float(ndtri(p_star)) if 0 < ratio < 1 and 0 < p_star < 0.5 else None


def cv_of(log_sd: float) -> float:
    return math.sqrt(math.expm1(log_sd**2))
