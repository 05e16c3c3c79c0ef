"""One stock's turn: skip it if its folder is current; else have it worked on, and keep that."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from melsy.commands.batch.stocks import BatchStock
from melsy.commands.batch.work import BatchRow, Task, failure, work
from melsy.commands.batch.workers import Cluster, Local
from melsy.disk.files import Unwritable, writing
from melsy.disk.folders import changed_files, whole_folder
from melsy.disk.provenance import code_version, versions
from melsy.disk.scratch import clear_abandoned, scratch_in
from melsy.options import Options
from melsy.report.destination import command_line
from melsy.sources.loading import Identified
from posteriors.fitting import Progress
from priors.errors import InputError

_RECEIPT = ".batch.json"


@dataclass(frozen=True)
class BatchRun:
    """`asked` holds the arguments for `advise`."""

    out: Path
    options: Options
    asked: Mapping[str, Any]
    figures: bool
    workers: Local | Cluster
    progress: Progress
    history: Any = None  # --history, once it has been read

    def turn(self, stock: BatchStock) -> BatchRow:
        folder = stock.folder(self.out)
        clear_abandoned(folder)  # even if the stock is skipped
        try:
            row = self._advised(stock, folder)
        except Unwritable as error:  # no reason to withdraw the stock's earlier files
            return replace(failure(stock.name, error), source=stock.source, folder=folder.name)
        except Exception as error:  # whatever goes wrong with one stock must not stop the others
            row = failure(stock.name, error)
        if not row.has_advice and not self.workers.is_closed:
            row = _with_cause_kept(row, folder)
        return replace(row, source=stock.source, folder=folder.name)

    def _advised(self, stock: BatchStock, folder: Path) -> BatchRow:
        found = stock.read(self.options)
        key = self._key(stock, found)
        if done := self._finished(folder, key):
            return replace(done, reused=True)
        task = self._task(stock, found)
        with writing(folder), scratch_in(self.out) as scratch:
            row = self.workers.run(work, task, made := scratch / "made")
            if row.has_advice:
                receipt = {"key": key, "figures": self.figures, "row": asdict(row)}
                (made / _RECEIPT).write_text(json.dumps(receipt), "utf-8")
                _keep(made, folder)
        return row

    def _task(self, stock: BatchStock, found: Identified) -> Task:
        given = {"source": stock.source, **self.asked, **vars(self.options)}
        command = (
            command_line("batch", given | {"out": "DIR"})
            if stock.rows
            else command_line("advise", given)
        )
        name = getattr(found, "stock", None) or stock.name
        options = replace(self.options, history=self.history)
        return Task(name, found, options, self.asked, command, self.figures)

    def _key(self, stock: BatchStock, found: Identified) -> str:
        """It changes with the stock's inputs, the options and the versions."""
        inputs: Any = getattr(found, "fingerprints", None)
        if inputs is None:  # a saved posterior names the inputs of its fit, and not itself
            inputs = stock.fingerprint()
        # The contents of these tables count, and not their names.
        options = replace(self.options, index=None, se=None, history=self.history)
        facts = (inputs, options, self.asked, versions(), code_version())
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def _finished(self, folder: Path, key: str) -> BatchRow | None:
        try:
            receipt = json.loads((folder / _RECEIPT).read_text("utf-8"))
            is_current = receipt["key"] == key and receipt["figures"] >= self.figures
            if not is_current:
                return None
            row, changed = BatchRow(**receipt["row"]), changed_files(folder)
        except (OSError, ValueError, KeyError, TypeError):  # a file is missing or damaged
            return None
        if not changed:
            return row
        # It may be damage, or the user's own work, which is never overwritten.
        warning = f"Changed since melsy wrote it: {', '.join(changed)}. Delete it to get it anew."
        return replace(
            row,
            outcome="warnings" if row.outcome == "ok" else row.outcome,
            doubts=row.doubts + 1,
            message=f"{warning} {row.message}".strip(),
        )


def _keep(made: Path, folder: Path) -> None:
    with whole_folder(folder, "advice") as scratch:
        for path in filter(Path.is_file, list(made.rglob("*"))):
            (moved := scratch / path.relative_to(made)).parent.mkdir(exist_ok=True)
            shutil.move(path, moved)  # the stock's folder may be a link to another disk


def _with_cause_kept(row: BatchRow, folder: Path) -> BatchRow:
    """The cause takes the place of the folder's files, so that no outdated advice is left there."""
    try:
        with whole_folder(folder, "advice") as scratch:
            (scratch / "error.txt").write_text(f"{row.message}\n", "utf-8", errors="replace")
    except InputError as error:
        causes = dict.fromkeys([str(error), row.message])
        return failure(row.stock, InputError(" ".join(causes)))
    return row
