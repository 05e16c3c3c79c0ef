"""The advice report: the first page's charts, then why the number is what it is."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from decision.advice.budget import models_by_row
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.utility import CARA, CRRA
from decision.limits.size_error import row_of
from decision.limits.standing import PATHS
from melsy import charts
from melsy.charts.posterior import estimated, estimated_catchabilities
from melsy.report.parts import Figure, Section, Slider
from melsy.results import compare, tradeoff
from melsy.results.advise import Advice
from melsy.results.budget import LABELS, budget_grid, budget_note
from melsy.text.digits import number
from melsy.text.notes import describe
from melsy.text.plain import plain
from posteriors.draws import Draws
from posteriors.history import History, history

SLIDER_STEPS = 40
WHAT_ARA_MEANS = (
    "A manager with an absolute risk aversion (ara) of 0 wants the greatest expected long-run "
    "yield. The higher the ara, the more of it is given up to avoid a poor one. Offered double or "
    "nothing on the long-run yield, a manager with ara 1 needs a 73% chance of winning, and one "
    "with ara 4 needs 98%."
)


def advice_sections(advice: Advice) -> list[Section]:
    draws = advice.draws
    stock = Targets(Equilibrium(draws, process_error="process error" in advice.optimum.includes))
    past = history(draws, PATHS) if draws.fit else None
    parts = [_buffer(advice, stock), _rules(advice, stock), _sampling(advice)]
    return [_first_page(draws, past), *parts[:2], _fit(draws, past), parts[2]] if past else parts


def _first_page(draws: Draws, past: History) -> Section:
    caption = "Catch, and the advice"
    if past.catch is not None:
        caption += ". Lines hold 90% of each estimated catch"
        caption += "; a hollow point is a year with no figure" * bool(
            past.series.missing_years.size
        )
    figures = [Figure("catch", caption, charts.catch(draws))]
    if past.status is None:
        figures.append(Figure("biomass", "Abundance", charts.biomass(past)))
    else:
        figures += [
            Figure("status", "Status", charts.status(past)),
            Figure("pressure", "Fishing pressure", charts.pressure(past)),
            Figure(
                "kobe", f"Kobe plot, with the chances in {past.series.years[-1]}", charts.kobe(past)
            ),
        ]
    text = ["Lines are medians, and bands hold 50% and 90% of the posterior."]
    return Section("", text, figures, tables={"history": _by_year(past)}, place="first page")


def _buffer(advice: Advice, stock: Targets) -> Section:
    aras = np.linspace(0, stock.span_of_ara(), SLIDER_STEPS + 1).round(6)
    utilities, chosen = [CARA(ara) for ara in aras.tolist()], LABELS[row_of(advice.draws)]
    curves = {
        LABELS[row_of(model.draws)]: tradeoff.for_stock(stock.on(model), utilities)
        for model in models_by_row(stock.model)
    }
    wanted = advice.optimum.ara if advice.shows_optimum else advice.implied.ara
    start = float(aras[np.abs(aras - (wanted or 0)).argmin()])
    text = [
        "Tier 1 sets the limit at the arithmetic mean of F_MSY, and the target at its harmonic "
        "mean. The less certain F_MSY is, the further apart they lie. Here its CV is "
        f"{number(advice.fmsy.cv, digits=2)}. {advice.buffer_note()}",
        f"{WHAT_ARA_MEANS} {advice.model_note()}",
    ]
    text += [budget_note(advice.uncertainty, advice.draws)] if advice.uncertainty else []
    drawn = {label: charts.tradeoff(curve, marked=start) for label, curve in curves.items()}
    figures = [
        Figure(
            "fmsy",
            "F_MSY and its three means, before any cut for a low status.",
            charts.fmsy(advice),
        ),
        Figure("tradeoff", tradeoff.MEANING, drawn[chosen]),
    ]
    slider = Slider(
        ("ara", *tradeoff.HEADER),
        {label: [row.cells() for row in curve.rows] for label, curve in curves.items()},
        {label: chart.to_dict(validate=False) for label, chart in drawn.items()},
        chosen,
        start,
    )
    tables = {"tradeoff": plain(curves[chosen].rows)}
    grids = [budget_grid(advice.uncertainty)]
    return Section("Why this buffer", text, figures, grids, tables, slider)


def _rules(advice: Advice, stock: Targets) -> Section:
    best = advice.optimum
    rules = compare.for_stock(stock, CRRA(best.rra or 0) if best.ara is None else CARA(best.ara))
    whole = rules.summary()
    above = [
        f"{x.rule} lies above its limit." for x in rules.rows if (x.buffer_from_own_ofl or 0) < 0
    ]
    caption = "Tier 1's rule. Below B_MSY both rates fall in a line, to 0 at 5% of it."
    return Section(
        "The other rules",
        [" ".join([whole.sentence, *above]), " ".join([*rules.meanings(), *rules.left_out])],
        [Figure("control_rule", caption, charts.control_rule(advice))],
        whole.grids,
        {"compare": plain(rules.rows)},
    )


def _fit(draws: Draws, past: History) -> Section:
    caption = (
        "Each index in its own units. Points are data, with any stated 95% errors. The line is the "
        "model's median, and the band holds 90% of the posterior."
    )
    if any(index.is_zero.any() for index in past.series.abundance):
        caption += " A triangle is a zero, fitted as anything under the top of its bar."
    return Section(
        "The fit", figures=[Figure("indices", caption, charts.indices(past)), *_priors(draws)]
    )


def _priors(draws: Draws) -> Iterator[Figure]:
    if estimated(draws):
        caption = (
            "Priors and posteriors, on log scales. Where a posterior lies on its prior, the data "
            "have said little. Any observation_sd has a posterior for each index."
        )
        yield Figure("priors", caption, charts.priors(draws))
    if estimated_catchabilities(draws):
        caption = "Each index's catchability. A flat or uniform prior is not drawn."
        yield Figure("catchabilities", caption, charts.catchabilities(draws))


def _by_year(past: History) -> list[dict[str, Any]]:
    rows: dict[int, dict[str, Any]] = {year: {"year": year} for year in past.years.tolist()}
    columns = {"abundance_index": (past.years, past.biomass)}
    if past.status is not None:
        columns = {"biomass": (past.years, past.biomass), "status": (past.years, past.status)}
        columns["rate"] = (past.series.years, past.rate)
    for name, (years, samples) in columns.items():
        levels = np.quantile(samples, [0.05, 0.5, 0.95], axis=0).T.tolist()
        for year, found in zip(years.tolist(), levels, strict=True):
            rows[year][name] = dict(zip(("q05", "median", "q95"), found, strict=True))
    return list(rows.values())


def _sampling(advice: Advice) -> Section:
    figures = []
    if not advice.draws.is_exact:
        caption = "Each chain's running harmonic mean of F_MSY. They should settle together."
        if advice.diagnostics.pareto_k is not None:
            caption += " They share one proposal, so cannot show a mode that it missed."
        figures.append(Figure("chains", caption, charts.chains(advice.draws)))
    return Section("Sampling", [describe(advice.diagnostics)], figures, place="appendix")
