"""The body of the advice report: why the number is what it is, and how far to trust it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from decision.equilibrium import Equilibrium
from decision.utility import CARA, CRRA, DEFAULT_ARA
from melsy import charts
from melsy.report.parts import Figure, Section, Slider
from melsy.report.sections import compare_sections
from melsy.results import compare, tradeoff
from melsy.results.advise import Advice
from melsy.text.digits import number
from melsy.text.notes import describe
from melsy.text.plain import plain
from posteriors.draws import Draws
from posteriors.history import History, history

SLIDER_ARAS = np.arange(41) / 10
_BANDS = "The line is the median, and the bands hold 50% and 90% of the posterior."


def advice_sections(advice: Advice) -> list[Section]:
    best = advice.optimum
    model = Equilibrium(advice.draws, process_error="process error" in best.includes)
    utility = CRRA(best.rra or 0) if best.ara is None else CARA(best.ara)
    rules = _rules(compare.for_model(model, utility))
    parts = [_buffer(advice), _aversion(advice, model), rules, _stock(advice.draws), _trust(advice)]
    return [part for part in parts if part.figures]


def _buffer(advice: Advice) -> Section:
    means = advice.fmsy
    limit, target = number(means.arithmetic, digits=3), number(means.harmonic, digits=3)
    text = (
        f"Tier 1 sets the limit at the arithmetic mean of F_MSY, {limit}, "
        f"and the target at its harmonic mean, {target}. The less "
        f"certain F_MSY is, the further apart they lie. Here its CV is {means.cv:.2f}."
    )
    figure = Figure("fmsy", "F_MSY and its three means.", charts.fmsy(advice))
    return Section("Why this buffer", [text], [figure])


def _aversion(advice: Advice, model: Equilibrium) -> Section:
    draws, asked = advice.draws, advice.optimum.ara
    curve = tradeoff.for_draws(draws, model, [CARA(float(ara)) for ara in SLIDER_ARAS])
    start = float(
        SLIDER_ARAS[np.abs(SLIDER_ARAS - (DEFAULT_ARA if asked is None else asked)).argmin()]
    )
    text = [
        "A manager with an absolute risk aversion (ara) of 0 wants the greatest expected long-run "
        "yield. The higher the ara, the more of it is given up to avoid a poor one. "
        + advice.aversion_note(),
        "Below the chart, Buffer is measured from the best F at ara 0, and P* is the chance that "
        "the target exceeds F_MSY. Only the catch is cut for a status below 1.",
    ]
    caption = "The best rate's buffer at each aversion, from each of the two limits."
    return Section(
        "Buffer against risk aversion",
        text,
        [Figure("tradeoff", caption, charts.tradeoff(curve, marked=start))],
        tables={"tradeoff": plain(curve.rows)},
        slider=Slider(("ara", *tradeoff.HEADER), [row.cells() for row in curve.rows], start),
    )


def _rules(rules: compare.Comparison) -> Section:
    whole, (section,) = rules.summary(), compare_sections(rules)
    text = [whole.sentence, " ".join([compare.MEANING, *rules.left_out])]
    return replace(section, text=text, grids=whole.grids, tables={"compare": plain(rules.rows)})


def _stock(draws: Draws) -> Section:
    caption = "Below B_MSY both rates fall in a line, to 0 at 5% of it."
    figures = [Figure("control_rule", caption, charts.control_rule(draws))]
    if draws.fit is None:
        return Section("The control rule", figures=figures)
    past = history(draws)
    for position, name in enumerate(past.series.index_names, start=1):
        caption = f"The fit to {name}. Points are data, with any stated 95% errors. {_BANDS}"
        figures.append(Figure(f"index_{position}", caption, charts.index_fit(past, name)))
    figures.append(Figure("biomass", f"The stock. {_BANDS}", charts.biomass(past)))
    if past.status is not None:
        kobe = (
            "Kobe plot: the line joins each year's medians, and the dots are draws of the last "
            "year with a catch. At top left the stock is overfished and being overfished."
        )
        figures.append(Figure("fishing_rate", f"Fishing. {_BANDS}", charts.fishing_rate(past)))
        figures.append(Figure("kobe", kobe, charts.kobe(past)))
    return Section("The stock", figures=figures, tables={"history": _by_year(past)})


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


def _trust(advice: Advice) -> Section:
    draws, text = advice.draws, [describe(advice.diagnostics)]
    figures = list(_priors(draws))
    if figures:
        text.insert(0, "Where a posterior lies on its prior, the data have said little.")
    if not draws.is_exact:
        caption = "Each chain's running harmonic mean of F_MSY. They should settle together."
        if advice.diagnostics.pareto_k is not None:
            caption += " They share one proposal, so cannot show a mode that it missed."
        figures.append(Figure("chains", caption, charts.chains(draws)))
    return Section("Priors and sampling" if draws.fit else "Sampling", text, figures)


def _priors(draws: Draws) -> Iterator[Figure]:
    if draws.fit is None:
        return
    for name, label in {"fmsy": "Growth", "process_sd": "Process error"}.items():
        if np.ptp(draws[name]):
            yield Figure(f"prior_{name}", f"{label}.", charts.prior_and_posterior(draws, name))
    if "catchability" in draws:
        values = draws["catchability"].reshape(len(draws), -1)
        for i, index in enumerate(draws.fit.model.series.index_names):
            if values[:, i].max() > 1.0001 * values[:, i].min():
                caption = f"Catchability of {index}. A flat or uniform prior is not drawn."
                chart = charts.prior_and_posterior(draws, "catchability", index)
                yield Figure(f"prior_catchability_{i + 1}", caption, chart)
