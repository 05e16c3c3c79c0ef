"""From a file of past assessments to each stock's record, with all that was left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from melsy.disk.provenance import fingerprints
from melsy.sources.readers.history import labels
from melsy.sources.readers.history.long import COLUMNS, LongTable, ReportedSeries
from melsy.sources.readers.history.wide import WideTable, read_wide
from melsy.sources.signatures import is_r_data
from melsy.tables import Table, read_table
from melsy.tables.given import read_tabular
from melsy.tables.text import read_bytes
from posteriors.assessments.records import Assessment, Remark
from posteriors.assessments.revisions import FAULTY, Record, record_of
from priors.errors import InputError, some_of
from priors.findings import Finding

NOT_ADVICE = "not for advice"
_UNNAMED = "the stock"


@dataclass(frozen=True)
class Past:
    """A file's stocks, in its order. `groups` has those for which it names one."""

    records: tuple[Record, ...]
    groups: Mapping[str, str]
    source: Mapping[str, Any]
    notes: tuple[Finding, ...]


def read_past(given: Any, *, sheet: str | None = None) -> Past:
    """From a `Path`, a DataFrame or a dict of columns."""
    layout, source = _open(given, sheet)
    reported = list(layout.series())
    if not reported:
        raise InputError(f"{layout.table.name}: it has no figure of biomass or OFL. Add them.")
    usable: dict[str, list[Assessment]] = {one.stock: [] for one in reported}
    unusable: dict[str, list[Remark]] = {stock: [] for stock in usable}
    reported.sort(key=lambda one: (one.year, len(one.number), one.number))
    _refuse_faults(reported, layout)
    for one in reported:
        if why := _why_not(one, layout.table):
            unusable[one.stock].append(Remark(one.stock, one.year, *why))
        else:
            usable[one.stock].append(_assessment(one, layout.table))
    records = tuple(record_of(stock, own) for stock, own in usable.items())
    for record in records:
        record.left_out += unusable[record.stock]
        record.left_out.sort(key=lambda remark: remark.assessment_year)
    _note_zeros(reported, layout.table)
    groups = {one.stock: labels.group_of(one.group) for one in reported if one.group}
    return Past(records, groups, source, tuple(layout.table.notes))


def _open(given: Any, sheet: str | None) -> tuple[LongTable | WideTable, dict[str, Any]]:
    if not isinstance(given, Path):
        return LongTable(read_tabular(given), _UNNAMED), {"description": "the table given"}
    path = given
    layout: LongTable | WideTable
    if is_r_data(read_bytes(path, 8)):
        layout = LongTable(_from_r(path), path.stem)
    elif wide := read_wide(path, sheet, COLUMNS):
        layout = wide
    else:
        layout = LongTable(read_table(path, sheet=sheet, expect=COLUMNS), path.stem)
    return layout, {"description": layout.table.name, "inputs": fingerprints([path])}


def _from_r(path: Path) -> Table:
    from melsy.sources.readers.programs.r_data import read_r_file  # pandas is slow to import

    tables = read_r_file(path).long_tables
    if len(tables) != 1:
        raise InputError(
            f"{path.name}: it holds {some_of(list(tables)) or 'no table'}, and one table is "
            "needed. Save just the data frame of past assessments, with saveRDS() or write.csv()."
        )
    return Table.from_frame(next(iter(tables.values())), path.name)


def _refuse_faults(reported: list[ReportedSeries], layout: LongTable | WideTable) -> None:
    """An export may have slips, which are left out. If most series have one, it was misread."""
    faults = [fault for one in reported if (fault := _fault(one, layout.table))]
    if faults and (not layout.is_export or 2 * len(faults) > len(reported)):
        raise faults[0]


def _why_not(one: ReportedSeries, table: Table) -> tuple[str, str] | None:
    """The reason to leave a series out, whatever the stock's others are."""
    if one.purpose.casefold() not in ("", "advice", "historical"):
        return NOT_ADVICE, f"its purpose is {one.purpose!r}"
    if reason := labels.unfit(one.description, one.unit):
        return reason, repr(one.description) + (f" in {one.unit!r}" if one.unit else "")
    if fault := _fault(one, table):
        return FAULTY, str(fault).removeprefix(f"{table.name}, ")
    return None if one.values.any() else (FAULTY, "every figure is 0")


def _fault(one: ReportedSeries, table: Table) -> InputError | None:
    if (bad := one.rows[(one.values < 0) | np.isinf(one.values)]).size:
        mend = "but it must be a finite number above 0. Correct it, or leave the cell empty."
        return table.fault(one.column, bad[0], mend)
    order = np.argsort(one.years, kind="stable")
    clashes = np.flatnonzero((np.diff(one.years[order]) == 0) & (np.diff(one.values[order]) != 0))
    if not clashes.size:
        return None
    first, second = order[clashes[0]], order[clashes[0] + 1]
    return table.fault(
        one.column,
        one.rows[second],
        f"but the assessment of {one.year} already has {one.values[first]:.12g} for "
        f"{one.years[first]}. Keep one; or, for several stocks, add a column named stock.",
    )


def _assessment(one: ReportedSeries, table: Table) -> Assessment:
    positive = one.values > 0
    years, first = np.unique(one.years[positive], return_index=True)
    if years.size < positive.sum():
        table.note("counted rows that are exactly repeated only once.")
    measure, unit = labels.measure_of(one.description), labels.unit_of(one.unit)
    values = one.values[positive][first]
    return Assessment(one.stock, one.year, years, values, one.description, measure, unit)


def _note_zeros(reported: list[ReportedSeries], table: Table) -> None:
    if zeros := [row for one in reported for row in one.rows[one.values == 0]]:
        place = table.where(min(zeros)).removeprefix(f"{table.name}, ")
        table.note(f"took figures of 0 for missing: {len(zeros):,} in all, the first on {place}.")
