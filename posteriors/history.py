"""A fitted stock's past, year by year, under either model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.models import CatchDriven, ConstantRate, kalman
from posteriors.models.constant_rate import SCORES
from posteriors.series import Series
from posteriors.shapes import log_depletion_at_msy
from priors.errors import InputError


@dataclass(frozen=True, eq=False)
class History:
    """Equally weighted draws along each first axis, and `years` or observations along the second.

    `expected_log` and `log_sd` describe each index's observations. Where the stock's size is
    unknown, `biomass` is in the index's units and `status` is None.
    """

    series: Series
    years: Ints
    fmsy: Floats
    biomass: Floats
    status: Floats | None
    expected_log: Mapping[str, Floats]
    log_sd: Mapping[str, Floats]

    @property
    def rate(self) -> Floats:
        """Catch over biomass, in each of `series.years`."""
        return self.series.catch / self.biomass[:, np.searchsorted(self.years, self.series.years)]


def history(draws: Draws, size: int = 2000) -> History:
    if draws.fit is None:
        raise InputError("these draws hold no time series; give a table of catch and index.")
    model, sample = draws.fit.model, draws.resample(size)
    if isinstance(model, CatchDriven):
        return _catch_driven(model, sample)
    return _constant_rate(model, sample["fmsy"].to_numpy(), sample["process_sd"].to_numpy())


def _catch_driven(model: CatchDriven, sample: xr.Dataset) -> History:
    biomass = sample["biomass_by_year"].to_numpy()
    logs, expected, spread = np.log(biomass), {}, {}
    for position, index in enumerate(model.series.indices):
        before = index.years - model.years[0]
        after = before + (index.timing > 0)
        seen = (1 - index.timing) * logs[:, before] + index.timing * logs[:, after]
        expected[index.name] = seen + np.log(sample["catchability"].to_numpy()[:, [position]])
        extra = sample["observation_sd"].to_numpy()[:, [position]]
        spread[index.name] = np.hypot(np.nan_to_num(index.log_se), extra)
    at_msy = sample["capacity"].to_numpy() * np.exp(log_depletion_at_msy(model.shape))
    status = biomass / at_msy[:, np.newaxis]
    fmsy = sample["fmsy"].to_numpy()
    return History(model.series, model.years, fmsy, biomass, status, expected, spread)


def _constant_rate(model: ConstantRate, fmsy: Floats, process_sd: Floats) -> History:
    rng, survey = np.random.default_rng(0), model.survey
    scores = rng.standard_normal((SCORES, fmsy.size))
    years = np.arange(int(np.ceil(model.times[0])), model.advice_year + 1)
    times = np.union1d(model.times, years)
    c, d = model.offsets(kalman.run(model.observations, fmsy, process_sd)[1], *scores[2:4])
    path = kalman.sample_path(model.observations, model.times, times, fmsy, process_sd, c, d, rng)
    log_index = path + (d + np.log(survey.values).mean())[:, np.newaxis]
    biomass, status = np.exp(log_index[:, np.searchsorted(times, years)]), None
    if model.has_scale:
        stock = model.derive(fmsy, process_sd, scores)
        biomass *= (stock["area"] / stock["catchability"])[:, np.newaxis]
        at_msy = stock["capacity"] * np.exp(log_depletion_at_msy(model.shape))
        status = biomass / at_msy[:, np.newaxis]
    expected = log_index[:, np.searchsorted(times, survey.years + survey.timing)]
    spread = {survey.name: np.broadcast_to(survey.log_se, expected.shape)}
    return History(model.series, years, fmsy, biomass, status, {survey.name: expected}, spread)
