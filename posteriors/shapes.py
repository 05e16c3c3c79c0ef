"""The Pella–Tomlinson family of production curves, by its shape n: Fox is 1, Schaefer 2.

With growth rate r and capacity k, production is r/(n − 1)·B·(1 − (B/k)^(n−1)), and F_MSY = r/n.
"""

from typing import Any, Final

import numpy as np

from priors import defaults
from priors.errors import InputError, check_range
from priors.families import Lognormal

FOX, SCHAEFER = 1.0, 2.0
ESTIMATE: Final = "estimate"  # in place of a shape, where a model is to be fitted
_NAMED = {"fox": FOX, "schaefer": SCHAEFER}


def is_estimate(shape: object) -> bool:
    return isinstance(shape, str) and shape.strip().lower() in (ESTIMATE, "estimated")


def parse_shape(shape: str | float) -> float:
    if is_estimate(shape):
        raise InputError(
            "the shape can be estimated only in a fit of the varying-rate or catch-driven model; "
            "here use fox, schaefer or a number."
        )
    if isinstance(shape, str):
        try:
            shape = _NAMED.get(shape.strip().lower()) or float(shape)
        except ValueError:
            raise InputError(f"the shape is {shape!r}; use fox, schaefer or a number.") from None
    return check_range("the shape", shape, at_least=0.1, at_most=10)


def shape_prior(shape: str | float, stated: Lognormal | None) -> Lognormal:
    """The prior on n under this setting. `stated` counts only if the shape is estimated."""
    if is_estimate(shape):
        return stated or defaults.SHAPE.prior
    return Lognormal.fixed(parse_shape(shape))


def shape_name(shape: float) -> str:
    return {FOX: "Fox", SCHAEFER: "Schaefer"}.get(shape, f"Pella–Tomlinson (n = {shape:g})")


def log_depletion_at_msy(shape: Any, xp: Any = np) -> Any:
    """ln(B_MSY/k) = ln(n)/(1 − n), which tends to −1 at Fox. `xp` is NumPy or pytensor.tensor."""
    n_minus_1 = xp.where(abs(shape - 1) < 1e-20, 1e-20, shape - 1)
    return -xp.log1p(n_minus_1) / n_minus_1
