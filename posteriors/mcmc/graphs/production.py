"""The varying-rate model in PyMC. With no catch as evidence, it is the catch-driven model.

The states are sampled in the units of one index, where the data pin them down, with one `level`
that turns them into depletion. A parameter that a prior fixes is left as an idle standard normal,
unless it is one of the optional ones.
"""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from posteriors.models.growth import expected_step, process_variance
from posteriors.shapes import log_depletion_at_msy
from priors.pairs import correlated_logs


def build(data: dict[str, Any]) -> None:
    indices, years = data["q_is_free"].size, data["catch"].size
    scores = pm.Normal("fmsy_score"), pm.Normal("process_sd_score")
    log_fmsy, log_process_sd = correlated_logs(data["growth_prior"], *scores)
    log_msy = _scaled(data["msy_prior"], pm.Normal("msy_score"))
    log_extra_sd = _scaled(data["observation_prior"], pm.Normal("extra_scores", shape=indices))
    optional = _optional(*data["optional_priors"])
    log_shape, log_early_rate, log_rate_level, log_rate_sd = (optional[i] for i in range(4))
    at_msy = log_depletion_at_msy(pt.exp(log_shape), pt)
    log_capacity = log_msy - log_fmsy - at_msy

    level = _level(data, pm.Flat("level"), log_capacity)
    levels = _levels(data, level, pm.Flat("offsets", shape=indices), log_capacity)
    first = _first_year(data, pm.Flat("first_state"), level)
    later = pm.Flat("states", shape=years) - level
    path = pt.concatenate([first[None], later])

    fmsy, now, links = pt.exp(log_fmsy), path[:-1], data["process_links"]
    rate = data["catch"] * pt.exp(-now - log_capacity)
    rate += data["is_early"] * pt.exp(log_early_rate + log_fmsy)
    errors = later - expected_step(now, rate, fmsy, pt.exp(log_shape), pt)
    variance = process_variance(fmsy, pt.exp(log_process_sd), xp=pt)
    squares = pt.sum(_innovations(errors, links) ** 2 / (1 - links**2))
    pm.Potential("dynamics", -(squares / variance + years * pt.log(variance)) / 2)

    _indices(data, path, levels, log_extra_sd)
    _catches(data, now - at_msy, log_msy + log_rate_level, log_rate_sd)
    _stated_years(data, path, at_msy)
    scalars = pt.stack([log_fmsy, log_process_sd, log_msy, log_capacity])
    pm.Deterministic("recorded", pt.concatenate([scalars, optional, log_extra_sd, levels, path]))


def _indices(data: dict[str, Any], path: Any, levels: Any, log_extra_sd: Any) -> None:
    timing, index = data["timing"], data["index"]
    seen = (1 - timing) * path[data["before"]] + timing * path[data["after"]]
    variance = data["variance"] + pt.exp(2 * log_extra_sd)[index]
    residual = data["log_index"] - levels[index] - seen
    pm.Potential("indices", -pt.sum(residual**2 / variance + pt.log(variance)) / 2)


def _catches(data: dict[str, Any], log_status: Any, log_usual_catch: Any, log_sd: Any) -> None:
    """ln catch, given biomass. The usual catch is that of a stock at B_MSY."""
    departure = data["rate_log_catch"] - log_usual_catch - (1 + data["rate_response"]) * log_status
    squares = pt.sum(data["rate_weights"] * _innovations(departure, data["rate_links"]) ** 2)
    pm.Potential("catches", -squares * pt.exp(-2 * log_sd) / 2 - data["rate_count"] * log_sd)


def _stated_years(data: dict[str, Any], path: Any, at_msy: Any) -> None:
    """The user's priors on status or depletion in given years."""
    gaps = path[data["stated_year"]] - data["stated_is_status"] * at_msy - data["stated_log_mean"]
    pm.Potential("stated_years", -pt.sum(data["stated_precision"] * gaps**2) / 2)


def _optional(log_mean: Any, log_sd: Any, place: Any) -> Any:
    scores = pm.Normal("optional_scores", shape=place[-1])
    return log_mean + log_sd * pt.concatenate([pt.zeros(1), scores])[place]


def _innovations(values: Any, links: Any) -> Any:
    """Each year's value, less its link times the year before's."""
    return values - links * pt.concatenate([pt.zeros(1), values[:-1]])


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
