"""The Pella–Tomlinson family of production curves, by its shape n: Fox is 1, Schaefer 2."""

import math

from priors.errors import InputError, check_range

FOX, SCHAEFER = 1.0, 2.0
_NAMED = {"fox": FOX, "schaefer": SCHAEFER}


def parse_shape(shape: str | float) -> float:
    if isinstance(shape, str):
        try:
            shape = _NAMED.get(shape.strip().lower()) or float(shape)
        except ValueError:
            raise InputError(f"the shape is {shape!r}; use fox, schaefer or a number.") from None
    return check_range("the shape", shape, at_least=0.1, at_most=10)


def shape_name(shape: float) -> str:
    return {FOX: "Fox", SCHAEFER: "Schaefer"}.get(shape, f"Pella–Tomlinson (n = {shape:g})")


def log_depletion_at_msy(shape: float) -> float:
    """ln(B_MSY/k) = ln(n)/(1 − n), which tends to −1 at Fox."""
    return -1.0 if shape == FOX else math.log(shape) / (1 - shape)
