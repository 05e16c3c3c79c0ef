"""Sources that Python hands over: results, models, data frames, arrays and ArviZ's objects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from melsy.options import Options, SourceKind
from melsy.sources import job
from melsy.sources.pymc_job import job_from_pymc
from melsy.sources.readers.programs import arviz, names
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import holds_draws, read_draws
from melsy.sources.readers.programs.jabba_paths import could_be_jabba_paths
from melsy.sources.readers.programs.r import summaries
from melsy.sources.readers.programs.r.headings import is_summary
from melsy.sources.readers.specifications import CouncilOptions
from melsy.sources.table_kinds import Read, from_table
from melsy.sources.unused import as_kind, as_read
from melsy.tables import Table
from melsy.tables.frames import as_frame, is_columns
from posteriors.draws import Draws
from posteriors.models import Model
from posteriors.pymc_models import is_pymc_model
from posteriors.series import Series
from priors.errors import InputError


def from_object(source: Any, options: Options) -> Read:
    if isinstance(held := getattr(source, "draws", source), Draws):
        return as_kind(held, SourceKind.SAVED, options)
    if isinstance(source, Series):
        return as_kind(job.job_from_series(source, options), SourceKind.SERIES, options)
    if isinstance(source, Model):
        return as_kind(job.job_from_model(source, options), SourceKind.MODEL, options)
    if is_pymc_model(source):
        return as_kind(job_from_pymc(source, options), SourceKind.PYMC, options)
    return as_read(_from_data(source, options), options)


def _from_data(source: Any, options: Options) -> Read:
    has_roles = isinstance(source, Mapping) and options.use is not None
    if isinstance(source, pd.DataFrame) or is_columns(source) or has_roles:
        return from_frame(source, "the data frame", None, options)
    if isinstance(source, xr.DataArray) and "draw" in source.dims:
        source = source.to_dataset(name="fmsy" if not names.is_fmsy(str(source.name)) else None)
    if isinstance(source, xr.Dataset | xr.DataTree) or hasattr(source, "posterior"):
        return arviz.read_inference_data(source, options, "the posterior given")
    if isinstance(source, np.ndarray | pd.Series | xr.DataArray):
        source = {"fmsy": np.asarray(source)}
    if isinstance(source, Mapping):
        return read_draws(Columns.of_arrays("the arrays given", _with_chains(source)), options)
    if hasattr(source, "to_json"):
        raise InputError(f"this {type(source).__name__} holds no draws; give its source instead.")
    raise InputError(f"a {type(source).__name__} is not a source; give a file's path or a table.")


def from_frame(given: Any, name: str, path: Path | None, options: Options) -> Read:
    frame = as_frame(given, name)
    columns = [str(column) for column in frame.columns]
    if is_summary(columns):
        return summaries.read_frame(frame, name, options)
    if (
        len(frame) > 1000
        and options.use is None
        and holds_draws(columns, options)
        and not could_be_jabba_paths(columns)
        and not isinstance(options, CouncilOptions)
    ):
        arrays = {column: frame.iloc[:, i].to_numpy() for i, column in enumerate(columns)}
        return read_draws(Columns.of_arrays(name, arrays), options)
    return from_table(Table.from_frame(frame, name), path, options)


def _with_chains(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """A two-dimensional array is (chain, draw)."""
    shape: Any = max((np.shape(values) for values in arrays.values()), key=len, default=())
    if len(shape) > 2 or (len(shape) == 2 and shape[0] > shape[1] > 1):
        raise InputError(f"the draws have shape {shape}; give (draw,) or (chain, draw).")
    has_chains = len(shape) == 2 and shape[1] > 1
    return {"chain": np.indices(shape)[0], **arrays} if has_chains else dict(arrays)
