"""A model as it stood some years ago, and what it would then have foreseen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.models import CatchDriven, ConstantRate, Model, kalman
from posteriors.models.catch_driven import expected_step
from posteriors.series import Index, Series


@dataclass(frozen=True)
class Hindcast:
    """An observation that a peel had not seen. `naive` is the last one that it had."""

    index: str
    year: int
    observed: float
    predicted: float
    naive: float


def data_years(model: Model) -> list[int]:
    """The years in which a series could have ended."""
    if isinstance(model, CatchDriven):
        return model.series.years.tolist()
    return np.union1d(model.series.years, model.survey.years).tolist()


def peel(model: Model, end: int) -> Model:
    """The model with nothing after the year `end`. Default priors follow the shorter series."""
    whole = model.series
    indices = tuple(_until(index, end) for index in whole.indices if index.years[0] <= end)
    series = Series(whole.years[whole.years <= end], whole.catch[whole.years <= end], indices)
    by_index = {k: q for k, q in model.priors.index_catchability.items() if k in series.index_names}
    return replace(model, series=series, priors=replace(model.priors, index_catchability=by_index))


def hindcasts(peeled: Draws, whole: Model) -> Iterator[Hindcast]:
    """The peel's forecast of each index that it knows, for the next year with data."""
    assert peeled.fit is not None
    model = peeled.fit.model
    year = next(year for year in data_years(whole) if year >= model.advice_year)
    later = {index.name: index for index in whole.series.indices}
    for position, seen in enumerate(model.series.indices):
        for observed in later[seen.name].values[later[seen.name].years == year]:
            if isinstance(model, CatchDriven):
                catch = whole.series.catch[whole.series.years == year][0]
                logs = _after_catch(peeled, model, position, catch)
            else:
                logs = _after_drift(peeled, model, year + seen.timing)
            predicted = float(np.exp(peeled.quantile(logs, 0.5)))
            yield Hindcast(seen.name, year, float(observed), predicted, float(seen.values[-1]))


def mase(forecasts: Sequence[Hindcast]) -> float | None:
    """Mean absolute log error, over that of the naive forecast. Below 1, the model has skill."""
    error = sum(abs(np.log(one.observed / one.predicted)) for one in forecasts)
    naive = sum(abs(np.log(one.observed / one.naive)) for one in forecasts)
    return float(error / naive) if naive else None


def mohns_rho(pairs: Sequence[tuple[float | None, float | None]]) -> float | None:
    """The mean relative error of (then, in hindsight) pairs, over those for which it exists."""
    errors = [then / now - 1 for then, now in pairs if then is not None and now]
    return float(np.mean(errors)) if errors else None


def _until(index: Index, end: int) -> Index:
    kept = index.years <= end
    return replace(
        index, years=index.years[kept], values=index.values[kept], log_se=index.log_se[kept]
    )


def _after_catch(draws: Draws, model: CatchDriven, position: int, catch: float) -> Floats:
    """ln index in the advice year. A mid-year index follows part of that year's catch."""
    biomass, timing = draws["biomass_by_year"][:, -1], model.series.indices[position].timing
    now = np.log(biomass / draws["capacity"])
    change = expected_step(now, catch / biomass, draws["fmsy"], model.shape) - now
    return np.log(draws["catchability"][:, position] * biomass) + timing * change


def _after_drift(draws: Draws, model: ConstantRate, time: float) -> Floats:
    fmsy, process_sd = draws["fmsy"], draws["process_sd"]
    last, sums = kalman.run(model.observations, fmsy, process_sd)
    state = kalman.predict(last, kalman.Drift.over(time - model.times[-1], fmsy, process_sd))
    c, d = sums.offsets
    return state.data - c * state.c + d * (1 - state.d) + np.log(model.survey.values).mean()
