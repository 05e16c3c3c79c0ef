"""An estimate with its standard error, as weighted draws."""

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import NODE, Draws
from priors.errors import InputError
from priors.families import Lognormal

_GOLDEN = (5**0.5 - 1) / 2


def from_estimate(
    fmsy: Lognormal, *, biomass: Lognormal | None = None, ofl: Lognormal | None = None
) -> Draws:
    """Quadrature nodes for a lognormal F_MSY, and for a biomass or an OFL independent of it.

    Parameters
    ----------
    fmsy
        The belief about F_MSY.
    biomass, ofl
        The belief about one of these in the advice year, if either is known.

    Examples
    --------
    The mean of a lognormal is its median times √(1 + CV²), here 0.2 × 1.25.

    >>> draws = from_estimate(Lognormal.from_median(0.2, cv=0.75))
    >>> round(draws.mean(draws["fmsy"]), 6)
    0.25
    """
    if biomass and ofl:
        raise InputError("give a biomass or an OFL, not both.")
    other = biomass or ofl
    rates, weights = _nodes(fmsy, step=0.002 if other is None else 0.0005)
    if other is None:
        return Draws.from_arrays(rates, weight=weights, chain=NODE)
    sizes, size_weights = _nodes(other, step=0.4 if biomass else 0.05, is_rate=False)
    if rates.size == 1:
        rates, weights = np.repeat(rates, sizes.size), np.ones(sizes.size)
    # A lattice, not a square grid: the sizes take turns, so F_MSY's nodes stay close together.
    turn = np.resize(np.argsort(np.arange(sizes.size) * _GOLDEN % 1), rates.size)
    named = {"biomass" if biomass else "ofl": sizes[turn]}
    return Draws.from_arrays(rates, weight=weights * size_weights[turn], chain=NODE, **named)


def lasting_errors(cv: float) -> tuple[Floats, Floats]:
    """Nodes and weights for a lognormal error with median 1."""
    errors, weights = _nodes(Lognormal.from_median(1, cv), step=0.2)
    return errors, weights / weights.sum()


def _nodes(belief: Lognormal, step: float, *, is_rate: bool = True) -> tuple[Floats, Floats]:
    """The trapezoid rule in ln(x): near exact for smooth integrands, and safe at a kink."""
    if belief.is_fixed:
        return np.array([belief.median]), np.ones(1)
    # The integrand of a mean of order ±2 is centred 2σ from the median.
    reach = 8 + 2 * belief.log_sd
    if is_rate:  # a high aversion moves the weight far into the tail, until yield there is nil
        reach = max(reach, min(13, 3.5 / belief.log_sd))
    count = int(reach / step)
    scores = step * np.arange(-count, count + 1)
    return np.exp(belief.log_mean + belief.log_sd * scores), np.exp(-(scores**2) / 2)
