"""One stock's turn: skip it if its folder is current; else have it worked on, and keep that."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from melsy.batches.stocks import Stock
from melsy.batches.work import Row, Task, failure, work
from melsy.batches.workers import Cluster, Local
from melsy.cache import DiskCache
from melsy.options import Options
from melsy.output.folders import is_complete, whole_folder
from melsy.provenance import code_version, versions
from melsy.report.destination import command_line
from melsy.sources.job import Job
from melsy.sources.loading import Found
from posteriors.fitting import Progress, prepare
from priors.errors import InputError

_RECEIPT = ".batch.json"


@dataclass(frozen=True)
class Run:
    """`asked` holds the arguments for `advise`."""

    out: Path
    options: Options
    asked: Mapping[str, Any]
    figures: bool
    workers: Local | Cluster
    progress: Progress

    def turn(self, stock: Stock) -> Row:
        folder = stock.folder(self.out)
        where: dict[str, Any] = {"source": stock.source, "folder": folder.name}
        try:
            found = stock.read(self.options)
            key = self._key(stock, found)
            if done := self._finished(folder, key):
                return replace(done, reused=True, **where)
            row, files = self.workers.run(work, self._task(stock, found))
            if row.has_advice:
                receipt = {"key": key, "figures": self.figures, "row": asdict(row)}
                files[_RECEIPT] = json.dumps(receipt).encode()
        except Exception as error:  # whatever goes wrong with one stock must not stop the others
            row, files = failure(stock.name, error)
        try:
            if not self.workers.is_closed:
                _keep(folder, files)
        except InputError as error:
            row = failure(row.stock, InputError(f"{error} {row.message * (not row.has_advice)}"))[0]
        return replace(row, **where)

    def _task(self, stock: Stock, found: Found) -> Task:
        if isinstance(found, Job) and found.engine != "exact" and isinstance(self.workers, Local):
            prepare(found.model, found.engine, DiskCache(), self.progress)  # not in every worker
        given = {"source": stock.source, **self.asked, **vars(self.options)}
        command = (
            command_line("batch", given | {"out": "DIR"})
            if stock.rows
            else command_line("advise", given)
        )
        name = getattr(found, "stock", None) or stock.name
        return Task(name, found, self.options, self.asked, command, self.figures)

    def _key(self, stock: Stock, found: Found) -> str:
        """It changes with the stock's inputs, the options and the versions."""
        inputs: Any = getattr(found, "fingerprints", None)
        if inputs is None:  # a saved posterior names the inputs of its fit, and not itself
            inputs = stock.fingerprint()
        facts = (inputs, self.options, self.asked, versions(), code_version())
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def _finished(self, folder: Path, key: str) -> Row | None:
        try:
            receipt = json.loads((folder / _RECEIPT).read_text())
            is_current = receipt["key"] == key and receipt["figures"] >= self.figures
            return Row(**receipt["row"]) if is_current and is_complete(folder) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None


def _keep(folder: Path, files: Mapping[str, bytes]) -> None:
    with whole_folder(folder, "advice") as scratch:
        for name, content in files.items():
            if not (path := scratch / name).resolve().is_relative_to(scratch.resolve()):
                raise InputError(f"a worker sent a file named {name!r}; check the cluster.")
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(content)
