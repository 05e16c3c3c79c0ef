"""A saved posterior: versioned NetCDF that ArviZ opens as it is.

The group `posterior` always holds equally weighted (chain, draw) draws, since ArviZ knows no
weights. Where the true draws are weighted or ragged it holds a resample, and the true ones
stand in `weighted_draws`. The data are in `observed_data` and `constant_data`; all else is JSON
in the attribute `melsy_record`.
"""

import io
import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import H5NetCDFStore

from melsy.disk.files import whole_file
from melsy.disk.provenance import versions
from melsy.sources.signatures import unreadable
from melsy.tables import limits
from melsy.text.plain import plain
from posteriors.arviz_groups import RECORD
from posteriors.draws import Draws
from posteriors.fitting import Fit
from posteriors.models import MODELS, VaryingRate
from posteriors.series import Index, Series
from priors.errors import InputError, located
from priors.findings import from_record, to_record
from priors.statements import Priors

# Each format only adds to the last. 2 added the fit's `pareto_k`; 3 the varying-rate
# model, its priors, an estimated shape, a later advice year, units and an extra CV;
# 4 model error, the region, the catch's errors, effort, a timing for each value, and codes.
FORMAT = 4
_ADDED = ("extra_cv", "units")  # in format 3
_PLAIN_FIELDS = ("shape", "rate", "natural_mortality", "stock", "year", "origin")


def save(draws: Draws, path: Path) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(as_netcdf(draws))


def as_netcdf(draws: Draws) -> bytes:
    """Built in memory, since HDF5 crashes the process if a write to the disk fails."""
    import h5netcdf  # type: ignore[import-untyped]  # slow to import

    record = {
        name: getattr(draws, name) for name in (*_PLAIN_FIELDS, "warnings", "problems", *_ADDED)
    }
    record |= to_record(draws.findings)
    groups = draws.to_groups()
    if draws.fit:
        record["fit"] = _fit_record(draws.fit)
        groups |= _series_groups(draws.fit.model.series)
    attributes = {
        "melsy_format": FORMAT,
        RECORD: json.dumps(plain(record), allow_nan=False),
        "melsy_versions": json.dumps(versions()),
    }
    tree = xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), **groups})
    # `to_netcdf` writes groups to memory only in a recent xarray.
    with h5netcdf.File(memory := io.BytesIO(), "w") as file:
        for node in tree.subtree:
            group = file if node.is_root else file.create_group(node.path)
            node.to_dataset(inherit=False).dump_to_store(H5NetCDFStore(group, mode="w"))
    return memory.getvalue()


def load(path: Path) -> Draws:
    with opened(path) as tree, located(path):
        if (found := int(tree.attrs["melsy_format"])) > FORMAT:
            raise InputError(
                f"it has format {found}, and this melsy reads up to {FORMAT}; upgrade melsy."
            )
        limits.check_limit(tree.nbytes, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        return _read(tree.load())


@contextmanager
def opened(path: Path, engine: str = "h5netcdf") -> Iterator[xr.DataTree]:
    """Any NetCDF file, read lazily, with any failure reported as bad input."""
    try:
        with xr.open_datatree(path, engine=engine, decode_times=False) as tree:
            yield tree
    except InputError:
        raise
    except Exception as error:  # the libraries raise whatever a damaged file leads them to
        raise unreadable(path, error) from None


def _read(tree: xr.DataTree) -> Draws:
    record = json.loads(tree.attrs[RECORD])
    if "weighted_draws" in tree:
        data = tree["weighted_draws"].to_dataset()
    else:
        data = _flattened(tree["posterior"].to_dataset())
    return Draws(
        data,
        fit=_read_fit(record["fit"], tree) if "fit" in record else None,
        problems=tuple(record["problems"]),
        **{name: record[name] for name in _ADDED if name in record},
        **{name: record[name] for name in _PLAIN_FIELDS},
    ).with_warnings(*from_record(record))


def _flattened(posterior: xr.Dataset) -> xr.Dataset:
    variables = {
        name: (x.dims[1:], x.to_numpy().reshape(-1, *x.shape[2:])) for name, x in posterior.items()
    }
    bare = Draws.from_arrays(posterior["fmsy"].to_numpy()).data
    return bare.assign(variables).assign_coords(posterior.drop_dims(["chain", "draw"]).coords)


def _fit_record(fit: Fit) -> dict[str, Any]:
    model = fit.model
    settings = {f.name: getattr(model, f.name) for f in fields(model) if f.name != "series"}
    settings["priors"] = model.priors.to_statements()
    return vars(fit) | {"model": model.name, "settings": settings}


def _read_fit(record: dict[str, Any], tree: xr.DataTree) -> Fit:
    settings = record.pop("settings")
    settings["priors"] = Priors.from_statements(settings["priors"])
    if record["model"] == VaryingRate.name:
        settings.setdefault("model_error", False)  # before format 4 it had none
    series = _read_series(tree["observed_data"].to_dataset(), tree["constant_data"].to_dataset())
    return replace(Fit(**record), model=MODELS[record["model"]](series, **settings))


def _series_groups(series: Series) -> dict[str, xr.Dataset]:
    """A year has as many columns as any index has values in it."""
    indices = series.indices
    counts = reduce(or_, (Counter(index.years.tolist()) for index in indices))
    years = np.sort(list(counts.elements()))
    values, errors, timings = np.full((3, len(indices), years.size), np.nan)
    for row, index in enumerate(indices):
        in_year = np.arange(index.years.size) - np.searchsorted(index.years, index.years)
        seen = row, np.searchsorted(years, index.years) + in_year
        values[seen], errors[seen], timings[seen] = index.values, index.log_se, index.timings
    observed = {
        "value": (("index", "year"), values),
        "log_se": (("index", "year"), errors),
        "timing": (("index", "year"), timings),
        "is_effort": ("index", [int(index.is_effort) for index in indices]),
        "absolute": ("index", [int(index.absolute) for index in indices]),
    }
    catches = {"catch": ("year", series.catch)}
    if series.catch_log_se is not None:
        catches["catch_log_se"] = "year", series.catch_log_se
    return {
        "observed_data": xr.Dataset(observed, {"index": series.index_names, "year": years}),
        "constant_data": xr.Dataset(catches, {"year": series.years}),
    }


def _read_series(observed: xr.Dataset, constant: xr.Dataset) -> Series:
    indices = []
    for name in observed["index"].to_numpy():
        one = observed.sel(index=name).dropna("year", subset=["value"])
        years, values, log_se = (one[key].to_numpy() for key in ("year", "value", "log_se"))
        timing = one["timing"].broadcast_like(one["value"]).to_numpy()
        kinds = bool(one["absolute"]), bool(one.get("is_effort", False))
        indices.append(Index(str(name), years, values, log_se, timing, *kinds))
    years, catch = constant["year"].to_numpy(), constant["catch"].to_numpy()
    errors = constant["catch_log_se"].to_numpy() if "catch_log_se" in constant else None
    return Series(years, catch, tuple(indices), catch_log_se=errors)
