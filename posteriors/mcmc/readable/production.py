"""The varying-rate model in PyMC. Without `observed_catch`, it is the catch-driven model.

docs/models.md gives the equations. One choice here is for the sampler's sake: the data pin biomass
down in the units of an index, and say little of its scale. So the free variables are the true
value of the longest index, `log_index`, and each index's unfished level. Biomass and catchability
follow from those.
"""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from posteriors.arrays import Floats
from posteriors.mcmc.readable.parts import facts_for_advice, improper, lognormal, lognormal_pair
from posteriors.mcmc.readable.processes import Year, biomass_process, catch_process, expected
from posteriors.models.growth import LEAST_LOG_DEPLETION, process_variance, projected_step
from posteriors.models.production.model import ProductionModel
from posteriors.models.production.sampler_inputs import OPTIONAL, SamplerInputs
from posteriors.series import Series
from posteriors.shapes import log_depletion_at_msy
from priors.families import Lognormal, LogSkewNormal
from priors.statements import Catchability

_SCALARS = ("fmsy", "process_sd", "msy", "capacity", *OPTIONAL)
RECORDED = (*_SCALARS, "observation_sd", "catchability", "log_depletion")


class Stock(NamedTuple):
    """The variables that decide how the stock grows."""

    fmsy: Any
    msy: Any
    shape: Any
    capacity: Any
    error_sd: Any  # of a year's change in ln biomass
    persistence: Any


def build(model: ProductionModel) -> pm.Model:
    inputs = model.sampler_inputs
    with pm.Model(coords=_coordinates(inputs)) as built:
        facts_for_advice(model)
        stock = _stock(inputs)
        years = _years(inputs, stock)
        log_q, level = _catchabilities(inputs, stock)
        log_depletion, score = _fitted_years(inputs, stock, years, level)
        log_status = log_depletion - log_depletion_at_msy(stock.shape, pt)

        _observe_indices(inputs, log_q, log_depletion + pt.log(stock.capacity))
        if inputs.rates.is_evidence.any():
            _observe_catches(inputs, stock, log_status)
        _state_year_priors(inputs, {"status": log_status, "depletion": log_depletion})

        path = _to_advice_year(inputs, stock, years, log_depletion, score)
        pm.Deterministic("biomass", stock.capacity * pt.exp(path), dims="year")
        status = pt.exp(path - log_depletion_at_msy(stock.shape, pt))
        pm.Deterministic("status", status, dims="year")
    return built


def as_recorded(model: ProductionModel, values: Mapping[str, Floats]) -> Floats:
    """In the order and the units of `sampler_inputs.Recorded`."""
    inputs, ones = model.sampler_inputs, np.ones_like(values["fmsy"])
    scalars = {name: values.get(name, ones) for name in _SCALARS}
    scalars |= {name: values[name] / inputs.largest_catch for name in ("msy", "capacity")}
    unfished = values["catchability"] * values["capacity"][..., np.newaxis]
    parts = (
        np.log(np.stack(list(scalars.values()), axis=-1)),
        np.log(values["observation_sd"]),
        np.log(unfished) - inputs.index_levels,
        values["log_depletion"],
    )
    return np.concatenate(parts, axis=-1)


def _coordinates(inputs: SamplerInputs) -> dict[str, Any]:
    fitted, advice_year = inputs.timeline.years, inputs.timeline.advice_year
    return {
        "year": np.arange(fitted[0], advice_year + 1),
        "catch_year": np.arange(fitted[0], max(fitted[-1], advice_year)),
        "fitted_year": fitted,
        "later_year": fitted[1:],
        "index": inputs.timeline.series.index_names,
    }


