"""Priors and facts that every readable model states in the same way."""

import warnings
from collections.abc import Callable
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


def improper(name: str, term: Any, logp: Callable[[Any, Any], Any], **options: Any) -> Any:
    """Like `pm.Flat`, but a draw is 0 and no error: PyMC draws every variable to plot a graph."""

    def held_at_zero(term: Any, rng: Any, size: Any) -> Any:
        warnings.warn(
            f"{name} has an improper prior, so a prior draw holds it at 0, the level of the data. "
            "That does not affect a graph of the model, or its posterior.",
            stacklevel=1,
        )
        return np.zeros(size or ())

    def start(value: Any, *inputs: Any) -> Any:
        return pt.zeros_like(value)

    return pm.CustomDist(name, term, logp=logp, random=held_at_zero, support_point=start, **options)


def facts_for_advice(model: Model) -> None:
    """What advice needs beside the draws. As data, it stays with any copy that `pm.do` makes."""
    pm.Data("rate_is_fraction", 1.0)
    if model.natural_mortality is not None:
        pm.Data("natural_mortality", float(model.natural_mortality))
