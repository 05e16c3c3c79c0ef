"""Statistics of Markov chains, after Vehtari et al. (2021, 2024). Each takes one array a chain.

ArviZ has these too, and the tests hold ours to its values. Importing it takes longer than most
commands do.
"""

from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from posteriors.arrays import Floats

SHORTEST_CHAIN = 8
FEWEST_FOR_A_TAIL = 50


def effective_size(chains: Sequence[Floats], method: str = "mean") -> float:
    """The effective sample size of the chains, for their mean or (by rank) their bulk."""
    total = sum(map(len, chains))
    if (halves := _halves(chains)) is None:
        return float(total)
    return total / _autocorrelation_time(_normal_scores(halves) if method == "bulk" else halves)


def r_hat(chains: Sequence[Floats]) -> float | None:
    """Rank-normalised split R-hat: the worse of that for the centre and that for the spread."""
    if (halves := _halves(chains)) is None:
        return None
    folded = np.abs(halves - np.median(halves))
    variances = (_variances(_normal_scores(values)) for values in (halves, folded))
    found = [np.sqrt(pooled / max(within, 1e-12)) for within, pooled in variances if pooled > 0]
    return float(max(found))


def pareto_k(values: Floats) -> float | None:
    """The shape of the upper tail. Above 0.7, a mean of the values settles too slowly to trust."""
    if np.unique(values).size < FEWEST_FOR_A_TAIL:
        return None
    size = int(min(values.size / 5, 3 * values.size**0.5))
    top = np.sort(values)[-size - 1 :]
    excess = top[1:] - top[0]
    if (quartile := excess[int(size / 4 + 0.5) - 1]) <= 0:
        return None
    # Zhang and Stephens (2009): average the profile likelihood over a grid of −k/σ.
    count = 30 + int(size**0.5)
    grid = 1 / excess[-1] + (1 - np.sqrt(count / (np.arange(count) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-np.outer(grid, excess)).mean(axis=1)
    profile = size * (np.log(-grid / shapes) - shapes - 1)
    best = np.average(grid, weights=np.exp(profile - profile.max()))
    k = (size * np.log1p(-best * excess).mean() + 5) / (size + 10)  # a weak pull towards 0.5
    return float(k) if np.isfinite(k) else None


def _halves(chains: Sequence[Floats]) -> Floats | None:
    """Each chain as two, all of one length; None if they are too short, or constant."""
    if (length := min(map(len, chains))) < SHORTEST_CHAIN:
        return None
    block = np.stack([chain[:length] for chain in chains])
    halves = np.concatenate([block[:, : length // 2], block[:, -(length // 2) :]])
    return halves / spread if (spread := np.ptp(halves)) > 0 else None


def _normal_scores(values: Floats) -> Floats:
    _, where, counts = np.unique(values, return_inverse=True, return_counts=True)
    half_steps = 2 * counts.cumsum() - counts - 1  # from rank 1 to each value's mean rank
    return _scores_by_rank(values.size)[half_steps[where]].reshape(values.shape)


@lru_cache(maxsize=2)
def _scores_by_rank(size: int) -> Floats:
    """For the ranks 1, 1½, 2 and so on. The upper half mirrors the lower."""
    chances = (1 + np.arange(size) / 2 - 3 / 8) / (size + 1 / 4)
    lower = np.fromiter(map(NormalDist().inv_cdf, chances.tolist()), float)
    return np.append(lower, -lower[-2::-1])


def _variances(halves: Floats) -> tuple[float, float]:
    """Within the chains, and pooled over them."""
    length, within = halves.shape[1], halves.var(axis=1, ddof=1).mean()
    return within, within * (length - 1) / length + halves.mean(axis=1).var(ddof=1)


def _autocorrelation_time(halves: Floats) -> float:
    """Geyer's sum: pairs of autocorrelations, made to fall, for as long as they stay above 0."""
    length, (within, pooled) = halves.shape[1], _variances(halves)
    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft(np.mean(np.abs(spectrum) ** 2, axis=0))[:length] / length
    correlation = np.r_[1, 1 - (within - covariance[1:]) / pooled]
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    time = 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1
    return float(max(time, 1 / np.log10(halves.size)))
