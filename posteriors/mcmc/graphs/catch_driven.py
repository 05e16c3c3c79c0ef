"""The catch-driven model in PyMC.

The states are sampled in the units of one index, where the data pin them down, with one `level`
that turns them into depletion. A parameter that a prior fixes is left as an idle standard normal.
"""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from posteriors.models.catch_driven import expected_step
from posteriors.models.common import process_variance
from priors.pairs import correlated_logs


def build(data: dict[str, Any]) -> None:
    scores = pm.Normal("fmsy_score"), pm.Normal("process_sd_score")
    log_fmsy, log_process_sd = correlated_logs(data["growth_prior"], *scores)
    log_msy = _scaled(data["msy_prior"], pm.Normal("msy_score"))
    log_capacity = log_msy - log_fmsy - data["log_depletion_at_msy"]
    indices, years = data["q_is_free"].size, data["catch"].size
    log_extra_sd = _scaled(data["observation_prior"], pm.Normal("extra_scores", shape=indices))

    level = _level(data, pm.Flat("level"), log_capacity)
    levels = _levels(data, level, pm.Flat("offsets", shape=indices), log_capacity)
    first = _first_year(data, pm.Flat("first_state"), level)
    later = pm.Flat("states", shape=years) - level
    path = pt.concatenate([first[None], later])

    fmsy, now = pt.exp(log_fmsy), path[:-1]
    rate = data["catch"] * pt.exp(-now - log_capacity)
    expected = expected_step(now, rate, fmsy, data["shape"], pt)
    variance = process_variance(fmsy, pt.exp(log_process_sd), xp=pt)
    pm.Potential("dynamics", _normal(later - expected, variance))

    timing, index = data["timing"], data["index"]
    seen = (1 - timing) * path[data["before"]] + timing * path[data["after"]]
    variance = data["variance"] + pt.exp(2 * log_extra_sd)[index]
    pm.Potential("likelihood", _normal(data["log_index"] - levels[index] - seen, variance))

    scalars = pt.stack([log_fmsy, log_process_sd, log_msy, log_capacity])
    pm.Deterministic("recorded", pt.concatenate([scalars, log_extra_sd, levels, path]))


def _level(data: dict[str, Any], free: Any, log_capacity: Any) -> Any:
    """ln(q·k) of the index that lends the states its units."""
    is_free, log_q = data["reference_q"]
    pm.Potential("idle_level", (is_free - 1) * free**2 / 2)
    return is_free * free + (1 - is_free) * (log_q + log_capacity)


def _levels(data: dict[str, Any], level: Any, offsets: Any, log_capacity: Any) -> Any:
    """ln(q·k) of every index, under the prior on q."""
    is_free, is_offset, log_mean = data["q_is_free"], data["q_is_offset"], data["q_log_mean"]
    levels = is_free * (level + is_offset * offsets) + (1 - is_free) * (log_mean + log_capacity)
    log_q = levels - log_capacity
    stated = data["q_is_uniform"] * log_q - data["q_precision"] * (log_q - log_mean) ** 2 / 2
    pm.Potential("catchability", pt.sum(stated - (1 - is_offset) * offsets**2 / 2))
    return levels


def _first_year(data: dict[str, Any], state: Any, level: Any) -> Any:
    """ln depletion in the first year, under its skew-normal prior."""
    location, scale, skew = data["first_prior"]
    is_fixed = pt.eq(scale, 0)
    score = pt.switch(is_fixed, state, (state - level - location) / (scale + is_fixed))
    pm.Potential("first_year", pt.log(pt.erfc(-skew * score / 2**0.5)) - score**2 / 2)
    return location + scale * score


def _scaled(prior: tuple[Any, Any], score: Any) -> Any:
    return prior[0] + prior[1] * score


def _normal(residual: Any, variance: Any) -> Any:
    return -pt.sum(residual**2 / variance + pt.log(variance)) / 2
