"""An estimate with its standard error, as weighted draws."""

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import NODE, Draws
from priors.families import Lognormal


def from_estimate(fmsy: Lognormal, *, biomass: Lognormal | None = None) -> Draws:
    """Quadrature nodes for a lognormal F_MSY, and an independent lognormal biomass if given."""
    if biomass is None:
        rates, weights = _nodes(fmsy, step=0.01)
        return Draws.from_arrays(rates, weight=weights, chain=NODE)
    rates, weights = _nodes(fmsy, step=0.02)
    sizes, size_weights = _nodes(biomass, step=0.4)
    return Draws.from_arrays(
        np.repeat(rates, sizes.size),
        weight=np.outer(weights, size_weights).ravel(),
        chain=NODE,
        biomass=np.tile(sizes, rates.size),
    )


def _nodes(belief: Lognormal, step: float) -> tuple[Floats, Floats]:
    """The trapezoid rule in ln(x): near exact for smooth integrands, and safe at a kink."""
    if belief.is_fixed:
        return np.array([belief.median]), np.ones(1)
    # The integrand of a mean of order ±2 is centred 2σ from the median.
    count = int((8 + 2 * belief.log_sd) / step)
    scores = step * np.arange(-count, count + 1)
    return np.exp(belief.log_mean + belief.log_sd * scores), np.exp(-(scores**2) / 2)
