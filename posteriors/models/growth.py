"""How a stock grows from one year to the next.

`xp` is NumPy or pytensor.tensor, so that one formula serves the PyMC models and the projections.
"""

from typing import Any

import numpy as np

from posteriors.shapes import FOX

# What an interim catch leaves at worst. Advice takes geometric means, which one 0 would erase.
LEAST_LOG_DEPLETION = np.log(1e-3)


def expected_step(log_depletion: Any, rate: Any, fmsy: Any, shape: Any, xp: Any = np) -> Any:
    """Next year's p = ln(biomass/k), before process error, after fishing at the `rate` F.

        p + (1 − e^(−a))·(g(p) − F/a)        g(p) = n/(n − 1)·(1 − e^((n−1)p))

    a is F_MSY. As the shape n tends to 1, g tends to Fox's −p, and this is Thompson (1996, Eq. 11).
    Its extension to other shapes is melsy's own, and has the Pella–Tomlinson equilibria.
    """
    return log_depletion - xp.expm1(-fmsy) * (_growth(log_depletion, shape, xp) - rate / fmsy)


def projected_step(log_depletion: Any, rate: Any, fmsy: Any, shape: Any, xp: Any = np) -> Any:
    """`expected_step`, but leaving no more than biomass + surplus production − catch.

    That is p + ln(1 + a·max(g(p), 0) − F), a bound of melsy's own. The step is linear in F, so a
    catch far above any in the data would take too little. The two agree at every equilibrium.
    """
    growth = _growth(log_depletion, shape, xp)
    left = xp.maximum(1 + fmsy * xp.maximum(growth, 0) - rate, 1e-300)
    return log_depletion + xp.minimum(-xp.expm1(-fmsy) * (growth - rate / fmsy), xp.log(left))


def remnant_step(log_depletion: Any, rate: Any, fmsy: Any, shape: Any, xp: Any = np) -> Any:
    """`projected_step`, but a catch of the whole stock leaves a remnant."""
    after = projected_step(log_depletion, rate, fmsy, shape, xp)
    return xp.maximum(after, xp.minimum(log_depletion, LEAST_LOG_DEPLETION))


def process_variance(fmsy: Any, process_sd: Any, years: Any = 1.0, xp: Any = np) -> Any:
    """What τ years add to the variance of ln biomass (Thompson 1996, Eq. 14).

    It is s²(1 − e^(−2aτ))/(2a), with a = F_MSY and s the process sd.
    """
    return process_sd**2 * -xp.expm1(-2 * fmsy * years) / (2 * fmsy)


def long_run_variance(fmsy: Any, process_sd: Any, persistence: Any = 0.0) -> Any:
    """Of a Fox stock's ln biomass: s²/(2a) (Thompson 1996, Eq. 19).

    Where good and bad years come in runs, with correlation ρ, melsy multiplies that by
    (1 + ρ·e^(−a))/(1 − ρ·e^(−a)).
    """
    carried = persistence * np.exp(-fmsy)
    return process_sd**2 / (2 * fmsy) * ((1 + carried) / (1 - carried))


def next_score(score: Any, fresh: Any, persistence: Any, xp: Any = np) -> Any:
    """Next year's process error as a standard normal score: an AR(1), ρ·score + √(1 − ρ²)·fresh."""
    return persistence * score + xp.sqrt(1 - persistence**2) * fresh


def _growth(log_depletion: Any, shape: Any, xp: Any) -> Any:
    if _is_fox(shape):
        return -log_depletion
    n_minus_1 = xp.where(abs(shape - 1) < 1e-12, 1e-12, shape - 1)  # one graph serves Fox too
    return -shape * xp.expm1(n_minus_1 * log_depletion) / n_minus_1


def _is_fox(shape: Any) -> bool:
    return isinstance(shape, float) and shape == FOX
