"""A catch held constant for several years, and what that does to P* (Rago 2021)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from decision.limits.catch import baranov
from decision.limits.p_star import MOST_P_STAR, OFL, LognormalOFL, combined_cv
from decision.limits.policies import MidAtlantic
from decision.limits.size_error import lasting_cv
from decision.limits.true_ofl import level, true_ofl
from decision.projections.dynamics import LOG_EXTINCT
from decision.projections.projection import Projection, typical_status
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
    """The stock of Rago (2021, Eqs. 4, 7 and 8). With Z = M + F_MSY, whatever is caught:

        OFL = (F_MSY/Z)(1 − e^(−Z))·B        next B = growth·B − catch − (M/Z)(1 − e^(−Z))·B

    `cvs` has the OFL's CV in each year.
    """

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


@dataclass(frozen=True)
class Projected:
    """A posterior's draws. The OFL is their own catch at F_MSY, unless `cvs` states its spread."""

    projection: Projection
    cvs: Sequence[float] | None

    @property
    def start(self) -> Floats:
        return self.projection.start

    def look(self, state: Floats, year: int) -> tuple[float, float, OFL | None]:
        if np.median(state) <= LOG_EXTINCT:
            return 0.0, 0.0, None
        draws = self._in_year(state) if year else self.projection.draws
        ofl: OFL = true_ofl(draws, level)
        if self.cvs:
            ofl = LognormalOFL(ofl.ofl, combined_cv(self.cvs[year], lasting_cv(draws)))
        status = typical_status(draws["status"], draws.weights)
        return float(draws.quantile(draws["biomass"], 0.5)), status, ofl

    def after(self, state: Floats, catch: float, year: int) -> tuple[Floats, float]:
        return self.projection.after(state, catch, year)

    def _in_year(self, state: Floats) -> Draws:
        stock = self.projection.dynamics
        biomass = np.maximum(stock.biomass(state), 1e-100)
        draws = Draws.from_arrays(stock.fmsy, biomass=biomass, status=biomass / stock.at_msy)
        return draws.replace(extra_cv=lasting_cv(self.projection.draws))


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
    """The largest with a P* of at most 0.5 in every year.

    A larger catch lowers every later OFL, so it is found by halving.
    """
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
