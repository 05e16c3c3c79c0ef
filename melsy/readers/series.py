"""Catches and abundance indices, from one table or from JABBA's three."""

import numpy as np

from melsy.readers import series_columns as columns
from melsy.readers import series_errors as errors
from melsy.readers.series_columns import Column, IndexColumns
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import note_unused
from melsy.tables.names import key, tonnes_in
from posteriors.arrays import Floats, Ints
from posteriors.series import Index, Series
from priors.errors import InputError, located

# For read_table's `expect`.
SERIES_COLUMNS = (*columns.YEAR, *columns.CATCH, *columns.INDEX, "log_index", *columns.ERRORS)
_LARGEST_LOG = 40  # e^40 is beyond any catch or index, in any unit


def read_series(
    table: Table, *, index: Table | None = None, se: Table | None = None
) -> tuple[Series, list[str]]:
    """The series in `table`, with any separate tables of indices and of their log-scale errors.

    Tables are joined by year. The list holds all their notes: what was skipped or interpreted.
    """
    main = _Reading(table)
    years, catch = main.catch(alone=index is not None)
    readings = [main] if index is None else [main, _Reading(index)]
    indices = [i for reading in readings for i in reading.indices(any_name=reading is not main)]
    if not readings[-1].found:
        raise _no_index(readings[-1].table)
    if se is not None:
        indices = errors.join_errors(indices, se, ordered=not any(r.series for r in readings))
    with located(table.name):
        series = Series(years, catch, tuple(indices))
    for reading in readings:
        _note_units(main, reading, series)
    notes = [note for source in (table, index, se) if source is not None for note in source.notes]
    return series, list(dict.fromkeys(notes))


class _Reading:
    """One table on its way to a series, and which of its columns have been used."""

    def __init__(self, table: Table) -> None:
        self.table = table
        year = columns.year_column(table)
        self.years = table.years(year)
        self.series = columns.series_column(table)
        labels = table.texts(self.series) if self.series else []
        self.labels = [" ".join(label.split()) for label in labels]  # spacing cannot be seen
        self.used = [year, self.series] if self.series else [year]
        self.catch_header = ""
        self.found: list[tuple[str, Index]] = []

    def catch(self, *, alone: bool) -> tuple[Ints, Floats]:
        """One catch for each year that has one. A long table may repeat it on every row."""
        self.catch_header, rows = self._catch_cells(alone)
        values = self._values(self.catch_header)
        rows = rows[~np.isnan(values[rows])]
        if not rows.size:
            raise InputError(f"{self.table.name}: {self.catch_header!r} is empty. Add the catches.")
        self._refuse(self.catch_header, rows[values[rows] < 0], "but a catch must be 0 or more")
        if not self.series:
            errors.refuse_repeats(self.table, self.years, np.arange(len(self.table)), "the catch")
        years, first, same = np.unique(self.years[rows], return_index=True, return_inverse=True)
        for row, other in zip(rows, rows[first][same], strict=True):
            if values[row] != values[other]:
                raise self.table.fault(
                    self.catch_header,
                    row,
                    f"but {self.years[row]} has another catch ({self.table.where(other)}). Give "
                    "the whole stock's catch once for each year, or the same on each of its rows.",
                )
        if (blank := np.setdiff1d(self.years, years)).size:
            self.table.note(
                f"no catch is given in {errors.listed_years(blank)}. Write 0 for no fishing."
            )
        return years, values[rows[first]]

    def indices(self, *, any_name: bool) -> list[Index]:
        groups = columns.index_columns(self.table, self.used, any_name=any_name and not self.series)
        if self.series and len(groups) > 1:
            raise InputError(
                f"{self.table.name}: {groups[0].values.header!r} and {groups[1].values.header!r} "
                f"could both hold the indices named in {self.series!r}. Keep one of them."
            )
        for group in groups:
            self.used += group.headers
            self.found += [(group.values.header, index) for index in self._read(group)]
        if len(groups) > 1 or any(g.values.label or not g.values.says_index for g in groups):
            taken = ", ".join(repr(group.values.header) for group in groups)
            self.table.note(f"took {taken} for {'indices' if groups[1:] else 'the index'}.")
        note_unused(self.table, *self.used)
        return [index for _, index in self.found]

    def _catch_cells(self, alone: bool) -> tuple[str, Ints]:
        """The catch's column and rows. A fully long table lists the catch as one of its series."""
        listed = np.flatnonzero([_is_catch(label) for label in self.labels])
        header = columns.catch_column(self.table, alone=alone and not listed.size)
        if header is None and listed.size:
            return self.table.require("value", *columns.INDEX), listed
        if listed.size and self.series:
            message = f"but {header!r} holds the catch too. Give it in one place only."
            raise self.table.fault(self.series, listed[0], message)
        if header is None:
            raise InputError(
                f"{self.table.name}: no column is named 'catch'. The columns are "
                f"{self.table.listing()}. Give the catch of all fleets together in one column, "
                "and name it 'catch'. If the index is in another file, name that with --index."
            )
        self.used.append(header)
        return header, np.arange(len(self.table))

    def _read(self, group: IndexColumns) -> list[Index]:
        header = group.values.header
        values = self._values(header)
        indices = []
        for name, rows in self._rows_by_index(header, values).items():
            seen = rows[~np.isnan(values[rows])]
            errors.refuse_repeats(self.table, self.years, seen, f"the index {name!r}")
            self._refuse(header, seen[values[seen] <= 0], "but an index must be above 0")
            if group.errors:
                stated = ~np.isnan(errors.stated_errors(self.table, group.errors))
                spare = np.setdiff1d(rows[stated[rows]], seen)
                errors.note_unused_errors(self.table, name, self.years[spare])
            if seen.size:
                indices.append(self._index(name, group, seen, values[seen]))
            else:
                self.table.note(f"did not use the index {name!r}, which has no values.")
        return indices

    def _index(self, name: str, group: IndexColumns, rows: Ints, values: Floats) -> Index:
        log_se = np.empty(0)
        if group.errors:
            log_se = errors.log_errors(self.table, group.errors, rows, values, group.values.logged)
            errors.note_missing_errors(self.table, name, self.years[rows][np.isnan(log_se)])
        timing = self._timing(group.timing.header, rows) if group.timing else 0.0
        absolute = key(group.values.header) == "biomass"
        with located(self.table.name):
            return Index(name, self.years[rows], values, log_se, timing, absolute)

    def _rows_by_index(self, header: str, values: Floats) -> dict[str, Ints]:
        if not self.series:
            return {_index_name(header, self.table): np.arange(len(self.table))}
        rows: dict[str, list[int]] = {}
        spellings: dict[str, str] = {}
        for row, label in enumerate(self.labels):
            if is_missing(label) and not np.isnan(values[row]):
                raise self.table.fault(self.series, row, "but the row has an index. Name it.")
            if is_missing(label) or _is_catch(label):
                continue
            if "\ufffd" in label:  # it would pass for another index
                raise self.table.fault(self.series, row, "which has a damaged letter. Retype it.")
            if (first := spellings.setdefault(label.casefold(), label)) != label:
                message = f"but another row has {first!r}. Spell each index's name one way."
                raise self.table.fault(self.series, row, message)
            rows.setdefault(label, []).append(row)
        if len(rows) > 1 or key(header) == "value":
            self.table.note(f"took {', '.join(map(repr, sorted(rows)))} for indices.")
        return {name: np.array(listed) for name, listed in rows.items()}

    def _timing(self, header: str, rows: Ints) -> float:
        timings = self.table.numbers(header)
        rows = rows[~np.isnan(timings[rows])]
        if (outside := rows[(timings[rows] < 0) | (timings[rows] > 1)]).size:
            message = "but timing is the part of the year gone, from 0 to 1. Write 0.5 for 1 July."
            raise self.table.fault(header, outside[0], message)
        if (differing := rows[timings[rows] != timings[rows[:1]]]).size:
            message = f"but the same index has {timings[rows[0]]:g} earlier. Give it one timing."
            raise self.table.fault(header, differing[0], message)
        return float(timings[rows[0]]) if rows.size else 0.0

    def _values(self, header: str) -> Floats:
        """A column of catches or of an index, on the natural scale."""
        values, column = self.table.numbers(header), Column(header)
        if "log10" in column.subject:
            raise InputError(f"{self.table.name}: {header!r} is in base 10. Give natural logs.")
        if (nines := np.flatnonzero(np.isin(values, (9999, 99999, 999999)))).size:
            self.table.note(
                f"took {values[nines[0]]:g} in {header!r} in {self.years[nines[0]]} as it stands. "
                "If it is a code for no data, leave the cell empty."
            )
        if not column.logged:
            return values
        if (large := np.flatnonzero(np.abs(values) > _LARGEST_LOG)).size:
            message = "too large for a logarithm. If these are not logs, take 'log' off the name."
            raise self.table.fault(header, large[0], message)
        return np.exp(values)

    def _refuse(self, header: str, rows: Ints, rule: str) -> None:
        if rows.size:
            mend = "Correct it, or leave the cell empty if it means no data or 'do not use'."
            raise self.table.fault(header, rows[0], f"in {self.years[rows[0]]}, {rule}. {mend}")


