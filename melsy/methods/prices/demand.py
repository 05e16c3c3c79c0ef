"""Inverse demand: price = intercept + slope·landings + trend·year + lead_slope·lead price.

The equations are those of New England's Amendment 13 (Appendix XVI, 2.0), where cod is the lead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from melsy.methods.prices.regression import Fitted, PriceRegression, fit_system
from posteriors.arrays import Floats
from priors.errors import InputError

FEWEST_YEARS = 10


@dataclass(frozen=True)
class Landing:
    """One species in one year. With no `price`, it is there to be priced."""

    scenario: str
    year: int
    species: str
    landings: float
    price: float | None


@dataclass(frozen=True)
class Demand:
    """One species' equation. `lead` names the species whose price it follows, if any."""

    species: str
    intercept: float
    slope: float
    trend: float = 0.0
    lead: str | None = None
    lead_slope: float = 0.0
    intercept_se: float | None = None
    slope_se: float | None = None
    trend_se: float | None = None
    lead_slope_se: float | None = None
    autocorrelation: float | None = None
    durbin_watson: float | None = None

    def price(self, landings: float, year: int, lead_price: float = 0.0) -> float:
        own = self.intercept + self.slope * landings + self.trend * year
        return own + self.lead_slope * lead_price

    def surplus(self, landings: float) -> float:
        """Consumer surplus, −slope·landings²/2: the triangle between the line and the price."""
        return -self.slope * landings**2 / 2


def fit_demand(
    history: Sequence[Landing], leads: Mapping[str, str | None], *, instrument: bool = False
) -> list[Demand]:
    """`leads` gives each species its lead, or None for a trend in its place."""
    years = _years(history, list(leads))
    found = {(row.species, row.year): (row.landings, row.price) for row in history}
    series = {name: np.array([found[name, year] for year in years]).T for name in leads}
    system = [_regression(name, lead, series, years, instrument) for name, lead in leads.items()]
    fits = fit_system(system)
    return [_demand(name, leads[name], fit) for name, fit in zip(leads, fits, strict=True)]


def _years(history: Sequence[Landing], species: Sequence[str]) -> range:
    held = {(row.species, row.year) for row in history}
    years = range(min(year for _, year in held), max(year for _, year in held) + 1)
    if gap := next(((s, y) for y in years for s in species if (s, y) not in held), None):
        raise InputError(
            f"{gap[0]!r} has no price in {gap[1]}. The fit needs every species in every year from "
            f"{years[0]} to {years[-1]}: add it, or keep a shorter run of years."
        )
    if len(years) < (fewest := max(FEWEST_YEARS, len(species) + 5)):
        raise InputError(
            f"there are {len(years)} years of prices, and the fit needs {fewest}. Add years, or "
            "give --coefficients."
        )
    return years


def _regression(
    name: str, lead: str | None, series: Mapping[str, Floats], years: range, instrument: bool
) -> PriceRegression:
    landings, price = series[name]
    other = np.array(years) if lead is None else series[lead][1]
    x = np.column_stack([np.ones(len(years)), landings, other])
    if np.ptp(x[:, 1:], axis=0).min() == 0 or abs(np.corrcoef(landings, other)[0, 1]) > 1 - 1e-9:
        raise InputError(
            f"the landings of {name!r} are constant, or in step with the year or the lead's "
            "price, so their effect cannot be fitted. Check them, or remove the species."
        )
    if lead is None or not instrument:
        return PriceRegression(price, x)
    outside = np.column_stack([x[:, :2], np.array(years), series[lead][0]])
    return PriceRegression(price, x, outside)


def _demand(name: str, lead: str | None, fit: Fitted) -> Demand:
    terms = ("intercept", "slope", "trend" if lead is None else "lead_slope")
    values = dict(zip(terms, fit.coefficients.tolist(), strict=True))
    values |= {f"{term}_se": se for term, se in zip(terms, fit.errors.tolist(), strict=True)}
    checks = {"autocorrelation": fit.autocorrelation, "durbin_watson": fit.durbin_watson}
    return Demand(name, lead=lead, **values, **checks)
