"""Every buffer rule on one scale."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision import comparison
from decision.comparison import Judged
from decision.equilibrium import Equilibrium
from decision.tier_one import tier1
from decision.utility import Utility
from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.notes import model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws

_HEADER = ("Rule", "F", "ABC", "Buffer", "P* of F", "P* of ABC", "ara", "Yield given up")
MEANING = (
    "F is each rule's rate before any cut for a low status; the ABC is after it. Buffers are "
    "from Tier 1's F_OFL. P* is the chance of exceeding F_MSY, or the catch at F_MSY. The "
    "Pacific rule is for category 1, a year after the assessment."
)


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    stock: str | None
    rows: tuple[Judged, ...]
    model: str
    includes: tuple[str, ...]
    left_out: tuple[str, ...]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]
    draws: Draws = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        least, most = (pick(self.rows, key=lambda row: row.buffer) for pick in (min, max))
        return Summary(
            f"{self.stock or 'Stock'}: buffer rules compared",
            f"Buffers run from {percent(least.buffer)} ({least.rule}) to {percent(most.buffer)} "
            f"({most.rule}). A negative ara marks a rule that seeks risk; a dash, one that no ara "
            "explains.",
            [Grid("", _HEADER, [_cells(row) for row in self.rows])],
            [MEANING, model_note(self.model, self.includes), source_note(self.source)],
        )


def for_model(model: Equilibrium, utility: Utility) -> Comparison:
    draws, rule = model.draws, tier1(model.draws)
    rows, notes = comparison.compare(model, rule, utility)
    own = (f"{row.rule}: {warning}" for row in rows for warning in row.warnings)
    warnings = (*draws.warnings, *rule.warnings, *notes, *own)
    return Comparison(
        draws.stock,
        tuple(rows),
        model.name,
        model.includes,
        tuple(notes),
        draws.origin,
        warnings,
        draws,
    )


def _cells(row: Judged) -> list[str]:
    return [
        row.rule,
        number(row.f_full, digits=3),
        "" if row.abc is None else number(row.abc, digits=3),
        percent(row.buffer),
        f"{row.p_star:.2f}",
        "" if row.p_star_ofl is None else f"{row.p_star_ofl:.2f}",
        number(row.ara, row.ara_mcse, digits=2),
        percent(row.yield_given_up, places=2),
    ]
