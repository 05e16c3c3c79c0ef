"""Where a stock stands: its reference points, the range of each figure, and its last year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from decision.limits.catch import has_tonnes_by_biomass, share_of_each
from decision.limits.tier_one import Tier1
from decision.limits.true_ofl import true_ofl
from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.history import history
from posteriors.shapes import log_depletion_at_msy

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
    kobe: Mapping[str, float]


@dataclass(frozen=True)
class EstimatedShape:
    """The Pella–Tomlinson n, and the B_MSY over carrying capacity that goes with it."""

    n: float
    n_interval: Interval
    bmsy_over_k: float
    bmsy_over_k_interval: Interval


@dataclass(frozen=True, kw_only=True)
class Standing:
    """Levels are geometric means.

    A figure that was typed, or that the source lacks, has no interval.
    """

    msy: float | None
    bmsy: float | None
    last_catch: float | None
    chance_below_bmsy: float | None
    intervals: Mapping[str, Interval | None]
    last_year: LastYear | None
    estimated_shape: EstimatedShape | None = None


def standing(draws: Draws, rule: Tier1) -> Standing:
    values = {name: draws[name] for name in ("fmsy", "biomass", "status") if name in draws}
    values |= reference_points(draws)
    levels = {k: draws.geometric_mean(values[k]) if k in values else None for k in ("msy", "bmsy")}
    below = draws.chance_below(draws["status"], 1) if draws.varies("status") else None
    return Standing(
        last_catch=last_catch(draws),
        chance_below_bmsy=below,
        intervals={
            name: draws.interval(values[name]) if _varies(values.get(name)) else None
            for name in ("fmsy", "biomass", "status", "msy", "bmsy")
        }
        | {"ofl": None if rule.ofl is None else _ofl_interval(draws)},
        last_year=last_year(draws),
        estimated_shape=_estimated_shape(draws),
        **levels,
    )


def last_catch(draws: Draws) -> float | None:
    """One that was stated, or else a fit's last known one."""
    own = float(draws.fit.model.series.catch[-1]) if draws.fit else None
    return draws.origin.get("last_catch", own)


def kobe_chances(status: Floats, pressure: Floats) -> dict[str, float]:
    """The share of draws in each quadrant of a Kobe plot, by its usual colour."""
    is_low, is_hard = status < 1, pressure > 1
    quadrants = {
        "green": ~is_low & ~is_hard,
        "orange": ~is_low & is_hard,
        "yellow": is_low & ~is_hard,
        "red": is_low & is_hard,
    }
    return {colour: float(inside.mean()) for colour, inside in quadrants.items()}


def _ofl_interval(draws: Draws) -> Interval | None:
    low, high = true_ofl(draws).quantile(np.array([0.05, 0.95])).tolist()
    return (low, high) if high > low else None


def last_year(draws: Draws) -> LastYear | None:
    if draws.fit is None or (past := history(draws, PATHS)).status is None:
        return None
    year = int(past.series.years[-1])
    status = past.status[:, np.searchsorted(past.years, year)]
    paths = Draws.from_arrays(past.fmsy)
    pressure = past.rate[:, -1] / past.fmsy
    levels = paths.geometric_mean(status), paths.geometric_mean(pressure)
    intervals = paths.interval(status), paths.interval(pressure)
    return LastYear(year, *levels, *intervals, kobe_chances(status, pressure))


def _estimated_shape(draws: Draws) -> EstimatedShape | None:
    """The runs of a pool may differ in shape, though none estimated it."""
    if not draws.varies("shape") or draws["run"].any():
        return None
    n = draws["shape"]
    peak = np.exp(log_depletion_at_msy(n))
    return EstimatedShape(
        draws.geometric_mean(n), draws.interval(n), draws.geometric_mean(peak), draws.interval(peak)
    )


def _varies(values: Floats | None) -> bool:
    return values is not None and bool(np.ptp(values) > 1e-12 * values.max())


def reference_points(draws: Draws) -> dict[str, Floats]:
    """Those that biomass and status imply, so that the figures agree even where one was typed.

    B_MSY = biomass/status, and MSY is the catch that F_MSY takes from B_MSY.
    """
    own = {"msy": draws["msy"]} if "msy" in draws else {}
    if "biomass" not in draws or "status" not in draws or not draws["status"].all():
        return own
    if own and draws.fit is None and not (draws.varies("biomass") and draws.varies("status")):
        return own  # the status may be of spawners, and the biomass is not
    bmsy = draws["biomass"] / draws["status"]
    if draws.rate == "fraction":
        return {"msy": bmsy * draws["fmsy"], "bmsy": bmsy}
    if own or not has_tonnes_by_biomass(draws):
        return {"bmsy": bmsy} | own
    return {"msy": bmsy * share_of_each(draws, draws["fmsy"], np.ones(len(draws))), "bmsy": bmsy}
