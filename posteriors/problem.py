"""What goes into the sampler, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from posteriors.arrays import Floats


@dataclass(frozen=True)
class Problem:
    """One stock's inputs to the module `graph` of `graphs`.

    Each item of `data` is a number, a vector, or a tuple of them. `sizes` holds the length of
    each parameter that is a vector, and `recorded` that of the graph's one deterministic.
    """

    graph: str
    data: Mapping[str, Any]
    sizes: Mapping[str, int]
    recorded: int

    def arrays(self) -> dict[str, np.ndarray]:
        """`data` with its tuples taken apart, as `name.0`, `name.1` and so on."""
        flat: dict[str, Any] = {}
        for name, value in self.data.items():
            if isinstance(value, tuple):
                flat |= {f"{name}.{i}": item for i, item in enumerate(value)}
            else:
                flat[name] = value
        return {name: np.asarray(value) for name, value in flat.items()}


@dataclass(frozen=True)
class Trace:
    """The recorded values as (chain, draw, value), and the count of divergent draws."""

    recorded: Floats
    divergences: int

    def joined(self, other: "Trace") -> "Trace":
        """These chains and the other's, which are as long."""
        both = np.concatenate([self.recorded, other.recorded])
        return Trace(both, self.divergences + other.divergences)
