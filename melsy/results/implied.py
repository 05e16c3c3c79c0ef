"""The risk aversion that each buffer implies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.advice.budget import BudgetRow
from decision.advice.targets import BufferParts
from decision.aversion.aversions import Implied
from decision.limits.size_error import row_of
from melsy.results.base import Result
from melsy.results.budget import RESTS_ON, ara_words, budget_grid, budget_note, budget_sentence
from melsy.text.digits import number, percent, plus_minus
from melsy.text.notes import FOX_NOTE, REGRESSION_NOTE, counted, model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws
from priors.findings import Finding

LIMITS = {
    "ofl": "the mean",
    "mean": "the mean",
    "median": "the median",
    "neutral": "the best rate at ara 0",
}
_ASSUMPTIONS = (
    "These figures hold under the 2009 paper's assumptions, which move them as much as the "
    "regression does, and are no council's own aversion. They rest on rounded inputs; on where "
    "f_msy lies in its admissible range (try --fmsy-position 0.25); and on error variances held at "
    "their f_msy values."
)


@dataclass(frozen=True, kw_only=True)
class ImpliedRow(Implied):
    """`ratio` is the target over the limit that `limit` names.

    `ara_from` holds the ara under each reading of the limit, and `cv` is that of the true OFL.
    For a life history, `elasticities` are taken at that ratio and the ara that it implies.
    """

    stock: str | None
    ratio: float | None
    limit: str
    f_limit: float | None = None
    f_target: float | None = None
    buffer: float | None = None
    cv: float | None = None
    p_star: float | None = None
    ara_from: Mapping[str, float | None] | None = None
    tier: str | None = None
    ara_fox: float | None = None
    ara_regression: float | None = None
    outside_regression: tuple[str, ...] = ()
    elasticities: Mapping[str, Mapping[str, float]] | None = None


@dataclass(frozen=True, repr=False)
class ImpliedAversion(Result):
    """One row for each stock. `errors` names those that could not be answered."""

    rows: tuple[ImpliedRow, ...]
    findings: tuple[Finding, ...]
    source: Mapping[str, Any]
    medians: Sequence[Mapping[str, Any]] = ()
    errors: tuple[str, ...] = ()
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)
    buffer_parts: BufferParts | None = None
    uncertainty: tuple[BudgetRow, ...] = ()

    def summary(self) -> Summary:
        row = self.rows[0]
        note = model_note(row.model, row.includes)
        if self.draws is None:
            sentence = "The ara at which each stock's ratio of target to f_msy is the best one."
            notes = [note, FOX_NOTE, REGRESSION_NOTE, _ASSUMPTIONS]
            return Summary("Implied risk aversion", sentence, self._table_grids(), notes)
        cells = [
            (name, number(value, error, digits=3), plus_minus(error))
            for name, value, error in (
                ("ara", row.ara, row.ara_mcse),
                ("rra", row.rra, row.rra_mcse),
            )
        ]
        cells.append(("P*", number(row.p_star, digits=2), ""))
        grids = [Grid("", ("", "Value", "Monte Carlo error"), cells)]
        notes = [budget_note(self.uncertainty, self.draws)] if self.uncertainty else []
        return Summary(
            f"{row.stock or 'Stock'}: implied risk aversion",
            self._sentence(row, row_of(self.draws)),
            [*grids, budget_grid(self.uncertainty), *readings_grid(row)],
            [*notes, note, source_note(self.source)],
        )

    def _sentence(self, row: ImpliedRow, rests_on: str) -> str:
        limit = LIMITS[row.limit] + ("" if row.limit == "neutral" else " of F_MSY")
        said = (
            f"On {RESTS_ON[rests_on]}, a buffer of {percent(row.buffer)} below {limit} implies "
            f"{ara_words(row.ara, row.ara_mcse)}."
        )
        if not (self.uncertainty and self.draws and row.f_target):
            return said
        buffer = 1 - row.f_target / self.draws.mean(self.draws["fmsy"])
        last = budget_sentence(self.uncertainty, buffer)
        if row.limit not in ("ofl", "mean"):
            return f"{said} From the mean, that buffer is {percent(buffer)}. {last}"
        return last if rests_on == self.uncertainty[-1].row else f"{said} {last}"

    def _table_grids(self) -> list[Grid]:
        def figures(*values: float | None) -> list[str]:
            return [number(value, digits=3) for value in values]

        rows = [
            (
                row.stock or "",
                row.tier or "",
                *figures(row.ratio, row.ara, row.ara_fox, row.ara_regression),
                str(len(row.outside_regression)),
            )
            for row in self.rows
        ]
        medians = [
            (
                m["tier"] or "all",
                counted(dict(m)),
                *figures(m["ara"], m["ara_fox"], m["ara_regression"]),
            )
            for m in self.medians
        ]
        grids = [
            Grid("", ("Stock", "Tier", "Ratio", "Exact ara", "Fox", "Regression", "Outside"), rows),
            Grid("Medians", ("Tier", "Stocks", "Exact ara", "Fox", "Regression"), medians),
        ]
        header = ("Stock", "cv_m", "cv_p", "cv_r", "spr", "f_msy", "v")
        for of in ("ratio", "ara"):
            cells = [
                (row.stock or "", *(f"{x:.2f}" for x in row.elasticities[of].values()))
                for row in self.rows
                if row.elasticities
            ]
            grids.append(
                Grid(f"Elasticity of the {of}, at the ratio and its exact ara", header, cells)
            )
        return grids


def readings_grid(row: ImpliedRow) -> list[Grid]:
    rows = [
        (f"{LIMITS[limit]} (--limit {limit})", number(ara, digits=3))
        for limit, ara in (row.ara_from or {}).items()
    ]
    return [Grid("", ("If the limit is", "ara"), rows)] if rows else []
