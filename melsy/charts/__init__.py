"""The report's charts, as Altair charts that display in a notebook and have `.save("x.png")`.

Most take a result, draws or any SOURCE. `tradeoff` and `implied` take their command's result.
"""

from melsy.charts.buffers import compare, control_rule, implied, tradeoff
from melsy.charts.history import biomass, fishing_rate, index_fit, kobe
from melsy.charts.posterior import chains, fmsy, prior_and_posterior

__all__ = [
    "biomass",
    "chains",
    "compare",
    "control_rule",
    "fishing_rate",
    "fmsy",
    "implied",
    "index_fit",
    "kobe",
    "prior_and_posterior",
    "tradeoff",
]
