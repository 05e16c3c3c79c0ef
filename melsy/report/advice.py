"""The advice report: the first page's charts, then why the number is what it is."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.limits.standing import PATHS
from melsy import charts
from melsy.charts import kobe_plot
from melsy.charts.checks import every_residual
from melsy.charts.history import process, status_in_advice
from melsy.charts.posterior import estimated, estimated_catchabilities
from melsy.charts.style import geometric_mean
from melsy.report.buffer import buffer_section, rules_section
from melsy.report.parts import Figure, Section
from melsy.results.advise import Advice
from melsy.text.notes import describe
from melsy.text.plain import plain
from posteriors.checks.misfit import fit_checks
from posteriors.draws import Draws
from posteriors.history import History, history

_LEVELS = ("q05", "median", "q95", "geometric_mean")


def advice_sections(advice: Advice) -> list[Section]:
    draws = advice.draws
    stock = Targets(Equilibrium(draws, process_error="process error" in advice.optimum.includes))
    why = [] if advice.is_closed else [buffer_section(advice, stock), rules_section(advice, stock)]
    if draws.fit is None:
        return [*why, _sampling(advice)]
    past = history(draws, PATHS)
    return [_first_page(advice, past), *why, _fit(draws, past), _sampling(advice)]


def _first_page(advice: Advice, past: History) -> Section:
    figures = [Figure("catch", "Catch, and the advice", charts.catch(advice.draws))]
    text = ["Lines are geometric means, and bands hold 50% and 90% of the posterior."]
    if past.catch is not None:
        text.append("A line on a catch holds 90% of its estimate.")
    if past.series.missing_years.size:
        text.append("A hollow point is a year with no catch on record.")
    if past.status is None:
        figures.append(Figure("biomass", "Abundance", charts.biomass(past)))
    else:
        year = past.series.years[-1]
        figures += [
            Figure("status", "Status, with a dot for the advice year", _status(advice, past)),
            Figure("pressure", "Fishing pressure", charts.pressure(past)),
            Figure("kobe", f"Kobe plot, with the chances in {year}", charts.kobe(past)),
        ]
        text += [kobe_plot.MEANING, "An arrow at an edge marks what runs past it."]
    tables = {"history": _by_year(past)}
    return Section("", [" ".join(text)], figures, tables=tables, place="first page")


def _status(advice: Advice, past: History) -> Any:
    if advice.status is None or advice.year is None:
        return charts.status(past)
    return status_in_advice(past, advice.year, advice.status, advice.shown("status"))


def _fit(draws: Draws, past: History) -> Section:
    of_indices = (
        "Each index in its own units. Points are data, with any stated 95% errors; an arrow marks "
        "one that is cut short. The line is the model's, and the band holds 90% of the posterior."
    )
    of_residuals = (
        "Residuals, ln(observed/expected). They should scatter about 0, with 95% inside the grey "
        "bars. A * marks a series that fails a test of melsy check."
    )
    of_process = (
        "Process residuals: each year's change in biomass that growth and catch do not explain. "
        "The line is their mean, within 50% and 90% bands. The model expects 90% of them between "
        "the dotted lines. A long spell on one side is a run of good or poor years."
    )
    if any(index.is_zero.any() for index in past.series.abundance):
        of_indices += " An orange triangle is a zero, fitted as anything under the top of its bar."
        of_residuals += " An orange triangle is the residual to be expected of a zero."
    checks, residuals = fit_checks(draws)
    figures = [
        Figure("indices", of_indices, charts.indices(past)),
        Figure("residuals", of_residuals, every_residual(draws, checks, residuals)),
        Figure("process", of_process, process(draws)),
        *_priors(draws),
    ]
    return Section("The fit", figures=figures, tables={"residuals": plain(residuals)})


def _priors(draws: Draws) -> Iterator[Figure]:
    if estimated(draws):
        caption = (
            "Priors and posteriors, on log scales. Where a posterior lies on its prior, the data "
            "have said little. Any observation_sd has a posterior for each index."
        )
        if draws.fit and draws.fit.model.region_in_force:
            caption += " Under its default prior, msy is drawn before model error is added."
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
        quantiles = np.quantile(samples, [0.05, 0.5, 0.95], axis=0)
        levels = np.vstack([quantiles, geometric_mean(samples)]).T.tolist()
        for year, found in zip(years.tolist(), levels, strict=True):
            rows[year][name] = dict(zip(_LEVELS, found, strict=True))
    return list(rows.values())


def _sampling(advice: Advice) -> Section:
    figures = []
    if not advice.draws.is_exact:
        caption = "Each chain's running harmonic mean of F_MSY. They should settle together."
        if advice.diagnostics.pareto_k is not None:
            caption += " They share one proposal, so cannot show a mode that it missed."
        figures.append(Figure("chains", caption, charts.chains(advice.draws)))
    return Section("Sampling", [describe(advice.diagnostics)], figures, place="appendix")
