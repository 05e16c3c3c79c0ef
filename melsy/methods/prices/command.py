"""`melsy prices`: what landings fetch, from a fitted or a given demand system."""

from collections.abc import Iterator, Sequence
from typing import Any

from melsy.calling import command
from melsy.methods.prices import reader
from melsy.methods.prices.demand import Demand, Landing, fit_demand
from melsy.methods.prices.result import Prices
from melsy.methods.prices.valuation import value
from melsy.options.methods import PricesOptions
from melsy.report.parts import Section
from melsy.sources.tables import TableSource, open_table
from melsy.tables import Table
from priors.errors import InputError, check_choice, located
from priors.findings import Finding


def _sections(result: Prices) -> list[Section]:
    from melsy.methods.prices.chart import sections  # charts are slow to import

    return sections(result)


@command(PricesOptions, _sections)
def prices(table: TableSource, *, asked: PricesOptions) -> Prices:
    base_year = asked.base_year
    _check_flags(
        asked.lead,
        bool(asked.independent or asked.instrument),
        given=asked.coefficients is not None,
    )
    opened, source = open_table(table, sheet=asked.sheet, expect=reader.LANDINGS_COLUMNS)
    rows = reader.read_landings(opened)
    if asked.coefficients is None:
        with located(opened.name):
            demands = _fitted(rows, asked.lead, asked.independent or (), asked.instrument)
        method = "from " + ("three-stage least squares" if asked.instrument else "SUR")
        method, notes = f"{method} with AR(1) errors", [*_cautions(rows, demands)]
    else:
        demands, method, notes = _given(asked.coefficients, opened, source)
    if base_year is None:
        base_year = max((row.year for row in rows if row.price), default=None)
    with located(opened.name):
        valued = value(rows, demands, base_year)
    return Prices(
        method=method,
        base_year=base_year,
        coefficients=tuple(demands),
        rows=tuple(valued),
        source=source,
        findings=(*opened.notes, *notes),
    )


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
) -> tuple[list[Demand], str, list[Finding]]:
    """The equations, where they came from, and notes. Their file is added to `source`."""
    table, origin = open_table(coefficients, expect=reader.COEFFICIENT_COLUMNS)
    demands = reader.read_coefficients(table)
    reader.check_units(landings, table)
    source["inputs"] = [*source.get("inputs", ()), *origin.get("inputs", ())]
    return demands, f"from {origin['description']}", table.notes


def _cautions(rows: Sequence[Landing], demands: Sequence[Demand]) -> Iterator[Finding]:
    for demand in demands:
        own = [row for row in rows if row.species == demand.species]
        seen = [row.landings for row in own if row.price is not None]
        if not all(min(seen) <= row.landings <= max(seen) for row in own):
            yield Finding.warning(
                "extrapolated",
                f"Some landings of {demand.species!r} lie outside those fitted, "
                f"{min(seen):,.10g} to {max(seen):,.10g}, so their prices are extrapolated.",
            )
        if abs(demand.slope) < 2 * (demand.slope_se or 0):
            yield Finding.warning(
                "misfit",
                f"The slope of {demand.species!r} is within two standard errors of 0, so its "
                "consumer surplus is poorly known.",
            )
