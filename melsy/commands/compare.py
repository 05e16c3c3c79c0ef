"""`melsy compare`: every buffer rule on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from decision import comparison
from decision.comparison import Judged
from decision.equilibrium import Equilibrium
from decision.tier_one import tier1
from decision.utility import Utility
from melsy.commands import aversion
from melsy.options import Options
from melsy.output.digits import number, percent
from melsy.output.result import Figure, Grid, Result, Section, Summary, plain
from melsy.provenance import source_note
from melsy.report.destination import Destination, Folder
from melsy.sources import Source, load
from posteriors.fitting import Progress, quiet

_HEADER = ("Rule", "F", "ABC", "Buffer", "P* of F", "P* of ABC", "ara", "Yield given up")
_MEANING = (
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

    def summary(self) -> Summary:
        least, most = (pick(self.rows, key=lambda row: row.buffer) for pick in (min, max))
        return Summary(
            f"{self.stock or 'Stock'}: buffer rules compared",
            f"Buffers run from {percent(least.buffer)} ({least.rule}) to {percent(most.buffer)} "
            f"({most.rule}). A negative ara marks a rule that seeks risk; a dash, one that no ara "
            "explains.",
            [Grid("", _HEADER, [_cells(row) for row in self.rows])],
            [_MEANING, aversion.model_note(self.model, self.includes), source_note(self.source)],
        )

    def sections(self) -> Sequence[Section]:
        from melsy import charts

        caption = "Each rule's buffer, with the ara that would make it the best."
        figure = Figure("compare", caption, charts.compare(self))
        return [Section("Every rule on one scale", figures=[figure])]

    def as_section(self) -> Section:
        """For the advice report."""
        whole, tables = self.summary(), {"compare": plain(self.rows)}
        text = [whole.sentence, " ".join([_MEANING, *self.left_out])]
        return replace(self.sections()[0], text=text, grids=whole.grids, tables=tables)


def compare(
    source: Source = None,
    *,
    ara: float | None = None,
    rra: float | None = None,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> Comparison:
    """Each rule's ABC, buffer, P*, implied ara and cost, under the one posterior of `source`."""
    destination = Destination.of("compare", locals())
    utility, chosen = aversion.one_utility(ara, rra), Options.of(options)
    model = Equilibrium(load(source, chosen, progress), process_error=not chosen.no_process_error)
    return destination.write(for_model(model, utility))


def for_model(model: Equilibrium, utility: Utility) -> Comparison:
    draws, rule = model.draws, tier1(model.draws)
    rows, notes = comparison.compare(model, rule, utility)
    own = (f"{row.rule}: {warning}" for row in rows for warning in row.warnings)
    warnings = (*draws.warnings, *rule.warnings, *notes, *own)
    return Comparison(
        draws.stock, tuple(rows), model.name, model.includes, tuple(notes), draws.origin, warnings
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
