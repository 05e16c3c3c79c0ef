"""From data to weighted draws.

`decision` lists the papers that the docstrings cite most.
"""

from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.fitting import fit
from posteriors.models import CatchDriven, ConstantRate, VaryingRate
from posteriors.pooling import pool
from posteriors.pymc_models import pymc_model, sample_pymc
from posteriors.series import Index, Series

__all__ = [
    "CatchDriven",
    "ConstantRate",
    "Diagnostics",
    "Draws",
    "Index",
    "Series",
    "VaryingRate",
    "diagnose",
    "fit",
    "from_estimate",
    "pool",
    "pymc_model",
    "sample_pymc",
]
