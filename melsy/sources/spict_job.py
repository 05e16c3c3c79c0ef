"""A fit of SPiCT's input, with the list's own settings under the flags and the stock file's."""

import os
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from melsy.disk.provenance import fingerprints
from melsy.options import Options
from melsy.sources.job import Job, job_from_series, statements
from melsy.sources.readers.series import read_series as read_tables
from melsy.sources.readers.spict import settings
from melsy.sources.readers.spict.layouts import Input
from melsy.sources.readers.spict.series import read_series
from melsy.sources.readers.spict.stated import Stated
from melsy.sources.readers.spict.translation import Translation
from melsy.tables.given import read_tabular
from posteriors.models import DEFAULT_MODEL, MODELS
from posteriors.series import Series
from posteriors.shapes import FOX
from priors.errors import check_choice, located


def job_from_spict(given: Input, path: Path | None, options: Options) -> Job:
    with located(given.table.name):
        stated = Stated.of(given.settings)
    if options.given("index", "se", "use"):
        series, observation_sd = _as_a_table(given, options), None
    else:
        series, observation_sd = read_series(
            given, stated, has_catch_cv=options.catch_cv is not None
        )
    priors = Translation(given.table, stated, series, statements(options.priors), _shape(options))
    priors.add_all(list(given.indices), observation_sd)
    year = _year(given, series, options)
    settings.tell_of_the_rest(given)
    if options.timing is not None:
        given.table.note("your own timing takes the place of SPiCT's.", "replaced")
    chosen = replace(options, priors=priors.priors, shape=priors.shape, year=year)
    with located(given.table.name):
        job = job_from_series(series, replace(chosen, index=None, se=None, use=None))
    return _traced(replace(job, findings=(*given.table.notes, *job.findings)), path, options)


def _takes(options: Options, setting: str) -> bool:
    check_choice("model", name := options.model or DEFAULT_MODEL, MODELS)
    return setting in {one.name for one in fields(MODELS[name])}


def _shape(options: Options) -> str | float | None:
    """To choose a model with no other shape is to choose Fox."""
    return FOX if options.shape is None and not _takes(options, "shape") else options.shape


def _year(given: Input, series: Series, options: Options) -> int | None:
    if options.year is not None:
        return options.year
    if (year := settings.advice_year(given, int(series.years[-1]))) is None:
        return None
    if not _takes(options, "year"):
        given.table.warn(f"the {options.model} model cannot choose SPiCT's advice year, {year}.")
        return None
    given.table.note(f"SPiCT's management interval gives the advice year, {year}.")
    return year


def _as_a_table(given: Input, options: Options) -> Series:
    """The flags that speak of columns and tables take the list's vectors for columns."""
    tables = {
        key: read_tabular(other, name=f"the {key} table", expect=("year",))
        for key, other in options.given("index", "se").items()
    }
    series, notes = read_tables(given.table, **tables, use=options.use)
    given.table.notes[:] = notes
    return series


def _traced(job: Job, path: Path | None, options: Options) -> Job:
    named: list[Any] = [path, options.index, options.se]
    paths = tuple(Path(one) for one in named if isinstance(one, str | os.PathLike))
    stock = job.stock or (path.stem if path else None)
    return replace(job, stock=stock, inputs=paths, fingerprints=tuple(fingerprints(paths)))
