"""Maximum likelihood for the whole system, from several guesses at the stock."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from melsy.methods.halibut.coordinates import Coordinates
from melsy.methods.halibut.kalman import Filtered
from melsy.methods.halibut.maximum import Maximum, maximise, standard_errors
from melsy.methods.halibut.model import ByName, Fishery, log_likelihood, track
from posteriors.arrays import Floats

_STOCK_OVER_CATCH = (3.0, 8.0)


@dataclass(frozen=True)
class FilterFit:
    """`parameter_sd` is what the parameters' errors do to each year's predicted stock."""

    parameters: Mapping[str, float]
    errors: Mapping[str, float]
    log_likelihood: float
    filtered: Filtered
    parameter_sd: Floats

    @property
    def scale_cv(self) -> float:
        return float(np.median(self.parameter_sd / self.filtered.predicted.mean))


def fit(fishery: Fishery, fixed: ByName) -> FilterFit | None:
    """None unless the highest point that any start reaches is a maximum."""
    views = [Coordinates(fishery, guess, fixed) for guess in _guesses(fishery)]
    climbs = [(view, _climb(view)) for view in views]
    highest = max(top.value for _, top in climbs)
    for view, (point, value, covariance) in climbs:
        if covariance is not None and value > highest - 0.01:
            return _describe(view, point, value, covariance)
    return None


def _guesses(fishery: Fishery) -> Iterator[Floats]:
    """Smoothed catch per unit effort, scaled to the surveys, or else to multiples of the catch."""
    catch, surveyed = fishery.series["catch"], fishery.surveyed
    padded = np.pad(catch / fishery.series["effort"], 1, mode="edge")
    index = np.convolve(padded, np.ones(3) / 3, mode="valid")
    scales = [times * catch.mean() / index.mean() for times in _STOCK_OVER_CATCH]
    if surveyed.size:
        scales[0] = np.mean(fishery.series["biomass"][surveyed] / index[surveyed])
    return (np.maximum(scale * index, 1.5 * catch) for scale in scales)


def _climb(view: Coordinates) -> Maximum:
    start = np.array(list(view.start.values()))
    return maximise(lambda points: log_likelihood(view.fishery, view.parameters(points)), start)


def _describe(view: Coordinates, point: Floats, value: float, covariance: Floats) -> FilterFit:
    def values(points: Floats) -> Floats:
        return np.array(list(view.parameters(points).values()))

    def stocks(points: Floats) -> Floats:
        return track(view.fishery, view.parameters(points)).predicted.mean

    best = {name: float(x) for name, x in view.parameters(point).items()}
    errors = zip(best, standard_errors(values, point, covariance).tolist(), strict=True)
    fitted = {name: error for name, error in errors if name not in view.fixed}
    spread = standard_errors(stocks, point, covariance)
    return FilterFit(best, fitted, value, track(view.fishery, best), spread)
