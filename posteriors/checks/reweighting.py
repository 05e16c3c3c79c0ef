"""The posterior under other priors, by importance sampling from the draws in hand."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from posteriors import chains
from posteriors.arrays import Floats
from posteriors.diagnostics import MOST_ERROR, MOST_PARETO_K, harmonic_error
from posteriors.draws import Draws, normalised
from posteriors.models import CatchDriven, Model
from priors.families import Lognormal, LogSkewNormal
from priors.pairs import LognormalPair

FEWEST_EFFECTIVE = 400  # draws; with fewer, the error estimate is itself unreliable


@dataclass(frozen=True)
class Reweighted:
    draws: Draws
    pareto_k: float | None

    @property
    def is_reliable(self) -> bool:
        distinct = np.bincount(self.draws.originals, self.draws.weights)
        return bool(
            self.pareto_k is not None
            and self.pareto_k <= MOST_PARETO_K
            and 1 / np.sum(distinct**2) >= FEWEST_EFFECTIVE
            and harmonic_error(self.draws) <= MOST_ERROR
        )


def reweight(draws: Draws, model: Model) -> Reweighted:
    """`draws` as if fitted under `model`, which differs from theirs only in its priors."""
    assert draws.fit is not None
    log_ratio = log_prior(model, draws) - log_prior(draws.fit.model, draws)
    weights = normalised(draws.weights * np.exp(log_ratio - log_ratio.max()))
    data = draws.data.assign(weight=("draw", weights))
    # Tier 1 averages 1/F_MSY and F_MSY, so tame weights are not enough.
    tails = [chains.pareto_k(weights * draws["fmsy"] ** order) for order in (-1, 0, 1)]
    worst = max((k for k in tails if k is not None), default=None)
    return Reweighted(replace(draws, data=data, fit=replace(draws.fit, model=model)), worst)


def log_prior(model: Model, draws: Draws) -> Floats:
    """The prior density of each draw's log parameters, up to a constant."""
    total = _pair(model.pair("fmsy", "process_sd"), draws["fmsy"], draws["process_sd"])
    if isinstance(model, CatchDriven):
        return total + _catch_driven(model, draws)
    if model.has_scale:
        total += _pair(model.pair("catchability", "area"), draws["catchability"], draws["area"])
    return total


def share_from_data(draws: Draws) -> float | None:
    """The share of the prior's variance of ln F_MSY that the data removed; None if it is fixed."""
    assert draws.fit is not None
    prior, logs = draws.fit.model.priors_used["fmsy"].prior, np.log(draws["fmsy"])
    variance = draws.mean((logs - draws.mean(logs)) ** 2)
    return None if prior.is_fixed else 1 - variance / prior.log_sd**2


def _catch_driven(model: CatchDriven, draws: Draws) -> Floats:
    used = {name: choice.prior for name, choice in model.priors_used.items()}
    first = draws["biomass_by_year"][:, 0] / draws["capacity"]
    terms = [(used["msy"], draws["msy"]), (used["initial_depletion"], first)]
    terms += [(used["observation_sd"], column) for column in draws["observation_sd"].T]
    terms += zip(model.index_ratios, draws["catchability"].T, strict=True)
    return np.sum([_single(prior, values) for prior, values in terms], axis=0)


def _single(prior: Lognormal | LogSkewNormal | str, values: Floats) -> Floats:
    if isinstance(prior, str):
        return np.log(values) * (prior == "uniform")
    score = _score(prior, values)
    return log_ndtr(LogSkewNormal.of(prior).skew * score) - score**2 / 2


def _pair(pair: LognormalPair, first: Floats, second: Floats) -> Floats:
    x, y, rho = _score(pair.first, first), _score(pair.second, second), pair.correlation
    return -(x**2 - 2 * rho * x * y + y**2) / (2 * (1 - rho**2))


def _score(prior: Lognormal | LogSkewNormal, values: Floats) -> Floats:
    form = LogSkewNormal.of(prior)
    return (np.log(values) - form.location) / form.scale if form.scale else np.zeros(len(values))
