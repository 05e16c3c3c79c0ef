"""Some columns of a text table too large to hold whole, read line by line."""

import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from melsy.tables import limits
from melsy.tables.body import Body, refuse_ragged_row, repeated_names
from melsy.tables.header import TextRow
from melsy.tables.layout import SPACES, layout_of, split_rows
from melsy.tables.table import Table
from melsy.tables.text import file_name, find_encoding, read_bytes
from priors.errors import InputError, located
from priors.findings import Finding

_CHUNK_ROWS = 20_000
_WIDE = 300  # columns, past which splitting a whole line costs more than searching it
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 20_000, 4


def read_lines(path: Path) -> Iterator[tuple[int, str]]:
    """Each line with its number and its line end, in whatever encoding the file was saved."""
    encoding = find_encoding(read_bytes(path, limits.HEAD_BYTES))
    with located(file_name(path)):
        limits.check_limit(path.stat().st_size, limits.MAX_STREAM_BYTES, "bytes")
    with path.open(encoding=encoding.replace("utf-8", "utf-8-sig"), errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(limits.MAX_LINE + 1), ""), 1):
            if len(line) > limits.MAX_LINE or number > limits.MAX_ROWS:
                with located(file_name(path)):
                    limits.check_limit(len(line), limits.MAX_LINE, "characters on one line")
                    limits.check_limit(number, limits.MAX_ROWS, "rows")
            yield number, line


def unended(name: str, number: int, line: str) -> Finding:
    return Finding.warning(
        "odd_input",
        f"{name}: line {number}, the last, has no line end, so its last number may be cut short "
        f"({line.strip()[-20:]!r}). Check that the file was copied whole.",
    )


class Stream:
    """`comments` gains each comment below the names, with the count of rows that came before it."""

    def __init__(self, path: Path, expect: Sequence[str] = ()) -> None:
        self.path, self.name = path, file_name(path)
        self.notes: list[Finding] = []
        self.comments: list[tuple[int, str]] = []
        head = "".join(self._sample())
        with located(self.name):
            self._layout = layout_of(head, expect)
            limits.check_limit(len(self._layout.header.cells), limits.MAX_COLUMNS, "columns")
            rows = [row for row in split_rows(head, self._layout.separator) if not row.is_comment]
        self._header = header = self._layout.header
        below = [row for row in rows if row.line > header.line]
        # R's write.table puts a name before each row, and nothing above those names.
        has_row_names = below and all(len(row.cells) == len(header.cells) + 1 for row in below)
        self._names = ([""] if has_row_names and below[0].cells[-1] else []) + header.cells
        self.columns = [name for name in self._names if name]
        if above := [row for row in rows if row.line < header.line]:
            self.notes.append(
                Finding.warning(
                    "left_out",
                    f"{self.name}: skipped what is above the names: {above[0].quoted()}.",
                )
            )

    def chunks(self, columns: Sequence[str]) -> Iterator[Table]:
        """The named columns, some thousands of rows at a time."""
        rows = self._rows([self._names.index(column) for column in columns])
        layout = self._layout
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            body = Body(self.name, "line", list(columns), chunk, self.notes)
            yield Table(body, separator=layout.separator, decimals=layout.decimals)

    def _sample(self) -> Iterator[str]:
        characters = rows = 0
        for number, line in read_lines(self.path):
            yield line
            if not line.startswith("#"):
                characters, rows = characters + len(line), rows + 1
            if (characters > _SAMPLE_CHARACTERS and rows >= _SAMPLE_ROWS) or number > 5000:
                return

    def _rows(self, positions: list[int]) -> Iterator[TextRow]:
        separator = None if self._layout.separator == SPACES else self._layout.separator
        width, count, first = len(self._names), 0, self._header.cells[0]
        for number, line in islice(read_lines(self.path), self._header.line, None):
            if line[0] == "#" and TextRow(number, [line.split(separator)[0].strip()]).is_comment:
                self.comments.append((count, line.strip()))
                continue
            picked = _pick(line, separator, width, [0, *positions]) if width > _WIDE else []
            if any(picked) and picked[0] != first:
                count += 1
                yield TextRow(number, picked[1:])
                continue
            cells = line.split(separator)
            if len(cells) != width or (first and cells[0].strip('"') == first):
                cells = self._odd_row(number, line)
            if not line.endswith("\n") and width - 1 in positions:
                self.notes.append(unended(self.name, number, line))
            picked = [cells[i].strip().strip('"') for i in positions] if cells else []
            if any(picked) or any(cell.strip() for cell in cells):
                count += 1
                yield TextRow(number, picked)

    def _odd_row(self, number: int, line: str) -> list[str]:
        """The cells of a row that needs care, or the reason that it cannot be read."""
        body = Body(self.name, "line", self._names, [])
        try:
            found = next(split_rows(line.rstrip("\n"), self._layout.separator), None)
        except (InputError, csv.Error):
            raise body.fault(
                TextRow(number, []), "a quotation mark is not closed; mend it."
            ) from None
        if found is None:
            return []
        row = TextRow(number, found.cells)
        if row.cells[0] and row.cells[0] == self._header.cells[0]:
            same = row.cells == self._header.cells
            raise repeated_names(body, row, "" if same else ", and they have changed")
        refuse_ragged_row(body, row, len(row.cells))
        return row.cells + [""] * (len(self._names) - len(row.cells))


def _pick(line: str, separator: str | None, width: int, positions: list[int]) -> list[str]:
    """Some cells of a plain line that has `width` of them; nothing for any other line."""
    if not line.isascii() or not line.endswith("\n"):
        return []
    codes = np.frombuffer(line.encode(), np.uint8)
    if separator is None:
        blank = codes <= ord(" ")
        ends = np.flatnonzero(blank[1:] > blank[:-1]) + 1
    else:
        ends = np.append(np.flatnonzero(codes == ord(separator)), len(line))
    if ends.size != width:
        return []
    return [line[ends[i - 1] + 1 if i else 0 : ends[i]].strip().strip('"') for i in positions]
