"""The reports' charts, as Altair charts that display in a notebook and have `.save("x.png")`.

Those of a posterior take a result, draws or any SOURCE. The others take their command's result.
"""

from melsy.charts.buffers import compare, control_rule, implied, tradeoff
from melsy.charts.checks import residuals, retrospective, sensitivity
from melsy.charts.closed_loop import catch_against_risk, multipliers, trajectories
from melsy.charts.history import biomass, fishing_rate, index_fit, kobe
from melsy.charts.information import quota_rule, survey_gain, survey_narrowing
from melsy.charts.posterior import chains, fmsy, prior_and_posterior

__all__ = [
    "biomass",
    "catch_against_risk",
    "chains",
    "compare",
    "control_rule",
    "fishing_rate",
    "fmsy",
    "implied",
    "index_fit",
    "kobe",
    "multipliers",
    "prior_and_posterior",
    "quota_rule",
    "residuals",
    "retrospective",
    "sensitivity",
    "survey_gain",
    "survey_narrowing",
    "tradeoff",
    "trajectories",
]
