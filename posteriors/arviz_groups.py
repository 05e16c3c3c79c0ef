"""Weighted draws as ArviZ takes them."""

import json
from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version
from typing import Any
from warnings import catch_warnings

import numpy as np
import xarray as xr

from priors.findings import to_record

RECORD = "melsy_record"  # an attribute that holds JSON
FACTS = (
    *("shape", "rate", "natural_mortality", "stock", "year", "units", "extra_cv"),
    *("warnings", "problems"),
)
_RESAMPLE = 4_000


def as_arviz(found: dict[str, xr.Dataset], draws: Any) -> Any:
    """The posterior keeps what is known of the draws, so that they can come back."""
    facts = {name: getattr(draws, name) for name in FACTS}
    facts |= to_record(draws.findings)
    facts["catch"] = draws.past_catches.tolist()
    record = json.dumps(facts, default=np.generic.item)
    found = found | {"posterior": found["posterior"].assign_attrs({RECORD: record})}
    if not version("arviz").startswith("0."):
        return xr.DataTree.from_dict(found)
    with catch_warnings(action="ignore"):  # of ArviZ 1's coming, and of `weighted_draws`
        return import_module("arviz").InferenceData(**found)


def groups(data: xr.Dataset, resample: Callable[[int], xr.Dataset]) -> dict[str, xr.Dataset]:
    chain, run, weight = (data[name].to_numpy() for name in ("chain", "run", "weight"))
    count = np.unique(chain).size
    in_blocks = np.array_equal(chain, np.repeat(np.arange(count), chain.size // count))
    if in_blocks and not run.any() and np.ptp(weight) == 0:
        return {"posterior": _by_chain(data.drop_vars(["weight", "chain", "run"]), count)}
    note = "A resample of the group weighted_draws, from which advice is computed."
    posterior = _by_chain(resample(_RESAMPLE), 1).assign_attrs(note=note)
    return {"posterior": posterior, "weighted_draws": data}


def _by_chain(data: xr.Dataset, chains: int) -> xr.Dataset:
    length = data.sizes["draw"] // chains
    variables = {
        name: (("chain", *x.dims), x.to_numpy().reshape(chains, length, *x.shape[1:]))
        for name, x in data.items()
    }
    return xr.Dataset(variables, {**data.coords, "chain": range(chains), "draw": range(length)})
