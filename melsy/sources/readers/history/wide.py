"""Stock SMART's own export of time series: a column for each series, under rows of labels.

The years run down the second column, and the series begin in the third.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from melsy.sources.readers.history.long import ReportedSeries, other_quantities, years_in
from melsy.tables import Table, is_workbook, limits, read_head, read_text
from melsy.tables.body import Body
from melsy.tables.cells import is_missing, proven_marks
from melsy.tables.header import TextRow
from melsy.tables.layout import samples_of, split_rows
from melsy.tables.names import key
from melsy.tables.text import read_bytes
from melsy.tables.workbook import read_sheet
from melsy.tables.years import parse_year
from priors.errors import InputError, located

_ROLES = {
    "stockname": "stock",
    "stock": "stock",
    "assessmentid": "number",
    "assessmentyear": "assessed",
    "parameter": "metric",
    "metric": "metric",
    "description": "description",
    "unit": "unit",
    "units": "unit",
}
# The export's two layouts, by their count of rows, for labels that are missing or worded otherwise.
_LAYOUTS = {
    5: ("stock", "assessed", "metric", "description", "unit"),
    8: ("stock", "", "number", "assessed", "", "metric", "description", "unit"),
}
_NEEDED = {"stock", "assessed", "metric"}
_FIRST_SERIES = 2
_MOST_LABELS = 20


class WideTable:
    """`table` holds the figures, with its columns named by their letters."""

    is_export = True

    def __init__(self, name: str, word: str, rows: Sequence[TextRow]) -> None:
        width = max(len(row.cells) for row in rows)
        rows = [TextRow(line, cells + [""] * (width - len(cells))) for line, cells in rows]
        self.labels = _labels(rows)
        figures = rows[len(_heading(rows)) :]
        body = Body(name, word, [f"column {_letters(i)}" for i in range(width)], figures)
        self.table = Table(body, decimals=proven_marks(c for row in figures for c in row.cells))
        self.table.note("read it as Stock SMART's export, with a column for each series.")

    def series(self) -> Iterator[ReportedSeries]:
        table = self.table
        others = other_quantities(table, self.labels["metric"].cells[_FIRST_SERIES:])
        for at, column in list(enumerate(table.columns))[_FIRST_SERIES:]:
            if self._label("metric", at) in others:
                continue
            values = table.numbers(column)
            if (rows := np.flatnonzero(~np.isnan(values))).size:
                yield ReportedSeries(
                    stock=self._needed("stock", at),
                    group="",
                    year=int(parse_year(self._needed("assessed", at)) or 0),
                    number=self._label("number", at),
                    description=self._label("description", at),
                    unit=self._label("unit", at),
                    purpose="",
                    column=column,
                    rows=rows,
                    years=years_in(table, table.columns[1], rows),
                    values=values[rows],
                )

    def _label(self, role: str, at: int) -> str:
        cell = self.labels[role].cells[at] if role in self.labels else ""
        return "" if is_missing(cell) else " ".join(cell.split())

    def _needed(self, role: str, at: int) -> str:
        label = self._label(role, at)
        if not label or (role == "assessed" and (parse_year(label) or 0) < 1000):
            what = "stock's name" if role == "stock" else "assessment's year"
            raise InputError(
                f"{self.table.name}: cell {_letters(at)}{self.labels[role].line} is "
                f"{repr(label) if label else 'empty'}, but it should hold the {what}. Correct it."
            )
        return label


def read_wide(path: Path, sheet: str | None, expect: Sequence[str]) -> WideTable | None:
    """The export as a workbook, or saved again as text. None for a file of any other layout."""
    if is_workbook(path):
        with located(path.name):
            found = read_sheet(read_bytes(path), sheet, expect)
        if not _labels(found.rows):
            return None
        wide = WideTable(f"{path.name}, sheet {found.name!r}", "row", found.rows)
        wide.table.notes.extend(note.about(path.name) for note in found.notes)
        return wide
    samples = samples_of(read_head(path))
    separator = next((mark for mark in "\t;," if _labels(samples.get(mark, []))), None)
    if separator is None or sheet is not None:
        return None
    text = read_text(path)
    with located(path.name):
        limits.check_shape(text.count("\n"), len(samples[separator][0].cells))
        return WideTable(path.name, "line", list(split_rows(text, separator)))


def _heading(rows: Sequence[TextRow]) -> list[TextRow]:
    """The rows above the first year."""
    return list(takewhile(lambda row: not parse_year("".join(row.cells[1:2])), rows[:_MOST_LABELS]))


def _labels(rows: Sequence[TextRow]) -> dict[str, TextRow]:
    """Each row of labels by its role; none, if this is not such an export."""
    heading = [row for row in _heading(rows) if any(row.cells[_FIRST_SERIES:])]
    found = {_ROLES.get(key(" ".join(row.cells[:_FIRST_SERIES])), ""): row for row in heading}
    if not found.keys() >= _NEEDED:
        found = dict(zip(_LAYOUTS.get(len(heading), ()), heading, strict=False))
        if not found or "Abundance" not in found["metric"].cells:
            return {}
    return found


def _letters(column: int) -> str:
    """A spreadsheet's name for a column, counted from 0."""
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
