"""The stocks in files, folders and long tables. Each is read only when its turn comes."""

import hashlib
import os
import pickle
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from melsy.commands.batch.files import find_files
from melsy.disk.provenance import fingerprints
from melsy.options import Options, SourceKind
from melsy.sources import kinds
from melsy.sources.job import Job
from melsy.sources.paths import locate
from melsy.sources.readers.life_histories import is_life_histories
from melsy.sources.readers.series import SERIES_COLUMNS
from melsy.sources.readers.specifications import is_specifications
from melsy.sources.table_kinds import Read, from_table
from melsy.sources.unused import as_kind, as_read
from melsy.tables import Table, is_workbook, read_head, read_table
from melsy.tables.given import read_tabular
from posteriors.draws import Draws
from priors.errors import InputError
from priors.findings import Finding


@dataclass(frozen=True)
class BatchStock:
    """`source` is as the user named it.

    `rows` are this stock's own, from a long table; `others` are those of `--index` and `--se`.
    `draws` are a result's, given in Python.
    """

    name: str
    source: str
    rows: Table | None = None
    others: Mapping[str, Table] = field(default_factory=dict)
    error: str | None = None
    draws: Draws | None = None

    def folder(self, out: Path) -> Path:
        """Its name made safe, and a code for its source, so that no two stocks share one."""
        place = self.source
        if os.path.lexists(place):
            with suppress(ValueError):  # on Windows, a path on another drive
                place = os.path.relpath(os.path.realpath(place), out.resolve())
        letters = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        slug = "-".join(re.findall("[a-z0-9]+", letters.lower()))[:40] or "stock"
        return out / f"{slug}-{_hash([place, self.name])[:8]}"

    def fingerprint(self) -> dict[str, str]:
        """Of its own rows alone, so that a change to another stock's leaves it current."""
        if self.draws is not None:
            digest = hashlib.sha256(pickle.dumps(self.draws.replace()))  # a copy has no caches
            return {"file": self.source, "sha256": digest.hexdigest()}
        if self.rows is None:
            return fingerprints([locate(self.source)])[0]
        tables = (self.rows, *self.others.values())
        cells = [(table.columns, *map(table.texts, table.columns)) for table in tables]
        return {"file": f"{Path(self.source).name}, this stock's rows", "sha256": _hash(cells)}

    def read(self, options: Options) -> Read:
        if self.error:
            raise InputError(self.error)
        if self.draws is not None:
            return as_kind(self.draws, SourceKind.SAVED, options)
        if self.rows is None:
            return kinds.from_file(locate(self.source), options)
        found = from_table(self.rows, None, options, self.others)
        found = as_read(found, replace(options, sheet=None))  # the rows came from that sheet
        own = self.fingerprint()
        if isinstance(found, Job):
            return replace(found, stock=self.name, fingerprints=(own, *found.fingerprints))
        if not isinstance(found, Draws):
            return found
        return found.replace(stock=self.name).with_origin(inputs=[own])


def find_stocks(sources: Sequence[Any], options: Options) -> tuple[list[BatchStock], list[Finding]]:
    """Every stock, once, and a note on whatever in a folder was passed over."""
    files, notes = find_files([os.fspath(x) for x in sources if isinstance(x, str | os.PathLike)])
    stocks = [stock for file in files for stock in _in_file(file, options)]
    for number, given in enumerate((x for x in sources if not isinstance(x, str | os.PathLike)), 1):
        if isinstance(draws := getattr(given, "draws", given), Draws):
            source = f"result {number}"
            stocks.append(BatchStock(draws.stock or source, source, draws=draws))
            continue
        table = read_tabular(given, name=f"table {number}")
        column = table.find("stock")
        stocks += (
            _split(table, column, table.name)
            if column
            else [BatchStock(table.name, table.name, table)]
        )
    if len(stocks) == 1 and stocks[0].rows is None:
        return stocks, notes
    if stocks[1:] and options.name is not None:
        raise InputError(f"--name would apply to all {len(stocks)} stocks; leave it out.")
    if stocks[1:] and (name := min(options.given("biomass", "status"), default=None)):
        raise InputError(
            f"--{name} would apply to all {len(stocks)} stocks. Save each with its own first: "
            f"melsy fit FILE --{name} VALUE -o STOCK.nc."
        )
    if stocks[1:] and options.interim_catch is not None:
        raise InputError(
            f"--interim-catch would apply to all {len(stocks)} stocks. Give each its own, as "
            "interim_catch in its stock file."
        )
    if stocks[1:] and options.natural_mortality is not None:
        notes.append(Finding.warning("assumption", "--natural-mortality was given to every stock."))
    for key, given in options.given("index", "se").items():
        table = read_tabular(given, name=f"the {key} table", expect=("stock", "year"))
        stocks = _with_own_rows(stocks, key, table)
    return stocks, notes


def _with_own_rows(stocks: Sequence[BatchStock], key: str, table: Table) -> list[BatchStock]:
    """One stock's index must never be fitted to another's catch."""
    if not (column := table.find("stock")) or not all(s.rows or s.error for s in stocks):
        raise InputError(
            f"{table.name}: in a batch, --{key} and the catches each need a column 'stock'. Add "
            "it, or name each stock's tables in a stock file."
        )
    parts = table.split(column)
    if strays := parts.keys() - {stock.name for stock in stocks}:
        raise InputError(f"{table.name}: the stock {min(strays)!r} has no catches; check its name.")
    return [
        replace(stock, others={**stock.others, key: parts[stock.name]})
        if stock.name in parts
        else replace(stock, error=stock.error or f"{table.name}: it has no rows for this stock.")
        for stock in stocks
    ]


def _in_file(source: str, options: Options) -> list[BatchStock]:
    # A file that cannot be read here is one stock, whose own turn will say what is wrong.
    with suppress(InputError, OSError):
        path = locate(source)
        if is_workbook(path) or re.search(r"stock(?!.synthesis)", read_head(path)[:5000], re.I):
            table = read_table(path, sheet=options.sheet, expect=("stock", *SERIES_COLUMNS))
            is_other = is_life_histories(table) or is_specifications(table, options)
            is_other = is_other and options.use is None
            if (column := table.find("stock")) and not is_other:
                return _split(table, column, source)
    return [BatchStock(Path(source).stem, source)]


def _split(table: Table, column: str, source: str) -> list[BatchStock]:
    parts = table.split(column)
    if "" in parts:
        # The row could be any stock's, so none in this table can be advised on.
        row, remedy = table.texts(column).index(""), "but every row needs its stock. Fill it in."
        return [BatchStock(Path(source).stem, source, error=str(table.fault(column, row, remedy)))]
    return [BatchStock(name, source, rows) for name, rows in parts.items()]


def _hash(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()
