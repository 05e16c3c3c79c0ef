"""A fitted stock's past, year by year."""

from posteriors.biomass_model import History, ProcessErrors
from posteriors.draws import Draws, sample_at
from posteriors.models import Model
from priors.errors import InputError

__all__ = ["History", "history", "process_errors"]


def history(draws: Draws, size: int = 2000) -> History:
    return _model(draws).history(sample_at(draws, draws.picks(size)))


def process_errors(draws: Draws, size: int = 2000) -> ProcessErrors:
    return _model(draws).process_errors(sample_at(draws, draws.picks(size)))


def _model(draws: Draws) -> Model:
    if draws.fit is None:
        raise InputError("these draws hold no time series; give a table of catch and index.")
    return draws.fit.model
