"""From a production model's series and priors to its equations, and from a trace to draws."""

import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.models import catches
from posteriors.models.contrast import flatness
from posteriors.models.production import equations
from posteriors.models.production.equations import (
    CatchData,
    EffortData,
    ErrorPrior,
    Forcing,
    IndexData,
    Inputs,
    Labels,
    LevelData,
    ModelError,
    UncertainCatch,
    ZeroData,
)
from posteriors.models.production.timeline import Timeline
from posteriors.models.variables import Prior
from posteriors.problem import Parameter, Problem, Trace, Values
from posteriors.series import Index, Series
from posteriors.shapes import log_depletion_at_msy
from priors import defaults, evidence
from priors.families import Lognormal
from priors.regions import Region

USUAL = ("fmsy", "process_sd", "msy", "observation_sd")
OPTIONAL = ("shape", "early_rate", "rate_level", "rate_sd")  # kept only if they have a spread
_SOON = 5  # years. An index that starts later says little of the first
_DERIVED = ("capacity", "catchability", "log_depletion", "process_score")


class YearPrior(NamedTuple):
    """A prior on one year's "status" or "depletion"."""

    kind: str
    year: int
    prior: Lognormal


def years_of(timeline: Timeline) -> Forcing:
    future = [catch for year, catch in timeline.assumed.items() if year >= timeline.years[-1]]
    catch = np.append(timeline.catch, future)
    is_early = np.arange(catch.size) < timeline.early_years.size
    return Forcing(catch, is_early.astype(float), np.zeros(catch.size))


def index_data(index: Index, first_year: int, *, is_effort: bool) -> IndexData:
    """All its values. A zero with no error of its own takes the middle one of those stated."""
    found = (EffortData if is_effort else IndexData).of(index, first_year)
    stated = found.log_se[found.log_se > 0]
    usual = np.median(stated) if stated.size else 0.0
    return found._replace(log_se=np.where(index.is_zero & (found.log_se == 0), usual, found.log_se))


def seen_and_zeros(timeline: Timeline) -> dict[str, Any]:
    """`indices` and `zeros`, for `Inputs`."""
    seen, zeros = [], []
    for given, index in zip(timeline.series.indices, timeline.indices, strict=True):
        whole = index_data(index, timeline.years[0], is_effort=given.is_effort)
        seen.append(whole.at(~index.is_zero))
        zeros.append(ZeroData(*whole.at(index.is_zero)) if index.is_zero.any() else None)
    return {"indices": tuple(seen), "zeros": tuple(zeros)}


def uncertain_catch(timeline: Timeline, evidence: CatchData | None) -> UncertainCatch | None:
    log_sd, first = np.zeros(years_of(timeline).catch.size), timeline.years[0]
    if timeline.series.catch_log_se is not None:
        log_sd[timeline.series.years - first] = timeline.series.catch_log_se
    missing = timeline.series.missing_years - first
    log_sd[missing] = defaults.MISSING_CATCH_SD
    if evidence:
        log_sd[np.intersect1d(missing, evidence.place)] = defaults.MISSING_CATCH_SD_IF_EVIDENCE
    place, slot = np.flatnonzero(log_sd), np.where(log_sd > 0, np.cumsum(log_sd > 0), 0)
    return UncertainCatch(log_sd[place], place, slot) if place.size else None


def catch_data(
    timeline: Timeline, is_evidence: np.ndarray, persistence: float, response: float
) -> CatchData | None:
    """`is_evidence` marks the years of the filled series whose catch tells of the stock."""
    if not is_evidence.any():
        return None
    place = timeline.filled.years[is_evidence] - timeline.years[0]
    follows_on = np.append(0.0, np.diff(place) == 1)
    return CatchData(timeline.catch[place], place, follows_on, float(persistence), float(response))


def level_data(timeline: Timeline, region: Region) -> LevelData:
    place = timeline.filled.years[catches.is_fished(timeline.filled.catch)] - timeline.years[0]
    figures = region.log_pressure, region.log_status, region.pressure_sd, region.status_sd
    log_catch = np.log(timeline.catch[place]).mean()
    tail = light_tail(timeline.series)
    return LevelData(place, *map(float, (log_catch, *figures, region.correlation, tail)))


