"""An ABC held for several years, and its P* in each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.limits.p_star import MOST_P_STAR
from melsy.results.base import Result
from melsy.text.digits import number
from melsy.text.notes import source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary, titled
from posteriors.draws import Draws
from priors.findings import Finding


@dataclass(frozen=True)
class HeldYear:
    """One year under the rule; and, in the keys that end in `_constant`, at the held ABC."""

    year: int
    biomass: float
    ofl: float
    abc: float
    p_star: float
    biomass_constant: float
    ofl_constant: float
    p_star_constant: float
    collapse_constant: float


@dataclass(frozen=True)
class MultiyearCase:
    """`violations` counts the years in which the average ABC has a P* above 0.5."""

    status: float
    growth: float
    violations: int
    average_abc: float
    constant_catch: float
    collapses: bool


@dataclass(frozen=True, repr=False)
class Multiyear(Result):
    """`constant_catch` is the largest with every P* at most 0.5. Lists give a row a scenario."""

    average_abc: float | None
    constant_catch: float | None
    violations: int | None
    rows: tuple[HeldYear, ...] | tuple[MultiyearCase, ...]
    findings: tuple[Finding, ...] = ()
    source: Mapping[str, Any] = field(default_factory=dict)
    held: float | None = None
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)
    stock: str | None = None
    units: str | None = None
    rests_on: str = field(default="", metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        if self.average_abc is None:
            catch = "the average ABC" if self.held is None else f"a catch of {self.held:g}"
            sentence = f"Years in which {catch} has a P* above 0.5, by status and growth."
            return Summary(
                titled(self.stock, "Multi-year ABC", None), sentence, [_scenario_grid(self.rows)]
            )
        digits = 3 if self.source else 5  # a projection of draws is good to about 1%

        def cells(row: Any) -> list[str]:
            sizes = (number(x, digits=digits) for x in (row.biomass, row.ofl, row.abc))
            held = number(row.biomass_constant, digits=digits), f"{row.p_star_constant:.3f}"
            return [str(row.year), *sizes, f"{row.p_star:.3f}", *held]

        header = ("Year", "Biomass", "OFL", "ABC", "P*", "Biomass if held", "P* if held")
        return Summary(
            titled(self.stock, "Multi-year ABC", None),
            f"The ABCs average {number(self.average_abc, digits=digits)}. "
            f"Held at {number(self.held, digits=digits)}, the ABC has a P* "
            f"above {MOST_P_STAR} in {self.violations} of {len(self.rows)} years. The largest "
            f"constant catch that never has is {number(self.constant_catch, digits=digits)}.",
            [
                Grid(
                    f"Catch and biomass in {self.units}" if self.units else "",
                    header,
                    [cells(row) for row in self.rows],
                )
            ],
            [
                f"{source_note(self.source)} Biomass and OFL are medians, and this policy's "
                "OFL has no cut for status.",
                self.rests_on,
            ]
            if self.source
            else [],
        )


def _scenario_grid(rows: Sequence[Any]) -> Grid:
    by_status: dict[float, list[str]] = {}
    for row in rows:
        by_status.setdefault(row.status, []).append(
            f"{row.violations}{'†' if row.collapses else ''}"
        )
    growths = dict.fromkeys(f"{row.growth:g}" for row in rows)
    cells = [(f"{status:g}", *counts[: len(growths)]) for status, counts in by_status.items()]
    return Grid("", ("Status", *growths), cells)
