"""The constant-rate model in PyMC (Thompson 1996, Appendix B).

Y, ln biomass less its long-run mean, is an Ornstein–Uhlenbeck process about 0, and

    ln survey = Y + D + noise        ln catch = Y + D + C + noise

A Kalman filter integrates Y out, so each observation is lognormal about its forecast from those
before. The first year's observations only start the filter. Y is then drawn backwards from the
last year, to give biomass.
"""

from typing import Any

import numpy as np

from posteriors.arrays import Floats
from posteriors.biomass_model import BiomassModel
from posteriors.lazy_pymc import pm, pt, pytensor
from posteriors.models import kalman, variables
from posteriors.models.kalman import Drift, Observation, State, Sums
from posteriors.models.variables import Prior

AnyConstantRate = Any  # which imports this module
LARGEST_LOG = 300.0  # far tails of f/a would overflow; any status this extreme is 0 or vast
_UNSEEN = 1e30  # the variance of an observation that tells nothing


def build(model: AnyConstantRate) -> Any:
    years = np.arange(int(np.ceil(model.times[0])), model.advice_year + 1)
    times, rows = _timeline(model, years)
    with pm.Model(coords={"year": years}, model=None) as built:
        variables.facts_for_advice(model.natural_mortality)
        pm.Data("shape", model.shape)
        fmsy, process_sd = _pair(model, "fmsy", "process_sd")

        later = Observation(*(column[1:] for column in rows))
        drift = Drift.over(later.gap, fmsy, process_sd, pt)
        filtered = _filter(Observation(*(column[0] for column in rows)), later, drift)
        forecast = kalman.predict(State(*(values[:-1] for values in filtered)), drift)
        sums = Sums(*(terms.sum() for terms in kalman.score(forecast, later, pt)))
        c, d = _levels(sums, model.nuisance)

        # The filter takes each series less its own mean log, which is put back here.
        survey_mean, catch_mean = (
            np.log(model.survey.values).mean(),
            np.log(model.series.catch).mean(),
        )
        log_survey = pm.Deterministic("log_mean_survey", d + survey_mean)
        log_catch = pm.Deterministic("log_mean_catch", c + d + catch_mean)
        y, sd = forecast.mean(c, d), pt.sqrt(forecast.variance + later.variance)
        for name, is_catch, level, seen_years, values in (
            ("index", 0, log_survey, model.survey.years, model.survey.values),
            ("catch", 1, log_catch, model.series.years, model.series.catch),
        ):
            at = np.flatnonzero((later.scored == 1) & (later.is_catch == is_catch))
            dims = f"year_of_{name}"
            built.add_coord(dims, seen_years[-at.size :])
            observed = values[-at.size :]
            pm.LogNormal(f"observed_{name}", level + y[at], sd[at], observed=observed, dims=dims)

        scores = pm.Normal("path_scores", shape=times.size)
        path = _draw_backwards(filtered.mean(c, d), filtered.variance, drift, scores)
        path = path[np.searchsorted(times, years, side="right") - 1]
        pm.Deterministic("true_index", _exp(log_survey + path, pt), dims="year")
        if model.has_scale:
            _stock(model, fmsy, path, log_survey, log_catch)
    return built


def scaled_stock(
    fmsy: Any, deviation: Any, log_mean_biomass: Any, log_mean_catch: Any, xp: Any = np
) -> dict[str, Any]:
    """Fished at the rate f, ln biomass has the mean ln k − f/a, from which it lies `deviation`.

    That is Eq. 7. With a = F_MSY, B_MSY = k/e and MSY = a·k/e.
    """
    rate = _exp(log_mean_catch - log_mean_biomass, xp)
    log_capacity = log_mean_biomass + rate / fmsy
    return {
        "historical_rate": rate,
        "capacity": _exp(log_capacity, xp),
        "msy": fmsy * _exp(log_capacity - 1, xp),
        "biomass": _exp(log_mean_biomass + deviation, xp),
        "status": _exp(deviation - rate / fmsy + 1, xp),
    }


