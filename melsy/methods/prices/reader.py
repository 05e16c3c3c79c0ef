"""Two tables: landings and prices by species and year, and the equations' coefficients."""

import numpy as np

from melsy.methods.prices.demand import Demand, Landing
from melsy.sources.readers.series.columns import year_column
from melsy.tables import Table
from melsy.tables.columns import labels, note_unused, refuse_lookalikes
from melsy.tables.names import tonnes_in
from priors.errors import InputError

LANDINGS_COLUMNS = ("year", "species", "landings", "price")
COEFFICIENT_COLUMNS = ("species", "intercept", "slope")
_SPECIES, _LANDINGS = ("species", "stock"), ("landings", "catch")


def read_landings(table: Table) -> list[Landing]:
    year, species, landed = year_column(table), table.require(*_SPECIES), table.require(*_LANDINGS)
    price, scenario = table.find("price"), table.find("scenario", "alternative")
    scenarios = list(map(_label, table.texts(scenario))) if scenario else [""] * len(table)
    prices = _prices(table, price) if price else [None] * len(table)
    columns = (table.years(year).tolist(), _names(table, species), _numbers(table, landed), prices)
    rows = [Landing(*cells) for cells in zip(scenarios, *columns, strict=True)]
    for at, row in enumerate(rows):
        if row.landings < 0:
            raise table.fault(landed, at, "but landings cannot be negative. Correct it.")
        if scenario and row.scenario and row.price is not None:
            raise table.fault(scenario, at, "but a row with a price is history. Empty one of them.")
    _refuse_repeats(table, species, [(row.scenario, row.year, row.species) for row in rows])
    note_unused(table, year, species, landed, price, scenario)
    return rows


def read_coefficients(table: Table) -> list[Demand]:
    species = table.require(*_SPECIES)
    names, lead = _names(table, species), table.find("lead")
    _refuse_repeats(table, species, names)
    columns = {term: table.require(term) for term in ("intercept", "slope")}
    values = {term: _numbers(table, column) for term, column in columns.items()}
    optional = {term: column for term in ("trend", "lead_slope") if (column := table.find(term))}
    values |= {term: np.nan_to_num(table.numbers(c)).tolist() for term, c in optional.items()}
    leads = [_label(name) or None for name in table.texts(lead)] if lead else [None] * len(table)
    demands = [
        Demand(name, lead=leads[at], **{term: column[at] for term, column in values.items()})
        for at, name in enumerate(names)
    ]
    _check_leads(table, species, demands)
    note_unused(table, species, lead, *columns.values(), *optional.values())
    return demands


def check_units(landings: Table, coefficients: Table) -> None:
    """A slope's unit, as in `slope (lb)`, is that of the landings that it multiplies."""
    needed = coefficients.unit(coefficients.require("slope"))
    given = landings.unit(column := landings.require(*_LANDINGS))
    if needed and not given:
        landings.note(f"took {column!r} to be in {needed}, as the coefficients are.")
    elif needed and given and (tonnes_in(needed) or needed) != (tonnes_in(given) or given):
        raise InputError(
            f"{landings.name}: {column!r} is in {given}, but the coefficients are for {needed}. "
            "Convert the landings and prices."
        )


def _label(text: str) -> str:
    return "" if text == "NA" else text  # as R writes an empty cell


def _names(table: Table, column: str) -> list[str]:
    refuse_lookalikes(table, column)
    return labels(table, column)


def _numbers(table: Table, column: str) -> list[float]:
    values = table.numbers(column)
    if (empty := np.flatnonzero(np.isnan(values))).size:
        raise table.fault(column, empty[0], "but every row needs one. Fill it in.")
    return values.tolist()


def _prices(table: Table, column: str) -> list[float | None]:
    values = table.numbers(column)
    if (bad := np.flatnonzero(values <= 0)).size:
        raise table.fault(column, bad[0], "but a price is above 0. Empty it to have it predicted.")
    return [None if np.isnan(x) else x for x in values.tolist()]


def _refuse_repeats(
    table: Table, column: str, keys: list[str] | list[tuple[str, int, str]]
) -> None:
    seen: dict[object, int] = {}
    for at, key in enumerate(keys):
        if (first := seen.setdefault(key, at)) != at:
            raise table.fault(column, at, f"which repeats {table.where(first)}. Keep one row.")


def _check_leads(table: Table, species: str, demands: list[Demand]) -> None:
    leaders = [demand.species for demand in demands if demand.lead is None]
    for at, demand in enumerate(demands):
        if (demand.lead is None) != (demand.lead_slope == 0):
            raise table.fault(species, at, "which needs both 'lead' and 'lead_slope', or neither.")
        if demand.lead not in (None, *leaders):
            mend = "Name a species of this table that has no lead itself."
            raise table.fault(table.require("lead"), at, f"which cannot be the lead. {mend}")
