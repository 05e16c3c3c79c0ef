"""A fitted stock's past, year by year."""

from posteriors.biomass_model import History
from posteriors.draws import Draws, sample_at
from priors.errors import InputError

__all__ = ["History", "history"]


def history(draws: Draws, size: int = 2000) -> History:
    if draws.fit is None:
        raise InputError("these draws hold no time series; give a table of catch and index.")
    return draws.fit.model.history(sample_at(draws, draws.picks(size)))
