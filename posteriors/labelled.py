"""What an xarray Dataset holds, without xarray: importing it and pandas outlasts most fits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

if TYPE_CHECKING:
    import xarray as xr

Sample = Mapping[str, np.ndarray]  # equally weighted draws, along the first axis of each array


class Variable(NamedTuple):
    dims: tuple[str, ...]
    values: np.ndarray
    attrs: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class Labelled:
    variables: Mapping[str, Variable]
    coords: Mapping[str, Variable]
    attrs: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, dataset: "xr.Dataset") -> Self:
        every = {str(k): Variable(x.dims, x.values, x.attrs) for k, x in dataset.variables.items()}  # type: ignore[arg-type]
        coords = {str(name): every.pop(str(name)) for name in dataset.coords}
        return cls(every, coords, dataset.attrs)

    def __getitem__(self, name: str) -> np.ndarray:
        return (self.variables[name] if name in self.variables else self.coords[name]).values

    def at(self, name: str, labels: Any) -> np.ndarray:
        """A table's column for one label, or its columns for several."""
        dims, values, _ = self.variables[name]
        places = {label: place for place, label in enumerate(self[dims[1]].tolist())}
        return values[:, np.vectorize(places.__getitem__, [int])(labels)]

    def by_draw(self, **columns: np.ndarray) -> Self:
        """With these arrays, which hold one number a draw."""
        added = {name: Variable(("draw",), values) for name, values in columns.items()}
        return replace(self, variables={**self.variables, **added})

    def by_draw_and(self, dimension: str, labels: Any, **tables: np.ndarray) -> Self:
        """With these arrays, which hold a row for each draw and a column for each label."""
        added = {name: Variable(("draw", dimension), values) for name, values in tables.items()}
        coords = {**self.coords, dimension: Variable((dimension,), np.asarray(labels))}
        return replace(self, variables={**self.variables, **added}, coords=coords)

    def rows(self, picks: np.ndarray) -> Sample:
        """Some of the draws, of each variable that has them."""
        return {
            name: values.take(picks, dims.index("draw"))
            for name, (dims, values, _) in self.variables.items()
            if "draw" in dims
        }

    @cached_property
    def dataset(self) -> "xr.Dataset":
        import xarray as xr

        return xr.Dataset(self.variables, self.coords, self.attrs)


def current(held: "xr.Dataset | Labelled") -> "xr.Dataset | Labelled":
    """Once a Dataset has been handed out it is the one to read, since it may have been changed."""
    return vars(held).get("dataset", held) if isinstance(held, Labelled) else held


class DatasetOnFirstUse:
    """A dataclass field that may be given `Labelled` arrays, and is always read as a Dataset."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, holder: object, data: "xr.Dataset | Labelled") -> None:
        vars(holder)[self.name] = data

    def __get__(self, holder: object, owner: type | None = None) -> "xr.Dataset":
        if holder is None:
            raise AttributeError(self.name)  # which tells `dataclass` that there is no default
        held = vars(holder)[self.name]
        return held.dataset if isinstance(held, Labelled) else held
