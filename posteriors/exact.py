"""A posterior of growth and process error by quadrature, on a grid that sizes itself.

It is prior × likelihood over (ln a, ln s), as in Thompson (1996), with a = F_MSY.
"""

from collections.abc import Callable

import numpy as np
import scipy

from posteriors.arrays import Floats
from priors.errors import InputError
from priors.pairs import LognormalPair, correlated_logs

Likelihood = Callable[[Floats, Floats], Floats]  # its log, at each F_MSY and process sd

SIZE = (241, 41)  # nodes along ln a and ln s
NEGLIGIBLE = 25.0  # how far below the peak, in log density, the grid may stop
MOST_RESIZES = 30


def nodes(pair: LognormalPair, log_likelihood: Likelihood) -> tuple[Floats, Floats, Floats]:
    """F_MSY, process sd and weight at each node that matters."""
    fmsy, process_sd, log_density = (x.ravel() for x in _fitted_grid(pair, log_likelihood))
    keep = _matters(fmsy, log_density)
    return fmsy[keep], process_sd[keep], np.exp(log_density[keep] - log_density.max())


def _fitted_grid(pair: LognormalPair, log_likelihood: Likelihood) -> tuple[Floats, Floats, Floats]:
    """Grow or shrink a box of prior scores until it just holds the posterior."""
    axes = [
        np.zeros(1) if prior.is_fixed else np.linspace(-8, 8, size)
        for prior, size in zip((pair.first, pair.second), SIZE, strict=True)
    ]
    for _ in range(MOST_RESIZES):
        first, second = np.meshgrid(*axes, indexing="ij")
        fmsy, process_sd = np.exp(correlated_logs(pair.transform, first, second))
        with np.errstate(all="ignore"):
            log_density = log_likelihood(fmsy, process_sd) - (first**2 + second**2) / 2
        if not np.isfinite(log_density).all():
            break
        matters = _matters(fmsy, log_density)
        resized = [_resize(axes[0], matters.any(axis=1)), _resize(axes[1], matters.any(axis=0))]
        if all(new is old for new, old in zip(resized, axes, strict=True)):
            return fmsy, process_sd, log_density
        axes = resized
    raise InputError(
        f"the posterior has no bounds that a grid can find under the priors fmsy ({pair.first}) "
        f"and process_sd ({pair.second}); narrow them, or check that they suit the data."
    )


def _matters(fmsy: Floats, log_density: Floats) -> np.ndarray:
    """Nodes that count towards the posterior, or towards its means of order −1 or 2."""
    tilted = [log_density + order * np.log(fmsy) for order in (-1, 0, 2)]
    return np.any([density > density.max() - NEGLIGIBLE for density in tilted], axis=0)


def _resize(axis: Floats, matters: np.ndarray) -> Floats:
    """A better axis, or the same one if the posterior fills it without touching its ends."""
    if axis.size == 1:
        return axis
    first, last = np.flatnonzero(matters)[[0, -1]]
    width = np.ptp(axis)
    low = axis[first - 1] if first > 0 else axis[0] - width / 4
    high = axis[last + 1] if last < axis.size - 1 else axis[-1] + width / 4
    if axis[0] <= low and high <= axis[-1] and high - low > 0.7 * width:
        return axis
    margin = (high - low) / 40
    return np.linspace(low - margin, high + margin, axis.size)


def mirrored_scores(kinds: int, count: int) -> Floats:
    """Evenly spread normal scores (a Kronecker sequence) in ± pairs, so odd moments are exact."""
    steps = np.sqrt([2, 3, 5, 7, 11])[:kinds, np.newaxis]
    scores = scipy.special.ndtri(steps * np.arange(1, count // 2 + 2) % 1)
    return np.stack([scores, -scores], axis=-1).reshape(kinds, -1)[:, :count]
