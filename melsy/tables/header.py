"""Find the row of column names, under whatever title or notes come first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

from melsy.tables.cells import is_missing, is_number, is_words
from melsy.tables.dated_header import joined_names
from melsy.tables.names import matches, tonnes_in
from priors.errors import InputError

_MOST_TITLE_ROWS = 20


class TextRow(NamedTuple):
    """The cells on one line of a file or one row of a sheet. At least one is filled."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        # A spreadsheet's errors, such as #N/A and #REF!, are values.
        return first.startswith("#") and not is_missing(first) and not _is_sheet_error(first)

    @property
    def is_units(self) -> bool:
        """Whether this is a row such as `(t), (kg/h)`, under the names."""
        known = [c for c in self.filled if c[0] + c[-1] in ("()", "[]") or tonnes_in(c)]
        return bool(known) and not any(map(is_number, self.cells))

    def quoted(self) -> str:
        text = " ".join(self.filled)
        return repr(text if len(text) <= 60 else f"{text[:57]}...")


@dataclass(frozen=True)
class Pattern:
    """What a typical row of data looks like: its width, and which cells hold numbers."""

    width: int
    numeric: tuple[int, ...]

    @classmethod
    def of(cls, rows: Sequence[TextRow]) -> Self:
        rows = [row for row in rows if not row.is_comment] or rows
        data = [row.cells for row in rows if any(map(is_number, row.cells))]
        # Ties go to the later rows, since titles come first.
        widths = Counter(len(cells) for cells in reversed(data or [row.cells for row in rows]))
        width = widths.most_common(1)[0][0]
        columns = zip(*(cells for cells in data if len(cells) == width), strict=True)
        return cls(width, tuple(i for i, column in enumerate(columns) if _is_numeric(column)))

    def words_for_numbers(self, row: TextRow) -> int:
        """How many of this row's cells hold words where the data hold numbers."""
        return sum(is_words(row.cells[i]) for i in self.numeric if i < len(row.cells))

    def is_data(self, row: TextRow) -> bool:
        return (
            not row.is_comment
            and len(row.filled) >= min(2, len(self.numeric))
            and any(map(is_number, row.cells))
            and not self.words_for_numbers(row)
        )


def find_header(rows: Sequence[TextRow], expect: Sequence[str] = ()) -> TextRow:
    """The row above the data that best names its columns."""
    if dated := dated_header(rows):
        return dated
    pattern = Pattern.of(rows)
    above = _above_data(rows, pattern, expect)
    plain = [row for row in above if not row.is_comment]
    commented = [_uncommented(row) for row in above if row.is_comment]  # as NumPy writes names
    for group in (plain, commented):
        if able := [row for row in group if _could_name(row, pattern, expect)]:
            best = max(reversed(able), key=lambda row: _merit(row, pattern, expect))
            return next(row for row in able if row.cells == best.cells)
    first = rows[min(len(above), len(rows) - 1)]
    raise InputError(
        f"there are no column names above the values on line {first.line} ({first.quoted()}). "
        "Add a first row that names each column."
    )


def dated_header(rows: Sequence[TextRow]) -> TextRow | None:
    """Names on two rows, one of them years, as one row on the second's line."""
    for upper, lower in pairwise(rows[:_MOST_TITLE_ROWS]):
        if not upper.is_comment and (names := joined_names(upper.cells, lower.cells)):
            return TextRow(lower.line, names)
    return None


def expected_names(row: TextRow, expect: Sequence[str]) -> int:
    return sum(any(matches(cell, name) for name in expect) for cell in row.filled if is_words(cell))


def _above_data(
    rows: Sequence[TextRow], pattern: Pattern, expect: Sequence[str]
) -> Sequence[TextRow]:
    if not pattern.numeric:
        full = [row for row in rows if len(row.filled) == pattern.width and not row.is_comment]
        return full[:1] or rows[:1]
    for count, row in enumerate(rows):
        if pattern.is_data(row):
            # Names may be numbers themselves, as in `age, 1, 2, 3`.
            named = expected_names(row, expect) and not any(
                _could_name(earlier, pattern, expect) and _fits(earlier, pattern)
                for earlier in rows[:count]
            )
            return rows[: count + bool(named)]
    return rows


def _could_name(row: TextRow, pattern: Pattern, expect: Sequence[str]) -> bool:
    if not pattern.numeric:
        return bool(row.filled)
    named = pattern.words_for_numbers(row)
    if len(row.filled) < min(2, len(pattern.numeric)):
        return False
    return (
        2 * named > len(pattern.numeric)
        or (named > 0 and _fits(row, pattern))
        or expected_names(row, expect) > 0
    )


def _fits(row: TextRow, pattern: Pattern) -> bool:
    """Whether the row is as wide as the data, or one short, as R writes it above row names."""
    return len(row.cells) >= pattern.width - 1 and len(row.filled) <= pattern.width


def _merit(row: TextRow, pattern: Pattern, expect: Sequence[str]) -> tuple[int, ...]:
    # A row that starts like the data is data with a slip in it, not a row of names.
    worded = not any(is_number(row.cells[i]) for i in pattern.numeric[:1] if i < len(row.cells))
    return (
        worded,
        _fits(row, pattern),
        expected_names(row, expect),
        not row.is_units,
        pattern.words_for_numbers(row),
    )


def _uncommented(row: TextRow) -> TextRow:
    first = row.cells[0].lstrip("# ")
    return TextRow(row.line, [first, *row.cells[1:]] if first else row.cells[1:])


def _is_numeric(column: Sequence[str]) -> bool:
    numbers = sum(map(is_number, column))
    return numbers > 0 and numbers >= sum(map(is_words, column))


def _is_sheet_error(cell: str) -> bool:
    return cell in ("#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!") or (
        len(cell) > 3 and not cell.strip("#")  # a column too narrow to show its number
    )
