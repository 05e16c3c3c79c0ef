"""The aversion behind each buffer in a table of life histories (Thompson 2009)."""

from dataclasses import replace

from decision.age_structured import regression
from decision.age_structured.model import AgeStructured
from decision.age_structured.on_fox import OnFoxCurve
from decision.aversion import aversions
from decision.aversion.utility import CARA
from melsy.commands import aversion
from melsy.results.implied import ImpliedAversion, ImpliedRow
from melsy.sources.readers.life_histories import LifeHistories, ListedStock
from melsy.text.notes import extrapolation_warning
from priors.errors import InputError, check_range, located
from priors.findings import Finding


def for_life_histories(
    table: LifeHistories, ratio: float | None, elasticities: bool
) -> ImpliedAversion:
    stocks = [replace(stock, ratio=ratio or stock.ratio) for stock in table.stocks]
    if all(stock.ratio is None and not stock.error for stock in stocks):
        raise InputError(
            f"{table.name}: there is no ratio to explain; add that column, or --ratio."
        )
    rows, errors = [], []
    for stock in stocks:
        row = ImpliedRow(
            stock=stock.name,
            tier=stock.tier,
            ratio=stock.ratio,
            limit="fmsy",
            model=AgeStructured.name,
            includes=AgeStructured.includes,
        )
        try:
            rows.append(_answered(row, stock, table, elasticities))
        except InputError as error:
            rows.append(row)
            errors.append(str(error))
    warnings = [warning.about(row.stock) for row in rows for warning in row.findings]
    no_rra = Finding.note(
        "no_answer", "No rra is given: this model's yield is normal, and so can be negative."
    )
    return ImpliedAversion(
        tuple(rows),
        (*table.findings, *warnings, *extrapolation_warning(rows), no_rra),
        {"description": table.name},
        aversion.medians(rows, ("tier",), ("ara", "ara_fox", "ara_regression", "ratio")),
        tuple(errors),
    )


def _answered(
    row: ImpliedRow, stock: ListedStock, table: LifeHistories, elasticities: bool
) -> ImpliedRow:
    if stock.life is None:
        raise InputError(stock.error)
    with located(f"{stock.name}: {table.name}"):
        if stock.ratio is None:
            raise InputError("the ratio is empty; fill it in, or give --ratio.")
        ratio = check_range("the ratio", stock.ratio, at_least=0.01, at_most=1)
    model = AgeStructured(stock.life)
    found = aversions.implied(model, ratio * model.limit, kinds=(CARA,))
    on_fox = aversions.implied(
        OnFoxCurve(stock.life, table.extra_cv), ratio * model.limit, kinds=(CARA,)
    )
    by_regression = regression.ara_by_equation_4(stock.life, ratio)
    of_fox = (finding.about("On the Fox curve") for finding in on_fox.findings)
    return replace(
        row,
        **vars(found.with_warnings(*of_fox)),
        f_limit=model.limit,
        f_target=ratio * model.limit,
        buffer=1 - ratio,
        ara_fox=on_fox.ara,
        ara_regression=by_regression,
        outside_regression=regression.outside_range(stock.life, by_regression),
        elasticities=model.elasticities(ratio, found.ara) if elasticities and found.ara else None,
    )
