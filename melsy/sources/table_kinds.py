"""Telling what a table holds, from its columns, and handing it to its reader."""

from collections.abc import Mapping
from pathlib import Path

from melsy.options import Options
from melsy.sources import job
from melsy.sources.job import Job
from melsy.sources.pymc_job import PymcJob
from melsy.sources.readers.life_histories import (
    LifeHistories,
    is_life_histories,
    read_life_histories,
)
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import holds_draws, read_draws
from melsy.sources.readers.programs.jabba_paths import is_jabba_paths, read_jabba_paths
from melsy.sources.readers.programs.r.headings import is_summary
from melsy.sources.readers.resemblance import (
    has_years,
    names_an_estimate,
    refuse_many_stocks,
    refuse_other_tables,
    without_catch,
)
from melsy.sources.readers.series import NoCatch
from melsy.sources.readers.specifications import (
    Specifications,
    is_specifications,
)
from melsy.sources.readers.spict import layouts
from melsy.sources.spict_job import job_from_spict
from melsy.tables import Table
from posteriors.draws import Draws
from priors.errors import InputError

Read = Draws | Job | PymcJob | LifeHistories | Specifications


def from_table(
    table: Table, path: Path | None, options: Options, others: Mapping[str, Table] | None = None
) -> Read:
    """`others` stand in for the files that `--index` and `--se` name."""
    if options.use is not None:
        return _as_stated(table, path, options, others)
    if is_summary(table.columns):
        from melsy.sources.readers.programs.r import summaries  # R's readers import pandas

        return summaries.read_table(table, options)
    if not (others or options.given("index", "se")) and (spict := layouts.in_table(table)):
        return job_from_spict(spict, path, options)
    if is_life_histories(table):
        return read_life_histories(table, options.fmsy_position)
    if is_specifications(table, options):
        return Specifications(table, folder=path.parent if path else Path())
    if is_jabba_paths(table):
        return read_jabba_paths(table, options)
    refuse_other_tables(table, options)
    could_be_draws = names_an_estimate(table, options) or not has_years(table)
    if options.index is None and holds_draws(table.columns, options) and could_be_draws:
        return _draws(table, options)
    try:
        return job.job_from_table(table, path, options, others)
    except NoCatch as error:
        raise InputError(f"{error} {without_catch(table)}".strip()) from None


def _as_stated(
    table: Table, path: Path | None, options: Options, others: Mapping[str, Table] | None
) -> Job:
    """With --use, a table is a series whatever its names. Numbers under `stock` may be an index."""
    if (column := table.find("stock")) and not table.has_numbers(column):
        refuse_many_stocks(table)
    return job.job_from_table(table, path, options, others)


def _draws(table: Table, options: Options) -> Draws:
    try:
        return read_draws(Columns.of_table(table), options)
    except InputError as error:
        if names_an_estimate(table, options):
            raise
        offer = "If it is a series, name its columns in the form --use year=A,catch=B,index=C."
        raise InputError(f"{error} {offer}") from None
