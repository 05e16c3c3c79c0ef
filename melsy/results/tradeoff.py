"""The target F and the buffer at each risk aversion."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from decision.advice.targets import BufferParts, Target, Targets
from decision.aversion.utility import Utility
from decision.limits.size_error import row_of
from decision.limits.tier_one import tier1_figures
from melsy.results.base import Result
from melsy.results.targets import IN_F, parts_sentence, target_figures
from melsy.text.digits import amount, number, percent
from melsy.text.notes import FOX_NOTE, REGRESSION_NOTE, counted, model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws
from priors.errors import some_of
from priors.findings import Finding

MEANING = (
    "The buffer is 1 − target/limit. Yield given up is long-run yield, against the best rate at "
    "ara 0. P* is the chance that the catch exceeds the true OFL."
)


@dataclass(frozen=True, kw_only=True)
class TradeoffRow(Target):
    """`is_tier1` marks the aversion at which Tier 1's own target is the best.

    The rest apply to life histories: the buffer by the paper's Eqs. 4 and 3, and on the Fox curve;
    and `path`, the mean and sd of relative yield in each year after a change from f_msy.
    """

    stock: str | None
    is_tier1: bool = False
    tier: str | None = None
    buffer_fox: float | None = None
    buffer_regression: float | None = None
    buffer_regression_eq3: float | None = None
    outside_regression: tuple[str, ...] = ()
    path: Mapping[str, Any] | None = None

    @property
    def aversion(self) -> str:
        value = self.rra if self.ara is None else self.ara
        return f"{value:.3g} (Tier 1)" if self.is_tier1 else f"{value:g}"

    def cells(self, abc_error: float | None) -> list[str]:
        rate, catch = target_figures(self, abc_error)
        return [
            self.aversion,
            rate,
            "" if self.catch is None else catch,
            percent(self.buffer_from_ofl),
            percent(self.buffer_from_aversion),
            number(self.p_star_ofl, digits=2),
            percent(self.yield_given_up, places=2),
        ]


@dataclass(frozen=True, repr=False)
class Tradeoff(Result):
    """One row for each stock and aversion. `errors` names the stocks that could not be read.

    For one stock, `f_ofl` and `ofl` are Tier 1's limit, after its cut. A person is not shown the
    rows at the `unshown` aversions.
    """

    rows: tuple[TradeoffRow, ...]
    findings: tuple[Finding, ...]
    source: Mapping[str, Any]
    medians: Sequence[Mapping[str, Any]] = ()
    errors: tuple[str, ...] = ()
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)
    f_ofl: float | None = None
    ofl: float | None = None
    buffer_parts: BufferParts | None = None
    unshown: Sequence[float] = field(default=(), metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        first = self.rows[0]
        kind = "rra" if first.ara is None else "ara"
        notes = [model_note(first.model, first.includes)]
        if self.draws is None or self.buffer_parts is None:
            sentence = "Each buffer is measured from f_msy, which is the best rate at ara 0."
            grids = self._table_grids(kind)
            return Summary("Buffers", sentence, grids, [*notes, FOX_NOTE, REGRESSION_NOTE])
        errors = tier1_figures(self.draws).mcse
        limit = f"The limit is an F of {number(self.f_ofl, errors['f_ofl'])}"
        if self.ofl is not None:
            limit += (
                f", or a catch of {amount(number(self.ofl, errors['max_abc']), self.draws.units)}"
            )
            notes += [] if self.draws.rate == "fraction" else [IN_F]
        rows = [row.cells(errors["max_abc"]) for row in self.rows if row.ara not in self.unshown]
        return Summary(
            f"{first.stock or 'Stock'}: buffer against risk aversion",
            f"{limit}. {parts_sentence(self.buffer_parts, row_of(self.draws))}",
            [Grid("", header(kind, self.draws.units), rows)],
            [MEANING, *notes, source_note(self.source)],
        )

    def _table_grids(self, kind: str) -> list[Grid]:
        rows = [
            (
                row.stock or "",
                row.aversion,
                number(row.f_target, digits=3),
                percent(row.buffer),
                percent(row.buffer_fox),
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
                percent(m["buffer_fox"]),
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
            Grid("", ("Stock", kind, "Target F", "Buffer", "Fox", "Regression", "Outside"), rows),
            Grid("Medians", ("Tier", "Stocks", kind, "Buffer", "Fox", "Regression"), medians),
            Grid("Relative yield in the last year", ("Stock", kind, "Mean", "sd"), paths),
        ]


def header(aversion: str, units: str | None) -> tuple[str, ...]:
    """Of `TradeoffRow.cells`."""
    catch = f"Catch ({units})" if units else "Catch"
    return aversion, "Target F", catch, "Buffer", "From aversion", "P*", "Yield given up"


def for_stock(stock: Targets, utilities: Sequence[Utility], own: Utility | None = None) -> Tradeoff:
    """`own` is the one among the utilities that Tier 1's target implies."""
    draws, rule = stock.draws, stock.rule
    rows = tuple(
        TradeoffRow(**vars(best), stock=draws.stock, is_tier1=utility is own)
        for utility, best in zip(utilities, stock.best(utilities), strict=True)
    )
    warnings = (*draws.findings, *rule.lasting_findings, *_each_kind_once(rows))
    return Tradeoff(
        rows,
        warnings,
        draws.origin,
        draws=draws,
        f_ofl=rule.f_ofl,
        ofl=rule.ofl,
        buffer_parts=stock.parts,
    )


def _each_kind_once(rows: Sequence[TradeoffRow]) -> Iterator[Finding]:
    """Of findings that differ only in their numbers, the first. Each row keeps its own."""
    alike: dict[str, list[tuple[Finding, TradeoffRow]]] = {}
    for row in rows:
        for finding in row.findings:
            alike.setdefault(re.sub(r"[\d.]+", "", finding.text), []).append((finding, row))
    for (first, _), *rest in alike.values():
        others = [row.aversion for finding, row in rest if finding.text != first.text]
        also = f" The like holds at {some_of(others)}." if others else ""
        yield replace(first, text=first.text + also)
