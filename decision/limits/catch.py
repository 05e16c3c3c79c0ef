"""From a fishing rate to a catch."""

from typing import Any

import numpy as np
import scipy

from posteriors.arrays import Floats
from posteriors.draws import Draws

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
# Times within a year, crowded at its start, where a high rate takes most of its catch.
_TIMES, _SPANS = ((_NODES + 1) / 2) ** 2, _WEIGHTS * (_NODES + 1) / 2
_RATES = np.geomspace(1e-3, 100, 200)


def baranov(rate: Any, natural_mortality: Any) -> Any:
    """The share of biomass caught at an instantaneous rate, by Baranov's equation.

    It is (F/Z)(1 − e^(−Z)), with Z = F + M, as in Rago (2021, Eq. 4).
    """
    total = rate + natural_mortality
    return rate / total * -np.expm1(-total)


def continuous_share(rate: Any, fmsy: Any, status: Any, shape: Any) -> Any:
    """A year's catch, ∫F·B dt, over the biomass at its start, as the stock grows and is fished.

    This is SPiCT's model (Pedersen and Berg 2017) without its noise. With s = B/B_MSY and shape n,
    d ln(s)/dt = F_MSY·(n − s^(n−1))/(n − 1) − F. That is linear in s^(1−n), so the path is exact.
    """
    power = np.where(abs(1 - shape) > 1e-7, 1 - shape, 1e-7)
    decay, mean = (1 - power) * fmsy + power * rate, 0.0
    with np.errstate(over="ignore", divide="ignore"):
        inflow = fmsy * np.maximum(status, 1e-9) ** -power
        for time, span in zip(_TIMES, _SPANS, strict=True):
            path = np.exp(-decay * time) + inflow * time * scipy.special.exprel(-decay * time)
            mean += span * path ** (1 / power)
    return rate * mean


def share_caught(draws: Draws, rate: Any) -> Any:
    """The share of biomass that `rate` takes, by the kind of rate that the draws hold."""
    if draws.rate == "continuous":
        fmsy, status = (draws.geometric_mean(draws.get(name, 1)) for name in ("fmsy", "status"))
        return continuous_share(rate, fmsy, status, draws.mean(draws.shapes))
    return baranov(rate, draws.natural_mortality) if draws.rate == "instantaneous" else rate


def share_of_each(draws: Draws, rates: Floats, status: Floats) -> Floats:
    """`share_caught` for a rate a draw, where each draw grows by its own curve."""
    if draws.rate == "continuous":
        return continuous_share(rates, draws["fmsy"], status, draws.shapes)
    return share_caught(draws, rates)


def why_no_tonnes(draws: Draws, rate: float) -> str | None:
    """What stands between `rate` and a catch; None if nothing does."""
    if "biomass" not in draws:
        return (
            "No tonnes: give the biomass that the rate applies to, which is not spawning "
            "biomass, with `biomass`."
        )
    if draws.rate is None:
        return (
            "No tonnes: the source does not say whether its rate is a fraction of biomass or "
            "instantaneous. Say which with `rate`."
        )
    if draws.rate == "instantaneous" and draws.natural_mortality is None:
        return "No tonnes: an instantaneous rate needs `natural_mortality` to become a catch."
    # Model error lifts F_MSY's mean and lowers biomass with it, so their product still stands.
    if draws.rate == "fraction" and rate >= 1 and "fmsy_error" not in draws:
        return (
            f"No tonnes: a rate of {rate:.3g} would take the whole stock. If it is an "
            "instantaneous rate, say so with `rate=instantaneous`."
        )
    return None


def has_tonnes_by_biomass(draws: Draws) -> bool:
    return not why_no_tonnes(draws, draws.quantile(draws["fmsy"], 0.5))


def rate_for_share(draws: Draws, share: float) -> float:
    """The inverse of `share_caught`. It is infinite where no rate takes so much."""
    if draws.rate in ("fraction", None) or share <= 0:
        return share
    if draws.rate == "continuous":  # growth lets the share pass 1, and it may then fall again
        enough = _RATES[share_caught(draws, _RATES) >= share]
    else:
        enough = np.array([1e4] if share < 0.999 else [])
    if not enough.size:
        return np.inf
    return scipy.optimize.brentq(
        lambda rate: share_caught(draws, rate) - share, 0, enough[0], xtol=1e-14
    )


def rate_ratio(draws: Draws, catch_ratio: float, f_ofl: float) -> tuple[float, str]:
    """The ratio of rates behind a ratio of catches, and a note on how it was found."""
    is_continuous = draws.rate == "continuous"
    if draws.rate is None or (draws.natural_mortality is None and not is_continuous) or f_ofl == 0:
        return catch_ratio, (
            "ABC/OFL was taken as the ratio of the rates. For an instantaneous rate that is a "
            "little high: give `rate` and `natural_mortality`, or `ratio`."
        )
    ratio = rate_for_share(draws, catch_ratio * share_caught(draws, f_ofl)) / f_ofl
    way = "the production curve" if is_continuous else "the Baranov equation"
    return ratio, f"By {way}, ABC/OFL {catch_ratio:.4g} is a ratio of {ratio:.4g}."
