"""`melsy prices`: what landings fetch, from a fitted or a given demand system."""

from collections.abc import Iterator, Sequence
from typing import Any

from melsy.methods.prices import reader
from melsy.methods.prices.demand import Demand, Landing, fit_demand
from melsy.methods.prices.result import Prices
from melsy.methods.prices.valuation import value
from melsy.report.destination import Destination, Folder
from melsy.sources.tables import TableSource, open_table
from melsy.tables import Table
from priors.errors import InputError, check_choice, located


def prices(
    table: TableSource,
    *,
    lead: str | None = None,
    independent: Sequence[str] | str | None = None,
    instrument: bool = False,
    coefficients: TableSource | None = None,
    base_year: int | None = None,
    sheet: str | None = None,
    out: Folder = None,
) -> Prices:
    """Price, revenue and consumer surplus for each row of year, species and landings."""
    destination = Destination.of("prices", locals())
    _check_flags(lead, bool(independent or instrument), given=coefficients is not None)
    opened, source = open_table(table, sheet=sheet, expect=reader.LANDINGS_COLUMNS)
    rows = reader.read_landings(opened)
    if coefficients is None:
        with located(opened.name):
            demands = _fitted(rows, lead, independent or (), instrument)
        method = "from " + ("three-stage least squares" if instrument else "SUR")
        method, notes = f"{method} with AR(1) errors", [*_cautions(rows, demands)]
    else:
        demands, method, notes = _given(coefficients, opened, source)
    if base_year is None:
        base_year = max((row.year for row in rows if row.price), default=None)
    with located(opened.name):
        valued = value(rows, demands, base_year)
    result = Prices(
        method=method,
        base_year=base_year,
        coefficients=tuple(demands),
        rows=tuple(valued),
        source=source,
        warnings=(*opened.notes, *notes),
    )
    return destination.write(result)


def _check_flags(lead: str | None, needs_lead: bool, *, given: bool) -> None:
    if given and (lead is not None or needs_lead):
        raise InputError(
            "--lead, --independent and --instrument shape a fit, and with --coefficients there "
            "is none. Leave them out."
        )
    if needs_lead and lead is None:
        raise InputError("--independent and --instrument need a --lead species. Name it.")


def _fitted(
    rows: Sequence[Landing], lead: str | None, independent: Sequence[str] | str, instrument: bool
) -> list[Demand]:
    if not (history := [row for row in rows if row.price is not None]):
        raise InputError(
            "there are no prices to fit. Add a column 'price', or give --coefficients."
        )
    species = list(dict.fromkeys(row.species for row in history))
    apart = [] if lead is None else [lead, *_listed(independent, species)]
    for name in apart:
        check_choice("species", name, species)
    leads = {name: None if name in apart else lead for name in species}
    return fit_demand(history, leads, instrument=instrument)


def _listed(names: Sequence[str] | str, species: Sequence[str]) -> Iterator[str]:
    """Commas part names, except in the name of a species."""
    for name in [names] if isinstance(names, str) else names:
        yield from [name] if name in species else map(str.strip, name.split(","))


def _given(
    coefficients: TableSource, landings: Table, source: dict[str, Any]
) -> tuple[list[Demand], str, list[str]]:
    """The equations, where they came from, and notes. Their file is added to `source`."""
    table, origin = open_table(coefficients, expect=reader.COEFFICIENT_COLUMNS)
    demands = reader.read_coefficients(table)
    reader.check_units(landings, table)
    source["inputs"] = [*source.get("inputs", ()), *origin.get("inputs", ())]
    return demands, f"from {origin['description']}", table.notes


def _cautions(rows: Sequence[Landing], demands: Sequence[Demand]) -> Iterator[str]:
    for demand in demands:
        own = [row for row in rows if row.species == demand.species]
        seen = [row.landings for row in own if row.price is not None]
        if not all(min(seen) <= row.landings <= max(seen) for row in own):
            yield (
                f"Some landings of {demand.species!r} lie outside those fitted, {min(seen):,.10g} "
                f"to {max(seen):,.10g}, so their prices are extrapolated."
            )
        if abs(demand.slope) < 2 * (demand.slope_se or 0):
            yield (
                f"The slope of {demand.species!r} is within two standard errors of 0, so its "
                "consumer surplus is poorly known."
            )
