"""ArviZ and PyMC: NetCDF from either stack, and the objects that it holds."""

from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from melsy.options import Options
from melsy.sources import saved
from melsy.sources.readers.programs.arviz_facts import Facts
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.tables import limits
from posteriors.draws import Draws
from posteriors.shapes import is_estimate
from priors.errors import InputError, located
from priors.findings import Finding

_SAMPLED = ("chain", "draw")
_MOST_ELEMENTS = 1000  # of one variable, that are offered by name
_UNUSED_SHAPE = (
    "The variable shape was not used, and Fox's was assumed. If it is the production curve's "
    "Pella–Tomlinson n, give its value with --shape."
)


def read_netcdf(path: Path, options: Options) -> Draws:
    with path.open("rb") as file:
        engine = "scipy" if file.read(3) == b"CDF" else "h5netcdf"
    with saved.opened(path, engine) as tree:
        return read_inference_data(tree, options, path.name)


def read_inference_data(source: Any, options: Options, name: str) -> Draws:
    """From InferenceData, a DataTree or a Dataset. Warm-up lies in groups that are not read."""
    with located(name):
        posterior = _group(source, "posterior")
        if posterior is None and isinstance(source, xr.Dataset | xr.DataTree):
            posterior = source.to_dataset() if isinstance(source, xr.DataTree) else source
        if posterior is None or "draw" not in posterior.dims:
            raise InputError("it has no group 'posterior' with the dimension 'draw'; save one.")
        if "chain" not in posterior.dims:
            posterior = posterior.drop_vars("chain", errors="ignore").expand_dims("chain")
        chains, length = (posterior.sizes[dimension] for dimension in _SAMPLED)
        limits.check_limit(chains * length, limits.MAX_ROWS, "draws")
        if facts := Facts.of(source, posterior, _group(source, "constant_data")):
            posterior = facts.in_advice_year(posterior)
    arrays: dict[str, Any] = {"chain": np.repeat(np.arange(chains), length)}
    for key, variable in posterior.data_vars.items():
        arrays |= _elements(str(key), variable)
    statistics = _group(source, "sample_stats")
    if statistics is not None and "diverging" in statistics:
        arrays |= _elements("diverging", statistics["diverging"])
    has_shape = "shape" in arrays and (options.shape is None or is_estimate(options.shape))
    known = {"shape": "shape"} if facts and has_shape else {}
    draws = read_draws(Columns.of_arrays(name, arrays), options, "ArviZ", known)
    if facts:
        with located(name):
            return facts.onto(draws)
    return draws.with_warnings(Finding.warning("left_out", _UNUSED_SHAPE)) if has_shape else draws


def _group(source: Any, name: str) -> xr.Dataset | None:
    if isinstance(source, xr.DataTree):
        return source[name].to_dataset() if name in source.children else None  # type: ignore[union-attr]
    return None if isinstance(source, xr.Dataset) else getattr(source, name, None)


def _elements(name: str, variable: xr.DataArray) -> dict[str, Any]:
    """A vector's elements, named by their labels as ArviZ names them: fmsy[north]."""
    others = [dimension for dimension in variable.dims if dimension not in _SAMPLED]
    sizes = [variable.sizes[dimension] for dimension in others]
    if len(variable.dims) - len(others) < 2 or np.prod(sizes) > _MOST_ELEMENTS:
        return {}

    def load(place: dict[Any, int]) -> np.ndarray:
        return variable.isel(place).transpose(*_SAMPLED).to_numpy()

    labels = [variable[dimension].to_numpy() for dimension in others]
    found = {}
    for at in product(*map(range, sizes)):
        suffix = ",".join(str(along[i]) for along, i in zip(labels, at, strict=True))
        key = f"{name}[{suffix}]" if np.prod(sizes) > 1 else name
        found[key] = partial(load, dict(zip(others, at, strict=True)))
    return found
