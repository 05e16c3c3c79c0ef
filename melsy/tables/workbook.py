"""The rows of Excel and OpenDocument workbooks. No formula or macro is ever run."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from melsy.tables import limits
from melsy.tables.cells import Covered, as_cell, as_percentage
from melsy.tables.header import TextRow, expected_names, find_header
from melsy.tables.percentages import column_number, percent_cells
from melsy.tables.text import FilePath, read_bytes
from priors.errors import InputError, suggestion
from priors.findings import Finding

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXTENT = re.compile(rb'<dimension ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
# The library gives an empty cell for an error, and for a formula that was never worked out.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


class Worksheet(NamedTuple):
    name: str
    rows: list[TextRow]
    notes: list[Finding]


def is_workbook(path: FilePath) -> bool:
    return read_bytes(path, 4) in (_ZIP, _OLD_EXCEL)


def read_sheet(data: bytes, sheet: str | None, expect: Sequence[str]) -> Worksheet:
    """The sheet that was named, or else the only one that could serve."""
    from python_calamine import CalamineWorkbook

    with _refusing_damage():
        notes = _inspect_archive(data) if data.startswith(_ZIP) else []
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        wanted = book.sheet_names if sheet is None else [_named(sheet, book.sheet_names)]
        sheets = {name: rows for name in wanted if (rows := _rows(book, name))}
    if not sheets:
        raise InputError(f"there is nothing in {_listed(wanted)}. Save the table again.")
    name = _choose(sheets, expect)
    with _refusing_damage():
        _mark_cells(book, name, sheets[name], percent_cells(data, name))
    if others := [other for other in sheets if other != name]:
        notes.append(
            Finding.note(
                "left_out",
                f"did not use the sheets {_listed(others)}; choose another with --sheet.",
            )
        )
    return Worksheet(name, sheets[name], notes)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust code is not an Exception
        raise InputError(
            f"this is not a workbook that can be read ({error}). It may be protected by a "
            "password, another kind of archive, or cut short. Save it again, as .xlsx or CSV."
        ) from None


def _inspect_archive(data: bytes) -> list[Finding]:
    """Check sizes before anything is unpacked whole, and look for cells with no value."""
    notes = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_limit(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
        for member in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                xml = archive.read(member)
                _check_extent(xml)
                if found := _NO_VALUE.search(xml):
                    notes.append(
                        Finding.warning(
                            "odd_input",
                            f"cell {found[1].decode()} of one of the sheets holds an error or a "
                            "formula with no saved result. Such cells are read as empty.",
                        )
                    )
    return notes


def _check_extent(xml: bytes) -> None:
    """One stray cell in a far corner would have the whole rectangle held in memory."""
    if extent := _EXTENT.search(xml):
        left, top, right, bottom = extent.groups()
        columns = column_number(right.decode()) - column_number(left.decode()) + 1
        limits.check_shape(int(bottom) - int(top) + 1, columns)


def _named(sheet: str, names: list[str]) -> str:
    for name in sorted(names, key=lambda name: name != sheet):
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(f"there is no sheet named {sheet!r}. {suggestion(sheet, names)}")


def _rows(book: "CalamineWorkbook", name: str) -> list[TextRow]:
    sheet = book.get_sheet_by_name(name)
    limits.check_shape(sheet.height, sheet.width)
    first = sheet.start[0] + 1 if sheet.start else 1
    rows = (TextRow(i, [as_cell(v) for v in row]) for i, row in enumerate(sheet.to_python(), first))
    return [row for row in rows if any(row.cells)]


def _mark_cells(
    book: "CalamineWorkbook", name: str, rows: list[TextRow], percentages: set[tuple[int, int]]
) -> None:
    """Keep what a value alone does not say: that it is a percentage, or spans several rows."""
    sheet = book.get_sheet_by_name(name)
    margin = sheet.start[1] if sheet.start else 0
    cells, width = {row.line - 1: row.cells for row in rows}, len(rows[0].cells)
    for row, column in percentages:
        if row in cells and 0 <= column - margin < width:
            cells[row][column - margin] = as_percentage(cells[row][column - margin])
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top in cells and 0 <= left - margin < width and cells[top][left - margin]:
            for row in filter(cells.__contains__, range(top + 1, bottom + 1)):
                cells[row][left - margin] = Covered()


def _choose(sheets: dict[str, list[TextRow]], expect: Sequence[str]) -> str:
    """Any sheet with two of the expected names could serve, however many another has."""
    merits = {name: _merit(rows, expect) for name, rows in sheets.items()}
    able = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(able) > 1:
        raise InputError(f"the sheets {_listed(able)} could each serve. Choose one with --sheet.")
    return able[0]


def _merit(rows: list[TextRow], expect: Sequence[str]) -> tuple[int, bool]:
    try:
        header = find_header(rows[: limits.HEAD_ROWS], expect)
    except InputError:
        return 0, False
    tabular = len(header.filled) > 1 and header.line < rows[-1].line
    return min(expected_names(header, expect), 2), tabular


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
