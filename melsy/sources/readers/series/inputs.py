"""A series' tables, and where in them a name in `--use` points."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from melsy.sources.readers.series.columns import year_column
from melsy.sources.readers.series.spict import stack_spict
from melsy.sources.readers.series.times import Times, with_years
from melsy.sources.readers.series.use import LAYOUT_ROLES, Use
from melsy.tables import Table
from melsy.tables.cells import is_missing, is_number
from melsy.tables.names import matches
from posteriors.arrays import Ints
from priors.errors import InputError, some_of


@dataclass(frozen=True)
class SeriesTables:
    """`main` holds the catch. It is the table `given`, unless that had to be rearranged.

    The tables `from_spict` had SPiCT's columns of times and values, and now have a row for each.
    """

    given: Table
    main: Table
    index: Table | None
    se: Table | None
    from_spict: tuple[Table, ...]

    @classmethod
    def of(cls, table: Table, index: Table | None, se: Table | None) -> Self:
        spict_main = stack_spict(table)
        spict_index = None if index is None else stack_spict(index)
        main = spict_main or with_years(table)
        index = spict_index or (index and with_years(index))
        from_spict = tuple(filter(None, [spict_main, spict_index]))
        return cls(table, main, index, se and with_years(se), from_spict)

    @property
    def years_were_row_names(self) -> bool:
        return self.main is not self.given and self.main not in self.from_spict

    @property
    def tables(self) -> list[Table]:
        return [table for table in (self.main, self.index, self.se) if table is not None]

    @property
    def of_indices(self) -> list[Table]:
        """Where an index's name is looked for, in order: a fleet may have a column in both."""
        return [self.main] if self.index is None else [self.index, self.main]

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """Whatever is noted while a reading is only tried is forgotten."""
        counts = [(table, len(table.notes)) for table in self.tables]
        try:
            yield
        finally:
            for table, count in counts:
                del table.notes[count:]


@dataclass(frozen=True)
class TimedRows:
    """A table's rows: when each was observed and, in a long table, the `series` that it is of."""

    table: Table
    times: Times
    series: str | None
    value: str | None
    labels: list[str]

    @classmethod
    def of(cls, table: Table, use: Use) -> Self:
        year, season, series, value = (column_for(table, use, role) for role in LAYOUT_ROLES)
        times = Times.of(table, year or year_column(table), season)
        labels = [" ".join(x.split()) for x in table.texts(series)] if series else []
        return cls(table, times, series, value if series else None, labels)

    @property
    def layout(self) -> list[str]:
        columns = (self.times.column, self.times.season, self.series, self.value)
        return [column for column in columns if column]

    def labelled(self, name: str) -> Ints:
        """The rows that a name picks out, where one column holds the values of all."""
        labels = self.labels if self.value else []
        return np.flatnonzero([_folded(label) == _folded(name) for label in labels])


class ValueCells(NamedTuple):
    """Some values: a whole column, or only its `labelled` rows."""

    rows: TimedRows
    header: str
    labelled: Ints | None = None


def place_of(role: str, name: str, among: Sequence[TimedRows]) -> ValueCells:
    for rows in among:
        if rows.value and (labelled := rows.labelled(name)).size:
            return ValueCells(rows, rows.value, labelled)
    table, header = require(role, name, [rows.table for rows in among])
    return ValueCells(next(rows for rows in among if rows.table is table), header)


def column_for(table: Table, use: Use, role: str) -> str | None:
    """Each table may have its own column of years, or of labels."""
    return next((found[1] for name in use.names(role) if (found := locate(name, [table]))), None)


def locate(name: str, tables: Sequence[Table]) -> tuple[Table, str] | None:
    """The column of that name; or else the only one that has it but for case, spacing or unit."""
    tests: list[Callable[[Table, str], bool]] = [
        lambda _, column: column == name,
        lambda _, column: _folded(column) == _folded(name),
        lambda table, column: _folded(name) in map(_folded, table.written_as(column)),
        lambda _, column: any(map(str.isalnum, name)) and "," not in name and matches(column, name),
    ]
    for is_meant in tests:
        for table in tables:
            if len(found := {column for column in table.columns if is_meant(table, column)}) == 1:
                return table, found.pop()
    return None


def require(role: str, name: str, tables: Sequence[Table]) -> tuple[Table, str]:
    if found := locate(name, tables):
        return found
    columns = some_of([repr(c) for c in dict.fromkeys(c for t in tables for c in t.columns)])
    if any(name in table.texts_under(c) for table in tables for c in table.columns[:50]):
        columns += ". To pick rows by their label, name the columns 'series' and 'value' too"
    raise InputError(
        f"{' and '.join(table.name for table in tables)}: --use has {role}={name}, but no one "
        f"column has that name. The columns are {columns}."
    )


def numeric(table: Table, taken: Sequence[str]) -> list[str]:
    """The columns not taken that hold mostly numbers, and so could be data."""

    def is_numeric(column: str) -> bool:
        cells = [cell for cell in table.texts_under(column) if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) >= len(cells) > 0

    return [c for c in dict.fromkeys(table.columns) if c not in taken and is_numeric(c)]


def used_columns(inputs: SeriesTables, use: Use, table: Table) -> list[str]:
    """Those of a table of catch or indices that this reading takes."""
    of_errors = [] if inputs.se is None else [inputs.se]
    found = [locate(name, [table]) for name in use.names(*LAYOUT_ROLES)]
    of_the_stock = [x for x in (*use.catch, *use.others) if x.role not in LAYOUT_ROLES]
    found += [locate(one.name, [inputs.main]) for one in of_the_stock]
    for index in use.indices:
        found.append(own := locate(index.name, inputs.of_indices))
        beside = [own[0]] if own else inputs.of_indices
        found += [locate(name, [*of_errors, *beside]) for name in index.about.values()]
    year = [] if column_for(table, use, "year") else [year_column(table)]
    return [*year, *(one[1] for one in found if one and one[0] is table)]


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()
