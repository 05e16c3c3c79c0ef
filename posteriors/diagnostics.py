"""How far a set of draws can be trusted."""

from dataclasses import dataclass

import numpy as np

from posteriors import chains
from posteriors.draws import Draws

MOST_R_HAT = 1.01
TARGET_ERROR = 0.01  # of m_H, relative
MOST_ERROR = 0.03
MOST_DIVERGENT = 0.01
MOST_PARETO_K = 0.7
_WATCHED = ("fmsy", "biomass", "status", "msy", "process_sd")


@dataclass(frozen=True)
class Diagnostics:
    """How well the draws were sampled. Each figure is None where there are no chains.

    Parameters
    ----------
    r_hat, ess
        Rank-normalised R-hat, and the bulk effective sample size, of F_MSY.
    divergences
        How many of NUTS's steps diverged. Importance sampling has none.
    draws, chains
        How many there are in all.
    pareto_k
        The shape of the tail of the importance weights, if they made the draws.
    """

    r_hat: float | None = None
    ess: float | None = None
    divergences: int | None = None
    draws: int | None = None
    chains: int | None = None
    pareto_k: float | None = None


def diagnose(draws: Draws) -> Diagnostics:
    """R-hat and effective sample size (Vehtari et al. 2021), and divergences.

    Uneven weights w lower the effective size by the factor mean(w)²/mean(w²).

    Parameters
    ----------
    draws
        A posterior, ours or another program's.

    Examples
    --------
    Two chains that never meet have an R-hat far above the 1.01 that is allowed.

    >>> chains = [np.linspace(0.1, 0.2, 50), np.linspace(0.3, 0.4, 50)]
    >>> found = diagnose(Draws.from_arrays(chains))
    >>> found.chains, found.draws, found.r_hat > 2
    (2, 100, True)
    """
    if draws.is_exact:
        return Diagnostics()
    runs, fmsy = draws.sampled_runs, draws["fmsy"]
    ess = 0.0
    for run in runs:
        weights = draws.weights[np.concatenate(run)]
        evenness = weights.mean() ** 2 / np.mean(weights**2)
        ess += evenness * chains.effective_size([fmsy[chain] for chain in run], "bulk")
    return Diagnostics(
        r_hat=r_hat(draws, "fmsy"),
        ess=float(ess),
        divergences=draws.fit.divergences if draws.fit else draws.origin.get("divergences"),
        draws=sum(chain.size for run in runs for chain in run),
        chains=sum(map(len, runs)),
        pareto_k=draws.fit.pareto_k if draws.fit else None,
    )


def r_hat(draws: Draws, name: str) -> float | None:
    """The worst of the runs' R-hats: pooled runs need not agree with each other."""
    values = draws[name]
    found = (chains.r_hat([values[chain] for chain in run]) for run in draws.sampled_runs)
    return max((value for value in found if value is not None), default=None)


def worst_r_hat(draws: Draws) -> tuple[float, str]:
    """The largest R-hat among the quantities that advice rests on, and which that is."""
    return max((r_hat(draws, name) or 1.0, name) for name in _WATCHED if name in draws)


def harmonic_error(draws: Draws) -> float:
    """The Monte Carlo error of m_H, as a share of it. That is the same as for E[1/F_MSY]."""
    inverse = 1 / draws["fmsy"]
    return draws.mcse(inverse) / draws.mean(inverse)
