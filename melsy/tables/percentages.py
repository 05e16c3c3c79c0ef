"""Which cells of a workbook are shown as percentages. The library gives only their values."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

CellIndex = tuple[int, int]  # a row and a column, each from 0

_BUILT_IN = {"9", "10"}  # 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # a % sign in these is only shown, and scales nothing


def percent_cells(data: bytes, sheet: str) -> set[CellIndex]:
    """For .xlsx and .ods. Of other kinds nothing is known."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if {"xl/styles.xml", "xl/workbook.xml"} <= set(archive.namelist()):
            return set(_in_excel(archive, sheet))
        if "content.xml" in archive.namelist():
            return set(_in_open_document(archive.read("content.xml"), sheet))
    return set()


def column_number(letters: str) -> int:
    """1 for A, and 27 for AA."""
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))


def _in_excel(archive: zipfile.ZipFile, sheet: str) -> Iterator[CellIndex]:
    if not (styles := _percent_styles(ElementTree.fromstring(archive.read("xl/styles.xml")))):
        return
    cells = ElementTree.fromstring(archive.read(_member(archive, sheet))).iterfind(".//{*}c")
    for cell in (cell for cell in cells if cell.get("s", "0") in styles):
        if place := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "")):
            yield int(place[2]) - 1, column_number(place[1]) - 1


def _percent_styles(styles: ElementTree.Element) -> set[str]:
    formats = _BUILT_IN | {
        one.get("numFmtId")
        for one in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in _LITERAL.sub("", one.get("formatCode", ""))
    }
    each = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(i) for i, style in each if style.get("numFmtId") in formats}


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    """The file in the archive that holds this sheet."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    link = next(_got(x, "id") for x in book.iterfind(".//{*}sheet") if x.get("name") == sheet)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(x.get("Target", "") for x in links if x.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _in_open_document(xml: bytes, sheet: str) -> Iterator[CellIndex]:
    if b'"percentage"' not in xml:
        return
    tables = ElementTree.fromstring(xml).iterfind(".//{*}table")
    table, top = next(x for x in tables if _got(x, "name") == sheet), 0
    for row in table.iterfind(".//{*}table-row"):
        height, left = int(_got(row, "number-rows-repeated") or 1), 0
        for cell in row:
            width = int(_got(cell, "number-columns-repeated") or 1)
            if _got(cell, "value-type") == "percentage":
                yield from ((top + i, left + j) for i in range(height) for j in range(width))
            left += width
        top += height


def _got(element: ElementTree.Element, name: str) -> str | None:
    """An attribute, in whatever namespace."""
    return next((x for key, x in element.attrib.items() if key.endswith(f"}}{name}")), None)
