"""From a prior on the intrinsic growth rate r to one on F_MSY."""

from priors.errors import InputError
from priors.families import Lognormal, log_ratio

_MOST_R = 5  # more is surely a percentage, or a log that was not taken


def fmsy_from_r(r: Lognormal, shape: Lognormal) -> tuple[Lognormal, str]:
    """F_MSY = r/n, and a sentence that shows it.

    Production is r/(n − 1)·B·(1 − (B/k)^(n−1)) in both SPiCT (Pedersen and Berg 2017) and JABBA
    (Winker et al. 2018, whose m is n). This is SPiCT's `r`, and not its `rc` or `rold`.

    SPiCT's F is over mean biomass, and ours over that at the start of the year. At MSY biomass is
    level, so both are MSY/B_MSY. An uncertain n widens the prior; their correlation is not kept.
    """
    if r.median > _MOST_R:
        raise InputError(f"the median of r is {r.median:.3g}; write 40% a year as 0.4.")
    fmsy = log_ratio(r, shape)
    n = f"n = {shape.median:.4g}" if shape.is_fixed else f"n ({shape})"
    apart = "" if shape.is_fixed else " It is taken as independent of n, so r is held less tightly."
    return fmsy, f"The prior on r ({r}), with {n}, gives F_MSY = r/n: {fmsy}.{apart}"
