"""What each multiple of a rule does in closed loop."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decision.aversion.aversions import Implied
from decision.aversion.optima import Optimum
from decision.closed_loop import loop
from decision.closed_loop.loop import Management
from decision.closed_loop.performance import Performance
from decision.closed_loop.truth import Truth
from melsy.results.base import Result
from melsy.results.targets import aversion_name
from melsy.text.digits import number, percent, plus_minus
from melsy.text.notes import model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws
from priors.findings import Finding

MULTIPLIERS = np.arange(1, 41) / 20
_HEADER = ("Multiplier", "Mean catch", "Of MSY", "Variation", "F > F_MSY", "B < B_MSY/2", "Closed")


@dataclass(frozen=True, kw_only=True, repr=False)
class Simulation(Result):
    """`multiplier` is the best multiple of the rule's F, whose full value is `f_rule`.

    No multiplier within `multiplier_range` can be told from it. `implied` is the aversion at
    which the rule's own target, at its `ratio` to the limit, would be the best.
    """

    stock: str | None
    multiplier: float | None
    multiplier_mcse: float | None
    multiplier_range: tuple[float, float] | None
    f_rule: float
    ratio: float
    at_limit: Performance
    at_target: Performance
    optimum: Optimum
    implied: Implied
    tradeoff: tuple[Optimum, ...]
    rows: tuple[Performance, ...]
    settings: Mapping[str, Any]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    truth: Truth = field(metadata=NOT_IN_JSON)
    plan: Management = field(metadata=NOT_IN_JSON)
    shows_optimum: bool = field(default=False, metadata=NOT_IN_JSON)

    @property
    def draws(self) -> Draws | None:
        return self.truth.draws

    def summary(self) -> Summary:
        best, years = self.optimum, self.plan.years
        shown = list(self.rows[3::4] if len(self.rows) == MULTIPLIERS.size else self.rows)
        own = {"limit": self.at_limit, "target": self.at_target}
        shown = [row for row in shown if row.multiplier not in {x.multiplier for x in own.values()}]
        labelled = [(f" ({name})", row) for name, row in own.items()] + [("", x) for x in shown]
        rows = [_cells(*pair) for pair in sorted(labelled, key=lambda pair: pair[1].multiplier)]
        optima = [
            (
                f"{one.ara:g}",
                number(one.f_target, one.f_target_mcse, digits=3),
                plus_minus(one.f_target_mcse),
            )
            for one in self.tradeoff
        ]
        return Summary(
            f"{self.stock or 'Stock'}: closed loop",
            f"{self._own_buffer()} {self._optimum()}",
            [
                Grid("", _HEADER, rows),
                Grid("", ("ara", "Best multiplier", "Monte Carlo error"), optima, labels=0),
            ],
            [
                f"Each multiplier is of an F of {number(self.f_rule, digits=3)}, before the rule's "
                f"cut. Figures are for the last {years - years // 2} of {years} years, in "
                f"{self.settings['draws']:,} draws. --json has every multiplier, with errors.",
                model_note(best.model, best.includes),
                source_note(self.source),
            ],
        )

    def _own_buffer(self) -> str:
        def change(name: str) -> str:
            ends = (getattr(row, name) for row in (self.at_limit, self.at_target))
            return "from " + " to ".join(percent(end, places=0) for end in ends)

        return (
            f"Against fishing at the limit, the rule's own buffer of {percent(1 - self.ratio)} "
            f"moves the long-run catch {change('share_of_msy')} of MSY. Years with overfishing go "
            f"{change('overfishing')}, and years below half of B_MSY {change('overfished')}."
        )

    def _optimum(self) -> str:
        kind = "rra" if self.optimum.ara is None else "ara"
        value, error = getattr(self.implied, kind), getattr(self.implied, f"{kind}_mcse")
        implied = f"no {kind}" if value is None else f"{kind} {number(value, error, digits=2)}"
        best = self.optimum if self.shows_optimum else self.tradeoff[0]
        found = f"the best multiplier is {number(best.f_target, best.f_target_mcse, digits=3)}"
        return (
            f"That buffer implies {implied}. At {aversion_name(best.ara, best.rra)} "
            f"{found if best.f_target else 'no multiplier is best'}."
        )


def _cells(label: str, row: Performance) -> list[str]:
    shares = (percent(getattr(row, x), row.mcse[x]) for x in ("share_of_msy", *loop.STATISTICS[1:]))
    return [f"{row.multiplier:.3g}{label}", number(row.mean_catch, row.mcse["mean_catch"]), *shares]
