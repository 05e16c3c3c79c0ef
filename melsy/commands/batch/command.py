"""`melsy batch`: a region's stocks in one run."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from pathlib import Path
from typing import Any

from melsy.calling import command
from melsy.commands import aversion
from melsy.commands.batch.run import BatchRun
from melsy.commands.batch.stocks import BatchStock, find_stocks
from melsy.commands.batch.summary import FILES, Batch, withdraw_summary, write_summary
from melsy.commands.batch.work import BatchRow
from melsy.commands.batch.workers import Cluster, Local
from melsy.disk.files import writing
from melsy.disk.folders import MANIFEST, check_folder, sole_writer
from melsy.options import Options, flag
from melsy.options.advice import BatchOptions
from melsy.report.destination import command_line
from melsy.sources.loading import as_list, needs_history
from melsy.sources.uncertainty import with_history_read
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count, some_of
from priors.findings import Finding


@command(BatchOptions)
def batch(
    source: Any, *, asked: BatchOptions, options: Options, progress: Progress = quiet
) -> Batch:
    chosen, folder = options.checked(), Path(asked.out)
    aversion.one_utility(asked.ara, asked.rra)
    if unread := chosen.given("fmsy", "weights"):
        raise InputError(f"{flag(min(unread))} has no meaning for a batch; leave it out.")
    count = None if asked.workers is None else check_count("--workers", asked.workers, 1)
    sources = as_list(source)
    paths = [Path(one) for one in sources if isinstance(one, str | os.PathLike)]
    check_folder(folder, "batch", paths, files=FILES)
    if any(os.path.realpath(one) == os.path.realpath(folder) for one in paths):
        raise InputError(f"{folder}: this is the folder of the stocks; choose another --out.")
    stocks, notes = find_stocks(sources, chosen)
    if not stocks:
        raise InputError(
            "there are no stocks; give files, folders, or a table with a column 'stock'."
        )
    is_needed = chosen.history is not None and any(_needs_history(x, chosen) for x in stocks)
    history = with_history_read(chosen).history if is_needed else chosen.history
    averse = {"ara": asked.ara, "rra": asked.rra}
    given = {"source": sources, "out": folder, **averse, **vars(chosen), "figures": asked.figures}
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with sole_writer(folder):
        workers = Local(count) if asked.scheduler is None else Cluster(asked.scheduler, count)
        with closing(workers):
            withdraw_summary(folder)
            run = BatchRun(folder, chosen, averse, asked.figures, workers, progress, history)
            rows = _rows(run, stocks)
        notes += _left_over(folder, rows)
        write_summary(folder, result := Batch.of(rows, notes, command_line("batch", given)))
    return result


def _needs_history(stock: BatchStock, options: Options) -> bool:
    try:
        return needs_history(stock.read(options), options)
    except Exception:  # its own turn will say what is wrong
        return False


def _rows(run: BatchRun, stocks: Sequence[BatchStock]) -> list[BatchRow]:
    """One thread serves each worker, so only that many stocks are ever in memory."""
    rows, start, threads = list[BatchRow](), time.monotonic(), ThreadPoolExecutor(run.workers.count)
    run.progress(f"0 of {len(stocks)} stocks", 0)
    try:
        for done in as_completed([threads.submit(run.turn, stock) for stock in stocks]):
            rows.append(done.result())
            left = ""
            if worked := sum(not row.reused for row in rows):
                seconds = (time.monotonic() - start) / worked * (len(stocks) - len(rows))
                left = (
                    f", {seconds / 60:.0f} min left" if seconds > 90 else f", {seconds:.0f} s left"
                )
            run.progress(f"{len(rows)} of {len(stocks)} stocks{left}", len(rows) / len(stocks))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
    return rows


def _left_over(folder: Path, rows: Sequence[BatchRow]) -> list[Finding]:
    """A stock that was renamed, removed or not reached leaves advice that looks like the rest."""
    found = {path.parent.name for path in folder.glob(f"[!.]*/{MANIFEST}")}
    if not (others := sorted(found - {row.folder for row in rows})):
        return []
    return [
        Finding.warning(
            "other_files",
            f"{folder} also holds folders that are no part of this run, and may be outdated: "
            f"{some_of(others)}. Delete them, if they are not needed.",
        )
    ]
