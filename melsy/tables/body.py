"""Sort a file's rows into data and remarks, and refuse rows that do not fit their names."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from melsy.tables import limits
from melsy.tables.cells import is_number, is_words
from melsy.tables.header import Pattern, TextRow, dated_header
from melsy.tables.names import key
from melsy.tables.years import is_year_name
from priors.errors import InputError
from priors.findings import Code, Finding, texts

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|mean|average|median|all years)\b", re.IGNORECASE)
_LIMIT = re.compile(r"abc|acceptablebio")
_YEAR = re.compile(r"(1[89]|20)\d\d")
_MOST_APART = 12
_DASHES = re.compile(r"[(\[:]?[-–—=]+[)\]:]?")
_FOOTNOTE = re.compile(r"\*|(sources?|notes?)\s*:", re.IGNORECASE)
_ROW_NAME_HEADERS = ("", "X", "...1", "Unnamed: 0")  # as R and pandas write and re-read them
_OF_ESTIMATES = re.compile(r"estimate (std|cilow)", re.IGNORECASE)  # how such column names start
ROW_NAMES_LEFT_OUT = Finding.note("left_out", "left out column 1, which holds row names.")


class CellOrigin(NamedTuple):
    """Where a cell stands in the user's file, such as `line 4`, and its name there."""

    place: str
    header: str


@dataclass
class Body:
    """A table taking shape. `word` is what its rows are called: a file's line, a sheet's row.

    In a table that was rearranged, a row's `line` is a key to `origins`, which has each column.
    """

    name: str
    word: str
    columns: list[str]
    rows: list[TextRow]
    notes: list[Finding] = field(default_factory=list)
    origins: Mapping[int, Mapping[str, CellOrigin]] = field(default_factory=dict)
    row_names: Sequence[str] = ()  # kept to tell what the rows are, though they are no column

    def note(self, sentence: str, code: Code = "as_read") -> None:
        self._add(Finding.note(code, sentence))

    def warn(self, sentence: str, code: Code = "guess") -> None:
        self._add(Finding.warning(code, sentence))

    def _add(self, finding: Finding) -> None:
        if (named := finding.about(self.name)).text not in texts(self.notes):
            self.notes.append(named)

    def skip(self, rows: list[TextRow], what: str) -> None:
        if rows:
            more = f", and {len(rows) - 1} more" if len(rows) > 1 else ""
            self.note(
                f"skipped {what}: {self.word} {rows[0].line} ({rows[0].quoted()}){more}.",
                "left_out",
            )

    def fault(self, row: TextRow, message: str) -> InputError:
        return InputError(f"{self.name}, {self.word} {row.line}: {message}")


def tidy(name: str, word: str, header: TextRow, rows: list[TextRow]) -> Body:
    """The rows of data under `header`, each with one cell for each named column."""
    below = [row for row in rows if row.line > header.line]
    names = [" ".join(cell.split()) for cell in header.cells]
    body = Body(name, word, names, [row for row in below if not row.is_comment])
    above = [row for row in rows if row.line < header.line]
    if dated_header(rows) == header:
        body.note(f"took {word}s {above.pop().line} and {header.line} together as the names.")
    body.skip(above, "what is above the column names")
    body.skip([row for row in below if row.is_comment], "comments")
    _take_units(body)
    if not body.rows:
        raise body.fault(header, f"there are no rows of data under {header.quoted()}. Add them.")
    pattern = Pattern.of(body.rows[: limits.HEAD_ROWS])
    _drop_footnotes(body, pattern)
    if _is_council(body, pattern):
        _widen_headings(body)
    else:
        _drop_named_summaries(body, pattern)
    _refuse_other_headers_and_totals(body, header, pattern)
    _allow_for_row_names(body)
    _refuse_ragged_rows(body)
    if not body.columns[0] and _OF_ESTIMATES.match(" ".join(body.columns[1:3])):
        body.columns[0] = "row name"  # nothing else says what each estimate is of
    _drop_unnamed_columns(body)
    return body


