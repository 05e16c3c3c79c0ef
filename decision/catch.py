"""From a fishing rate to a catch."""

from typing import Any

import numpy as np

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
        return "No tonnes: give the biomass that the rate applies to with --biomass."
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


def tonnes(draws: Draws, rate: float) -> float | None:
    """The catch at `rate` from the geometric mean of biomass, where that can be known."""
    if why_no_tonnes(draws, rate):
        return None
    return float(share_caught(draws, rate) * np.exp(draws.mean(np.log(draws["biomass"]))))
