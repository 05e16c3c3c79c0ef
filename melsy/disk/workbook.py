"""Records as an Excel workbook, in which numbers are numbers and text is never a formula."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

_LONGEST_TEXT = 32_767  # that a cell can hold
_WIDEST = 60


class Sheet(NamedTuple):
    """`formats` are Excel's own, by heading. A column with nothing in it is left out."""

    records: Sequence[Mapping[str, Any]]
    formats: Mapping[str, str] = {}


def write_workbook(path: Path, sheets: Mapping[str, Sheet]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that a run repeats exactly
        for name, sheet in sheets.items():
            if sheet.records:
                _fill(book, book.add_worksheet(name), sheet)


def _fill(book: Any, page: Any, sheet: Sheet) -> None:
    headings = dict.fromkeys(key for record in sheet.records for key in record)
    columns = {key: [record.get(key) for record in sheet.records] for key in headings}
    columns = {key: values for key, values in columns.items() if any(x is not None for x in values)}
    bold = book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "valign": "bottom"})
    words = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
    for place, (heading, values) in enumerate(columns.items()):
        figures = book.add_format({"num_format": sheet.formats.get(heading, "General")})
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        page.set_column(place, place, min(max(longest + 2, 13), _WIDEST))
        page.write_string(0, place, heading, bold)
        for row, value in enumerate(values, start=1):
            if isinstance(value, str):
                page.write_string(row, place, value[:_LONGEST_TEXT], words)
            elif value is not None:
                page.write_number(row, place, value, figures)
    page.freeze_panes(1, 1)
