"""The gate between a fit that failed its checks and advice."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from melsy.options.spelling import spelled, with_flags
from melsy.text.notes import describe
from melsy.text.plain import JSON_FORMAT, findings_in_json, plain
from posteriors.diagnostics import Diagnostics, diagnose
from posteriors.draws import Draws
from posteriors.settings import OutOfTime
from priors.findings import Finding

FORCED = "Not to be trusted: "  # before each problem, where advice was given all the same


class UntrustedFit(RuntimeError):
    """A fit that failed its checks. `draws` holds it, for a closer look."""

    def __init__(self, draws: Draws) -> None:
        super().__init__(draws)
        self.draws = draws
        self.diagnostics = diagnose(draws)

    def __str__(self) -> str:
        verdict = "this fit cannot be trusted, so it gives no advice."
        way_out = "To go on regardless, add --force."
        problems = map(with_flags, self.draws.problems)
        return "\n".join([verdict, *problems, describe(self.diagnostics), way_out])

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": JSON_FORMAT,
            "stock": self.draws.stock,
            "diagnostics": plain(self.diagnostics),
            **findings_in_json([*untrusted(self.draws.problems), *spelled(self.draws.findings)]),
        }


class NoDraws(UntrustedFit):
    """A fit that failed before it had any draws to look at."""

    def __init__(self, reason: str) -> None:
        RuntimeError.__init__(self, reason)

    def __str__(self) -> str:
        return with_flags(self.args[0])

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": JSON_FORMAT,
            "diagnostics": plain(Diagnostics()),
            **findings_in_json(untrusted([str(self)])),
        }


@contextmanager
def within_time() -> Iterator[None]:
    try:
        yield
    except OutOfTime as stopped:
        raise NoDraws(str(stopped)) from None


def untrusted(problems: Iterable[str], opening: str = "") -> tuple[Finding, ...]:
    return spelled(Finding.serious("untrusted", opening + problem) for problem in problems)


def trusted(draws: Draws, *, force: bool) -> Draws:
    if draws.problems and not force:
        raise UntrustedFit(draws)
    return draws.with_warnings(*untrusted(draws.problems, FORCED))
