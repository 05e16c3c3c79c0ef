"""Parts of R's objects, taken without trusting that they have the form they should."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from posteriors.arrays import Floats


class SavedObject(NamedTuple):
    """An object, with its file's name and its path within that, such as `runs$base`."""

    content: Any
    file: str
    path: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}, {self.path}" if self.path else self.file


def within(path: str, name: object) -> str:
    return f"{path}${name}" if path else str(name)


def part(value: Any, *names: str) -> Any:
    """R's value$a$b, and None where there is none."""
    for name in names:
        value = value.get(name) if isinstance(value, Mapping | pd.DataFrame) else None
    return value


def has(value: Any, *names: str) -> bool:
    return all(part(value, name) is not None for name in names)


def numbers(value: Any) -> Floats:
    """A vector, with NaN for NA. It is empty for anything but numbers."""
    if isinstance(value, pd.Series) and pd.api.types.is_numeric_dtype(value):
        return value.to_numpy(float, na_value=np.nan)
    value = value.to_numpy() if isinstance(value, xr.DataArray) else value
    if isinstance(value, np.ndarray) and value.dtype.kind in "fib":
        return np.ma.filled(np.ma.asarray(value).astype(float), np.nan).ravel(order="F")
    return np.empty(0)


def number(value: Any) -> float | None:
    found = numbers(value)
    return float(found[0]) if found.size == 1 and math.isfinite(found[0]) else None


def texts(value: Any) -> list[str]:
    return [str(x) for x in np.ravel(value)] if isinstance(value, np.ndarray | pd.Series) else []


def labels(value: Any, axis: int = 0) -> list[str]:
    """A vector's names, or those along one side of an array."""
    if isinstance(value, xr.DataArray) and axis < value.ndim and value.dims[axis] in value.coords:
        return texts(value[value.dims[axis]].to_numpy())
    return []
