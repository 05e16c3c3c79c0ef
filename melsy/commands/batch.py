"""`melsy batch`: a region's stocks in one run."""

import os
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from melsy.batches.run import Run
from melsy.batches.stocks import Stock, find_stocks
from melsy.batches.work import Outcome, Row
from melsy.batches.workers import Cluster, Local
from melsy.commands import aversion
from melsy.options import Options, flag
from melsy.output.digits import number, percent
from melsy.output.folders import check_folder, whole_folder
from melsy.output.result import Grid, Result, Summary, plain
from melsy.output.spreadsheet import write_csv
from melsy.sources.loading import as_list
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count

_FILES = ("summary.html", "summary.csv", "summary.json")
_HEADER = ("Stock", "Outcome", "Tier", "Status", "Buffer", "OFL", "max ABC")


@dataclass(frozen=True, repr=False)
class Batch(Result):
    """One row a stock, with trouble first. `errors` names the stocks that got no advice."""

    rows: tuple[Row, ...]
    warnings: tuple[str, ...]
    errors: tuple[str, ...]

    @property
    def only_untrusted(self) -> bool:
        return all(row.outcome != "failed" for row in self.rows)

    def summary(self) -> Summary:
        counts = Counter(row.outcome for row in self.rows)
        words = {"failed": "failed", "untrusted": "cannot be trusted", "warnings": "with warnings"}
        listed = ", ".join(f"{count} {words.get(name, name)}" for name, count in counts.items())
        reused = sum(row.reused for row in self.rows)
        return Summary(
            f"Tier 1 advice for {len(self.rows)} stock{'s' * (len(self.rows) > 1)}",
            f"{listed}." + f" {reused} unchanged since the last run." * bool(reused),
            [Grid("", _HEADER, [_cells(row) for row in self.rows], labels=3)],
            ["Each stock's warnings and folder are in summary.html and summary.csv."],
        )


def batch(
    source: Any,
    *,
    out: str | os.PathLike[str],
    ara: float | None = None,
    rra: float | None = None,
    figures: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
    **options: Any,
) -> Batch:
    """Advise on every stock in some files, folders, or tables with a column `stock`.

    Each gets a folder in `out`. A second run does only what is missing or has changed.
    """
    chosen, folder = Options.of(options), Path(out)
    aversion.one_utility(ara, rra)
    for name in chosen.given("fmsy", "weights"):
        raise InputError(f"{flag(name)} has no meaning for a batch; leave it out.")
    count = None if workers is None else check_count("--workers", workers, 1)
    sources = [os.fspath(one) for one in as_list(source)]
    check_folder(folder, "batch", map(Path, sources), files=_FILES)
    if any(os.path.realpath(one) == os.path.realpath(folder) for one in sources):
        raise InputError(f"{folder}: this is the folder of the stocks; choose another --out.")
    stocks, notes = find_stocks(sources, chosen)
    if not stocks:
        raise InputError(
            "there are no stocks; give files, folders, or a table with a column 'stock'."
        )
    crew = Local(count) if scheduler is None else Cluster(scheduler, count)
    folder.mkdir(parents=True, exist_ok=True)
    rows = _rows(Run(folder, chosen, {"ara": ara, "rra": rra}, figures, crew, progress), stocks)
    rows.sort(key=lambda row: (get_args(Outcome).index(row.outcome), row.stock, row.folder))
    errors = (f"{row.stock}: {row.message}" for row in rows if not row.has_advice)
    result = Batch(tuple(rows), (*notes, *_twins(rows)), tuple(errors))
    _write_summary(folder, result)
    return result


def _rows(run: Run, stocks: Sequence[Stock]) -> list[Row]:
    """A thread tends each worker, so only that many stocks are ever in memory."""
    rows, start, tenders = list[Row](), time.monotonic(), ThreadPoolExecutor(run.workers.count)
    run.progress(f"0 of {len(stocks)} stocks", 0)
    try:
        for done in as_completed([tenders.submit(run.turn, stock) for stock in stocks]):
            rows.append(done.result())
            left = ""
            if worked := sum(not row.reused for row in rows):
                seconds = (time.monotonic() - start) / worked * (len(stocks) - len(rows))
                left = (
                    f", {seconds / 60:.0f} min left" if seconds > 90 else f", {seconds:.0f} s left"
                )
            run.progress(f"{len(rows)} of {len(stocks)} stocks{left}", len(rows) / len(stocks))
    finally:
        tenders.shutdown(wait=False, cancel_futures=True)
        run.workers.close()
    return rows


def _twins(rows: Sequence[Row]) -> list[str]:
    counts = Counter(" ".join(row.stock.casefold().split()) for row in rows)
    return [
        f"{count} stocks are named {name!r}, and each has its own folder. If they are one stock, "
        "spell it one way and keep it in one place."
        for name, count in counts.items()
        if count > 1
    ]


def _write_summary(folder: Path, result: Batch) -> None:
    from melsy.report.page import render_batch

    with whole_folder(folder, "batch") as scratch:
        page, table, answer = (scratch / name for name in _FILES)
        page.write_text(render_batch(result), encoding="utf-8")
        write_csv(table, plain(result.rows))
        answer.write_text(result.to_json() + "\n", encoding="utf-8")


def _cells(row: Row) -> list[str]:
    catches = (number(catch, row.max_abc_mcse) for catch in (row.ofl, row.max_abc))
    status = number(row.status, digits=2)
    return [row.stock, row.outcome, row.tier or "", status, percent(row.buffer), *catches]
