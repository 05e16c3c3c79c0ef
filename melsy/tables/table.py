"""A table of text cells, whose columns become numbers only when they are asked for."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self

import numpy as np

from melsy.tables import across, cells, names
from melsy.tables.body import ROW_NAMES_LEFT_OUT, Body, CellOrigin, count_apart
from melsy.tables.header import TextRow
from melsy.tables.years import (
    abbreviated,
    are_dotted_seasons,
    parse_season,
    parse_time,
    parse_year,
    plain_time,
)
from posteriors.arrays import Floats, Ints
from priors.errors import InputError, some_of
from priors.findings import Code

if TYPE_CHECKING:
    import pandas as pd


class Table:
    """Named columns, and the place in the file that each row came from. Rows count from 0.

    `notes` says what was skipped or interpreted. It grows as columns are read, so take it last.
    """

    def __init__(
        self, body: Body, *, separator: str | None = None, decimals: frozenset[str] = frozenset()
    ) -> None:
        self.name = body.name
        self.columns = body.columns
        self.notes = body.notes
        self.row_names = body.row_names
        self._body = body
        self._separator = separator
        self._decimals = decimals
        self._marks: dict[str, str | None] = {}

    @classmethod
    def from_frame(cls, dataframe: "pd.DataFrame", name: str = "the table") -> Self:
        """A pandas table. A named index, such as the year, becomes a column."""
        levels = [n for n in dataframe.index.names if n is not None and n not in dataframe.columns]
        frame = dataframe.reset_index(levels) if levels else dataframe
        values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
        rows = [
            TextRow(i, [cells.as_cell(v) for v in row]) for i, row in enumerate(values, start=1)
        ]
        if not rows:
            raise InputError(f"{name}: there are no rows of data. Add them.")
        body = Body(name, "row", [str(column).strip() for column in frame.columns], rows)
        body.row_names = [str(label) for label in frame.index]
        if len(rows) < across.MOST_ROWS:
            body = across.turn_frame(body, body.row_names)
        return cls(body, decimals=cells.proven_marks(c for row in rows for c in row.cells))

    def __len__(self) -> int:
        return len(self._body.rows)

    def __repr__(self) -> str:
        return f"<Table {self.name}: {len(self)} rows of {self.listing()}>"

    def listing(self) -> str:
        """The column names, short enough for a message."""
        return some_of([repr(column) for column in self.columns])

    def where(self, row: int) -> str:
        return f"{self.name}, {self._origin(self.columns[0], row).place}"

    @property
    def rows_apart(self) -> int:
        """How many of the last rows stand apart, under a blank one."""
        return count_apart(self._body.rows)

    def note(self, sentence: str, code: Code = "as_read") -> None:
        """Record something that the user should know, once."""
        self._body.note(sentence, code)

    def warn(self, sentence: str, code: Code = "guess") -> None:
        """Record a doubt about the data, which could change the advice."""
        self._body.warn(sentence, code)

    def find(self, *aliases: str) -> str | None:
        """The column with one of these names, whatever its case, spacing and unit."""
        found = [c for c in self.columns if any(names.matches(c, alias) for alias in aliases)]
        if len(found) > 1:
            raise InputError(
                f"{self.name}: the columns {found[0]!r} and {found[1]!r} could both be the "
                f"{aliases[0]}. Keep one, and rename or delete the other."
            )
        return found[0] if found else None

    def require(self, *aliases: str) -> str:
        if (column := self.find(*aliases)) is None:
            raise InputError(
                f"{self.name}: no column is named {aliases[0]!r}. The columns are "
                f"{self.listing()}. Rename the right one, or add it."
            )
        return column

    def unit(self, column: str) -> str | None:
        """The unit in a column's name: `t` for `Catch (t)`."""
        return names.parse_name(column).unit

    def texts(self, column: str) -> list[str]:
        """The cells as written, without the spaces round them."""
        position = self._position(column)
        return [row.cells[position] for row in self._body.rows]

    def text(self, column: str, row: int) -> str:
        return self._body.rows[row].cells[self._position(column)]

    def written_as(self, column: str) -> set[str]:
        """The names that a column's cells have in the file, if the table was rearranged."""
        return {row[column].header for row in self._body.origins.values() if column in row}

    def filled(self, row: int) -> list[tuple[str, str]]:
        """Each cell of a row that has something in it, after its column's name."""
        pairs = zip(self.columns, self._body.rows[row].cells, strict=False)
        return [(column, cell) for column, cell in pairs if not cells.is_missing(cell)]

    def texts_under(self, name: str) -> list[str]:
        """The cells of every column with exactly this name, for a name that may be repeated."""
        positions = [i for i, column in enumerate(self.columns) if column == name]
        return [row.cells[i] for i in positions for row in self._body.rows]

    def split(self, column: str) -> dict[str, "Table"]:
        """A table for each value in a column, without that column.

        The parts may have come from different hands, so each must settle its own decimal mark.
        """
        at, groups = self._position(column), dict[str, list[TextRow]]()
        for row in self._body.rows:
            kept = row.cells[:at] + row.cells[at + 1 :]
            groups.setdefault(row.cells[at], []).append(TextRow(row.line, kept))
        others = self.columns[:at] + self.columns[at + 1 :]

        def part(rows: list[TextRow]) -> "Table":
            body = Body(
                self.name, self._body.word, others, rows, list(self.notes), self._body.origins
            )
            own = cells.proven_marks(cell for row in rows for cell in row.cells)
            # A decimal comma in another part is enough to put 1.400 in doubt.
            marks = own or frozenset(".," if "," in self._decimals else "")
            return Table(body, separator=self._separator, decimals=marks)

        return {value: part(rows) for value, rows in groups.items()}

    def stack(self, blocks: Sequence[tuple[Mapping[str, str], Ints]]) -> "Table":
        """Blocks of cells set one below another, in a table that shares this one's notes.

        A block is some rows, and the column here that each of its new columns comes from.
        """
        columns = list(dict.fromkeys(column for sources, _ in blocks for column in sources))
        body = Body(self.name, self._body.word, columns, [], self.notes)
        origins = {}
        for sources, rows in blocks:
            texts = {new: self.texts(old) for new, old in sources.items()}
            for row in rows:
                line = len(body.rows)
                body.rows.append(
                    TextRow(line, [texts[c][row] if c in texts else "" for c in columns])
                )
                place = self._origin(next(iter(sources.values())), row)
                origins[line] = {
                    c: self._origin(sources[c], row) if c in sources else CellOrigin(place.place, c)
                    for c in columns
                }
        body.origins = origins
        return Table(body, separator=self._separator, decimals=self._decimals)

    def with_column(self, name: str, texts: Sequence[str]) -> "Table":
        rows = [
            TextRow(row.line, [*row.cells, x])
            for row, x in zip(self._body.rows, texts, strict=True)
        ]
        body = Body(self.name, self._body.word, [*self.columns, name], rows, self.notes)
        body.origins = self._body.origins
        return Table(body, separator=self._separator, decimals=self._decimals)

    def with_row_names_as(self, name: str) -> "Table":
        """They become a column, so they are no longer noted as left out."""
        if (left_out := ROW_NAMES_LEFT_OUT.about(self.name)) in self.notes:
            self.notes.remove(left_out)
        return self.with_column(name, self.row_names)

    def has_numbers(self, column: str) -> bool:
        return any(map(cells.is_number, self.texts(column)))

    def numbers(self, column: str) -> Floats:
        """A column's numbers, with NaN where one is missing."""
        position = self._position(column)
        if (plain := cells.plain_numbers(self.texts(column))) is not None:
            return plain
        return np.array([self._number(position, row) for row in range(len(self))], dtype=float)

    def number(self, column: str, row: int) -> float:
        """One cell's number, so that a caller can report a bad row and go on to the next."""
        return self._number(self._position(column), row)

    def years(self, column: str) -> Ints:
        """Every row's year. A column of seasons, such as 1998/99, gives their first years."""
        return self._years(column, self.texts(column))

    def _years(self, column: str, texts: list[str]) -> Ints:
        seasons = [year for year in map(parse_season, texts) if year is not None]
        if len(seasons) == len(texts):
            self.note(f"took each season for its first year: {texts[0]} for {seasons[0]}.")
            return np.array(seasons, dtype=np.int64)
        years = [self._year(column, row, text) for row, text in enumerate(texts)]
        return self._in_one_century(column, years)

    def times(self, column: str) -> tuple[Ints, Floats]:
        """Every row's year and the part of it gone, for a reader that has a use for 1998.5."""
        written = self.texts(column)
        texts = [plain_time(text) for text in written]
        if changed := [pair for pair in zip(written, texts, strict=True) if pair[0] != pair[1]]:
            more = f", and {len(changed) - 1} more likewise" if changed[1:] else ""
            self.note(f"took {changed[-1][0]!r} for the year {changed[-1][1]}{more}.")
        times = [parse_time(text) for text in texts]
        if not any(time and time[1] for time in times) or are_dotted_seasons(texts):
            return self._years(column, texts), np.zeros(len(self))
        found = [time or (self._year(column, i, texts[i]), 0.0) for i, time in enumerate(times)]
        years = self._in_one_century(column, [year for year, _ in found])
        return years, np.array([fraction for _, fraction in found])

    def fault(self, column: str, row: int, message: str) -> InputError:
        """An error that gives a cell's place and value, and then `message`."""
        cell = self.text(column, row)
        value = repr(cell if len(cell) <= 40 else f"{cell[:37]}...") if cell else "empty"
        place, header = self._origin(column, row)
        return InputError(f"{self.name}, {place}: {header!r} is {value}, {message}")

    def _origin(self, column: str, row: int) -> CellOrigin:
        line = self._body.rows[row].line
        if origins := self._body.origins.get(line):
            return origins.get(column) or origins[self.require(column)]
        return CellOrigin(f"{self._body.word} {line}", column)

    def _in_one_century(self, column: str, years: list[int]) -> Ints:
        if (short := abbreviated(years)) is not None:
            message = "which is far from the other years. Write every year with four digits."
            raise self.fault(column, years.index(short), message)
        return np.array(years, dtype=np.int64)

    def _position(self, column: str) -> int:
        if self.columns.count(column) != 1:
            column = self.require(column)
        return self.columns.index(column)

    def _year(self, column: str, row: int, text: str) -> int:
        if (year := parse_year(text)) is not None:
            return year
        if (start := parse_season(text)) is not None:
            message = f"a season among plain years. Write the year it stands for, such as {start}."
        elif cells.is_missing(text):
            message = "but every row needs a year. Fill it in, or delete the row if it is a total."
        else:
            message = "which is not a year. Write a whole year, such as 1998."
        raise self.fault(column, row, message)

    def _number(self, position: int, row: int) -> float:
        column = self.columns[position]
        if column not in self._marks:
            self._marks[column] = self._decimal_mark(column)
        try:
            return cells.parse_number(self._body.rows[row].cells[position], self._marks[column])
        except InputError as error:
            raise self.fault(column, row, str(error)) from None

    def _decimal_mark(self, column: str) -> str | None:
        """The column's own cells settle its decimal mark, or else the rest of the table does."""
        texts = self.texts(column)
        marks = [cells.decimal_marks(text) for text in texts]
        mark: str | None
        if "." in marks or "," in marks:
            mark = max(".,", key=marks.count)
        elif len(self._decimals) == 1:
            (mark,) = self._decimals
        else:
            mark = None
        doubtful = [text for text, could in zip(texts, marks, strict=True) if len(could) == 2]
        self._note_signs(column, texts)
        return self._settle(column, doubtful, mark) if doubtful else mark

    def _settle(self, column: str, doubtful: list[str], mark: str | None) -> str | None:
        """Say how cells such as `1,234` are read, wherever a reader might think otherwise."""
        if mark is None:
            # Semicolons are the sign of a country where 1.234 may be over a thousand.
            if self._separator == ";" or self._decimals or any("," in c for c in doubtful):
                return "." if self._separator == "," and "," not in "".join(doubtful) else None
            if self._separator != ",":
                self.note(f"took the point in {doubtful[0]} in {column!r} for a decimal point.")
            return "."
        if grouped := [cell for cell in doubtful if mark not in cell]:
            self.note(
                f"read {grouped[0]} in {column!r} as {cells.parse_number(grouped[0], mark):g}, "
                f"since other numbers have a decimal {'point' if mark == '.' else 'comma'}."
            )
        return mark

    def _note_signs(self, column: str, texts: list[str]) -> None:
        if dashes := sorted(cells.DASHES.intersection(texts)):
            self.note(f"took {dashes[0]!r} in {column!r} for a missing value, not for zero.")
        if any(text.endswith("%") and cells.is_number(text) for text in texts):
            self.note(f"read the percentages in {column!r} as fractions: 20% is 0.2.")
