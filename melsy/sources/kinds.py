"""Telling what a file or an object is, from its content, and handing it to its reader."""

import re
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from melsy.disk.provenance import fingerprints
from melsy.options import Options
from melsy.sources import job, saved
from melsy.sources.job import Job
from melsy.sources.pymc_job import PymcJob, job_from_pymc
from melsy.sources.readers.life_histories import (
    LIFE_HISTORY_COLUMNS,
    PROJECTION_FLAGS,
    LifeHistories,
    from_projection,
    is_life_histories,
    read_life_histories,
)
from melsy.sources.readers.programs import arviz, names, r_data, stan, stock_synthesis
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import holds_draws, read_draws
from melsy.sources.readers.programs.r import fits, summaries
from melsy.sources.readers.programs.text_files import read_text_file
from melsy.sources.readers.projection import is_projection, read_projection
from melsy.sources.readers.quota_file import is_quota_file
from melsy.sources.readers.resemblance import refuse_other_tables, without_catch
from melsy.sources.readers.series import SERIES_COLUMNS, NoCatch
from melsy.sources.readers.series.r_lists import RSeries, series_in_r
from melsy.sources.readers.specifications import (
    SPECIFICATION_COLUMNS,
    CouncilOptions,
    Specifications,
    could_be_specifications,
    is_specifications,
)
from melsy.sources.readers.stock_file import is_stock_file
from melsy.sources.stock_files import StockSettings
from melsy.tables import Table, is_workbook, limits, read_head, read_table, read_text
from melsy.tables.given import as_frame, is_columns
from melsy.tables.stream import Stream, unended
from melsy.tables.text import read_bytes
from posteriors.draws import Draws
from posteriors.models import Model
from posteriors.pymc_models import is_pymc_model
from posteriors.series import Series
from priors.errors import InputError, located

Read = Draws | Job | PymcJob | LifeHistories | Specifications
_EXPECTED = (*SERIES_COLUMNS, *LIFE_HISTORY_COLUMNS, "fmsy", *SPECIFICATION_COLUMNS)


def from_file(path: Path, options: Options) -> Read:
    if is_a_stock_file(path):
        return _from_stock_file(path, options)
    if saved.is_saved_posterior(path):
        unused = options.unused("column", "burn_in", because="melsy saved this posterior")
        return saved.load(path).with_warnings(*unused)
    with ThreadPoolExecutor(1) as aside:  # hashing a large file takes as long as reading it
        inputs = aside.submit(fingerprints, [path])
        found = _read(path, options)
    if isinstance(found, Specifications):
        return replace(found, inputs=inputs.result())
    return _traced(found, path.stem, inputs.result()) if isinstance(found, Draws) else found


def is_a_stock_file(path: Path) -> bool:
    start = read_bytes(path, 16)
    if arviz.is_netcdf(start) or r_data.is_r_data(start) or is_workbook(path):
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
        return stock.on_draws(found) if isinstance(found, Draws) else found


def from_chains(paths: Sequence[Path], options: Options) -> Draws | None:
    """Several files as the chains of one Stan run, if that is what they are."""
    if all(stan.is_stan(read_head(path)) for path in paths):
        stock = re.sub(r"[-_. ]*\d+$", "", paths[0].stem)
        return _traced(stan.read_stan(paths, options), stock, fingerprints(paths))
    return None


def from_object(source: Any, options: Options) -> Read:
    if isinstance(held := getattr(source, "draws", source), Draws):
        return held
    if isinstance(source, Series):
        return job.job_from_series(source, options)
    if isinstance(source, Model):
        return job.job_from_model(source, options)
    if is_pymc_model(source):
        return job_from_pymc(source, options)
    if isinstance(source, pd.DataFrame) or is_columns(source):
        return _from_frame(source, "the data frame", None, options)
    if isinstance(source, xr.DataArray) and "draw" in source.dims:
        source = source.to_dataset(name="fmsy" if not names.is_fmsy(str(source.name)) else None)
    if isinstance(source, xr.Dataset | xr.DataTree) or hasattr(source, "posterior"):
        return arviz.read_inference_data(source, options, "the posterior given")
    if isinstance(source, np.ndarray | pd.Series | xr.DataArray):
        source = {"fmsy": np.asarray(source)}
    if isinstance(source, Mapping):
        return read_draws(Columns.of_arrays("the arrays given", _with_chains(source)), options)
    if hasattr(source, "to_json"):
        raise InputError(f"this {type(source).__name__} holds no draws; give its source instead.")
    raise InputError(f"a {type(source).__name__} is not a source; give a file's path or a table.")


