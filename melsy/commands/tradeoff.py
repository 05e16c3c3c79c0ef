"""`melsy tradeoff`: the target F and the buffer at each risk aversion."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from decision.advice.targets import Targets
from decision.age_structured import regression
from decision.age_structured.model import AgeStructured
from decision.age_structured.on_fox import OnFoxCurve
from decision.aversion import optima
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.utility import CARA, Utility
from melsy.calling import command
from melsy.commands import aversion
from melsy.commands.implied.total_abc import council_tradeoff
from melsy.options import Options, SourceKind, unused_by
from melsy.options.advice import TradeoffOptions
from melsy.results.tradeoff import Tradeoff, TradeoffRow, for_stock
from melsy.sources import Source
from melsy.sources.loading import identify, settle_any
from melsy.sources.readers.life_histories import LifeHistories, ListedStock
from melsy.sources.readers.specifications import Specifications
from melsy.text.notes import extrapolation_warning
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError

DEFAULT_ARAS = (0, 0.1, 0.25, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_FURTHER_ARAS = (8, 16, 32, 64)
_CLOSE_ARAS = (0.1, 0.25, 0.5, 0.75, 1.5, 3)  # too near the others to earn a line on the screen
TABLE_ARAS = (0.25, 0.4, 0.5, 0.75, 1)


@command(TradeoffOptions)
def tradeoff(
    source: Source = None, *, asked: TradeoffOptions, options: Options, progress: Progress = quiet
) -> Tradeoff:
    utilities, chosen = aversion.utilities(asked.ara, asked.rra, DEFAULT_ARAS), options.checked()
    found = identify(source, chosen)
    if isinstance(found, Specifications):
        return council_tradeoff(found, asked, chosen, progress)
    result = _for_source(settle_any(found, chosen, progress), utilities, asked, chosen)
    unused = unused_by(asked, found.kind if isinstance(found, LifeHistories) else SourceKind.DRAWS)
    return result.with_warnings(*unused)


def _for_source(
    found: Draws | LifeHistories,
    utilities: Sequence[Utility],
    asked: TradeoffOptions,
    chosen: Options,
) -> Tradeoff:
    if isinstance(found, LifeHistories):
        return _for_table(found, aversion.utilities(asked.ara, asked.rra, TABLE_ARAS), asked.years)
    if asked.years is not None:
        raise InputError("--years applies only to life histories; leave it out.")
    stock = Targets(Equilibrium(found, process_error=not chosen.no_process_error))
    if asked.ara is None and asked.rra is None:
        return _across_the_span(stock)
    return for_stock(stock, utilities)


def _across_the_span(stock: Targets) -> Tradeoff:
    """From ara 0, through Tier 1's own, to where the buffer has really moved."""
    top = stock.span_of_ara()
    utilities = [CARA(ara) for ara in (*DEFAULT_ARAS, *_FURTHER_ARAS) if ara <= top]
    own = None if stock.implied.ara is None else CARA(stock.implied.ara)
    ordered = sorted([*utilities, own] if own else utilities, key=lambda one: one.aversion)
    return replace(for_stock(stock, ordered, own), unshown=_CLOSE_ARAS)


def _for_table(table: LifeHistories, utilities: Sequence[Utility], years: int | None) -> Tradeoff:
    rows = [row for one in table.stocks for row in _rows(one, utilities, years, table.extra_cv)]
    warnings = [warning.about(row.stock) for row in rows for warning in row.findings]
    return Tradeoff(
        tuple(rows),
        (*table.findings, *warnings, *extrapolation_warning(rows)),
        {"description": table.name},
        aversion.medians(
            rows, ("tier", "ara", "rra"), ("buffer", "buffer_fox", "buffer_regression")
        ),
        tuple(stock.error for stock in table.stocks if stock.error),
    )


def _rows(
    stock: ListedStock, utilities: Sequence[Utility], years: int | None, extra_cv: float
) -> list[TradeoffRow]:
    labels: dict[str, Any] = {"stock": stock.name, "tier": stock.tier}
    if stock.life is None:
        labels |= {"model": AgeStructured.name, "includes": AgeStructured.includes}
        asked: list[dict[str, Any]] = [{utility.name: utility.aversion} for utility in utilities]
        return [TradeoffRow(**labels, **one) for one in asked]
    model, rows = AgeStructured(stock.life), []
    optima_of = (optima.tradeoff(x, utilities) for x in (model, OnFoxCurve(stock.life, extra_cv)))
    for utility, best, on_fox in zip(utilities, *optima_of, strict=True):
        extra: dict[str, Any] = {"buffer_fox": on_fox.buffer_from_ofl}
        if isinstance(utility, CARA):
            equations = {"": regression.ratio_by_equation_4, "_eq3": regression.ratio_by_equation_3}
            for suffix, equation in equations.items():
                ratio = equation(stock.life, utility.aversion)
                extra[f"buffer_regression{suffix}"] = None if ratio is None else 1 - ratio
            extra["outside_regression"] = regression.outside_range(stock.life, utility.aversion)
        if years is not None and best.f_target is not None:
            path = model.transition(best.f_target, years)
            extra["path"] = {"mean": path.mean, "sd": path.variance**0.5}
        rows.append(TradeoffRow(**vars(best), **labels, **extra))
    return rows
