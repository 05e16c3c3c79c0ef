"""`melsy.model`: the PyMC model that melsy would fit."""

import warnings
from typing import Any

from melsy.calling import command
from melsy.options import Options
from melsy.options.spelling import with_flags
from melsy.sources import Source
from melsy.sources.job import MODEL_FLAGS, Job
from melsy.sources.loading import identify
from posteriors.draws import Draws
from posteriors.pymc_models import pymc_model
from priors.errors import InputError
from priors.findings import Finding


@command()
def model(source: Source, *, options: Options) -> Any:
    """The `pm.Model` of a series, to read, sample, change, or give to `melsy.advise`."""
    found = identify(source, options.checked())
    if isinstance(found, Draws) and found.fit:
        found = identify(found.fit.model, options)
    if not isinstance(found, Job):
        raise InputError("this source holds no series to model; give a table of catch and index.")
    others = (name for name in options.stated() if name not in MODEL_FLAGS)
    why = "it is no part of a model, so give it to melsy.advise"
    unused = options.unused(*others, because=why)
    unused += [
        Finding.warning("unused_option", f"The stock file's {name} was not used: {why}.")
        for name in found.labels.stated()
    ]
    # A pm.Model has no place for these, and how a table was read can change the advice.
    for warning in (*found.findings, *found.model.record_findings, *found.model.remarks, *unused):
        warnings.warn(with_flags(warning.text), stacklevel=3)
    return pymc_model(found.model)