def light_tail(series: Series) -> float:
    """How many times as far ln(F/F_MSY) may fall below its usual value: more for a flat stock."""
    return 1 + (evidence.LIGHT_TAIL - 1) * flatness(series)


def error_prior(
    timeline: Timeline, fmsy: Lognormal, surveyed_until: int, stated: tuple[str, ...]
) -> ErrorPrior:
    """The recent error builds up by the last catch, after any survey of a known catchability.

    F_MSY's error has the sd `evidence.FMSY_ERROR_SD`, but takes at most half of its prior's
    variance.
    """
    start = max(timeline.last_catch_year - evidence.RECENT_YEARS, surveyed_until)
    recency = np.clip((timeline.years - start) / evidence.RECENT_YEARS, 0, 1)
    share = (evidence.FMSY_ERROR_SD / max(fmsy.log_sd, 2**0.5 * evidence.FMSY_ERROR_SD)) ** 2
    share, tail = 0.0 if fmsy.is_fixed else share, light_tail(timeline.series)
    return ErrorPrior(*evidence.MODEL_ERROR, tail, share, recency, stated)


def as_fitted(inputs: Inputs, true: Values) -> Values:
    """The fitted stock's values, from the true one's.

    `depletion_error` and any `catch_errors` are by (draw, year).
    """
    found = dict(true)
    if inputs.uncertain:
        found["catch_errors"] = inputs.uncertain.by_year(true["catch_error"])
    if inputs.error is None:
        shape = len(true["fmsy"]), inputs.years.catch[inputs.fitted].size + 1
        return found | {"depletion_error": np.broadcast_to(0.0, shape)}
    error = ModelError.held_in(true)
    response = inputs.catches.response if inputs.catches else 0.0
    rates = filter(inputs.is_of_true_stock, ("rate_level", "early_rate"))
    for name in {"fmsy", "msy", "capacity", "catchability", *rates} & true.keys():
        found[name] = (true[name].T / np.exp(error.of(name, response))).T
    by_year = found["depletion_error"] = error.of_depletion(inputs.error.recency[:, np.newaxis]).T
    if "log_depletion" in true:
        found["log_depletion"] = true["log_depletion"] - by_year
    if "biomass_by_year" in true:
        logs = by_year + error.of("capacity")[:, np.newaxis]
        found["biomass_by_year"] = true["biomass_by_year"] / np.exp(logs)
    return found


def problem(inputs: Inputs, timeline: Timeline, natural_mortality: float | None) -> Problem:
    labels, fitted = _labels(timeline.series), timeline.years
    coords: dict[str, Any] = {
        "year": np.arange(fitted[0], timeline.advice_year + 1),
        "catch_year": fitted[0] + np.arange(inputs.years.catch.size),
        "fitted_year": fitted,
        "later_year": fitted[1:],
        "index": timeline.series.index_names,
    }
    for label, index in zip(labels, timeline.indices, strict=True):
        coords[f"year_of_{label}"] = index.times[~index.is_zero]
        if index.is_zero.any():
            coords[f"year_of_zero_{label}"] = index.times[index.is_zero]
    if inputs.uncertain:
        coords["uncertain_year"] = fitted[inputs.uncertain.place]
    if inputs.catches:
        coords["year_of_catch"] = fitted[inputs.catches.place]
    if inputs.years_ahead:
        coords["future_year"] = np.arange(fitted[-1], timeline.advice_year)
    dated = [f"{one.kind}_prior_{fitted[one.place.item()]}" for one in inputs.dated_priors]
    build = partial(equations.build, labels=Labels(coords, labels, dated, natural_mortality))
    recorded = (*inputs.priors, *_DERIVED, *(ModelError._fields if inputs.error else ()))
    if inputs.uncertain:
        recorded += ("catch_error",)
    return Problem(build, inputs, recorded, _parameters(inputs, labels))


