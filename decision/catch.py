"""From a fishing rate to a catch."""

from typing import Any

import numpy as np
from scipy.optimize import brentq

from posteriors.draws import Draws


def baranov(rate: Any, natural_mortality: Any) -> Any:
    """The share of biomass caught at an instantaneous rate: (F/Z)(1 − e^(−Z)), Z = F + M."""
    total = rate + natural_mortality
    return rate / total * -np.expm1(-total)


def share_caught(draws: Draws, rate: Any) -> Any:
    """The share of biomass that `rate` takes, by the kind of rate that the draws hold."""
    return baranov(rate, draws.natural_mortality) if draws.rate == "instantaneous" else rate


def why_no_tonnes(draws: Draws, rate: float) -> str | None:
    """What stands between `rate` and a catch; None if nothing does."""
    if "biomass" not in draws:
        return (
            "No tonnes: give the biomass that the rate applies to, which is not spawning "
            "biomass, with --biomass."
        )
    if draws.rate is None:
        return (
            "No tonnes: the source does not say whether its rate is a fraction of biomass or "
            "instantaneous. Say which with --rate."
        )
    if draws.rate == "instantaneous" and draws.natural_mortality is None:
        return "No tonnes: an instantaneous rate needs --natural-mortality to become a catch."
    if draws.rate == "fraction" and rate >= 1:
        return (
            f"No tonnes: a rate of {rate:.3g} would take the whole stock. If it is an "
            "instantaneous rate, say so with --rate instantaneous."
        )
    return None


def rate_for_share(draws: Draws, share: float) -> float:
    """The inverse of `share_caught`. It is infinite where no rate takes so much."""
    if draws.rate != "instantaneous" or share <= 0:
        return share
    if share >= 0.999:
        return np.inf
    return brentq(lambda rate: share_caught(draws, rate) - share, 0, 1e4, xtol=1e-14)


def rate_ratio(draws: Draws, catch_ratio: float, f_ofl: float) -> tuple[float, str]:
    """The ratio of rates behind a ratio of catches, and a note on how it was found."""
    if draws.rate is None or draws.natural_mortality is None or f_ofl == 0:
        return catch_ratio, (
            "ABC/OFL was taken as the ratio of the rates. For an instantaneous rate that is a "
            "little high: give --rate and --natural-mortality, or --ratio."
        )
    ratio = rate_for_share(draws, catch_ratio * share_caught(draws, f_ofl)) / f_ofl
    return ratio, f"By the Baranov equation, ABC/OFL {catch_ratio:.4g} is a ratio of {ratio:.4g}."
