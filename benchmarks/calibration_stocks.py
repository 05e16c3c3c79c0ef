"""Simulated stocks whose truth is known. No step or prior here calls the models' own code."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.stats import skewnorm

from posteriors import Index, Series
from priors.regions import Region

# Each prior is (log mean, log sd). The fits take their defaults, so these check those too.
FMSY = (np.log(0.2) - np.log(2) / 2, np.sqrt(np.log(2)))
PROCESS_SD = (np.log(0.1), 0.6)
FMSY_1996, PROCESS_SD_1996 = (-1.96, 0.833), (-0.99, 0.833)
# The fits are told these. MSY's default follows the largest catch, so it cannot be drawn from.
MSY = (np.log(1000), 0.5)
OBSERVATION_SD = (np.log(0.03), 0.4)
NOISY_OBSERVATION_SD = (np.log(0.1), 0.6)  # the default
CATCHABILITY_1996, AREA_1996 = (-0.01961, 0.19804), (10.714, 0.24290)
# The varying-rate model's. Its fits are told the last four: three defaults follow the catches, and
# the tail of rate_sd's would have catches take the stock many times over.
VARYING = {
    "fmsy": (np.log(0.15), 0.7),
    "process_sd": (np.log(0.07), 0.8),
    "msy": MSY,
    "initial_depletion": (np.log(0.7), 0.3),
    "rate_level": (np.log(0.7), 0.5),
    "rate_sd": (np.log(0.25), 0.3),
}

# Model error in ln F/F_MSY and ln status; and a region's error as a guide to a stock's levels.
ERROR_MEANS, ERROR_SDS, ERROR_CORRELATION = (0.5, -0.253125), (0.8, 0.45), -0.9
RECENT_SD, FMSY_ERROR_SD = 0.3, 0.5
REGION_SDS, REGION_CORRELATION = (0.75, 0.6), -0.6

FIRST_YEAR = 1990
SURVEY_SD, NOISY_SURVEY_SD = 0.02, 0.2
CATCHABILITY = 0.003  # any value gives the same ranks, since nothing sees the index's units
ANY_START_SD = 10  # of ln biomass
LEAST_YIELD = 0.01  # of MSY: one collapse would make a mean of logs infinite


@dataclass(frozen=True)
class Stock:
    """`log_yield` gives the log of long-run yield over MSY, at a fixed rate.

    `told` holds any further settings for its fit. `biomass` is at the start of each year.
    """

    series: Series
    truth: dict[str, float]
    log_yield: Callable[[float], float]
    told: dict = field(default_factory=dict)
    biomass: np.ndarray | None = None


def fishery(rng, biomass, fish, years, *, noisy=False):
    """Survey and fish a stock, where `fish(catch)` gives the catch taken and the next biomass.

    Catches follow the survey, never the hidden biomass: that would tell of the stock in a way that
    the likelihood ignores. Effort falls with the index, so no stock has to be discarded.
    A `noisy` stock has a poor survey, and up to three other indices that start later.
    """
    stated, extra = (
        (NOISY_SURVEY_SD, NOISY_OBSERVATION_SD) if noisy else (SURVEY_SD, OBSERVATION_SD)
    )
    error_sd = np.hypot(stated, rng.lognormal(*extra))
    # Light, heavy and light again, twice over: contrast is what shows F_MSY.
    effort = 0.2 + 4 * np.sin(2 * np.pi * np.arange(years) / years) ** 4
    index, catches, path = np.zeros((3, years))
    for year in range(years):
        path[year] = biomass
        index[year] = CATCHABILITY * biomass * rng.lognormal(0, error_sd)
        trend = index[year] / index[0]
        wanted = np.exp(MSY[0]) * effort[year] * trend * min(1, trend / 0.3)
        catches[year], biomass = fish(wanted)
    when = FIRST_YEAR + np.arange(years)
    indices = [Index("survey", when, index, np.full(years, stated))]
    for number in range(rng.integers(4) if noisy else 0):
        seen = slice(rng.integers(years // 2), None, rng.integers(1, 3))
        errors = rng.lognormal(0, rng.lognormal(*extra), years)
        indices.append(Index(f"survey {number + 2}", when[seen], (path * errors)[seen]))
    return Series(when, catches, tuple(indices))


def production_stock(rng, *, schaefer=False, noisy=False, years=24):
    """From the catch-driven model and its priors, with the Fox shape or Schaefer's."""
    fmsy, process_sd, msy = (rng.lognormal(*prior) for prior in (FMSY, PROCESS_SD, MSY))
    at_msy = msy / fmsy
    capacity = at_msy * (2 if schaefer else np.e)
    biomass = capacity * np.exp(skewnorm.rvs(-4, loc=0.1, scale=0.7, random_state=rng))
    noise_sd = process_sd * np.sqrt((1 - np.exp(-2 * fmsy)) / (2 * fmsy))

    def fish(catch):
        nonlocal biomass
        growth = 2 * (1 - biomass / capacity) if schaefer else np.log(capacity / biomass)
        change = (1 - np.exp(-fmsy)) * (growth - catch / biomass / fmsy)
        biomass *= rng.lognormal(change, noise_sd)
        return catch, biomass

    series = fishery(rng, biomass, fish, years, noisy=noisy)
    truth = {"fmsy": fmsy, "process_sd": process_sd, "catchability": CATCHABILITY}
    curve = _schaefer if schaefer else _fox
    return Stock(series, truth | {"status": biomass / at_msy}, lambda rate: curve(rate / fmsy))


