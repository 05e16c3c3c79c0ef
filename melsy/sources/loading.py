"""Telling what a SOURCE is, and turning it into draws."""

import os
from pathlib import Path
from typing import Any

from melsy import examples, storage
from melsy.options import Options
from melsy.readers.stock_file import is_stock_file
from melsy.sources import job
from melsy.sources.flags import apply_flags, typed_estimate
from melsy.sources.job import Job
from melsy.sources.trust import trusted
from melsy.tables import Table, read_head, read_table
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from posteriors.models import Model
from posteriors.series import Series
from priors.errors import InputError, suggestion

Source = Any  # a name or path, Draws, a Series, a model, or a DataFrame; None with `fmsy`
_FIT_FLAGS = ("model", "engine", "index", "se")


def load(source: Source, options: Options, progress: Progress = quiet) -> Draws:
    """The draws that `source` holds or leads to, fitting it if need be."""
    return settle(identify(source, options), options, progress)


def settle(found: Draws | Job, options: Options, progress: Progress) -> Draws:
    if isinstance(found, Job):
        # Sampling takes a while, so a bad flag is caught first, on a stand-in.
        apply_flags(Draws.from_arrays([1.0]), options)
        draws = found.run(progress)
    else:
        draws = found.with_warnings(*options.unused(*_FIT_FLAGS, because="nothing was fitted"))
    return trusted(apply_flags(draws, options), force=options.force)


def identify(source: Source, options: Options) -> Draws | Job:
    """Read and check a source, but fit nothing."""
    if source is None:
        return typed_estimate(options)
    if options.fmsy is not None:
        raise InputError("--fmsy stands in for a SOURCE; give one or the other.")
    if isinstance(source, str | os.PathLike):
        return _from_file(locate(source), options)
    if isinstance(source, Draws):
        return source
    if isinstance(source, Series):
        return job.job_from_series(source, options)
    if isinstance(source, Model):
        return job.job_from_model(source, options)
    if hasattr(source, "columns"):
        return job.job_from_table(Table.from_frame(source, "the data frame"), None, options)
    raise InputError(f"a {type(source).__name__} is not a source; give a file's path or a table.")


def locate(source: str | os.PathLike[str]) -> Path:
    """A file of that name, or else the bundled example."""
    path, name = Path(source), os.fspath(source)
    if os.path.isfile(path):  # noqa: PTH113 - this one does not raise on an overlong name
        return path
    if name in examples.EXAMPLES:
        return examples.main_file(name)
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path}: this is a folder; give a file in it.")
    hint = suggestion(name, examples.EXAMPLES).replace("Use one of", "The examples are")
    raise InputError(f"{path}: there is no such file or example. {hint}")


def _from_file(path: Path, options: Options) -> Draws | Job:
    if storage.is_saved_posterior(path):
        return storage.load(path)
    if is_stock_file(read_head(path)):
        return job.job_from_stock_file(path, options)
    table = read_table(path, sheet=options.sheet, expect=("year", "catch", "index"))
    return job.job_from_table(table, path, options)
