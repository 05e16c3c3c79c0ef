"""From a path to a table, whatever kind of file holds it."""

from collections.abc import Sequence

from melsy.tables import limits
from melsy.tables.body import tidy
from melsy.tables.cells import proven_marks
from melsy.tables.header import find_header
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
    sheet that could serve. None of them has to be there.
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
    with located(name):
        header = find_header(found.rows[: limits.HEAD_ROWS], expect)
    body = tidy(name, "row", header, found.rows)
    body.notes += [f"{file_name(path)}: {note}" for note in found.notes]
    return Table(body, decimals=proven_marks(cell for row in body.rows for cell in row.cells))


def _read_delimited(path: FilePath, expect: Sequence[str]) -> Table:
    name, data = file_name(path), read_bytes(path)
    layout = find_layout(path, expect)
    encoding = find_encoding(data)  # the first accented letter may come after the head
    text = decode(data, encoding)
    with located(name):
        check_is_text(text)
        limits.check_shape(text.count("\n"), len(layout.header.cells))
        rows = list(split_rows(text, layout.separator))
    body = tidy(name, "line", layout.header, rows)
    if encoding == CODE_PAGE:
        body.note("read it as Windows Western text. If names look wrong, save it as UTF-8.")
    return Table(body, separator=layout.separator, decimals=layout.decimals)
