"""A catch held constant for several years, and what that does to P* (Rago 2021)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from decision.catch import baranov
from decision.dynamics import LOG_EXTINCT, Dynamics
from decision.p_star import MOST_P_STAR, OFL, LognormalOFL, SampledOFL
from decision.policies import MidAtlantic
from posteriors.arrays import Floats
from posteriors.draws import Draws


class Projectable(Protocol):
    @property
    def start(self) -> Any: ...

    def look(self, state: Any, year: int) -> tuple[float, float, OFL | None]:
        """Biomass, status, and the OFL, which a collapsed stock does not have."""

    def after(self, state: Any, catch: float, year: int) -> tuple[Any, float]:
        """Next year's state, and the chance that no stock is left."""


@dataclass(frozen=True)
class MassBalance:
    """Rago's stock: next B = growth·B − catch − natural deaths. `cvs` has one value a year."""

    start: float
    bmsy: float
    fmsy: float
    natural_mortality: float
    growth: float
    cvs: Sequence[float]

    def look(self, state: float, year: int) -> tuple[float, float, OFL | None]:
        ofl = float(baranov(self.fmsy, self.natural_mortality)) * state
        return state, state / self.bmsy, LognormalOFL(ofl, self.cvs[year]) if ofl > 0 else None

    def after(self, state: float, catch: float, year: int) -> tuple[float, float]:
        left = float(self.growth - baranov(self.natural_mortality, self.fmsy)) * state - catch
        return max(left, 0.0), float(left <= 0)


class Projected:
    """A posterior's draws. The OFL is their own catch at F_MSY, unless `cvs` states its spread."""

    def __init__(self, dynamics: Dynamics, scores: Floats, cvs: Sequence[float] | None) -> None:
        self.dynamics, self.scores, self.cvs = dynamics, scores, cvs
        self.start, self._draws = dynamics.start, Draws.from_arrays(dynamics.fmsy)

    def look(self, state: Floats, year: int) -> tuple[float, float, OFL | None]:
        if np.median(state) <= LOG_EXTINCT:
            return 0.0, 0.0, None
        biomass = self.dynamics.biomass(state)
        status = float(np.median(biomass / self.dynamics.at_msy))
        ofl = SampledOFL(self._draws, self.dynamics.fmsy * biomass)
        stated = LognormalOFL(ofl.ofl, self.cvs[year]) if self.cvs else None
        return float(np.median(biomass)), status, stated or ofl

    def after(self, state: Floats, catch: float, year: int) -> tuple[Floats, float]:
        rate = np.minimum(catch / self.dynamics.biomass(state), 1)
        after = self.dynamics.step_or_collapse(state, rate, self.scores[year])
        return after, float(np.mean(after <= LOG_EXTINCT))


@dataclass(frozen=True)
class Year:
    """`collapse` is the chance that no stock is left after it."""

    biomass: float
    status: float
    ofl: float
    catch: float
    p_star: float
    collapse: float


def under_the_rule(stock: Projectable, years: int, version: str) -> list[Year]:
    return _project(stock, years, lambda ofl, status: MidAtlantic(ofl, version)(status).f_abc)


def held_constant(stock: Projectable, years: int, catch: float) -> list[Year]:
    return _project(stock, years, lambda ofl, status: catch)


def violations(path: Sequence[Year]) -> int:
    return sum(year.p_star > MOST_P_STAR for year in path)


def largest_constant_catch(stock: Projectable, years: int) -> float:
    """A larger catch lowers every later OFL, so the bound is found by halving."""
    low, high = 0.0, held_constant(stock, 1, 0)[0].ofl * (1 + 1e-12)
    for _ in range(34):
        middle = (low + high) / 2
        is_safe = not violations(held_constant(stock, years, middle))
        low, high = (middle, high) if is_safe else (low, middle)
    return low


def _project(stock: Projectable, years: int, choose: Callable[[OFL, float], float]) -> list[Year]:
    state, path = stock.start, []
    for year in range(years):
        biomass, status, ofl = stock.look(state, year)
        catch = float(choose(ofl or LognormalOFL(1, 1), status))
        state, collapse = stock.after(state, catch, year)
        limit, p_star = (float(ofl.ofl), ofl.p_star(catch)) if ofl else (0.0, float(catch > 0))
        path.append(Year(biomass, status, limit, catch, p_star, collapse))
    return path
