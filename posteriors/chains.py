"""Statistics of Markov chains, from arviz-stats. Each takes one array a chain, in order."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from posteriors.arrays import Floats

SHORTEST_CHAIN = 8
FEWEST_FOR_A_TAIL = 50


def effective_size(chains: Sequence[Floats], method: str = "mean") -> float:
    """How many independent draws the chains are worth."""
    total = sum(map(len, chains))
    block = _block(chains)
    if block is None:
        return float(total)
    return float(_statistic("ess", block, method=method)) * total / block.size


def r_hat(chains: Sequence[Floats]) -> float | None:
    """Rank-normalised split R-hat. A lone chain is judged by its halves."""
    block = _block(chains)
    if block is None:
        return None
    if len(block) == 1:
        block = block[:, block.size % 2 :].reshape(2, -1)
    value = float(_statistic("rhat", block))
    return None if np.isnan(value) else value


def pareto_k(values: Floats) -> float | None:
    """The shape of the upper tail. Above 0.7, a mean of the values settles too slowly to trust."""
    if np.unique(values).size < FEWEST_FOR_A_TAIL:
        return None
    k = float(_statistic("pareto_khat", values[np.newaxis], r_eff=1.0, tail="right"))
    return k if np.isfinite(k) else None


def _block(chains: Sequence[Floats]) -> Floats | None:
    """The chains cut to one length; None if they are too short, or constant."""
    length = min(map(len, chains))
    block = np.stack([chain[:length] for chain in chains])
    spread = np.ptp(block)
    # Rescaled, because arviz-stats takes any very small values for a constant.
    return block / spread if length >= SHORTEST_CHAIN and spread > 0 else None


def _statistic(name: str, block: Floats, **options: Any) -> Any:
    from arviz_stats.base import array_stats  # slow to import, and exact draws never need it

    with warnings.catch_warnings(action="ignore"):
        return getattr(array_stats, name)(block, **options)
