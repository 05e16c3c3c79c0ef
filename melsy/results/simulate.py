"""What each multiple of a rule does in closed loop."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decision.aversions import Implied
from decision.closed_loop import loop
from decision.closed_loop.loop import Management
from decision.closed_loop.performance import Performance
from decision.closed_loop.truth import Truth
from decision.optima import Optimum
from melsy.results.base import Result
from melsy.text.digits import number, percent, plus_minus
from melsy.text.notes import model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws

MULTIPLIERS = np.arange(1, 41) / 20
_HEADER = ("Multiplier", "Mean catch", "Variation", "F > F_MSY", "B < B_MSY/2", "Closed")


@dataclass(frozen=True, kw_only=True, repr=False)
class Simulation(Result):
    """`multiplier` is the best multiple of the rule's F, whose full value is `f_rule`.

    No multiplier within `multiplier_range` can be told from it. `implied` is the aversion at
    which the tier's own `ratio` of target to limit would be the best multiplier.
    """

    stock: str | None
    multiplier: float | None
    multiplier_mcse: float | None
    multiplier_range: tuple[float, float] | None
    f_rule: float
    ratio: float
    optimum: Optimum
    implied: Implied
    tradeoff: tuple[Optimum, ...]
    rows: tuple[Performance, ...]
    settings: Mapping[str, Any]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]
    truth: Truth = field(metadata=NOT_IN_JSON)
    plan: Management = field(metadata=NOT_IN_JSON)

    @property
    def draws(self) -> Draws | None:
        return self.truth.draws

    def summary(self) -> Summary:
        best, years = self.optimum, self.plan.years
        asked = f"rra {best.rra:g}" if best.ara is None else f"ara {best.ara:g}"
        found = f"{number(self.multiplier, self.multiplier_mcse, digits=3)} "
        answer = f"the best multiplier is {found}{plus_minus(self.multiplier_mcse)}".strip()
        shown = self.rows[3::4] if len(self.rows) == MULTIPLIERS.size else self.rows
        kind = "rra" if best.ara is None else "ara"
        value, error = getattr(self.implied, kind), getattr(self.implied, f"{kind}_mcse")
        implied = f"no {kind}" if value is None else f"{kind} {number(value, error, digits=2)}"
        return Summary(
            f"{self.stock or 'Stock'}: closed loop",
            f"At {asked} {answer if self.multiplier else 'no multiplier is best'}. The rule's "
            f"full F is {number(self.f_rule, digits=3)}. The tier's own ratio, {self.ratio:.3f}, "
            f"implies {implied}.",
            [Grid("", _HEADER, [_cells(row) for row in shown], labels=0)],
            [
                f"Figures are for the last {years - years // 2} of {years} years, in "
                f"{self.settings['draws']:,} draws. --json has every multiplier, with errors.",
                model_note(best.model, best.includes),
                source_note(self.source),
            ],
        )


def _cells(row: Performance) -> list[str]:
    shares = (percent(getattr(row, name), row.mcse[name]) for name in loop.STATISTICS[1:])
    return [f"{row.multiplier:g}", number(row.mean_catch, row.mcse["mean_catch"]), *shares]