def _pair(model: BiomassModel, *names: str) -> tuple[Any, Any]:
    pair = model.pair(*names)
    priors = Prior.of(pair.first), Prior.of(pair.second)
    return variables.lognormal_pair(names, *priors, pair.correlation or None)


def _timeline(model: AnyConstantRate, years: Any) -> tuple[Floats, Observation]:
    """The observations in time order, with a blank one wherever a year starts without any."""
    blank = np.setdiff1d(years, model.times)
    times = np.append(model.times, blank)
    order = np.argsort(times, kind="stable")
    filler = Observation(gap=0.0, value=0.0, variance=_UNSEEN, is_catch=0.0, scored=0.0)
    columns = zip(model.observations, filler, strict=True)
    rows = Observation(*(np.append(seen, np.full(blank.size, x))[order] for seen, x in columns))
    return times[order], rows._replace(gap=np.diff(times[order], prepend=model.times[0]))


def _filter(first: Observation, later: Observation, drift: Drift) -> State:
    """The state just after each observation."""

    def step(decay: Any, added: Any, value: Any, variance: Any, is_catch: Any, *state: Any) -> Any:
        forecast = kalman.predict(State(*state), Drift(decay, added))
        return list(kalman.update(forecast, Observation(0, value, variance, is_catch, 0)))

    start = [pt.constant(value, dtype=float) for value in kalman.start(first)]
    sequences = [*drift, *map(pt.as_tensor, (later.value, later.variance, later.is_catch))]
    states = pytensor.scan(step, sequences, start, return_updates=False)
    return State(*(pt.concatenate([x[None], xs]) for x, xs in zip(start, states, strict=True)))


def _levels(sums: Sums, nuisance: str) -> tuple[Any, Any]:
    """(C, D): at their best, or under a flat prior.

    D is ever less certain as F_MSY nears 0, a funnel in which NUTS would diverge. So the two are
    sampled as standard scores about their best, and the flat prior becomes that change's Jacobian.
    """
    if nuisance == "profile":
        return sums.offsets
    scores = variables.improper(
        "level_scores",
        -pt.log(sums.determinant) / 2,
        lambda value, log_jacobian: pt.zeros_like(value) + log_jacobian / 2,  # half for each
        shape=2,
    )
    return sums.offsets_at(scores[0], scores[1], pt)


def _draw_backwards(mean: Any, variance: Any, drift: Drift, scores: Any) -> Any:
    """Y at each time, given the filter's mean and variance there, and the Y after it."""

    def step(own: Any, gain: Any, following: Any) -> Any:
        return own + gain * following

    total = drift.decay**2 * variance[:-1] + drift.variance
    gain = variance[:-1] * drift.decay / total
    sd = pt.sqrt(variance[:-1] * drift.variance / total)
    own = (1 - gain * drift.decay) * mean[:-1] + sd * scores[:-1]
    last = mean[-1] + pt.sqrt(variance[-1]) * scores[-1]
    earlier = pytensor.scan(step, [own[::-1], gain[::-1]], [last], return_updates=False)
    return pt.concatenate([earlier[::-1], last[None]])


def _stock(model: AnyConstantRate, fmsy: Any, path: Any, log_survey: Any, log_catch: Any) -> None:
    """The data cannot inform catchability or area, which only give the survey its scale."""
    catchability, area = _pair(model, "catchability", "area")
    log_mean_biomass = log_survey + pt.log(area / catchability)
    for name, value in scaled_stock(fmsy, path, log_mean_biomass, log_catch, pt).items():
        pm.Deterministic(name, value, dims="year" if value.ndim else None)


def _exp(logs: Any, xp: Any) -> Any:
    return xp.exp(xp.clip(logs, -LARGEST_LOG, LARGEST_LOG))
