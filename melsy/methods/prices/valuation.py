"""Price, revenue and consumer surplus for given landings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from melsy.methods.prices.demand import Demand, Landing
from priors.errors import InputError, check_choice


@dataclass(frozen=True)
class Valued:
    """`price` is the equation's `model_price`, rescaled to the base year."""

    scenario: str
    year: int
    species: str
    landings: float
    observed_price: float | None
    model_price: float
    price: float
    revenue: float
    consumer_surplus: float


def value(
    rows: Sequence[Landing], demands: Sequence[Demand], base_year: int | None
) -> list[Valued]:
    """With no base year, prices are the equations' own."""
    system = {demand.species: demand for demand in demands}
    _check(rows, system)
    landed = {(row.scenario, row.year, row.species): row.landings for row in rows}
    prices = {row: _price(row, system, landed) for row in rows}
    scales = _scales(prices, base_year)
    return [_valued(row, prices[row], scales[row.species], system[row.species]) for row in rows]


def _check(rows: Sequence[Landing], system: Mapping[str, Demand]) -> None:
    for name in dict.fromkeys(row.species for row in rows):
        check_choice("species", name, system)
        if (slope := system[name].slope) >= 0:
            raise InputError(
                f"the price of {name!r} does not fall as its landings rise (slope {slope:.3g}), so "
                "this is no demand curve and nothing is priced. Check it, or remove the species."
            )


def _price(
    row: Landing, system: Mapping[str, Demand], landed: Mapping[tuple[str, int, str], float]
) -> float:
    """The lead's price is predicted first, even in a year when it was observed."""
    demand, lead_price = system[row.species], 0.0
    when = f"{row.year} of {row.scenario!r}" if row.scenario else str(row.year)
    if demand.lead is not None:
        if (key := (row.scenario, row.year, demand.lead)) not in landed:
            raise InputError(
                f"the price of {row.species!r} follows that of {demand.lead!r}, which has no "
                f"landings in {when}. Add that row."
            )
        lead_price = system[demand.lead].price(landed[key], row.year)
    if (price := demand.price(row.landings, row.year, lead_price)) <= 0:
        raise InputError(
            f"landings of {row.landings:,.10g} give {row.species!r} a price of {price:.3g} in "
            f"{when}, beyond where a straight line can hold. Check the year, landings and unit."
        )
    return price


def _scales(prices: Mapping[Landing, float], base_year: int | None) -> dict[str, float]:
    """Each species' observed price over its equation's, in the base year."""
    if base_year is None:
        return {row.species: 1.0 for row in prices}
    found = {r.species: r.price / x for r, x in prices.items() if r.price and r.year == base_year}
    if lacking := [row.species for row in prices if row.species not in found]:
        raise InputError(
            f"{lacking[0]!r} has no price in the base year, {base_year}. Add it, or choose "
            "another --base-year."
        )
    return found


def _valued(row: Landing, model_price: float, scale: float, demand: Demand) -> Valued:
    price = model_price * scale
    money = (price, price * row.landings, demand.surplus(row.landings))
    return Valued(row.scenario, row.year, row.species, row.landings, row.price, model_price, *money)
