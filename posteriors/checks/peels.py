"""What a model would have foreseen as it stood some years ago."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from posteriors.draws import Draws
from posteriors.models import Model


@dataclass(frozen=True)
class Hindcast:
    """An observation that a peel had not seen. `naive` is the last one that it had."""

    index: str
    year: int
    observed: float
    predicted: float
    naive: float


def hindcasts(peeled: Draws, whole: Model) -> Iterator[Hindcast]:
    """The peel's forecast of each index that it knows, for the next year with data."""
    assert peeled.fit is not None
    model = peeled.fit.model
    year = next(year for year in whole.data_years if year > model.data_years[-1])
    later = {index.name: index for index in whole.series.indices}
    for position, seen in enumerate(model.series.indices):
        for observed in later[seen.name].values[later[seen.name].years == year]:
            logs = model.next_index(peeled, position, year, whole.series)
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
