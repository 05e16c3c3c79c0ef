"""Whether ranks are uniform, by simultaneous bands on their cumulative distribution.

A rank is the posterior chance of a value below the truth. The band is the binomial one at each
point of a grid, widened until uniform ranks stay inside at every point at once.
"""

from functools import cache

import numpy as np
from scipy.stats import binom

GRID = np.arange(1, 50) / 50
_REPEATS = 20_000


def excess(ranks):
    """The share of ranks below each point of the grid, less the share expected."""
    return _counts(ranks) / len(ranks) - GRID


def band(size, level=0.95):
    """The lowest and highest `excess` of `size` uniform ranks."""
    tail = np.quantile(_uniform_tails(size), 1 - level)
    return binom.ppf(tail, size, GRID) / size - GRID, binom.isf(tail, size, GRID) / size - GRID


def p_value(ranks):
    """The chance that uniform ranks would stray as far."""
    size = len(ranks)
    as_far = np.sum(_uniform_tails(size) <= _least_tail(_counts(ranks), size))
    return (1 + as_far) / (1 + _REPEATS)


def coverage(ranks, level):
    """How often the central interval held the truth."""
    return np.mean(np.abs(np.asarray(ranks) - 0.5) <= level / 2)


def _counts(ranks):
    return np.searchsorted(np.sort(ranks), GRID)


def _least_tail(counts, size):
    possible = np.arange(size + 1)[:, np.newaxis]
    tails = np.minimum(binom.cdf(possible, size, GRID), binom.sf(possible - 1, size, GRID))
    return tails[counts, np.arange(GRID.size)].min(axis=-1)


@cache
def _uniform_tails(size):
    cells = np.random.default_rng(0).multinomial(size, np.diff([0, *GRID, 1]), _REPEATS)
    return _least_tail(cells.cumsum(axis=1)[:, :-1], size)
