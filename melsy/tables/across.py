"""Tables with their years across the page: plain ones, and DLMtool's and MSEtool's sheets."""

import re
from collections.abc import Sequence

from melsy.tables import limits
from melsy.tables.body import Body, CellOrigin
from melsy.tables.cells import is_missing, is_number
from melsy.tables.header import TextRow, dated_header
from melsy.tables.layout import samples_of
from melsy.tables.names import key, parse_name
from melsy.tables.years import is_year_name, parse_season, parse_time, plain_time
from priors.errors import some_of

MOST_ROWS = limits.HEAD_ROWS
_CORNERS = ("fleet", "gear", "series", "index", "survey", "cpue", "catch", "landings")
_DATA = re.compile(r"catch|landings|index|cpue|survey|biomass")
_FEWEST_YEARS = 3

# Of a DLMtool sheet's many rows, these are series. Its index of recruitment is not one of them.
_DLM_SERIES = re.compile(
    r"(cv |se |log se )?(?!.*\b(recruitment|vuln|reference|ref|average|type|units?|at)\b)"
    r".*\b(catch|landings|discards|index|cpue|survey|biomass)\d*\b.*|cv|se|log se|timing"
)
_DLM_MORTALITY = ("m", "mort", "naturalmortality")


def find_separator(text: str) -> str | None:
    """The separator of a text table that has its years across the page; None for any other."""
    if len(text) > limits.HEAD_BYTES or text.count("\n") > 2 * MOST_ROWS:
        return None
    return next((s for s, rows in samples_of(text).items() if has_years_across(rows)), None)


def has_years_across(rows: Sequence[TextRow]) -> bool:
    if dated_header(rows):
        return False
    return len(rows) < MOST_ROWS and _row_of_years(_from_first_column(rows)) is not None


def turn_frame(body: Body, row_names: Sequence[str]) -> Body:
    """A data frame's body, turned if its years run across. R keeps the names in the row names."""
    rows = [TextRow(0, body.columns), *body.rows]
    named = [TextRow(r.line, [n, *r.cells]) for n, r in zip(["", *row_names], rows, strict=True)]
    for form in (rows, named):
        if has_years_across(filled := [row for row in form if any(row.cells)]):
            return turn(body.name, body.word, filled)
    return body


def turn(name: str, word: str, rows: Sequence[TextRow]) -> Body:
    """The table with a row for each year, and a column for each of the file's rows of data."""
    rows = _from_first_column(rows)
    years = _row_of_years(rows)
    assert years is not None
    body = Body(name, word, [], [])
    body.note(f"read the years across {word} {years.line}, and each named {word} as a column.")
    body.skip([row for row in rows if row.is_comment], "comments")
    others = [row for row in rows if row is not years and not row.is_comment]
    width = _width(years)
    _refuse_more_years(body, others, years)
    if _is_dlmtool(others):
        data = _dlmtool_data(body, others, width)
    else:
        data = _plain_data(body, others, years)
    for row in data:
        _refuse_misfit(body, row, width)
    label = years.cells[0] if is_year_name(years.cells[0]) else "year"
    _fill(body, [TextRow(years.line, [label, *map(_year_text, years.cells[1:])]), *data], width)
    return body


def _from_first_column(rows: Sequence[TextRow]) -> list[TextRow]:
    """The rows without an empty margin, and with any column of units joined to the names."""
    data = [row for row in rows if not row.is_comment and any(map(is_number, row.cells))]
    margin = min((row.cells.index(row.filled[0]) for row in data), default=0)
    rows = [
        row if any(row.cells[:margin]) else TextRow(row.line, row.cells[margin:]) for row in rows
    ]
    if any(key(_cell(row.cells, 1)) in ("unit", "units") and _count_years(row) for row in rows):
        return [_with_unit(row) for row in rows]
    return list(rows)


def _with_unit(row: TextRow) -> TextRow:
    name, unit = row.cells[0], _cell(row.cells, 1)
    is_unit = not is_missing(unit) and key(unit) not in ("unit", "units")
    return TextRow(row.line, [f"{name} ({unit})" if is_unit else name, *row.cells[2:]])


def _row_of_years(rows: Sequence[TextRow]) -> TextRow | None:
    """The one row that holds the years, in a table whose rows of numbers have names."""
    rows = [row for row in rows if not row.is_comment]
    numeric = [row for row in rows if _count_years(row) or any(map(is_number, row.cells[1:]))]
    if any(row.cells[0] and not re.search(r"[^\W\d]", row.cells[0]) for row in numeric):
        return None
    named = [row for row in numeric if is_year_name(row.cells[0]) and _holds_years(row)]
    found = named[0] if named else _unnamed_years(numeric)
    if found is None or len(numeric) < 2:
        return None
    # A row that names a column of years and other columns heads an ordinary table.
    worded = (row for row in rows if row not in numeric and len(row.filled) > 2)
    names = (cell for row in worded for cell in row.filled)
    return None if any(is_year_name(name) or key(name) == "timec" for name in names) else found


def _holds_years(row: TextRow) -> bool:
    return _count_years(row) >= max(2, len(row.filled) / 2)


