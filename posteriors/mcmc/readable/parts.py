"""Priors and facts that every readable model states in the same way."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from posteriors.models import Model
from priors.families import Lognormal
from priors.pairs import LognormalPair


def lognormal(name: str, prior: Lognormal, dims: str | None = None) -> Any:
    """A fixed value is data, which `pm.set_data` can change."""
    if not prior.is_fixed:
        return pm.LogNormal(name, prior.log_mean, prior.log_sd, dims=dims)
    size = () if dims is None else len(pm.modelcontext(None).coords[dims])
    return pm.Data(name, np.full(size, prior.median), dims=dims)


def lognormal_pair(first_name: str, second_name: str, pair: LognormalPair) -> tuple[Any, Any]:
    """Where their logs are correlated, the second is drawn given the first."""
    first = lognormal(first_name, pair.first)
    if not pair.correlation:
        return first, lognormal(second_name, pair.second)
    first_mean, second_mean, first_sd, shared_sd, own_sd = pair.transform
    log_mean = second_mean + shared_sd * (pt.log(first) - first_mean) / first_sd
    return first, pm.LogNormal(second_name, log_mean, own_sd)


def facts_for_advice(model: Model) -> None:
    """What advice needs beside the draws. As data, it stays with any copy that `pm.do` makes."""
    pm.Data("rate_is_fraction", 1.0)
    if model.natural_mortality is not None:
        pm.Data("natural_mortality", float(model.natural_mortality))
