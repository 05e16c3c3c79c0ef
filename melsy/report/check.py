"""The checks' part of the report."""

from melsy.charts import checks as charts
from melsy.report.advice import advice_sections
from melsy.report.parts import Figure, Section
from melsy.results.check import (
    Check,
    fit_grid,
    learning_sentence,
    peel_grid,
    range_sentence,
    sensitivity_grid,
)
from posteriors.checks.variants import STRETCH


def check_sections(check: Check) -> list[Section]:
    past = [_retrospective(check)] if check.peels else []
    return [*advice_sections(check.advice), _sensitivity(check), _fit(check), *past]


def _sensitivity(check: Check) -> Section:
    text = [
        f"{range_sentence(check)} {learning_sentence(check.share_from_data)}",
        f"Each prior in turn has its log sd multiplied or divided by {STRETCH}, or is moved by one "
        "sd. The draws are reweighted where that is reliable, and the model is refitted elsewhere.",
    ]
    caption = "How far each case moves the advice. Any lines span two Monte Carlo errors each way."
    drawn = any(case.effect is not None and not case.problem for case in check.sensitivity)
    figures = [Figure("sensitivity", caption, charts.sensitivity(check))] if drawn else []
    return Section("Sensitivity", text, figures, [sensitivity_grid(check)])


def _fit(check: Check) -> Section:
    text = (
        "The runs test looks for long spells on one side of the fit. Drift is a trend against "
        "the other series. Trend and spread are posterior predictive checks. A series fails only "
        "if its p is small for the number of tests made. "
        "Drift that every index shares cannot be told from a change in the stock. "
        "MASE below 1 beats a forecast of no change; in brackets is the number of forecasts."
    )
    return Section("Tests of the fit", [text], grids=[fit_grid(check)])


def _retrospective(check: Check) -> Section:
    text = (
        "Each peel refits the model without the latest years. Its biomass in its last year, and "
        "its advice for the next, are compared with the full fit's for the same years. Mohn's "
        "rho is the mean difference: above 0, the peels were too hopeful."
    )
    caption = "Geometric mean biomass from all the data (solid) and from each peel, to its dot."
    figure = Figure("retrospective", caption, charts.retrospective(check))
    return Section("Retrospective", [text], [figure], [peel_grid(check)])