def _is_catch(label: str) -> bool:
    return key(label) in ("catch", "catches", "totalcatch", "landings")


def _index_name(header: str, table: Table) -> str:
    """A plain name such as `log_index` or `CPUE (kg/h)` gives `index` or `cpue`; others stay."""
    column = Column(header)
    alike = [c for c in map(Column, table.columns) if c.subject == column.subject and not c.role]
    plain = column.says_index and not column.label and len(alike) == 1
    return "_".join(column.subject) if plain else header


def _no_index(table: Table) -> InputError:
    return InputError(
        f"{table.name}: there is no index of abundance among the columns {table.listing()}. Name "
        "its column 'index', 'biomass', 'survey' or 'cpue', or give a table of them with --index."
    )


def _note_units(main: _Reading, reading: _Reading, series: Series) -> None:
    """Catch and biomass must share a unit. Their names, or their sizes, may show otherwise."""
    catch_unit = main.table.unit(main.catch_header)
    for header, index in reading.found:
        if not index.absolute:
            continue
        unit = reading.table.unit(header)
        catch, biomass = np.median(series.catch), np.median(index.values)
        if (
            unit
            and catch_unit
            and (tonnes_in(unit) or unit) != (tonnes_in(catch_unit) or catch_unit)
        ):
            seen = f"the catch is in {catch_unit} and the biomass in {unit}"
        elif catch > 0 and not 5e-4 < catch / biomass < 2:
            seen = f"the catch is typically {catch:g} and the biomass {biomass:g}"
        else:
            continue
        reading.table.note(
            f"{seen} ({main.catch_header!r} and {header!r}). Nothing was converted: status and "
            "tonnes are wrong unless both are in the same unit."
        )