def typical_path(inputs: Inputs) -> Floats:
    """A first guess at `log_index` in each year with a catch: the longest index itself.

    It is rounded, so that the last bits of its units cannot reach the draws.
    """
    index, steps = inputs.indices[inputs.reference], inputs.years.catch[inputs.fitted].size
    logs = np.round(np.log(index.values) - np.log(index.values).mean(), 6)
    return np.interp(range(steps), index.place - index.lag, logs)


def free_offsets(inputs: Inputs) -> list[int]:
    """The positions of the indices, but the longest, whose level is a free variable."""
    priors = enumerate(inputs.catchabilities)
    return [i for i, prior in priors if i != inputs.reference and _is_free(prior)]


def to_draws(inputs: Inputs, timeline: Timeline, trace: Trace) -> Draws:
    chains, length = trace.recorded["fmsy"].shape
    found = {name: x.reshape(chains * length, *x.shape[2:]) for name, x in trace.recorded.items()}
    sampled = (name for name in OPTIONAL if name in found and inputs.priors[name].log_sd)
    kept = {name: found[name] for name in ("process_sd", "msy", "capacity")}
    biomass = np.exp(found["log_depletion"])
    status = biomass[:, -1] / np.exp(log_depletion_at_msy(found["shape"]))
    biomass *= found["capacity"][:, np.newaxis]
    kept |= {"biomass": biomass[:, -1], "status": status} | {name: found[name] for name in sampled}
    kept |= {name: found[name] for name in ModelError._fields if name in found}
    if inputs.persistence:  # a projection goes on from the last year's process error
        kept |= {"process_persistence": inputs.persistence, "process_score": found["process_score"]}
    draws = Draws.from_arrays(found["fmsy"], chain=np.repeat(np.arange(chains), length), **kept)
    tables: dict[str, Any] = {
        "biomass_by_year": (("draw", "year"), biomass),
        "catchability": (("draw", "index"), found["catchability"]),
        "observation_sd": (("draw", "index"), found["observation_sd"]),
    }
    coords = {"year": timeline.years, "index": timeline.series.index_names}
    if inputs.uncertain:
        tables["catch_error"] = ("draw", "uncertain_year"), found["catch_error"]
        coords["uncertain_year"] = timeline.years[inputs.uncertain.place]
    return Draws(draws.data.assign(tables).assign_coords(coords))


def _parameters(inputs: Inputs, labels: list[str]) -> dict[str, Parameter]:
    """Catch errors, offsets and states come last, since the smoother proposes them."""
    found, typical = {}, typical_path(inputs)
    for name, prior in inputs.priors.items():
        if prior.log_sd or name in ("fmsy", "process_sd"):
            shape = [len(labels)] if name == "observation_sd" else []
            found[inputs.variable_for(name)] = prior.parameter(*shape)
    if inputs.error:
        found["error_scores"] = Parameter(shape=(len(ModelError._fields),), is_prior=True)
    level, first = Parameter(typical.max() + 0.3, 0.7), Parameter(typical[0], 0.5)
    if inputs.indices[inputs.reference].place[0] > _SOON:
        first = Parameter(level.centre + inputs.first_year.log_mean, 0.8)
    if _is_free(inputs.catchabilities[inputs.reference]):
        found[f"log_level_{labels[inputs.reference]}"] = level
    if inputs.first_year.log_sd:
        found["first_log_index"] = first
    if inputs.uncertain:
        found["catch_error"] = Parameter(shape=inputs.uncertain.place.shape)
    found |= {f"log_level_{labels[i]}": Parameter() for i in free_offsets(inputs)}
    return found | {"log_index": Parameter(shape=typical.shape)}


def _is_free(catchability: Prior | str) -> bool:
    return isinstance(catchability, str) or catchability.log_sd is not None


def _labels(series: Series) -> list[str]:
    """The indices' names, fit for a variable's name; numbered where they would clash."""
    labels = [re.sub(r"\W+", "_", name) for name in series.index_names]
    if len({*labels, "catch", *(f"zero_{x}" for x in labels)}) > 2 * len(labels):
        return labels
    return [f"{label}_{number}" for number, label in enumerate(labels, start=1)]
