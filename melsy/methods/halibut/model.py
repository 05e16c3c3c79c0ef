"""The fishery's equations (Berck and Johns 1985), each with its own independent, normal error.

    next stock = s1·(stock − catch)^s2
    catch      = c1·stock^c2·effort^c3
    effort     = e1·stock^e2·price^e3·quota^e4
    season     = l1 + l2·stock + l3·effort + l4·quota
    price      = h1 + h2·(catch + other catch) + h3·income + h4·holdings

Parameters are named for their equation and term: c2 is "catch.stock". A survey of biomass, which
is lognormal about the stock, is melsy's addition.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from melsy.methods.halibut import kalman
from melsy.methods.halibut.kalman import Belief, Filtered, FloatOrArray, Measurement
from posteriors.arrays import Floats, Ints

ByName = Mapping[str, FloatOrArray]


@dataclass(frozen=True)
class Equation:
    name: str
    terms: tuple[str, ...]
    power: bool

    def expected(self, parameters: ByName, at: ByName) -> FloatOrArray:
        constant = parameters[f"{self.name}.constant"]
        pairs = [(parameters[f"{self.name}.{term}"], at[term]) for term in self.terms]
        if self.power:
            return constant * math.prod(np.power(x, b) for b, x in pairs)
        return constant + sum(b * x for b, x in pairs)

    def slope(
        self, parameters: ByName, at: ByName, term: str, expected: FloatOrArray
    ) -> FloatOrArray:
        coefficient = parameters.get(f"{self.name}.{term}", 0.0)
        return coefficient * expected / at[term] if self.power else coefficient

    def variance(self, parameters: ByName) -> FloatOrArray:
        return parameters[f"{self.name}.sd"] ** 2


GROWTH = Equation("stock", ("escapement",), power=True)
CATCH = Equation("catch", ("stock", "effort"), power=True)
EFFORT = Equation("effort", ("stock", "price", "quota"), power=True)
SEASON = Equation("season", ("stock", "effort", "quota"), power=False)


def demand(known: ByName) -> Equation:
    shifters = (name for name in ("income", "holdings") if name in known)
    return Equation("price", ("supply", *shifters), power=False)


@dataclass(frozen=True)
class Fishery:
    """Consecutive years. In `series`, only a survey's `biomass` and `cv` may be NaN."""

    years: Ints
    series: Mapping[str, Floats]

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """Those of what is observed."""
        return (CATCH, EFFORT, *([SEASON] if "season" in self.series else []), demand(self.series))

    @cached_property
    def columns(self) -> dict[str, Floats]:
        return {**self.series, "supply": self.series["catch"] + self.series.get("other_catch", 0)}

    @property
    def surveyed(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.series.get("biomass", [])))

    def year(self, t: int) -> dict[str, FloatOrArray]:
        return {name: column[t] for name, column in self.columns.items()}


def track(fishery: Fishery, parameters: ByName) -> Filtered:
    """Filter the stock. The first year's is "stock.first", give or take one process error."""
    return kalman.run(
        Belief(parameters["stock.first"], GROWTH.variance(parameters)),
        len(fishery.years),
        lambda t, stock: _measure(fishery, parameters, fishery.year(t) | {"stock": stock}),
        lambda t, stock: advance(parameters, stock - fishery.series["catch"][t]),
    )


def advance(
    parameters: ByName, escapement: FloatOrArray
) -> tuple[FloatOrArray, FloatOrArray, FloatOrArray]:
    """Next year's expected stock, its slope in this year's, and the process variance."""
    at = {"escapement": escapement}
    stock = GROWTH.expected(parameters, at)
    return stock, GROWTH.slope(parameters, at, "escapement", stock), GROWTH.variance(parameters)


def log_likelihood(fishery: Fishery, parameters: ByName) -> FloatOrArray:
    """The filter gives the density of the errors; the Jacobian turns it into that of the data."""
    filtered = track(fishery, parameters)
    years = (fishery.year(t) | {"stock": x} for t, x in enumerate(filtered.updated.mean))
    return filtered.log_likelihood + sum(np.log(jacobian(parameters, at)) for at in years)


def jacobian(parameters: ByName, at: ByName) -> FloatOrArray:
    """Effort moves catch, catch moves price, and price moves effort: 1 less that loop's gain."""
    catch = CATCH.slope(parameters, at, "effort", CATCH.expected(parameters, at))
    effort = EFFORT.slope(parameters, at, "price", EFFORT.expected(parameters, at))
    return 1 - catch * effort * parameters["price.supply"]


def outcome(parameters: ByName, at: ByName) -> dict[str, float]:
    """The catch, effort and price that satisfy their three equations at once, without error."""

    def given(price: float) -> dict[str, float]:
        effort = EFFORT.expected(parameters, {**at, "price": price})
        catch = CATCH.expected(parameters, {**at, "effort": effort})
        supply = catch + at.get("other_catch", 0.0)
        paid = demand(at).expected(parameters, {**at, "supply": supply})
        return {"catch": catch, "effort": effort, "price": paid}

    near = at["price"]
    return given(
        scipy.optimize.brentq(
            lambda p: given(p)["price"] - p, near / 20, near * 20, xtol=near * 1e-14
        )
    )


def _measure(fishery: Fishery, parameters: ByName, at: ByName) -> Iterator[Measurement]:
    for equation in fishery.equations:
        expected = equation.expected(parameters, at)
        slope = equation.slope(parameters, at, "stock", expected)
        yield Measurement(at[equation.name] - expected, slope, equation.variance(parameters))
    if np.isfinite(survey := at.get("biomass", np.nan)):
        yield Measurement(np.log(survey / at["stock"]), 1 / at["stock"], np.log1p(at["cv"] ** 2))
