"""ArviZ's statistics of Markov chains (Vehtari et al. 2021, 2024), for chains of any length."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from posteriors.arrays import Floats

SHORTEST_CHAIN = 8
FEWEST_FOR_A_TAIL = 50


def effective_size(chains: Sequence[Floats], method: str = "mean") -> float:
    """The effective sample size of the chains, for their mean or (by rank) their bulk."""
    total = sum(map(len, chains))
    if (block := _block(chains)) is None:
        return float(total)
    return total * float(_arviz().ess(block, method=method)) / block.size


def r_hat(chains: Sequence[Floats]) -> float | None:
    """Rank-normalised split R-hat. A lone chain is judged by its two halves."""
    if (block := _block(chains)) is None:
        return None
    if len(block) == 1:
        block = block[0, : block.size // 2 * 2].reshape(2, -1)
    with np.errstate(all="ignore"):  # chains that stand still, apart, have no variance within
        return float(np.fmin(_arviz().rhat(block), 1e6))


def pareto_k(values: Floats) -> float | None:
    """The shape of the upper tail. Above 0.7, a mean of the values settles too slowly to trust."""
    if np.unique(values).size < FEWEST_FOR_A_TAIL:
        return None
    try:
        with np.errstate(all="ignore"):
            k = _arviz().pareto_khat(values[np.newaxis], r_eff=1.0, tail="right")
    except ValueError:  # the largest values are all the same
        return None
    return float(k) if np.isfinite(k) else None


def _block(chains: Sequence[Floats]) -> Floats | None:
    """Cut to one length, and scaled: ArviZ takes tiny values for constant ones."""
    if (length := min(map(len, chains))) < SHORTEST_CHAIN:
        return None
    block = np.stack([chain[:length] for chain in chains])
    return block / spread if (spread := np.ptp(block)) > 0 else None


def _arviz() -> Any:
    """It takes a second to import, and an exact posterior has no need of it."""
    from arviz_stats.base import array_stats

    return array_stats
