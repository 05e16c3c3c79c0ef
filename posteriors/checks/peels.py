"""What a model would have foreseen as it stood some years ago."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
    """The peel's forecast of each index that it knows, for the next year.

    A model that keeps its rate looks on to the next year with data. A zero has no log to score.
    """
    assert peeled.fit is not None
    model = peeled.fit.model
    year = model.data_years[-1] + 1
    if model.keeps_its_rate:
        year = next(later for later in whole.data_years if later >= year)
    by_name = {index.name: index for index in whole.series.abundance}
    for position, seen in enumerate(model.series.abundance):
        index, naive = by_name[seen.name], float(seen.at_most[-1])
        for place in np.flatnonzero((index.years == year) & ~index.is_zero):
            one = index.where(index.times == index.times[place])
            logs = model.next_index(peeled, position, year, replace(whole.series, indices=(one,)))
            predicted = float(np.exp(peeled.quantile(logs, 0.5)))
            yield Hindcast(seen.name, year, float(index.values[place]), predicted, naive)


def mase(forecasts: Sequence[Hindcast]) -> float | None:
    """Σ|ln(observed/predicted)| / Σ|ln(observed/naive)|. Below 1, the model has skill.

    This is the mean absolute scaled error, as the R package ss3diags has it.
    """
    error = sum(abs(np.log(one.observed / one.predicted)) for one in forecasts)
    naive = sum(abs(np.log(one.observed / one.naive)) for one in forecasts)
    return float(error / naive) if naive else None


def mohns_rho(pairs: Sequence[tuple[float | None, float | None]]) -> float | None:
    """Mohn's rho: the mean of then/hindsight − 1, over the pairs for which it exists."""
    errors = [then / now - 1 for then, now in pairs if then is not None and now]
    return float(np.mean(errors)) if errors else None
