"""Telling what a table holds, from its columns, and handing it to its reader."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from melsy.options import Options
from melsy.sources import job
from melsy.sources.job import Job
from melsy.sources.pymc_job import PymcJob
from melsy.sources.readers.life_histories import (
    PROJECTION_FLAGS,
    LifeHistories,
    is_life_histories,
    read_life_histories,
)
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import holds_draws, read_draws
from melsy.sources.readers.programs.r.headings import is_summary
from melsy.sources.readers.resemblance import (
    is_by_year,
    refuse_many_stocks,
    refuse_other_tables,
    without_catch,
)
from melsy.sources.readers.series import NoCatch
from melsy.sources.readers.specifications import (
    Specifications,
    is_specifications,
)
from melsy.tables import Table
from posteriors.draws import Draws
from priors.errors import InputError

Read = Draws | Job | PymcJob | LifeHistories | Specifications


def from_table(
    table: Table, path: Path | None, options: Options, others: Mapping[str, Table] | None = None
) -> Read:
    """`others` stand in for the files that `--index` and `--se` name."""
    if options.use is not None:
        refuse_many_stocks(table)
        return job.job_from_table(table, path, options, others)
    if is_summary(table.columns):
        from melsy.sources.readers.programs.r import summaries  # R's readers import pandas

        return summaries.read_table(table, options)
    if is_life_histories(table):
        found = read_life_histories(table, options.fmsy_position)
        unused = options.unused(*PROJECTION_FLAGS, because="the table has its own CVs")
        return replace(found, warnings=(*found.warnings, *unused))
    if is_specifications(table, options):
        return Specifications(table)
    refuse_other_tables(table, options)
    if (
        options.index is None
        and holds_draws(table.columns, options)
        and not is_by_year(table, options)
    ):
        return read_draws(Columns.of_table(table), options)
    try:
        return job.job_from_table(table, path, options, others)
    except NoCatch as error:
        raise InputError(f"{error} {without_catch(table)}".strip()) from None
