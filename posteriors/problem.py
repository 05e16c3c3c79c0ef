"""What goes into a sampler, and what comes out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from posteriors.arrays import Floats

Values = Mapping[str, Floats]  # a PyMC model's variables, with the draws along the first axes


class Parameter(NamedTuple):
    """Where to look for a free variable, on the scale that PyMC samples: its log, if positive.

    With `is_prior`, the centre and spread are its normal prior's. Otherwise they are a guess.
    """

    centre: float = 0.0
    spread: float = 1.0
    shape: tuple[int, ...] = ()
    is_prior: bool = False


@dataclass(frozen=True)
class Problem:
    """`build(data)` is the PyMC model, and a fit keeps the variables that are `recorded`.

    `data` is made of tuples and dicts. Its floats and arrays are one stock's numbers, and the
    rest is the model's structure. `parameters` are the free variables that the data bear on.

    A model that integrates out all else gives `marginal`, the log density of its parameters' logs.
    """

    build: Callable[[Any], Any]
    data: Any
    recorded: tuple[str, ...]
    parameters: Mapping[str, Parameter]
    marginal: Callable[[Values], Floats] | None = None


@dataclass(frozen=True)
class Trace:
    """Each recorded variable by (chain, draw), and the count of divergent draws."""

    recorded: Values
    divergences: int = 0

    def joined(self, other: "Trace") -> "Trace":
        """These chains and the other's, which are as long."""
        both = {k: np.concatenate([x, other.recorded[k]]) for k, x in self.recorded.items()}
        return Trace(both, self.divergences + other.divergences)
