"""The catch-driven model's numbers, on their way into the sampler and out of it.

Catch is scaled by its maximum and each index by its geometric mean, so units reach no chain.
"""

from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.mcmc.problem import Problem, Trace
from posteriors.models.catch_driven import CatchDriven
from posteriors.models.common import unitless
from posteriors.shapes import log_depletion_at_msy
from priors.families import Lognormal, LogSkewNormal


class Recorded(NamedTuple):
    """What the graph records, by draw. `levels` are ln(q·k), and `path` is ln depletion."""

    log_fmsy: Floats
    log_process_sd: Floats
    log_msy: Floats
    log_capacity: Floats
    log_extra_sd: Floats
    levels: Floats
    path: Floats

    @classmethod
    def of(cls, rows: Floats, indices: int) -> Self:
        scalars, *vectors = np.split(rows, 4 + indices * np.arange(3), axis=1)
        return cls(*scalars.T.copy(), *vectors)


def problem(model: CatchDriven) -> Problem:
    used, largest = model.priors_used, model.series.catch.max()
    msy, extra_sd = used["msy"].prior, used["observation_sd"].prior
    first = LogSkewNormal.of(used["initial_depletion"].prior)
    data = {
        "catch": np.round(model.series.catch / largest, 10),
        "shape": model.shape,
        "log_depletion_at_msy": log_depletion_at_msy(model.shape),
        "growth_prior": model.pair("fmsy", "process_sd").transform,
        "msy_prior": (unitless(np.array(msy.log_mean), np.log(largest)), float(msy.log_sd)),
        "observation_prior": (float(extra_sd.log_mean), float(extra_sd.log_sd)),
        "first_prior": (float(first.location), float(first.scale), float(first.skew)),
        **_observations(model),
        **_catchability_priors(model),
    }
    indices, years = len(model.series.indices), model.series.years.size
    sizes = {"extra_scores": indices, "offsets": indices, "states": years}
    return Problem("catch_driven", data, sizes, recorded=4 + 2 * indices + years + 1)


def to_draws(model: CatchDriven, trace: Trace, rng: np.random.Generator) -> Draws:
    """Undo the scaling. That uses up the trace, whose paths are most of a fit's memory."""
    chains, length, _ = trace.recorded.shape
    found = Recorded.of(trace.recorded.reshape(chains * length, -1), len(model.series.indices))
    log_fmsy, log_process_sd, log_msy, log_capacity, log_extra_sd, levels, path = found
    largest = model.series.catch.max()
    capacity = largest * np.exp(log_capacity)
    status = np.exp(path[:, -1] - log_depletion_at_msy(model.shape))
    biomass = np.exp(path, out=path)
    biomass *= capacity[:, np.newaxis]
    draws = Draws.from_arrays(
        np.exp(log_fmsy),
        chain=np.repeat(np.arange(chains), length),
        process_sd=np.exp(log_process_sd),
        msy=largest * np.exp(log_msy),
        capacity=capacity,
        biomass=biomass[:, -1],
        status=status,
    )
    ratio = np.exp(levels + _index_levels(model)) / capacity[:, np.newaxis]
    data = draws.data.assign(
        biomass_by_year=(("draw", "year"), biomass),
        catchability=(("draw", "index"), ratio),
        observation_sd=(("draw", "index"), np.exp(log_extra_sd)),
    )
    return replace(draws, data=data.assign_coords(year=model.years, index=model.series.index_names))


def _observations(model: CatchDriven) -> dict[str, Any]:
    """Every index value in one long column, with where it falls among the states."""
    rows = []
    for position, index in enumerate(model.series.indices):
        before = index.years - model.years[0]
        rows.append(
            {
                "log_index": unitless(np.log(index.values), np.log(index.values).mean()),
                "variance": np.round(np.nan_to_num(index.log_se), 10) ** 2,
                "timing": np.full(before.size, float(index.timing)),
                "index": np.full(before.size, position),
                "before": before,
                "after": before + (index.timing > 0),
            }
        )
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}


def _catchability_priors(model: CatchDriven) -> dict[str, Any]:
    priors = model.index_ratios
    is_free, precision, log_mean = np.ones(len(priors)), *np.zeros((2, len(priors)))
    units = _index_levels(model) - np.log(model.series.catch.max())
    for position, prior in enumerate(priors):
        if isinstance(prior, Lognormal):
            is_free[position] = not prior.is_fixed
            precision[position] = 0 if prior.is_fixed else prior.log_sd**-2
            log_mean[position] = unitless(np.array(prior.log_mean), units[position])
    # The longest index pins the states down best.
    reference = int(np.argmax([index.years.size for index in model.series.indices]))
    return {
        "reference_q": (is_free[reference], log_mean[reference]),
        "q_is_free": is_free,
        "q_is_offset": is_free * (np.arange(len(priors)) != reference),
        "q_is_uniform": np.array([prior == "uniform" for prior in priors], dtype=float),
        "q_precision": precision,
        "q_log_mean": log_mean,
    }


def _index_levels(model: CatchDriven) -> Floats:
    return np.array([np.log(index.values).mean() for index in model.series.indices])