def _read(path: Path, options: Options) -> Read:
    start = read_bytes(path, 16)
    if arviz.is_netcdf(start):
        return arviz.read_netcdf(path, options)
    if r_data.is_r_data(start):
        return _from_r(path, options)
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
    return summaries.is_summary(columns) or (is_small and could_be_specifications(columns))


def _noting_a_cut(draws: Draws, path: Path) -> Draws:
    """A cut inside the last number leaves a row that looks whole, with a very wrong draw."""
    if is_workbook(path):
        return draws
    *lines, last = re.split(r"\r\n?|\n", read_text(path))
    widths = [len(re.split(r"[,;\s]", line.rstrip())[-1]) for line in (*lines[-5:], last)]
    is_short = last.strip() and widths[-1] < min(widths[:-1], default=0)
    return draws.with_warnings(unended(path.name, len(lines) + 1, last)) if is_short else draws


def from_table(
    table: Table, path: Path | None, options: Options, others: Mapping[str, Table] | None = None
) -> Read:
    """`others` stand in for the files that `--index` and `--se` name."""
    if summaries.is_summary(table.columns):
        return summaries.read_table(table, options)
    if is_life_histories(table):
        found = read_life_histories(table, options.fmsy_position)
        unused = options.unused(*PROJECTION_FLAGS, because="the table has its own CVs")
        return replace(found, warnings=(*found.warnings, *unused))
    if is_specifications(table, options):
        return Specifications(table)
    refuse_other_tables(table, options)
    if options.index is None and holds_draws(table.columns, options):
        return read_draws(Columns.of_table(table), options)
    try:
        return job.job_from_table(table, path, options, others)
    except NoCatch as error:
        raise InputError(f"{error} {without_catch(table)}".strip()) from None


def _from_frame(given: Any, name: str, path: Path | None, options: Options) -> Read:
    frame = as_frame(given, name)
    columns = [str(column) for column in frame.columns]
    if summaries.is_summary(columns):
        return summaries.read_frame(frame, name, options)
    if (
        len(frame) > 1000
        and holds_draws(columns, options)
        and not isinstance(options, CouncilOptions)
    ):
        arrays = {column: frame.iloc[:, i].to_numpy() for i, column in enumerate(columns)}
        return read_draws(Columns.of_arrays(name, arrays), options)
    return from_table(Table.from_frame(frame, name), path, options)


def _from_r(path: Path, options: Options) -> Read:
    file = r_data.read_r_file(path)
    held = fits.Held.of(file, path.name)
    if options.column is None and (found := series_in_r(file, path.name, has_fit=bool(held.fits))):
        found.main.notes.extend(held.passed_over())
        return _from_r_series(found, path, options)
    if (draws := held.read(options)) is not None:
        return draws
    if len(tables := file.long_tables) == 1:
        return _from_frame(*tables.values(), path.name, path, options)  # type: ignore[call-arg]
    return fits.read_tables(tables, path.name, options)


def _from_r_series(found: RSeries, path: Path, options: Options) -> Read:
    """`--index` takes the place of the list's own indices and errors."""
    if options.index is not None:
        for table in found.others.values():
            found.main.note(f"did not use {table.name}, since --index was given.")
        return from_table(found.main, path, options)
    if found.others and options.se is not None:
        raise InputError(
            f"{path.name}: its indices are in a list, so their errors must be too. Add them to "
            "the list as 'se', or give --index as well as --se."
        )
    return from_table(found.main, path, options, found.others)


def _with_chains(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """A two-dimensional array is (chain, draw)."""
    shape: Any = max((np.shape(values) for values in arrays.values()), key=len, default=())
    if len(shape) > 2 or (len(shape) == 2 and shape[0] > shape[1] > 1):
        raise InputError(f"the draws have shape {shape}; give (draw,) or (chain, draw).")
    has_chains = len(shape) == 2 and shape[1] > 1
    return {"chain": np.indices(shape)[0], **arrays} if has_chains else dict(arrays)


def _traced(draws: Draws, stock: str, inputs: list[dict[str, str]]) -> Draws:
    return replace(draws, stock=stock, origin={**draws.origin, "inputs": inputs})