def _take_units(body: Body) -> None:
    """Join a row of units to the names above it. A row of dashes is a rule, or says "none"."""
    if body.rows and all(_DASHES.fullmatch(cell) for cell in body.rows[0].filled):
        body.skip([body.rows.pop(0)], "a row of dashes")
    if body.rows and (row := body.rows[0]).is_units and len(row.cells) == len(body.columns):
        units = [cell.strip("()[]-") for cell in row.cells]
        body.columns = [f"{n} ({u})" if u else n for n, u in zip(body.columns, units, strict=True)]
        body.note(f"took {body.word} {row.line} ({row.quoted()}) for the columns' units.")
        del body.rows[0]


def _drop_footnotes(body: Body, pattern: Pattern) -> None:
    end = len(body.rows)
    while end > 1 and _is_footnote(body.rows[end - 1], body, pattern):
        end -= 1
    body.skip(body.rows[end:], "what is below the table")
    del body.rows[end:]


def count_apart(rows: Sequence[TextRow]) -> int:
    """How many last rows a blank one sets apart from a far longer, unbroken table."""
    first = next((i for i in range(1, len(rows)) if rows[i].line > rows[i - 1].line + 1), 0)
    count = len(rows) - first
    return count if count <= min(_MOST_APART, first / 3) else 0


def _drop_named_summaries(body: Body, pattern: Pattern) -> None:
    """Rows under a blank one, each of which has a word such as Mean where the data have numbers."""
    below = body.rows[len(body.rows) - count_apart(body.rows) :]
    is_named = all(0 in pattern.numeric and not is_number(row.cells[0]) for row in below)
    if is_named and any(_TOTAL.match(row.cells[0]) for row in below):
        body.skip(below, "the summaries under a blank row")
        del body.rows[-len(below) :]


def _is_footnote(row: TextRow, body: Body, pattern: Pattern) -> bool:
    first = row.filled[0]
    if _FOOTNOTE.match(first) and not is_number(first.lstrip("* ")):
        return True
    if pattern.width == 1 or not first[0].isalpha() or not is_words(first):
        return False
    if 0 in pattern.numeric:
        return not any(map(is_number, row.cells)) and row.cells != body.columns
    # Where rows start with words, a lone word may be a row that was cut short.
    return len(row.filled) == 1 and first.count(" ") > 2


def _is_council(body: Body, pattern: Pattern) -> bool:
    """Draws may have an ABC too, but not beside a column of names."""
    has_names = len(pattern.numeric) < pattern.width
    return has_names and any(_LIMIT.search(key(column)) for column in body.columns)


def _widen_headings(body: Body) -> None:
    """A council's table has headings, which may be typed with no separators after them.

    The last row is none: there, a lone word is what is left of a file that was cut off.
    """
    for row in body.rows[:-1]:
        if len(row.cells) == 1 and is_words(row.cells[0]):
            row.cells.extend([""] * (len(body.columns) - 1))


def _refuse_other_headers_and_totals(body: Body, header: TextRow, pattern: Pattern) -> None:
    lead = pattern.numeric[0] if pattern.numeric else 0
    for row in body.rows:
        if lead < len(row.cells) and is_number(row.cells[lead]):
            continue
        if row.cells == header.cells:
            raise repeated_names(body, row, _and_changed(body, header))
        is_ordinary = row.cells[0] and is_year_name(body.columns[0]) and _is_council(body, pattern)
        is_total = _TOTAL.match(row.filled[0]) and row.cells.index(row.filled[0]) in pattern.numeric
        if is_total and not is_ordinary:
            raise body.fault(row, f"{row.quoted()} is a total or a summary, not data. Delete it.")
        if pattern.words_for_numbers(row) > 1 and not any(map(is_number, row.cells)):
            raise body.fault(
                row,
                f"the column names change here ({row.quoted()}), as when runs or tables are "
                "appended to one file. Keep one run or table, under one row of names.",
            )


def repeated_names(body: Body, row: TextRow, changed: str) -> InputError:
    return body.fault(
        row,
        "the column names are repeated here, as when runs or tables are appended to one "
        f"file{changed}. Keep one run or table, under one row of names.",
    )


