"""The gate between a fit that failed its checks and advice."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from melsy.text.notes import describe
from melsy.text.plain import JSON_FORMAT, plain
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws
from posteriors.settings import OutOfTime
from priors.errors import Grave


class UntrustedFit(RuntimeError):
    """A fit that failed its checks. `draws` holds it, for a closer look."""

    def __init__(self, draws: Draws) -> None:
        super().__init__(draws)
        self.draws = draws
        self.diagnostics = diagnose(draws)

    def __str__(self) -> str:
        verdict = "this fit cannot be trusted, so it gives no advice."
        way_out = "To go on regardless, add --force."
        return "\n".join([verdict, *self.draws.problems, describe(self.diagnostics), way_out])

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": JSON_FORMAT,
            "stock": self.draws.stock,
            "diagnostics": plain(self.diagnostics),
            "warnings": [*self.draws.problems, *self.draws.warnings],
        }


class NoDraws(UntrustedFit):
    """A fit that failed before it had any draws to look at."""

    def __init__(self, reason: str) -> None:
        RuntimeError.__init__(self, reason)

    def __str__(self) -> str:
        return self.args[0]

    def to_dict(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT, "diagnostics": plain(Diagnostics()), "warnings": [str(self)]}


@contextmanager
def within_time() -> Iterator[None]:
    try:
        yield
    except OutOfTime as stopped:
        raise NoDraws(str(stopped)) from None


def trusted(draws: Draws, *, force: bool) -> Draws:
    if draws.problems and not force:
        raise UntrustedFit(draws)
    return draws.with_warnings(*(Grave(f"Not to be trusted: {x}") for x in draws.problems))
