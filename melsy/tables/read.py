"""From a path to a table, whatever kind of file holds it."""

from collections.abc import Sequence

from melsy.tables import across, limits
from melsy.tables.body import Body, tidy
from melsy.tables.cells import proven_marks
from melsy.tables.header import TextRow, find_header
from melsy.tables.layout import find_layout, split_rows
from melsy.tables.table import Table
from melsy.tables.text import (
    CODE_PAGE,
    FilePath,
    check_is_text,
    decode,
    file_name,
    find_encoding,
    read_bytes,
)
from melsy.tables.workbook import is_workbook, read_sheet
from priors.errors import InputError, located


def read_table(path: FilePath, *, sheet: str | None = None, expect: Sequence[str] = ()) -> Table:
    """Read a text table or one sheet of a workbook; the file's content tells which it is.

    `expect` lists column names that help to find the header under a title, and to pick the one
    sheet that could serve. None of them has to be there. Where `year` is one of them, a table
    with its years across the page is turned, so that each year has a row.
    """
    if is_workbook(path):
        return _read_workbook(path, sheet, expect)
    if sheet is not None:
        raise InputError(
            f"{file_name(path)}: this is not a workbook, so it has no sheet {sheet!r}. "
            "Leave out --sheet."
        )
    return _read_delimited(path, expect)


def _read_workbook(path: FilePath, sheet: str | None, expect: Sequence[str]) -> Table:
    data = read_bytes(path)
    with located(file_name(path)):
        found = read_sheet(data, sheet, expect)
    name = f"{file_name(path)}, sheet {found.name!r}"
    if "year" in expect and across.has_years_across(found.rows):
        body = across.turn(name, "row", found.rows)
    else:
        with located(name):
            header = find_header(found.rows[: limits.HEAD_ROWS], expect)
        body = tidy(name, "row", header, found.rows)
    body.notes += [note.about(file_name(path)) for note in found.notes]
    return Table(body, decimals=_marks(body))


def _read_delimited(path: FilePath, expect: Sequence[str]) -> Table:
    name, data = file_name(path), read_bytes(path)
    encoding = find_encoding(data)  # the first accented letter may come after the head
    text = decode(data, encoding)
    if "year" in expect and (separator := across.find_separator(text)):
        body = across.turn(name, "line", _rows(name, text, separator, width=1))
        table = Table(body, separator=separator, decimals=_marks(body))
    else:
        layout = find_layout(path, expect)
        rows = _rows(name, text, layout.separator, len(layout.header.cells))
        body = tidy(name, "line", layout.header, rows)
        table = Table(body, separator=layout.separator, decimals=layout.decimals)
    if encoding == CODE_PAGE:
        body.note("read it as Windows Western text. If names look wrong, save it as UTF-8.")
    return table


def _rows(name: str, text: str, separator: str, width: int) -> list[TextRow]:
    with located(name):
        check_is_text(text)
        limits.check_shape(text.count("\n"), width)
        return list(split_rows(text, separator))


def _marks(body: Body) -> frozenset[str]:
    return proven_marks(cell for row in body.rows for cell in row.cells)