def _and_changed(body: Body, header: TextRow) -> str:
    others = (r for r in body.rows if r.cells[0] == header.cells[0] and r.cells != header.cells)
    changed = next(others, None)
    return f", and they change on {body.word} {changed.line}" if changed else ""


def _allow_for_row_names(body: Body) -> None:
    """R's write.table puts a name before each row, and nothing above those names."""
    if any(len(row.cells) != len(body.columns) + 1 for row in body.rows):
        return
    firsts = [row.cells[0] for row in body.rows]
    years, then_years = (all(_YEAR.fullmatch(row.cells[i]) for row in body.rows) for i in (0, 1))
    # Years under a name for them mean that the rows are too long for some other reason.
    is_ragged = years and any(map(is_year_name, body.columns))
    # An empty last cell may be only a closing separator, unless the rows are numbered.
    is_numbered = then_years and firsts == [str(i + 1) for i in range(len(firsts))]
    is_longer = is_numbered or any(row.cells[-1] for row in body.rows)
    twice = all(row.cells[0] == row.cells[1] for row in body.rows)
    distinct = len(set(firsts)) == len(firsts) or _OF_ESTIMATES.match(" ".join(body.columns[:2]))
    labels = all(first.isdigit() or is_words(first) for first in firsts)
    if distinct and labels and (twice or not is_ragged) and is_longer:
        if years and not twice:  # the first name could still be the years', in another language
            body.warn(
                f"took the years for R's row names, so {body.columns[0]!r} starts with "
                f"{body.rows[0].cells[1]}. If not, a name is missing: name every column."
            )
        body.columns.insert(0, "")


def _refuse_ragged_rows(body: Body) -> None:
    usual = Counter(len(row.cells) for row in body.rows).most_common(1)[0][0]
    for row in body.rows:
        if len(row.cells) != len(body.columns):
            refuse_ragged_row(body, row, usual)


def refuse_ragged_row(body: Body, row: TextRow, usual: int) -> None:
    """`usual` is the count of cells in most rows, which may end in empty ones."""
    named = max((i + 1 for i, name in enumerate(body.columns) if name), default=0)
    count, width = len(row.cells), len(body.columns)
    if count < named:
        raise body.fault(
            row,
            f"the row is cut short, with {count} of {named} cells ({row.quoted()}). Complete "
            "it, with NA for a missing value, or delete it if the file was cut off here.",
        )
    # Even an empty extra cell can mean that a separator inside a number moved the rest along.
    if count > max(width, usual) or any(row.cells[width:]):
        raise body.fault(
            row,
            f"the row has {count} cells under {named} column names ({row.quoted()}). Name "
            "every column, and put quotation marks round any cell that holds the separator.",
        )


def _drop_unnamed_columns(body: Body) -> None:
    keep = [i for i, name in enumerate(body.columns) if name]
    if keep[:1] == [0] and body.columns[0] in _ROW_NAME_HEADERS and _counts_rows(body):
        del keep[0]
    if len(keep) == len(body.columns):
        return
    if 0 not in keep:
        body.row_names = [row.cells[0] for row in body.rows]
    for i in sorted(set(range(len(body.columns))).difference(keep)):
        cells = [row.cells[i] for row in body.rows if i < len(row.cells)]
        if i and 2 * sum(map(is_number, cells)) > len(body.rows):
            body.warn(
                f"left out column {i + 1}, which has no name. Name it if it holds data.", "left_out"
            )
        elif i == 0 and any(cells):
            body.note(ROW_NAMES_LEFT_OUT.text, ROW_NAMES_LEFT_OUT.code)
        elif any(cells):
            body.note(f"left out column {i + 1}, which has no name.", "left_out")
    body.columns = [body.columns[i] for i in keep]
    body.rows = [TextRow(row.line, [row.cells[i] for i in keep]) for row in body.rows]


def _counts_rows(body: Body) -> bool:
    firsts, count = {row.cells[0] for row in body.rows}, len(body.rows)
    return any(firsts == set(map(str, range(start, start + count))) for start in (0, 1))