def _unnamed_years(numeric: Sequence[TextRow]) -> TextRow | None:
    """Years need no name if they head rows that are plainly catches or indices."""
    for row in numeric[:1]:
        years = [_year_text(cell) for cell in row.cells[1 : _width(row)]]
        is_dated = all(re.match(r"1[89]|2[01]", y) and _is_year(y) and y[3:] for y in years)
        is_ordered = sorted(set(years)) in (years, list(reversed(years)))
        says_data = any(_DATA.search(key(other.cells[0])) for other in numeric[1:])
        is_series = says_data or key(row.cells[0]) in _CORNERS
        if len(years) >= _FEWEST_YEARS and is_dated and is_ordered and is_series:
            return row
    return None


def _year_text(cell: str) -> str:
    return cell[1:] if re.match(r"X\d{4}", cell) else cell  # R puts an X before a numeric name


def _is_year(cell: str) -> bool:
    cell = plain_time(cell)
    return parse_time(cell) is not None or parse_season(cell) is not None


def _count_years(row: TextRow) -> int:
    return sum(_is_year(_year_text(cell)) for cell in row.cells[1:])


def _width(row: TextRow) -> int:
    """The count of cells up to the last that has a value."""
    return max((i + 1 for i, cell in enumerate(row.cells) if not is_missing(cell)), default=1)


def _is_dlmtool(rows: Sequence[TextRow]) -> bool:
    return any(key(row.cells[0]) == "name" and _width(row) <= 2 for row in rows) or any(
        key(row.cells[0]) == "abundanceindex" for row in rows
    )


def _plain_data(body: Body, rows: Sequence[TextRow], years: TextRow) -> list[TextRow]:
    def is_data(row: TextRow) -> bool:
        is_full = len(row.filled) >= len(years.filled) or sum(map(is_number, row.cells)) > 1
        return bool(row.cells[0]) and (_width(row) > 1 if row.line > years.line else is_full)

    body.skip([row for row in rows if not is_data(row)], "what has no name, or no values by year")
    return [row for row in rows if is_data(row)]


def _dlmtool_data(body: Body, rows: Sequence[TextRow], width: int) -> list[TextRow]:
    data, skipped = [], []
    for row in (row for row in rows if _width(row) > 1):
        label = " ".join(parse_name(row.cells[0]).words)
        is_series = _DLM_SERIES.fullmatch(label) is not None
        if key(label) in _DLM_MORTALITY:
            data.append(TextRow(row.line, ["natural_mortality", *row.cells[1:]]))
        elif is_series and _width(row) > 2:
            data.append(row)
        elif is_series and re.match(r"(cv|se|log se|timing)\b", label):
            data.append(_for_every_year(body, row, rows, width))
        else:
            skipped.append(repr(row.cells[0] or row.filled[0]))
    if skipped:
        body.note(f"did not use the rows {some_of(skipped)}.", "left_out")
    return data


def _for_every_year(body: Body, row: TextRow, rows: Sequence[TextRow], width: int) -> TextRow:
    """DLMtool gives one CV for a whole series. It goes to the years in which that has a value."""
    label, value = row.cells[:2]
    subject = key(label).removeprefix("cv")
    index = next((other.cells for other in rows if key(other.cells[0]) == subject), None)
    if index is not None and all(map(is_missing, index[1:])):
        return TextRow(row.line, [label])
    body.note(f"took the one value of {label!r}, {value}, for every year.")
    seen = [index is None or not is_missing(_cell(index, i)) for i in range(1, width)]
    return TextRow(row.line, [label, *(value if has_value else "" for has_value in seen)])


def _refuse_more_years(body: Body, rows: Sequence[TextRow], years: TextRow) -> None:
    """Values that stand under years of their own would be put in the wrong years."""
    for row in rows:
        values = [_year_text(cell) for cell in row.cells[1:] if not is_missing(cell)]
        times = [time for time in map(parse_time, values) if time and 1800 < time[0] < 2200]
        is_named = re.search(r"(?<!per)(years?|yr|time)i?\d*$|^$", key(row.cells[0]))
        if is_named and len(times) == len(values) > 1 and row.cells[1:] != years.cells[1:]:
            raise body.fault(
                row,
                f"{row.quoted()} is a second row of years, after {body.word} {years.line}. Set "
                "every row under the same years, with NA where it has no value.",
            )


def _refuse_misfit(body: Body, row: TextRow, width: int) -> None:
    counts = f"{row.cells[0]!r} has {max(_width(row), min(len(row.cells), width)) - 1} cells"
    if _width(row) > width:
        raise body.fault(
            row,
            f"{counts} under {width - 1} years, and ends in {row.cells[_width(row) - 1]!r}. Add "
            "the year, and put quotation marks round any cell that holds the separator.",
        )
    if 2 < len(row.cells) < width:
        raise body.fault(
            row,
            f"{counts} under {width - 1} years, so it is not clear which years they are for. "
            "Complete it, with NA for a missing value.",
        )


def _fill(body: Body, lines: Sequence[TextRow], width: int) -> None:
    """Give `body` a column for each of these lines, of which the first holds the years."""
    body.columns = [" ".join(line.cells[0].split()) for line in lines]
    origins = {}
    for i in range(1, width):
        cells = [_cell(line.cells, i) for line in lines]
        if any(cells):
            body.rows.append(TextRow(i, cells))
            origins[i] = {
                column: CellOrigin(f"{body.word} {line.line}, {_position(i, cells[0])}", column)
                for column, line in zip(body.columns, lines, strict=True)
            }
    body.origins = origins


def _position(count: int, year: str) -> str:
    return f"value {count} (under {year})" if year else f"value {count}"


def _cell(cells: Sequence[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""
