"""Control rules. Each is a pure function from status, one value or an array, to two rates."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

ALPHA = 0.05  # the status at which fishing for groundfish stops
STATUSES = np.r_[np.arange(600) / 200, np.geomspace(3, 100, 100)]  # at which a rule is tabulated


class Rates(NamedTuple):
    f_ofl: Any
    f_abc: Any


class Rule(Protocol):
    def __call__(self, status: Any) -> Rates: ...


@dataclass(frozen=True)
class Ramp:
    """Full rates from status 1, falling in a line to 0 at `alpha`; None keeps them level.

    Below the status `closure` there is no directed fishing, so the target is 0.
    """

    limit: float
    target: float
    alpha: float | None = ALPHA
    closure: float = 0.0

    def __call__(self, status: Any) -> Rates:
        share = np.ones(np.shape(status)) if self.alpha is None else ramp(status, self.alpha)
        target = share * min(self.target, self.limit)
        if self.closure:
            is_open = status >= self.closure
            target = target * is_open
        return Rates(share * self.limit, target)


def ramp(status: Any, alpha: float = ALPHA) -> Any:
    """ζ, the share of the full rate that a status allows (Thompson 1996).

    ζ = (status − α)/(1 − α), held between 0 and 1.
    """
    return np.clip((status - alpha) / (1 - alpha), 0, 1)


def sub_tier(status: float | None, alpha: float = ALPHA) -> str:
    """Tier "a" is above B_MSY, "b" runs down to α, and "c" is at or below it (Thompson 1996)."""
    if status is None or status > 1:
        return "a"
    return "b" if status > alpha else "c"
