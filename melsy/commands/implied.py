"""`melsy implied`: the risk aversion that a buffer implies."""

from dataclasses import replace
from typing import Literal

from decision import aversions
from decision.age_structured import regression
from decision.age_structured.model import AgeStructured
from decision.catch import rate_ratio
from decision.equilibrium import Equilibrium
from decision.optima import best_rate, rate_influence
from decision.tier_one import tier1
from decision.utility import CARA, NEUTRAL
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Options
from melsy.options.advice import ImpliedOptions
from melsy.results.implied import LIMITS, ImpliedAversion, ImpliedRow
from melsy.sources import Source, load_any
from melsy.sources.readers.life_histories import LifeHistories, ListedStock
from melsy.text.notes import extrapolation_warning
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range, located

Limit = Literal["ofl", "neutral"]


@command(ImpliedOptions)
def implied(
    source: Source = None, *, asked: ImpliedOptions, options: Options, progress: Progress = quiet
) -> ImpliedAversion:
    check_choice("limit", asked.limit, LIMITS)
    ratio, chosen = _stated_ratio(asked.ratio, asked.abc, asked.ofl, asked.limit), options.checked()
    found = load_any(source, chosen, progress)
    if isinstance(found, LifeHistories):
        return _for_table(found, ratio, asked.elasticities)
    if asked.elasticities:
        raise InputError("--elasticities applies only to life histories; leave it out.")
    rule = tier1(found)
    warnings = [*found.warnings, *rule.fmsy_warnings]
    if asked.abc is not None and ratio is not None and found.rate != "fraction":
        ratio, note = rate_ratio(found, ratio, rule.f_ofl)
        warnings.append(note)
    row = _for_draws(
        Equilibrium(found, process_error=not chosen.no_process_error), ratio, asked.limit
    )
    return ImpliedAversion((row,), (*warnings, *row.warnings), found.origin, draws=found)


def _stated_ratio(
    ratio: float | None, abc: float | None, ofl: float | None, limit: Limit
) -> float | None:
    if abc is None and ofl is None:
        most = 1 if limit == "ofl" else 10
        return None if ratio is None else check_range("--ratio", ratio, above=0, at_most=most)
    if abc is None or ofl is None or ratio is not None:
        raise InputError("give either --ratio, or both --abc and --ofl.")
    check_range("--ofl", ofl, above=0)
    if abc > ofl:
        raise InputError(f"--abc is {abc:g}; it must be above 0 and at most the OFL, {ofl:g}.")
    return check_range("--abc", abc, above=0) / ofl


def _for_draws(model: Equilibrium, ratio: float | None, limit: Limit) -> ImpliedRow:
    f_limit, influence = model.limit, model.limit_influence
    if limit == "neutral":
        f_limit = best_rate(model, NEUTRAL)
        influence = rate_influence(model, NEUTRAL, f_limit)
    if ratio is None:
        target, found = model.harmonic, aversions.implied_by_tier1(model)
    else:
        target = ratio * f_limit
        found = aversions.implied(model, target, influence=influence)
    return ImpliedRow(
        **vars(found),
        stock=model.draws.stock,
        ratio=target / f_limit if ratio is None else ratio,
        limit=limit,
        f_limit=f_limit,
        f_target=target,
    )


def _for_table(table: LifeHistories, ratio: float | None, elasticities: bool) -> ImpliedAversion:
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
            rows.append(_answered(row, stock, table.name, elasticities))
        except InputError as error:
            rows.append(row)
            errors.append(str(error))
    warnings = [f"{row.stock}: {warning}" for row in rows for warning in row.warnings]
    no_rra = "No rra is given: this model's yield is normal, and so can be negative."
    return ImpliedAversion(
        tuple(rows),
        (*table.warnings, *warnings, *extrapolation_warning(rows), no_rra),
        {"description": table.name},
        aversion.medians(rows, ("tier",), ("ara", "ara_regression", "ratio")),
        tuple(errors),
    )


def _answered(row: ImpliedRow, stock: ListedStock, file: str, elasticities: bool) -> ImpliedRow:
    if stock.life is None:
        raise InputError(stock.error)
    with located(f"{stock.name}: {file}"):
        if stock.ratio is None:
            raise InputError("the ratio is empty; fill it in, or give --ratio.")
        ratio = check_range("the ratio", stock.ratio, at_least=0.01, at_most=1)
    model = AgeStructured(stock.life)
    found = aversions.implied(model, ratio * model.limit, kinds=(CARA,))
    by_regression = regression.ara_by_equation_4(stock.life, ratio)
    return replace(
        row,
        **vars(found),
        f_limit=model.limit,
        f_target=ratio * model.limit,
        ara_regression=by_regression,
        outside_regression=regression.outside_range(stock.life, by_regression),
        elasticities=model.elasticities(ratio, found.ara) if elasticities and found.ara else None,
    )
