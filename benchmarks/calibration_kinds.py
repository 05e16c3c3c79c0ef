"""Simulated stocks whose data are spoiled as real ones are. Nothing here calls the models' code."""

from dataclasses import replace

import numpy as np
from calibration_stocks import CATCHABILITY, NOISY_OBSERVATION_SD, NOISY_SURVEY_SD

from posteriors import Index

CATCH_LOG_SE = 0.3
MISSING = 5  # years, in a row
UNSEEN = 0.3  # of the survey's values


def uncertain_catch(stock, rng):
    """Every catch is misreported, and a run of them is lost."""
    years = stock.series.years.size
    catch = stock.series.catch * rng.lognormal(0, CATCH_LOG_SE, years)
    catch[rng.integers(1, years - MISSING) + np.arange(MISSING)] = np.nan
    return _with(stock, catch=catch, catch_log_se=np.full(years, CATCH_LOG_SE))


def zeros(stock, rng):
    (survey,) = stock.series.indices
    values = np.where(survey.values < np.quantile(survey.values, UNSEEN), 0, survey.values)
    return _with(stock, indices=(replace(survey, values=values),))


def effort(stock, rng):
    """In the survey's place, with uncertain catches."""
    years = stock.series.years
    values = stock.series.catch / _seen(stock, years + 0.5, rng)
    index = Index("effort", years, values, np.full(years.size, NOISY_SURVEY_SD), is_effort=True)
    return uncertain_catch(_with(stock, indices=(index,)), rng)


def two_seasons(stock, rng):
    years = np.repeat(stock.series.indices[0].years, 2)
    timing, log_se = np.resize([0.2, 0.8], years.size), np.full(years.size, NOISY_SURVEY_SD)
    survey = Index("survey", years, _seen(stock, years + timing, rng), log_se, timing)
    return _with(stock, indices=(survey,))


def _seen(stock, times, rng):
    starts = stock.series.years[0] + np.arange(stock.biomass.size)
    error_sd = np.hypot(NOISY_SURVEY_SD, rng.lognormal(*NOISY_OBSERVATION_SD))
    return CATCHABILITY * rng.lognormal(np.interp(times, starts, np.log(stock.biomass)), error_sd)


def _with(stock, **changes):
    return replace(stock, series=replace(stock.series, **changes))
