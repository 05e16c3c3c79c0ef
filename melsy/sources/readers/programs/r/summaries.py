"""Tables of estimates, a row each: summary() of an sdreport, and SPiCT's reference points."""

import math
import re
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import pandas as pd

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.estimates import by_name
from melsy.sources.readers.programs.r import sdreport, spict
from melsy.sources.readers.programs.r.headings import ERRORS, INTERVALS, heading, is_summary
from melsy.sources.readers.programs.r.objects import SavedObject, labels
from melsy.sources.readers.programs.r.rows import NamedEstimate
from melsy.tables import Table
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.origin import Origin
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_WIDTH_OF_95 = 2 * NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class _Line(NamedEstimate):
    """A table's row, whose `cells` name its columns. Rows that are not wanted may hold -Inf."""

    table: Table

    @property
    def value(self) -> float:
        return self._read(self.cells[0])

    @property
    def sd(self) -> float:
        return self._read(self.cells[1])

    def _read(self, column: str) -> float:
        if not math.isfinite(found := self.table.number(column, self.line)):
            mend = f"but {self.name} needs it. Check that the fit converged."
            raise self.table.fault(column, self.line, mend)
        return found


def is_saved_summary(value: Any) -> bool:
    is_frame = isinstance(value, pd.DataFrame)
    columns = [str(column) for column in value.columns] if is_frame else labels(value, 1)
    return getattr(value, "ndim", 0) == 2 and is_summary(columns)


def read_saved(saved: SavedObject, options: Options) -> Draws:
    value = saved.content
    frame = value if isinstance(value, pd.DataFrame) else value.to_pandas()
    return read_frame(frame, saved.place, options)


def read_frame(frame: pd.DataFrame, name: str, options: Options) -> Draws:
    if not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.rename_axis("row name")
    return read_table(Table.from_frame(frame, name), options)


def read_table(table: Table, options: Options) -> Draws:
    columns = {heading(column): column for column in table.columns}
    with located(table.name):
        listed = _row_names(table)
        if options.column is not None and heading(options.column) in columns:
            raise InputError(
                f"--column is {options.column!r}, but the rows are estimates of different things "
                f"({names.listed(list(dict.fromkeys(listed)))}), not draws. Name a row, or leave "
                "--column out."
            )
        if "stderror" in columns:
            value, sd = (columns[key] for key in ERRORS)
            rows = by_name(_Line(name, i, (value, sd), table) for i, name in enumerate(listed))
            draws = sdreport.from_rows(rows, table.name, options)
        else:
            draws = _from_interval(table, listed, [columns[key] for key in INTERVALS], options)
    return draws.with_warnings(*table.notes)


def _row_names(table: Table) -> list[str]:
    known = {*ERRORS, *INTERVALS}
    worded = [c for c in table.columns if heading(c) not in known and not table.has_numbers(c)]
    if not (worded := [column for column in worded if any(table.texts(column))]):
        raise InputError(
            "this is a table of estimates, not of draws, and its rows have no names. Save it with "
            "them, as write.csv(summary(report), 'fit.csv') does."
        )
    with_msy = [column for column in worded if "msy" in "".join(table.texts(column)).lower()]
    return table.texts((with_msy or worded)[0])


def _from_interval(table: Table, listed: list[str], columns: list[str], options: Options) -> Draws:
    """SPiCT's intervals are even in logs, so their width gives the standard error back."""
    row = _row_of_fmsy(listed, options.column)
    centre, low, high = (table.number(column, row) for column in columns)
    if not (0 < low < centre < high and abs(math.log(low / centre * high / centre)) < 0.02):
        raise InputError(
            f"{listed[row]} is {centre:g}, from {low:g} to {high:g}, which is not an interval that "
            "is even in logs, as SPiCT's are. Give the whole fit: saveRDS(fit, 'fit.rds')."
        )
    with located(listed[row]):
        draws = from_estimate(Lognormal(math.log(centre), math.log(high / low) / _WIDTH_OF_95))
    origin: Origin = {
        "description": f"SPiCT's reference points in {table.name}",
        "taken": {"fmsy": f"row {listed[row]}"},
    }
    return draws.replace(rate="continuous", origin=origin).with_warnings(
        Finding.warning(
            "guess",
            f"The error of {listed[row]} comes from its interval, taken to be SPiCT's usual 95%. "
            "The whole fit has the error itself, with biomass and status: saveRDS(fit, 'fit.rds').",
        ),
        *([spict.no_shape()] if options.shape is None else []),
        *options.unused("burn_in", because="the file holds no draws"),
    )


def _row_of_fmsy(listed: list[str], column: str | None) -> int:
    rates = [i for i, name in enumerate(listed) if re.fullmatch("Fmsy[sd]?", name)]
    found = [i for i in rates if column is None or listed[i].lower() == column.lower()]
    if not found:
        raise InputError(
            f"this is a table of estimates ({names.listed(listed)}), not of draws, and "
            f"{'none' if column is None else f'{column!r} is no row that'} is SPiCT's F_MSY. "
            "Give the whole fit: saveRDS(fit, 'fit.rds')."
        )
    if len(found) > 1:
        raise names.ambiguous([listed[i] for i in found])
    return found[0]
