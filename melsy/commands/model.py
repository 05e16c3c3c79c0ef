"""`melsy.model`: the PyMC model that melsy would fit."""

import warnings
from typing import Any

from melsy.options import Options
from melsy.sources import Source
from melsy.sources.job import Job
from melsy.sources.loading import identify
from posteriors.draws import Draws
from posteriors.pymc_models import pymc_model
from priors.errors import InputError

_SHAPING = ("model", "shape", "year", "interim_catch", "index", "se", "sheet", "natural_mortality")


def model(source: Source, **options: Any) -> Any:
    """A `pm.Model` of the series in `source`, to read, sample, change or give to `advise`.

    `options` are the command line's flags that shape a model, such as `shape="schaefer"`.
    """
    chosen = Options.of(options)
    found = identify(source, chosen)
    if isinstance(found, Draws) and found.fit:
        found = identify(found.fit.model, chosen)
    if not isinstance(found, Job):
        raise InputError("this source holds no series to model; give a table of catch and index.")
    others = (name for name in chosen.stated() if name not in _SHAPING)
    unused = chosen.unused(*others, because="it is no part of a model, so give it to melsy.advise")
    # A pm.Model has no place for these, and how a table was read can change the advice.
    for warning in (*found.warnings, *found.model.record, *found.model.notes, *unused):
        warnings.warn(warning, stacklevel=2)
    return pymc_model(found.model)
