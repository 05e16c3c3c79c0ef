"""The target F and the buffer at each risk aversion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision import optima
from decision.equilibrium import Equilibrium
from decision.optima import Optimum
from decision.tier_one import tier1
from decision.utility import Utility
from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.notes import REGRESSION_NOTE, counted, model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws

HEADER = ("Target F", "Buffer", "Below F_OFL", "Yield given up", "P*", "Catch")


@dataclass(frozen=True, kw_only=True)
class TradeoffRow(Optimum):
    """`catch` is what the target takes in the advice year, after Tier 1's cut for low status.

    The rest apply to life histories: the buffer by the paper's Eqs. 4 and 3, and `path`, the mean
    and sd of relative yield in each year after a change from f_msy to the target.
    """

    stock: str | None
    catch: float | None = None
    tier: str | None = None
    buffer_regression: float | None = None
    buffer_regression_eq3: float | None = None
    outside_regression: tuple[str, ...] = ()
    path: Mapping[str, Any] | None = None

    @property
    def aversion(self) -> str:
        return f"{self.rra if self.ara is None else self.ara:g}"

    def cells(self) -> list[str]:
        rate = number(self.f_target, self.f_target_mcse)
        error = self.catch * self.f_target_mcse / self.f_target if self.catch else None  # type: ignore[operator]
        return [
            self.aversion,
            rate,
            percent(self.buffer, self.buffer_mcse),
            percent(self.buffer_from_ofl),
            percent(self.yield_given_up, places=2),
            number(self.p_star, digits=2),
            "" if self.catch is None else number(self.catch, error),
        ]


@dataclass(frozen=True, repr=False)
class Tradeoff(Result):
    """One row for each stock and aversion. `errors` names the stocks that could not be read."""

    rows: tuple[TradeoffRow, ...]
    warnings: tuple[str, ...]
    source: Mapping[str, Any]
    medians: Sequence[Mapping[str, Any]] = ()
    errors: tuple[str, ...] = ()
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        first = self.rows[0]
        kind = "rra" if first.ara is None else "ara"
        notes = [model_note(first.model, first.includes)]
        if self.draws is None:
            sentence = "Each buffer is measured from f_msy, which is the best rate at ara 0."
            grids = self._table_grids(kind)
            return Summary("Buffers", sentence, grids, [*notes, REGRESSION_NOTE])
        neutral, limit = number(first.f_neutral), number(self.draws.mean(self.draws["fmsy"]))
        return Summary(
            f"{first.stock or 'Stock'}: buffer against risk aversion",
            f"The buffer is measured from the best rate at ara 0, {neutral}. Tier 1's limit, the "
            f"arithmetic mean of F_MSY, is {limit}.",
            [Grid("", (kind, *HEADER), [row.cells() for row in self.rows], labels=0)],
            [*notes, "Only the catch is cut for a status below 1.", source_note(self.source)],
        )

    def _table_grids(self, kind: str) -> list[Grid]:
        rows = [
            (
                row.stock or "",
                row.aversion,
                number(row.f_target, digits=3),
                percent(row.buffer),
                percent(row.buffer_regression),
                str(len(row.outside_regression)),
            )
            for row in self.rows
        ]
        medians = [
            (
                m["tier"] or "all",
                counted(dict(m)),
                f"{m[kind]:g}",
                percent(m["buffer"]),
                percent(m["buffer_regression"]),
            )
            for m in self.medians
        ]
        paths = [
            (row.stock or "", row.aversion, *(number(row.path[key][-1]) for key in ("mean", "sd")))
            for row in self.rows
            if row.path
        ]
        return [
            Grid("", ("Stock", kind, "Target F", "Buffer", "Regression", "Outside"), rows),
            Grid("Medians", ("Tier", "Stocks", kind, "Buffer", "Regression"), medians),
            Grid("Relative yield in the last year", ("Stock", kind, "Mean", "sd"), paths),
        ]


def for_draws(draws: Draws, model: Equilibrium, utilities: Sequence[Utility]) -> Tradeoff:
    rule = tier1(draws)
    rows = tuple(
        TradeoffRow(**vars(best), stock=draws.stock, catch=rule.catch_at(draws, best.f_target))
        for best in optima.tradeoff(model, utilities)
    )
    warnings = (*draws.warnings, *rule.fmsy_warnings, *(w for row in rows for w in row.warnings))
    return Tradeoff(rows, warnings, draws.origin, draws=draws)
