"""`melsy tradeoff`: the target F and the buffer at each risk aversion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision import optima
from decision.age_structured import regression
from decision.age_structured.model import AgeStructured
from decision.equilibrium import Equilibrium
from decision.optima import Optimum
from decision.tier_one import tier1
from decision.utility import CARA, Utility
from melsy.commands import aversion
from melsy.options import Numbers, Options
from melsy.output.digits import number, percent
from melsy.output.result import NOT_IN_JSON, Figure, Grid, Result, Section, Summary
from melsy.provenance import source_note
from melsy.readers.life_histories import LifeHistories, Stock
from melsy.report.destination import Destination, Folder
from melsy.sources import Source, load_any
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError

DEFAULT_ARAS = (0, 0.1, 0.25, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4)
TABLE_ARAS = (0.25, 0.4, 0.5, 0.75, 1)
HEADER = ("Target F", "Buffer", "Below F_OFL", "Yield given up", "P*", "Catch")


@dataclass(frozen=True, kw_only=True)
class Row(Optimum):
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

    rows: tuple[Row, ...]
    warnings: tuple[str, ...]
    source: Mapping[str, Any]
    medians: Sequence[Mapping[str, Any]] = ()
    errors: tuple[str, ...] = ()
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        first = self.rows[0]
        kind = "rra" if first.ara is None else "ara"
        notes = [aversion.model_note(first.model, first.includes)]
        if self.draws is None:
            sentence = "Each buffer is measured from f_msy, which is the best rate at ara 0."
            grids = self._table_grids(kind)
            return Summary("Buffers", sentence, grids, [*notes, aversion.REGRESSION_NOTE])
        neutral, limit = number(first.f_neutral), number(self.draws.mean(self.draws["fmsy"]))
        return Summary(
            f"{first.stock or 'Stock'}: buffer against risk aversion",
            f"The buffer is measured from the best rate at ara 0, {neutral}. Tier 1's limit, the "
            f"arithmetic mean of F_MSY, is {limit}.",
            [Grid("", (kind, *HEADER), [row.cells() for row in self.rows], labels=0)],
            [*notes, "Only the catch is cut for a status below 1.", source_note(self.source)],
        )

    def sections(self) -> Sequence[Section]:
        from melsy import charts

        caption = "The best rate's buffer at each aversion."
        return [Section("The curve", figures=[Figure("tradeoff", caption, charts.tradeoff(self))])]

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
                aversion.counted(dict(m)),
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


def tradeoff(
    source: Source = None,
    *,
    ara: Numbers = None,
    rra: Numbers = None,
    years: int | None = None,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> Tradeoff:
    """The best rate, its buffer and its cost at each `ara`, or each `rra`.

    For life histories, `years` adds the yield in each year on the way to stationarity.
    """
    destination = Destination.of("tradeoff", locals())
    utilities, chosen = aversion.utilities(ara, rra, DEFAULT_ARAS), Options.of(options)
    found = load_any(source, chosen, progress)
    if isinstance(found, LifeHistories):
        return destination.write(_for_table(found, aversion.utilities(ara, rra, TABLE_ARAS), years))
    if years is not None:
        raise InputError("--years applies only to life histories; leave it out.")
    model = Equilibrium(found, process_error=not chosen.no_process_error)
    return destination.write(for_draws(found, model, utilities))


def for_draws(draws: Draws, model: Equilibrium, utilities: Sequence[Utility]) -> Tradeoff:
    rule = tier1(draws)
    rows = tuple(
        Row(**vars(best), stock=draws.stock, catch=rule.catch_at(draws, best.f_target))
        for best in optima.tradeoff(model, utilities)
    )
    warnings = (*draws.warnings, *rule.fmsy_warnings, *(w for row in rows for w in row.warnings))
    return Tradeoff(rows, warnings, draws.origin, draws=draws)


def _for_table(table: LifeHistories, utilities: Sequence[Utility], years: int | None) -> Tradeoff:
    rows = [row for stock in table.stocks for row in _rows(stock, utilities, years)]
    warnings = [f"{row.stock}: {warning}" for row in rows for warning in row.warnings]
    return Tradeoff(
        tuple(rows),
        (*table.warnings, *warnings, *aversion.extrapolation_warning(rows)),
        {"description": table.name},
        aversion.medians(rows, ("tier", "ara", "rra"), ("buffer", "buffer_regression")),
        tuple(stock.error for stock in table.stocks if stock.error),
    )


def _rows(stock: Stock, utilities: Sequence[Utility], years: int | None) -> list[Row]:
    labels: dict[str, Any] = {"stock": stock.name, "tier": stock.tier}
    if stock.life is None:
        labels |= {"model": AgeStructured.name, "includes": AgeStructured.includes}
        asked: list[dict[str, Any]] = [{utility.name: utility.aversion} for utility in utilities]
        return [Row(**labels, **one) for one in asked]
    model, rows = AgeStructured(stock.life), []
    for utility, best in zip(utilities, optima.tradeoff(model, utilities), strict=True):
        extra: dict[str, Any] = {}
        if isinstance(utility, CARA):
            equations = {"": regression.ratio_by_equation_4, "_eq3": regression.ratio_by_equation_3}
            for suffix, equation in equations.items():
                ratio = equation(stock.life, utility.aversion)
                extra[f"buffer_regression{suffix}"] = None if ratio is None else 1 - ratio
            extra["outside_regression"] = regression.outside_range(stock.life, utility.aversion)
        if years is not None and best.f_target is not None:
            path = model.transition(best.f_target, years)
            extra["path"] = {"mean": path.mean, "sd": path.variance**0.5}
        rows.append(Row(**vars(best), **labels, **extra))
    return rows