def _stock(inputs: SamplerInputs) -> Stock:
    fmsy, process_sd = lognormal_pair("fmsy", "process_sd", inputs.growth)
    msy = lognormal("msy", inputs.priors["msy"])
    shape = lognormal("shape", inputs.priors["shape"])
    capacity = pm.Deterministic("capacity", msy / fmsy / pt.exp(log_depletion_at_msy(shape, pt)))
    error_sd = pt.sqrt(process_variance(fmsy, process_sd, xp=pt))
    persistence = pm.Data("process_persistence", float(inputs.persistence))
    return Stock(fmsy, msy, shape, capacity, error_sd, persistence)


def _years(inputs: SamplerInputs, stock: Stock) -> Year:
    """`extra_growth` is added to ln biomass. It is 0, until `pm.do` puts a covariate there."""
    timeline = inputs.timeline
    future = [catch for year, catch in timeline.assumed.items() if year >= timeline.years[-1]]
    catches = np.append(timeline.catch, future)
    catch = pm.Data("catch", catches, dims="catch_year")
    extra_growth = pm.Data("extra_growth", np.zeros(catches.size), dims="catch_year")
    # Data, and no constant: PyMC 5's compiler never ends on a constant vector of zeros over F_MSY.
    is_early = np.arange(catches.size) < timeline.early_years.size
    early_rate = pm.Data("before_first_catch", is_early.astype(float), dims="catch_year")
    if is_early.any():
        early_rate = early_rate * stock.fmsy * lognormal("early_rate", inputs.priors["early_rate"])
    return Year(catch / stock.capacity, early_rate, extra_growth)


def _catchabilities(inputs: SamplerInputs, stock: Stock) -> tuple[Any, Any]:
    """Each index's ln catchability; and the longest index's unfished level.

    That level is ln(catchability × capacity), less the mean log of the index. Any other index has
    its own level, measured from that one.
    """
    series, priors, means = inputs.timeline.series, inputs.index_ratios, inputs.index_levels
    names, longest = [f"log_level_{label}" for label in _labels(series)], inputs.reference
    origins = means - pt.log(stock.capacity)
    level = _level(names[longest], priors[longest], origins[longest])
    log_q = [
        origins[i] + level + (0 if i == longest else _level(name, priors[i], origins[i] + level))
        for i, name in enumerate(names)
    ]
    pm.Deterministic("catchability", pt.exp(pt.stack(log_q)), dims="index")
    return log_q, level


def _level(name: str, prior: Catchability, origin: Any) -> Any:
    """ln catchability less `origin`, under the prior on catchability."""
    if isinstance(prior, Lognormal):
        if prior.is_fixed:
            return prior.log_mean - origin
        return pm.Normal(name, prior.log_mean - origin, prior.log_sd)
    if prior == "flat":
        return improper(name, 0.0, lambda value, zero: pt.zeros_like(value))
    # Where q is uniform, the density of ln q is proportional to q.
    return improper(name, origin, lambda value, origin: value + origin)


def _fitted_years(inputs: SamplerInputs, stock: Stock, years: Year, level: Any) -> tuple[Any, Any]:
    """ln(biomass/capacity) in each, and the last process error as a standard score."""
    prior = LogSkewNormal.of(inputs.priors["initial_depletion"])
    first = pt.constant(prior.location, dtype=float)
    if prior.scale:
        mu = level + prior.location
        first = pm.SkewNormal("first_log_index", mu=mu, sigma=prior.scale, alpha=prior.skew) - level
    pm.Deterministic("initial_depletion", pt.exp(first))
    steps = inputs.timeline.years.size - 1
    later = biomass_process(
        "log_index",
        first=first,
        level=level,
        fmsy=stock.fmsy,
        shape=stock.shape,
        error_sd=stock.error_sd,
        persistence=stock.persistence,
        years=Year(*(values[:steps] for values in years)),
        dims="later_year",
    )
    path = pt.concatenate([first[None], later - level])
    path = pm.Deterministic("log_depletion", path, dims="fitted_year")
    last = Year(*(values[steps - 1] for values in years))
    error = path[-1] - expected(path[-2], stock.fmsy, stock.shape, last)
    return path, pm.Deterministic("process_score", error / stock.error_sd)


