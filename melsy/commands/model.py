"""`melsy.model`: the PyMC model that melsy would fit."""

import warnings
from typing import Any

from melsy.calling import command
from melsy.options import Options, SourceKind, not_for
from melsy.options.spelling import with_flags
from melsy.sources import Source
from melsy.sources.job import Job
from melsy.sources.loading import identify
from melsy.sources.stock_files import unused_keys
from posteriors.draws import Draws
from posteriors.pymc_models import pymc_model
from priors.errors import InputError


@command()
def model(source: Source, *, options: Options) -> Any:
    """The `pm.Model` of a series, to read, sample, change, or give to `melsy.advise`."""
    found = identify(source, options.checked())
    if isinstance(found, Draws) and found.fit:
        found = identify(found.fit.model, options)
    if not isinstance(found, Job):
        raise InputError("this source holds no series to model; give a table of catch and index.")
    why = "it is no part of a model, so give it to melsy.advise"
    flags = [x.name for x in not_for(options.only_for(SourceKind.TABLE), SourceKind.UNFITTED)]
    keys = [x.name for x in not_for(found.labels, SourceKind.UNFITTED) if x.name not in flags]
    unused = *options.unused(*flags, because=why), *unused_keys(keys, why)
    # A pm.Model has no place for these, and how a table was read can change the advice.
    for warning in (*found.findings, *found.model.record_findings, *found.model.remarks, *unused):
        warnings.warn(with_flags(warning.text), stacklevel=3)
    return pymc_model(found.model)
