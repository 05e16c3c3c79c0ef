"""What `melsy prices` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from melsy.methods.prices.demand import Demand
from melsy.methods.prices.valuation import Valued
from melsy.results.base import Result
from melsy.text.digits import number
from melsy.text.summary import Grid, Summary
from priors.findings import Finding

_EQUATION = "Price = intercept + slope × landings + trend × year, or + lead × the lead's price."


@dataclass(frozen=True, kw_only=True, repr=False)
class Prices(Result):
    """`rows` holds every row of the table, in its order."""

    method: str
    base_year: int | None
    coefficients: tuple[Demand, ...]
    rows: tuple[Valued, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]

    def summary(self) -> Summary:
        header = ("Species", "Intercept", "Slope", "t", "Trend", "Lead", "AR(1)", "DW")
        equations = Grid("", header, [_equation(demand) for demand in self.coefficients])
        grids = [equations, *(_grid(name, rows) for name, rows in self._shown().items())]
        scaled = f"rescaled to those seen in {self.base_year}"
        sentence = f"Prices are {scaled if self.base_year else 'as the equations give them'}."
        notes = [f"{_EQUATION} Surplus is the consumers'. --json and --out give every row."]
        title = f"{self.source['description']}: prices from landings"
        return Summary(title, f"The coefficients are {self.method}. {sentence}", grids, notes)

    def _shown(self) -> dict[str, list[Valued]]:
        """The rows that had no price, or else the base year's; by scenario and year."""
        unpriced = [row for row in self.rows if row.observed_price is None]
        groups: dict[str, list[Valued]] = {}
        for row in unpriced or [row for row in self.rows if row.year == self.base_year]:
            groups.setdefault(f"{row.year} {row.scenario}".strip(), []).append(row)
        return groups


def _equation(demand: Demand) -> list[str]:
    checks = (demand.autocorrelation, demand.durbin_watson)
    return [
        demand.species,
        number(demand.intercept),
        f"{demand.slope:.3g}",
        f"{demand.slope / demand.slope_se:.1f}" if demand.slope_se else "",
        *(number(x, digits=3) if x else "" for x in (demand.trend, demand.lead_slope)),
        *("" if x is None else f"{x:.2f}" for x in checks),
    ]


def _grid(title: str, rows: Sequence[Valued]) -> Grid:
    cells = [
        [row.species, *map(number, (row.landings, row.price, row.revenue, row.consumer_surplus))]
        for row in rows
    ]
    totals = (sum(row.revenue for row in rows), sum(row.consumer_surplus for row in rows))
    cells.append(["Total", "", "", *map(number, totals)])
    return Grid(title, ("Species", "Landings", "Price", "Revenue", "Surplus"), cells)
