"""The posterior under other priors, by importance sampling from the draws in hand."""

from dataclasses import dataclass, replace

import numpy as np

from posteriors import chains
from posteriors.diagnostics import MOST_ERROR, MOST_PARETO_K, harmonic_error
from posteriors.draws import Draws, normalised
from posteriors.models import Model

FEWEST_EFFECTIVE = 400  # draws; with fewer, the error estimate is itself unreliable
HARDLY = 0.3  # below this share from the data, a figure is mostly its prior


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
    """`draws` as if fitted under `model`, which differs from theirs only in its priors.

    The likelihood cancels, so each weight is multiplied by new prior/old prior.
    """
    assert draws.fit is not None
    log_ratio = model.log_prior(draws) - draws.fit.model.log_prior(draws)
    weights = normalised(draws.weights * np.exp(log_ratio - log_ratio.max()))
    # Tier 1 averages 1/F_MSY and F_MSY, so the weights' own tail is not enough.
    tails = [chains.pareto_k(weights * draws["fmsy"] ** order) for order in (-1, 0, 1)]
    worst = max((k for k in tails if k is not None), default=None)
    return Reweighted(
        draws.assign(weight=weights).replace(fit=replace(draws.fit, model=model)), worst
    )


def share_from_data(draws: Draws) -> float | None:
    """1 − the posterior variance of ln F_MSY over its prior variance; None if it is fixed."""
    assert draws.fit is not None
    prior, logs = draws.fit.model.priors_used["fmsy"].prior, np.log(draws["fmsy"])
    variance = draws.mean((logs - draws.mean(logs)) ** 2)
    return None if prior.is_fixed else 1 - variance / prior.log_sd**2
