"""Points with importance weights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from posteriors.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class WeightedPoints:
    """A point that the model rules out has a log weight of minus infinity."""

    points: Floats
    log_weights: Floats

    @classmethod
    def joined(cls, parts: Sequence["WeightedPoints"]) -> Self:
        points = np.concatenate([part.points for part in parts])
        return cls(points, np.concatenate([part.log_weights for part in parts]))

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def shares(self) -> Floats:
        weights = np.exp(self.log_weights - self.log_weights.max())
        return weights / weights.sum()

    @property
    def effective_size(self) -> float:
        """Kish's effective sample size."""
        return float(1 / (self.shares @ self.shares))

    def tempered(self, size: float) -> "WeightedPoints":
        """With the weights raised to the power that leaves them this effective size."""

        def raised(log_power: float) -> WeightedPoints:
            return replace(self, log_weights=np.exp(log_power) * self.log_weights)

        return raised(
            scipy.optimize.brentq(lambda x: raised(x).effective_size - size, -700, 0, xtol=1e-2)
        )

    def picks(self, count: int, rng: np.random.Generator) -> Ints:
        """A systematic resample, in the points' own order, so that repeats lie side by side."""
        below = self.shares.cumsum()
        return np.searchsorted(below, below[-1] * (np.arange(1, count + 1) - rng.random()) / count)
