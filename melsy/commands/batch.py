"""`melsy batch`: a region's stocks in one run."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any

from melsy.batches.run import Run
from melsy.batches.stocks import Stock, find_stocks
from melsy.batches.summary import FILES, Batch, withdraw_summary, write_summary
from melsy.batches.work import Row
from melsy.batches.workers import Cluster, Local
from melsy.commands import aversion
from melsy.options import Options, flag
from melsy.output.folders import MANIFEST, check_folder, sole_writer
from melsy.report.destination import command_line
from melsy.sources.loading import as_list
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count, some_of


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
    check_folder(folder, "batch", map(Path, sources), files=FILES)
    if any(os.path.realpath(one) == os.path.realpath(folder) for one in sources):
        raise InputError(f"{folder}: this is the folder of the stocks; choose another --out.")
    stocks, notes = find_stocks(sources, chosen)
    if not stocks:
        raise InputError(
            "there are no stocks; give files, folders, or a table with a column 'stock'."
        )
    asked = {"ara": ara, "rra": rra}
    given = {"source": sources, "out": folder, **asked, **vars(chosen), "figures": figures}
    folder.mkdir(parents=True, exist_ok=True)
    with sole_writer(folder):
        with closing(Local(count) if scheduler is None else Cluster(scheduler, count)) as crew:
            withdraw_summary(folder)
            rows = _rows(Run(folder, chosen, asked, figures, crew, progress), stocks)
        notes += _left_over(folder, rows)
        write_summary(folder, result := Batch.of(rows, notes, command_line("batch", given)))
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
    return rows


def _left_over(folder: Path, rows: Sequence[Row]) -> list[str]:
    """A stock that was renamed, removed or not reached leaves advice that looks like the rest."""
    found = {path.parent.name for path in folder.glob(f"[!.]*/{MANIFEST}")}
    if not (others := sorted(found - {row.folder for row in rows})):
        return []
    return [
        f"{folder} also holds folders that are no part of this run, and may be outdated: "
        f"{some_of(others)}. Delete them, if they are not needed."
    ]
