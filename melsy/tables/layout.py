"""How a text table is laid out, told from the head of the file alone."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from melsy.tables import limits
from melsy.tables.cells import is_number, is_words, proven_marks
from melsy.tables.header import TextRow, find_header
from melsy.tables.text import FilePath, check_is_text, decode, file_name, find_encoding, read_bytes
from priors.errors import InputError, located

SPACES = " "  # any run of spaces and tabs
_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # on a tie, the one least likely to be there by chance
# Between spaces, a cell is a quotation, or a word with any unit after it: Catch (t).
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+(?: [(\[][^()\[\]]{0,40}[)\]])?)')


@dataclass(frozen=True)
class Layout:
    """All that is needed to go through a table's rows.

    `decimals` holds the decimal marks that the head shows beyond doubt: usually one, but none
    where all its numbers are whole or look like `1,234`.
    """

    separator: str
    decimals: frozenset[str]
    header: TextRow


def find_layout(path: FilePath, expect: Sequence[str] = ()) -> Layout:
    """Find the separator, decimal mark and column names from the first megabyte."""
    data = read_bytes(path, limits.HEAD_BYTES)
    head = decode(data, find_encoding(data))
    if len(data) == limits.HEAD_BYTES:
        head = head.rpartition("\n")[0] or head
    with located(file_name(path)):
        return layout_of(head, expect)


def layout_of(head: str, expect: Sequence[str]) -> Layout:
    check_is_text(head)
    samples = samples_of(head)
    separator = SPACES
    if len(samples) > 1:
        separator = max(samples, key=lambda s: _merit(samples[s], s, expect))
    rows = samples[separator]
    if not rows:
        raise InputError("there is no table in the file. Save it again as CSV.")
    header = find_header(rows, expect)
    body = (row for row in rows if row.line > header.line and not row.is_comment)
    return Layout(separator, proven_marks(c for row in body for c in row.cells), header)


def samples_of(head: str) -> dict[str, list[TextRow]]:
    """The first rows, as each separator that occurs in them would cut them."""
    return {s: _sample(head, s) for s in _SEPARATORS if s in head or s == SPACES}


def split_rows(text: str, separator: str) -> Iterator[TextRow]:
    """Each row that has anything in it, with the line on which it starts."""
    rows = _spaced(text) if separator == SPACES else _delimited(text, separator)
    return (row for row in rows if any(row.cells))


def _spaced(text: str) -> Iterator[TextRow]:
    for number, line in enumerate(text.split("\n"), start=1):
        found = _SPACED_CELL.findall(line)
        yield TextRow(
            number, [(bare or quoted.replace('""', '"')).strip() for quoted, bare in found]
        )


def _delimited(text: str, separator: str) -> Iterator[TextRow]:
    # A stray quotation mark in a comment must not swallow the lines after it.
    lines = (line.replace('"', "") if line[0] == "#" else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start and _swallows_rows(cells, separator):
                raise csv.Error
            yield TextRow(start, [cell.strip() for cell in cells])
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {start} has a quotation mark that is not closed, or a cell that is far too "
            "long. Close or remove the mark."
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data, not a wrapped note."""
    lines = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) > 1 and any(is_number(p.strip()) for p in parts) for parts in lines)


def _sample(head: str, separator: str) -> list[TextRow]:
    rows: list[TextRow] = []
    with suppress(InputError):  # the fault is reported when the whole file is read
        rows.extend(islice(split_rows(head, separator), limits.HEAD_ROWS))
    return rows


def _merit(rows: list[TextRow], separator: str, expect: Sequence[str]) -> tuple[float, int]:
    """How well a separator cuts the rows into numbers that line up under names."""
    if not rows:
        return -1.0, 0
    try:
        header = find_header(rows, expect)
    except InputError:
        # With no names anywhere, the best separator gives the message that says so.
        return 0.1 * _mean([_numeric_share(row) for row in rows]), 0
    body = [row for row in rows if row.line > header.line and not row.is_comment]
    merit = _mean([_numeric_share(row) * _fit(row, header, separator) for row in body])
    if len(header.cells) == 1 and separator != SPACES:
        return 0.0, 0
    # Spaces also fall inside names and numbers, so they must win clearly.
    return (0.7 * merit, 0) if separator == SPACES else (merit, len(header.cells))


def _fit(row: TextRow, header: TextRow, separator: str) -> float:
    """One cell too many may be R's row name. Between tabs that beats a space inside a name."""
    return {0: 1.0, 1: 0.75 if separator == "\t" else 0.6}.get(
        len(row.cells) - len(header.cells), 0.3
    )


def _numeric_share(row: TextRow) -> float:
    if not any(map(is_number, row.cells)):
        return 0.0
    return _mean([not is_words(cell) for cell in row.cells])


def _mean(values: Sequence[float]) -> float:
    return sum(values) / max(len(values), 1)
