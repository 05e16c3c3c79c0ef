"""One stock's work, which touches none of the caller's files and so can be done anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from threadpoolctl import threadpool_limits

from melsy.commands.advise import advise
from melsy.options import Options
from melsy.options.spelling import with_flags
from melsy.sources.loading import Identified, settle
from melsy.sources.trust import UntrustedFit
from posteriors.fitting import quiet
from priors.errors import InputError
from priors.findings import texts, worst_first

Outcome = Literal["failed", "untrusted", "warnings", "ok"]  # the worst first


@dataclass(frozen=True, kw_only=True)
class BatchRow:
    """One stock in the summary. `message` is the cause of a failure, or the warnings.

    `doubts` counts the warnings that are more than remarks on how a series was read. The status's
    ends are of its 90% interval. The two `last_` ratios are for the last year with a catch.
    """

    stock: str
    outcome: Outcome
    tier: str | None = None
    year: int | None = None
    status: float | None = None
    status_low: float | None = None
    status_high: float | None = None
    f_ofl: float | None = None
    f_abc: float | None = None
    buffer: float | None = None
    ofl: float | None = None
    max_abc: float | None = None
    max_abc_mcse: float | None = None
    last_catch: float | None = None
    abc_over_last_catch: float | None = None
    units: str | None = None
    last_status: float | None = None
    last_f_over_fmsy: float | None = None
    p_star: float | None = None
    p_star_ofl: float | None = None
    implied_ara: float | None = None
    r_hat: float | None = None
    doubts: int = 0
    message: str = ""
    source: str = ""
    folder: str = ""
    reused: bool = False

    @property
    def has_advice(self) -> bool:
        return self.tier is not None


@dataclass(frozen=True)
class Task:
    name: str
    found: Identified
    options: Options
    asked: Mapping[str, Any]
    command: str
    figures: bool


def work(task: Task, folder: Path) -> BatchRow:
    """The stock's row. If that has advice, the empty `folder` now holds its files."""
    from melsy.report.contents import write_contents

    threadpool_limits(1)  # threaded sums round differently from one machine to the next
    try:
        draws = settle(task.found, task.options, quiet)
        advice = advise(
            draws, **task.asked, **task.options.given("force", "no_process_error", "seed")
        )
    except Exception as error:  # whatever goes wrong with one stock must not stop the others
        return failure(task.name, error)
    write_contents(folder, advice, "advice", task.command, figures=task.figures)
    findings = worst_first(advice.findings)
    low, high = advice.intervals["status"] or (None, None)
    abc, last, then = advice.max_abc, advice.last_catch, advice.last_year
    figures = ("tier", "year", "status", "f_ofl", "f_abc", "buffer", "ofl", "max_abc", "p_star")
    outcome: Outcome = "warnings" if advice.findings else "ok"
    return BatchRow(
        stock=advice.stock or task.name,
        outcome="untrusted" if draws.problems else outcome,
        max_abc_mcse=advice.mcse["max_abc"],
        status_low=low,
        status_high=high,
        last_catch=last,
        abc_over_last_catch=abc / last if last and abc is not None else None,
        units=advice.units,
        last_status=then.status if then else None,
        last_f_over_fmsy=then.f_over_fmsy if then else None,
        p_star_ofl=advice.p_star_ofl,
        implied_ara=advice.implied.ara,
        r_hat=advice.diagnostics.r_hat,
        doubts=sum(not finding.is_note for finding in findings),
        message=" ".join(texts(findings)),
        **{name: getattr(advice, name) for name in figures},
    )


def failure(name: str, error: Exception) -> BatchRow:
    is_expected = isinstance(error, InputError | UntrustedFit | OSError)
    message = (
        with_flags(str(error)) if is_expected else f"melsy failed: {type(error).__name__}: {error}"
    )
    outcome: Outcome = "untrusted" if isinstance(error, UntrustedFit) else "failed"
    return BatchRow(stock=name, outcome=outcome, message=" ".join(message.split()))
