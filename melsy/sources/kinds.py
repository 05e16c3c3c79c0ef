"""Telling what a file is, from its content, and handing it to its reader.

The readers of NetCDF and R files are imported on need, since xarray and pandas are slow to load.
"""

import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from melsy.disk.provenance import fingerprints
from melsy.options import Options, SourceKind
from melsy.sources.job import Job
from melsy.sources.readers.life_histories import (
    LIFE_HISTORY_COLUMNS,
    from_projection,
)
from melsy.sources.readers.programs import stan, stock_synthesis
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import holds_draws, read_draws
from melsy.sources.readers.programs.jabba_paths import could_be_jabba_paths
from melsy.sources.readers.programs.r.headings import is_summary
from melsy.sources.readers.programs.text_files import read_text_file
from melsy.sources.readers.projection import is_projection, read_projection
from melsy.sources.readers.quota_file import is_quota_file
from melsy.sources.readers.series import SERIES_COLUMNS
from melsy.sources.readers.specifications import (
    SPECIFICATION_COLUMNS,
    Specifications,
    could_be_specifications,
)
from melsy.sources.readers.stock_file import is_stock_file
from melsy.sources.signatures import is_netcdf, is_r_data, is_saved_posterior
from melsy.sources.stock_files import StockSettings
from melsy.sources.table_kinds import Read, from_table
from melsy.sources.unused import as_kind, as_read
from melsy.tables import is_workbook, limits, read_head, read_table, read_text
from melsy.tables.stream import Stream, unended
from melsy.tables.text import read_bytes
from posteriors.draws import Draws
from priors.errors import InputError, located

_EXPECTED = (*SERIES_COLUMNS, *LIFE_HISTORY_COLUMNS, "fmsy", *SPECIFICATION_COLUMNS)


def from_file(path: Path, options: Options) -> Read:
    if is_a_stock_file(path):
        return _from_stock_file(path, options)
    if is_saved_posterior(path):
        from melsy.sources import saved

        return as_kind(saved.load(path), SourceKind.SAVED, options)
    with ThreadPoolExecutor(1) as aside:  # hashing a large file takes as long as reading it
        inputs = aside.submit(fingerprints, [path])
        found = as_read(_read(path, options), options, is_workbook=is_workbook(path))
    if isinstance(found, Specifications):
        return replace(found, inputs=inputs.result())
    return _traced(found, path.stem, inputs.result()) if isinstance(found, Draws) else found


def is_a_stock_file(path: Path) -> bool:
    start = read_bytes(path, 16)
    if is_netcdf(start) or is_r_data(start) or is_workbook(path):
        return False
    head = read_head(path)
    is_other = stan.is_stan(head) or stock_synthesis.is_stock_synthesis_report(head)
    return not is_other and is_stock_file(head[:20_000]) and not is_quota_file(path)


def _from_stock_file(path: Path, options: Options) -> Read:
    stock = StockSettings.read(path, options)
    with located(path):
        if is_a_stock_file(stock.data):
            raise InputError(
                f"data is another stock file, {stock.data.name}; name the data itself."
            )
        found = from_file(stock.data, stock.merged)
        if isinstance(found, Job):
            return stock.on_job(found)
        return stock.on_draws(found) if isinstance(found, Draws) else stock.on_stocks(found)


def from_chains(paths: Sequence[Path], options: Options) -> Read | None:
    """Several files as the chains of one Stan run, if that is what they are."""
    if all(stan.is_stan(read_head(path)) for path in paths):
        stock = re.sub(r"[-_. ]*\d+$", "", paths[0].stem)
        return as_read(_traced(stan.read_stan(paths, options), stock, fingerprints(paths)), options)
    return None


def _read(path: Path, options: Options) -> Read:
    start = read_bytes(path, 16)
    if is_netcdf(start):
        from melsy.sources.readers.programs.arviz import read_netcdf

        return read_netcdf(path, options)
    if is_r_data(start):
        from melsy.sources.r_files import from_r

        return from_r(path, options)
    if not is_workbook(path):
        head = read_head(path)
        if (draws := read_text_file(path, head, options)) is not None:
            return draws
        if is_projection(head):
            return from_projection(read_projection(path), options)
        if is_quota_file(path):
            raise InputError(f"{path.name}: this holds a quota problem; give it to melsy value.")
        if path.stat().st_size > limits.STREAM_FROM_BYTES and options.sheet is None:
            stream = Stream(path, ("fmsy",))
            if holds_draws(stream.columns, options) and not _is_read_whole(path, stream.columns):
                return read_draws(Columns.of_stream(stream), options)
    found = from_table(read_table(path, sheet=options.sheet, expect=_EXPECTED), path, options)
    return _noting_a_cut(found, path) if isinstance(found, Draws) else found


def _is_read_whole(path: Path, columns: Sequence[str]) -> bool:
    """Whether a long table could be something other than draws."""
    is_small = path.stat().st_size < limits.MOST_COUNCIL_BYTES
    could_be = could_be_specifications(columns) or could_be_jabba_paths(columns)
    return is_summary(columns) or (is_small and could_be)


def _noting_a_cut(draws: Draws, path: Path) -> Draws:
    """A cut inside the last number leaves a row that looks whole, with a very wrong draw."""
    if is_workbook(path):
        return draws
    *lines, last = re.split(r"\r\n?|\n", read_text(path))
    widths = [len(re.split(r"[,;\s]", line.rstrip())[-1]) for line in (*lines[-5:], last)]
    is_short = last.strip() and widths[-1] < min(widths[:-1], default=0)
    return draws.with_warnings(unended(path.name, len(lines) + 1, last)) if is_short else draws


def _traced(draws: Draws, stock: str, inputs: list[dict[str, str]]) -> Draws:
    return draws.replace(stock=stock).with_origin(inputs=inputs)
