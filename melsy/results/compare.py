"""Every buffer rule on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.advice import comparison
from decision.advice.comparison import Judged
from decision.advice.own_rule import Chosen
from decision.advice.targets import Targets
from decision.aversion.utility import Utility
from decision.limits.tier_one import tier1_figures
from melsy.options.spelling import spelled, with_flags
from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.notes import model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws
from priors.findings import Finding, texts

MEANING = (
    "Each rule's OFL and ABC are after its own cut for a low status, and the buffer lies between "
    "them. P* is the chance that the ABC exceeds what that rule's OFL would be if the stock were "
    "known. The ara and the long-run yield given up are those of that buffer, held for ever. So "
    "they rise with the buffer among rules that have the same OFL."
)
_POLICIES = (
    "The Mid-Atlantic, the Pacific and ICES take a median as their OFL. Only ICES cuts it for a "
    "low status, so the others' cut shows in their buffer, and their ABC can exceed Tier 1's OFL. "
    "ICES's 35% is a percentile of the catch at its F, and not a P*. The Pacific figure is the "
    "ACL for category 1, at P* 0.45 under that council's own sigma and its 40-10 rule; for "
    "flatfish, see melsy pstar --policy pacific --rule 25-5."
)
_BY_THE_CURVE = (
    " Depletion was taken from status and the production curve; for another, see "
    "melsy pstar --policy pacific --depletion."
)


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    stock: str | None
    rows: tuple[Judged, ...]
    model: str
    includes: tuple[str, ...]
    left_out: tuple[str, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    draws: Draws = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        open_rules = [row for row in self.rows if row.buffer_from_own_ofl is not None]
        ordered = sorted(open_rules, key=lambda row: row.buffer_from_own_ofl or 0)
        ends = [f"{percent(x.buffer_from_own_ofl)} ({x.rule})" for x in ordered[:1] + ordered[-1:]]
        span = f"Buffers run from {' to '.join(ends)}." if ends else "No rule allows any fishing."
        return Summary(
            f"{self.stock or 'Stock'}: buffer rules compared",
            f"{span} A negative ara marks a rule that seeks risk; a dash, one that no ara "
            "explains.",
            [self._grid()],
            [*self.meanings(), model_note(self.model, self.includes), source_note(self.source)],
        )

    def meanings(self) -> list[str]:
        has_own = "depletion" in self.draws or self.draws.fit or "status" not in self.draws
        notes = [MEANING, _POLICIES + ("" if has_own else _BY_THE_CURVE)]
        if self.draws.rate == "instantaneous" and self.rows[0].abc is not None:
            notes.append("These buffers are in catch, and so a little narrower than those in F.")
        return notes

    def _grid(self) -> Grid:
        in_catch = self.rows[0].abc is not None
        error = tier1_figures(self.draws).mcse["max_abc" if in_catch else "f_abc"]
        sizes = ("OFL", "ABC") if in_catch else ("F_OFL", "F_ABC")
        is_mixed = not in_catch and any(row.abc is not None for row in self.rows)
        rows = [
            [
                row.rule,
                *(number(x, error) for x in _limit_and_target(row, in_catch=in_catch)),
                number(row.abc) if is_mixed else "",
                percent(row.buffer_from_own_ofl),
                f"{row.p_star_ofl:.2f}",
                number(row.ara_of_buffer, row.ara_of_buffer_mcse, digits=2),
                percent(row.yield_given_up_by_buffer, places=2),
            ]
            for row in self.rows
        ]
        title = (
            f"Catch in {self.draws.units}" if (in_catch or is_mixed) and self.draws.units else ""
        )
        heads = ("Rule", *sizes, "ABC", "Buffer", "P*", "ara", "Yield given up")
        return Grid(title, heads, rows)


def for_stock(stock: Targets, utility: Utility, more: Sequence[Chosen] = ()) -> Comparison:
    draws, model = stock.draws, stock.model
    rows, left_out = comparison.compare(stock, utility, more)
    own = (warning.about(row.rule) for row in rows for warning in row.findings)
    warnings = (*draws.findings, *stock.rule.findings, *left_out, *own)
    return Comparison(
        draws.stock,
        tuple(row.with_findings(spelled(row.findings)) for row in rows),
        model.name,
        model.includes,
        tuple(map(with_flags, texts(left_out))),
        draws.origin,
        warnings,
        draws,
    )


def _limit_and_target(row: Judged, *, in_catch: bool) -> tuple[float | None, float | None]:
    return (row.ofl, row.abc) if in_catch else (row.f_ofl, row.f_abc)
