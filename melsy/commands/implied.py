"""`melsy implied`: the risk aversion that a buffer implies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from decision import aversions
from decision.age_structured import regression
from decision.age_structured.model import AgeStructured
from decision.aversions import Implied
from decision.catch import rate_ratio
from decision.equilibrium import Equilibrium
from decision.optima import best_rate, rate_influence
from decision.tier_one import tier1
from decision.utility import CARA, NEUTRAL
from melsy.commands import aversion
from melsy.options import Options
from melsy.output.digits import number, percent, plus_minus
from melsy.output.result import NOT_IN_JSON, Figure, Grid, Result, Section, Summary
from melsy.provenance import source_note
from melsy.readers.life_histories import LifeHistories, Stock
from melsy.report.destination import Destination, Folder
from melsy.sources import Source, load_any
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range, located

Limit = Literal["ofl", "neutral"]
_LIMITS = {"ofl": "the arithmetic mean of F_MSY", "neutral": "the best rate at ara 0"}
_ASSUMPTIONS = (
    "These figures hold under the 2009 paper's assumptions, which move them as much as the "
    "regression does, and are no council's own aversion. They rest on rounded inputs; on where "
    "f_msy lies in its admissible range (try --fmsy-position 0.25); and on error variances held at "
    "their f_msy values. This model's yield curve is very flat, so its ara cannot be compared "
    "with one from a posterior."
)


@dataclass(frozen=True, kw_only=True)
class Row(Implied):
    """`ratio` is the target over the limit that `limit` names.

    For a life history, `elasticities` are taken at that ratio and the ara that it implies.
    """

    stock: str | None
    ratio: float | None
    limit: str
    f_limit: float | None = None
    f_target: float | None = None
    tier: str | None = None
    ara_regression: float | None = None
    outside_regression: tuple[str, ...] = ()
    elasticities: Mapping[str, Mapping[str, float]] | None = None


@dataclass(frozen=True, repr=False)
class ImpliedAversion(Result):
    """One row for each stock. `errors` names those that could not be answered."""

    rows: tuple[Row, ...]
    warnings: tuple[str, ...]
    source: Mapping[str, Any]
    medians: Sequence[Mapping[str, Any]] = ()
    errors: tuple[str, ...] = ()
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        row = self.rows[0]
        note = aversion.model_note(row.model, row.includes)
        if self.draws is None:
            sentence = "The ara at which each stock's ratio of target to f_msy is the best one."
            notes = [note, aversion.REGRESSION_NOTE, _ASSUMPTIONS]
            return Summary("Implied risk aversion", sentence, self._table_grids(), notes)
        cells = [
            (name, number(value, error, digits=3), plus_minus(error))
            for name, value, error in (
                ("ara", row.ara, row.ara_mcse),
                ("rra", row.rra, row.rra_mcse),
            )
        ]
        buffer = percent(1 - (row.ratio or 0))
        outcome = "no ara" if row.ara is None else f"ara {cells[0][1]}"
        return Summary(
            f"{row.stock or 'Stock'}: implied risk aversion",
            f"A target F of {number(row.f_target)}, with a buffer of {buffer} from "
            f"{_LIMITS[row.limit]} ({number(row.f_limit)}), implies {outcome}.",
            [Grid("", ("", "Value", "Monte Carlo error"), cells)],
            [note, source_note(self.source)],
        )

    def sections(self) -> Sequence[Section]:
        from melsy import charts

        title, caption = "The target among the optima", "The implied ara is where the lines meet."
        if self.draws is None:
            title, caption = "Exact against regression", "On the dashed line the two agree."
        return [Section(title, figures=[Figure("implied", caption, charts.implied(self))])]

    def _table_grids(self) -> list[Grid]:
        def figures(*values: float | None) -> list[str]:
            return [number(value, digits=3) for value in values]

        rows = [
            (
                row.stock or "",
                row.tier or "",
                *figures(row.ratio, row.ara, row.ara_regression),
                str(len(row.outside_regression)),
            )
            for row in self.rows
        ]
        medians = [
            (m["tier"] or "all", aversion.counted(dict(m)), *figures(m["ara"], m["ara_regression"]))
            for m in self.medians
        ]
        grids = [
            Grid("", ("Stock", "Tier", "Ratio", "Exact ara", "Regression", "Outside"), rows),
            Grid("Medians", ("Tier", "Stocks", "Exact ara", "Regression"), medians),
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


def implied(
    source: Source = None,
    *,
    ratio: float | None = None,
    abc: float | None = None,
    ofl: float | None = None,
    limit: Limit = "ofl",
    elasticities: bool = False,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> ImpliedAversion:
    """The aversion whose optimum is `ratio` (or `abc`/`ofl`) times the `limit`.

    With no ratio, the target is Tier 1's; in a table of life histories, each row's own.
    """
    destination = Destination.of("implied", locals())
    check_choice("limit", limit, _LIMITS)
    ratio, chosen = _stated_ratio(ratio, abc, ofl, limit), Options.of(options)
    found = load_any(source, chosen, progress)
    if isinstance(found, LifeHistories):
        return destination.write(_for_table(found, ratio, elasticities))
    if elasticities:
        raise InputError("--elasticities applies only to life histories; leave it out.")
    rule = tier1(found)
    warnings = [*found.warnings, *rule.fmsy_warnings]
    if abc is not None and ratio is not None and found.rate != "fraction":
        ratio, note = rate_ratio(found, ratio, rule.f_ofl)
        warnings.append(note)
    row = _for_draws(Equilibrium(found, process_error=not chosen.no_process_error), ratio, limit)
    answer = ImpliedAversion((row,), (*warnings, *row.warnings), found.origin, draws=found)
    return destination.write(answer)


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


def _for_draws(model: Equilibrium, ratio: float | None, limit: Limit) -> Row:
    f_limit, influence = model.limit, model.limit_influence
    if limit == "neutral":
        f_limit = best_rate(model, NEUTRAL)
        influence = rate_influence(model, NEUTRAL, f_limit)
    if ratio is None:
        target, found = model.harmonic, aversions.implied_by_tier1(model)
    else:
        target = ratio * f_limit
        found = aversions.implied(model, target, influence=influence)
    return Row(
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
        row = Row(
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
        (*table.warnings, *warnings, *aversion.extrapolation_warning(rows), no_rra),
        {"description": table.name},
        aversion.medians(rows, ("tier",), ("ara", "ara_regression", "ratio")),
        tuple(errors),
    )


def _answered(row: Row, stock: Stock, file: str, elasticities: bool) -> Row:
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