def _observe_indices(inputs: SamplerInputs, log_q: Any, log_biomass: Any) -> None:
    """An index taken partway through the year sees ln biomass partway to the next year's."""
    series = inputs.timeline.series
    extra_sd = lognormal("observation_sd", inputs.priors["observation_sd"], dims="index")
    for i, (label, index) in enumerate(zip(_labels(series), series.indices, strict=True)):
        before = index.years - inputs.timeline.years[0]
        after = before + (index.timing > 0)
        seen = (1 - index.timing) * log_biomass[before] + index.timing * log_biomass[after]
        sd = pt.sqrt(np.nan_to_num(index.log_se) ** 2 + extra_sd[i] ** 2)
        dims = _add_years(f"year_of_{label}", index.years)
        pm.LogNormal(f"observed_{label}", log_q[i] + seen, sd, observed=index.values, dims=dims)


def _observe_catches(inputs: SamplerInputs, stock: Stock, log_status: Any) -> None:
    """F/F_MSY wanders about `rate_level` × status^`rate_response`, so a catch tells of biomass."""
    places = np.flatnonzero(inputs.rates.is_evidence)
    level = lognormal("rate_level", inputs.priors["rate_level"])
    sd = lognormal("rate_sd", inputs.priors["rate_sd"])
    persistence = pm.Data("rate_persistence", float(inputs.rates.persistence))
    response = pm.Data("rate_response", float(inputs.rates.response))
    follows_on = np.append(False, np.diff(places) == 1)  # after a closure, it starts afresh
    catch_process(
        "observed_catch",
        log_median=pt.log(level * stock.msy) + (1 + response) * log_status[places],
        sd=sd / pt.sqrt(1 - persistence**2),
        links=persistence * follows_on,
        observed=inputs.timeline.catch[places],
        dims=_add_years("year_of_catch", inputs.timeline.years[places]),
    )


def _state_year_priors(inputs: SamplerInputs, logs: Mapping[str, Any]) -> None:
    """Each is a second prior on what the others already decide, so only a Potential can say it."""
    for kind, year, prior in inputs.year_priors:
        value = logs[kind][year - inputs.timeline.years[0]]
        density = pm.logp(pm.Normal.dist(prior.log_mean, prior.log_sd), value)
        pm.Potential(f"{kind}_prior_{year}", density)


def _to_advice_year(inputs: SamplerInputs, stock: Stock, years: Year, path: Any, score: Any) -> Any:
    """ln depletion up to the advice year. Past the data, a catch is taken tonne for tonne."""
    fitted, advice_year = inputs.timeline.years, inputs.timeline.advice_year
    if advice_year <= fitted[-1]:
        return path[: advice_year - fitted[0] + 1]
    ahead = np.arange(fitted[-1], advice_year)
    fresh = pm.Normal("future_scores", dims=_add_years("future_year", ahead))
    states = [path[-1]]
    for i, place in enumerate(ahead - fitted[0]):
        score = stock.persistence * score + pt.sqrt(1 - stock.persistence**2) * fresh[i]
        now = states[-1]
        rate = years.catch_over_capacity[place] / pt.exp(now)
        after = projected_step(now, rate, stock.fmsy, stock.shape, pt)
        after = pt.maximum(after, pt.minimum(now, LEAST_LOG_DEPLETION))
        states.append(after + years.extra_growth[place] + stock.error_sd * score)
    return pt.concatenate([path, pt.stack(states[1:])])


def _labels(series: Series) -> list[str]:
    """The indices' names, fit for a variable's name; numbered where they would clash."""
    labels = [re.sub(r"\W+", "_", name) for name in series.index_names]
    if len({*labels, "catch"}) > len(labels):
        return labels
    return [f"{label}_{number}" for number, label in enumerate(labels, start=1)]


def _add_years(name: str, years: Any) -> str:
    pm.modelcontext(None).add_coord(name, years)
    return name