def varying_rate_stock(rng, *, years=30, with_error=False):
    """From the varying-rate model and its priors: catches follow the hidden biomass.

    `with_error`, that stock is only the one that the data see. The priors on MSY and the first
    depletion are then of the true stock, as a user's are.
    """
    fmsy, process_sd, msy, depletion, level, rate_sd, extra_sd = (
        rng.lognormal(*prior) for prior in (*VARYING.values(), NOISY_OBSERVATION_SD)
    )
    if with_error:
        in_pressure, in_status = _pair(rng, ERROR_MEANS, ERROR_SDS, ERROR_CORRELATION)
        true_msy, msy = msy, msy * np.exp(in_pressure + in_status)
        depletion /= np.exp(in_status)
    noise_sd = process_sd * np.sqrt((1 - np.exp(-2 * fmsy)) / (2 * fmsy))
    luck = noise_sd * _autocorrelated(rng, years, 0.6)
    effort = rate_sd / np.sqrt(1 - 0.9**2) * _autocorrelated(rng, years, 0.9)
    status, catches = [depletion * np.e], []
    for year in range(years):
        pressure = level * status[-1] ** 0.4 * np.exp(effort[year])
        catches.append(msy * pressure * status[-1])
        change = (1 - np.exp(-fmsy)) * (1 - np.log(status[-1]) - pressure)
        status.append(status[-1] * np.exp(change + luck[year]))

    when, seen = FIRST_YEAR + np.arange(years), slice(rng.integers(years // 2), None)
    errors = rng.lognormal(0, np.hypot(NOISY_SURVEY_SD, extra_sd), years)
    index = CATCHABILITY * msy / fmsy * np.array(status[:-1]) * errors
    survey = Index("survey", when[seen], index[seen], np.full(years, NOISY_SURVEY_SD)[seen])
    truth = {"fmsy": fmsy, "process_sd": process_sd, "catchability": CATCHABILITY}
    series = Series(when, np.array(catches), (survey,))
    if not with_error:
        truth, biomass = truth | {"status": status[-1]}, msy / fmsy * np.array(status)
        return Stock(series, truth, lambda rate: _fox(rate / fmsy), biomass=biomass)

    # The light tail moves only the fitted stock's scale, on which its own length does not depend.
    tail = _light_tail(series)
    further = (tail - 1) * min(in_pressure - ERROR_MEANS[0], 0)
    in_pressure, scale = in_pressure + further, np.exp(further)
    series = Series(when, scale * series.catch, (replace(survey, values=scale * survey.values),))
    recency = np.clip(1 - (years - 1 - np.arange(years + 1)) / 10, 0, 1)
    status = status * np.exp(in_status + rng.normal(0, RECENT_SD) * recency)
    true_fmsy = fmsy * rng.lognormal(0, FMSY_ERROR_SD)
    truth |= {"fmsy": true_fmsy, "status": status[-1], "msy": true_msy}
    truth["catchability"] *= true_fmsy / fmsy * np.exp(in_pressure)
    region = _region(rng, series.catch, status[:-1], true_msy, tail)
    return Stock(series, truth, lambda rate: _fox(rate / true_fmsy), {"region": region})


def _light_tail(series):
    """3 for a flat index that saw the largest catches, and 1 for one with a contrast of 0.2."""
    (survey,), smooth = series.indices, np.ones(5) / 5
    gaps = np.log(survey.values) - np.log(survey.values).mean()
    contrast = np.sqrt(max(np.mean(gaps[1:] * gaps[:-1]), 0))
    means = np.convolve(series.catch, smooth, "valid")
    share = means[survey.years[0] - FIRST_YEAR :].max() / means.max()
    return 1 + 2 * share * np.clip(2 - 10 * contrast, 0, 1)


def _region(rng, catch, status, msy, tail):
    """One whose usual levels lie as near to this stock's as the model takes them to."""
    peak = np.convolve(catch, np.ones(5) / 5, "valid").max()
    fished = np.logical_or.accumulate(catch > 0.3 * peak) & (catch > 0.01 * peak)
    own = np.log([catch / status / msy, status])[:, fished].mean(axis=1)
    gaps = _pair(rng, (0, 0), REGION_SDS, REGION_CORRELATION)
    gaps *= np.sign(gaps[0])
    if rng.random() < tail / (1 + tail):
        gaps *= -tail, -1
    return Region("simulated", 0, *(own - gaps), *REGION_SDS, REGION_CORRELATION)


def _pair(rng, means, sds, correlation):
    covariance = np.outer(sds, sds) * [[1, correlation], [correlation, 1]]
    return rng.multivariate_normal(means, covariance, method="cholesky")


def _autocorrelated(rng, years, persistence):
    """Standard normals, each correlated with the one before."""
    lags = np.abs(np.subtract.outer(range(years), range(years)))
    return rng.multivariate_normal(np.zeros(years), persistence**lags, method="cholesky")


def constant_rate_stock(rng, *, settled, years=20):
    """From the constant-rate model and the 1996 paper's priors.

    A `settled` stock has long been fished at its rate. Otherwise it starts almost anywhere, which
    is as near as a simulation can come to the model's flat prior on the first state.
    """
    priors = FMSY_1996, PROCESS_SD_1996, CATCHABILITY_1996, AREA_1996, (np.log(0.05), 0.7)
    fmsy, process_sd, catchability, area, rate = (rng.lognormal(*prior) for prior in priors)
    capacity, long_run_sd = 1e6, process_sd / np.sqrt(2 * fmsy)
    strays = [rng.normal(0, long_run_sd if settled else ANY_START_SD)]
    for _ in range(years):
        kept = np.exp(-fmsy)
        strays.append(rng.normal(kept * strays[-1], long_run_sd * np.sqrt(1 - kept**2)))
    biomass = capacity * np.exp(np.array(strays) - rate / fmsy)

    when = FIRST_YEAR + np.arange(years)
    index = catchability * biomass[:-1] / area * rng.lognormal(0, 0.1, years)
    catches = rate * biomass[:-1] * rng.lognormal(0, 0.5, years)
    series = Series(when, catches, (Index("survey", when, index, np.full(years, 0.1)),))
    truth = {"fmsy": fmsy, "process_sd": process_sd, "catchability": catchability}
    truth["status"] = biomass[-1] * np.e / capacity
    return Stock(series, truth, lambda rate: _fox(rate / fmsy))


def floored_log(relative_yield):
    return np.log(max(relative_yield, LEAST_YIELD))


def _fox(x):
    return np.log(x) + 1 - x


def _schaefer(x):
    return floored_log(x * (2 - x))
