"""Where a stock stands: its reference points, the range of each figure, and its last year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from decision.catch import share_caught
from decision.rules import ramp
from decision.tier_one import Tier1
from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.history import history

Interval = tuple[float, float]  # 5% and 95%
PATHS = 4_000


@dataclass(frozen=True)
class LastYear:
    """The last year with a catch. Status is at its start."""

    year: int
    status: float
    f_over_fmsy: float
    status_interval: Interval
    f_over_fmsy_interval: Interval


@dataclass(frozen=True, kw_only=True)
class Standing:
    """Levels are geometric means. `cut` is the share of the full rates that the status allows.

    A figure that was typed, or that the source lacks, has no interval.
    """

    cut: float
    msy: float | None
    bmsy: float | None
    last_catch: float | None
    chance_below_bmsy: float | None
    intervals: Mapping[str, Interval | None]
    last_year: LastYear | None


def standing(draws: Draws, rule: Tier1) -> Standing:
    values = {name: draws[name] for name in ("fmsy", "biomass", "status") if name in draws}
    values |= _reference_points(draws)
    if rule.ofl is not None:
        values["ofl"] = true_ofl(draws)
    levels = {k: draws.geometric_mean(values[k]) if k in values else None for k in ("msy", "bmsy")}
    below = draws.chance_below(draws["status"], 1) if draws.varies("status") else None
    return Standing(
        cut=1.0 if rule.status is None else float(ramp(rule.status)),
        last_catch=float(draws.fit.model.series.catch[-1]) if draws.fit else None,
        chance_below_bmsy=below,
        intervals={
            name: draws.interval(values[name]) if np.ptp(values.get(name, 0)) else None
            for name in ("fmsy", "biomass", "status", "msy", "ofl")
        },
        last_year=last_year(draws),
        **levels,
    )


def true_ofl(draws: Draws) -> Floats:
    """What the rule would give as the OFL if each draw were known to be the truth."""
    return share_caught(draws, draws["fmsy"] * ramp(draws.get("status", 1))) * draws["biomass"]


def last_year(draws: Draws) -> LastYear | None:
    if draws.fit is None or (past := history(draws, PATHS)).status is None:
        return None
    year = int(past.series.years[-1])
    status = past.status[:, np.searchsorted(past.years, year)]
    paths = Draws.from_arrays(past.fmsy)
    pressure = past.rate[:, -1] / past.fmsy
    levels = paths.geometric_mean(status), paths.geometric_mean(pressure)
    return LastYear(year, *levels, paths.interval(status), paths.interval(pressure))


def _reference_points(draws: Draws) -> dict[str, Floats]:
    """Those that biomass and status imply, so that the figures agree even where one was typed."""
    if "biomass" not in draws or "status" not in draws or not draws["status"].all():
        return {"msy": draws["msy"]} if "msy" in draws else {}
    bmsy = draws["biomass"] / draws["status"]
    if draws.rate == "fraction":
        return {"msy": bmsy * draws["fmsy"], "bmsy": bmsy}
    return {"bmsy": bmsy} | ({"msy": draws["msy"]} if "msy" in draws else {})
