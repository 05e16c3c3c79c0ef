"""What a caller chooses for a fit: its engine, seed, cache, time limit and progress report."""

from collections.abc import Callable
from typing import Literal, Protocol

from priors.errors import InputError, check_range

Engine = Literal["pymc", "nuts", "exact"]
Progress = Callable[[str, float | None], None]  # a stage's name, and the share of it done
DEFAULT_SEED = 1996
BY_NUTS = "Sampling by NUTS"  # how the stage begins that tells of a long wait
FALLBACK_SECONDS = 120.0  # for NUTS, where it was not asked for


class OutOfTime(Exception):
    """A sampler reached its limit of time before it had any draws."""


class Cache(Protocol):
    """Somewhere to keep densities between runs. `get` returns an entry intact, or None."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


def quiet(stage: str, done: float | None) -> None:
    """The progress report of a caller who wants none."""


def check_seed(seed: int) -> int:
    if check_range("the seed", seed, at_least=0, below=2**63) % 1:
        raise InputError(f"the seed is {seed}; it must be a whole number.")
    return int(seed)
