"""The reports' charts, as Altair charts that display in a notebook and have `.save("x.png")`.

Those of a posterior take a result, draws or any SOURCE. The others take their command's result.
"""

from melsy.charts.buffers import compare, control_rule, implied, tradeoff
from melsy.charts.checks import residuals, retrospective, sensitivity
from melsy.charts.closed_loop import catch_against_risk, multipliers, trajectories
from melsy.charts.councils import buffers_by_year
from melsy.charts.history import biomass, catch, fishing_rate, index_fit, indices, pressure, status
from melsy.charts.information import quota_rule, survey_gain, survey_narrowing
from melsy.charts.kobe_plot import kobe
from melsy.charts.posterior import catchabilities, chains, fmsy, prior_and_posterior, priors
from melsy.charts.rules import multiyear, pstar, scenarios

__all__ = [
    "biomass",
    "buffers_by_year",
    "catch",
    "catch_against_risk",
    "catchabilities",
    "chains",
    "compare",
    "control_rule",
    "fishing_rate",
    "fmsy",
    "implied",
    "index_fit",
    "indices",
    "kobe",
    "multipliers",
    "multiyear",
    "pressure",
    "prior_and_posterior",
    "priors",
    "pstar",
    "quota_rule",
    "residuals",
    "retrospective",
    "scenarios",
    "sensitivity",
    "status",
    "survey_gain",
    "survey_narrowing",
    "tradeoff",
    "trajectories",
]
