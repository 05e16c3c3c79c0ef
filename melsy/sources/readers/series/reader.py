"""Catches and abundance indices, from one table or from JABBA's three."""

import numpy as np

from melsy.sources.readers.series import columns, errors
from melsy.sources.readers.series.catch import read_catch
from melsy.sources.readers.series.columns import Column, IndexColumns
from melsy.sources.readers.series.fleets import is_named_as_catch
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.region import region_columns
from melsy.sources.readers.series.spict import stack_spict
from melsy.sources.readers.series.times import Times
from melsy.sources.readers.series.values import natural_values, refuse_values
from melsy.sources.readers.series.yearly import yearly_catch
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import is_empty
from melsy.tables.names import key, tonnes_in
from melsy.tables.years import YEAR
from posteriors.arrays import Floats, Ints
from posteriors.series import Index, Series
from priors.errors import InputError, located

# For read_table's `expect`.
SERIES_COLUMNS = (*YEAR, *columns.CATCH, *columns.INDEX, "log_index", *columns.ERRORS)


def read_series(
    table: Table, *, index: Table | None = None, se: Table | None = None
) -> tuple[Series, list[str]]:
    """The series in `table`, with any separate tables of indices and of their log-scale errors.

    Tables are joined by year. The list holds all their notes: what was skipped or interpreted.
    """
    main = _Reading(table)
    main.used += [*mortality_columns(main.table), *region_columns(main.table)]
    years, catch = main.catch(alone=index is not None)
    readings = [main] if index is None else [main, _Reading(index)]
    indices = [i for reading in readings for i in reading.indices(any_name=reading is not main)]
    if not readings[-1].found:
        raise _no_index(readings[-1].table)
    if se is not None:
        indices = errors.join_errors(indices, se, ordered=not any(r.series for r in readings))
    with located(table.name):
        series = Series(years, catch, tuple(indices), units=main.units)
    for reading in readings:
        _note_units(main, reading, series)
    notes = [note for source in (table, index, se) if source is not None for note in source.notes]
    return series, list(dict.fromkeys(notes))


class _Reading:
    """One table on its way to a series, and which of its columns have been used."""

    def __init__(self, table: Table) -> None:
        stacked = stack_spict(table)
        self.is_stacked = stacked is not None
        self.table = table = table if stacked is None else stacked
        self.times = Times.of(table)
        self.years, year = self.times.years, self.times.column
        self.series = columns.series_column(table)
        labels = table.texts(self.series) if self.series else []
        self.labels = [" ".join(label.split()) for label in labels]  # spacing cannot be seen
        self.used = [year, self.series] if self.series else [year]
        self.catch_header = ""
        self.found: list[tuple[str, Index]] = []

    def catch(self, *, alone: bool) -> tuple[Ints, Floats]:
        """One catch for each year that has one. A long table may repeat it on every row."""
        headers, values = self._catch_by_row(alone)
        self.catch_header = headers[0]
        rows = np.flatnonzero(~np.isnan(values))
        if not rows.size:
            raise InputError(f"{self.table.name}: {self.catch_header!r} is empty. Add the catches.")
        if not self.series:
            own = rows if self.is_stacked else np.arange(len(self.table))
            errors.refuse_repeated_times(self.times, own, "the catch")
        return yearly_catch(self.times, self.catch_header, values, self.labels)

    @property
    def units(self) -> str | None:
        """The catch's, if its header gives them. A log has none."""
        return None if Column(self.catch_header).logged else self.table.unit(self.catch_header)

    def indices(self, *, any_name: bool) -> list[Index]:
        taken = [*self.used, *mortality_columns(self.table)]
        groups = columns.index_columns(self.table, taken, any_name=any_name and not self.series)
        if self.series and len(groups) > 1:
            raise InputError(
                f"{self.table.name}: {groups[0].values.header!r} and {groups[1].values.header!r} "
                f"could both hold the indices named in {self.series!r}. Keep one of them."
            )
        for group in groups:
            self.used += group.headers
            self.found += [(group.values.header, index) for index in self._read(group)]
        self._note_taken([g.values for g in groups if not is_empty(self.table, g.values.header)])
        errors.note_unused_data(self.table, self.used)
        return [index for _, index in self.found]

    def _note_taken(self, taken: list[Column]) -> None:
        if len(taken) > 1 or any(column.label or not column.says_index for column in taken):
            listed = ", ".join(repr(column.header) for column in taken)
            self.table.note(f"took {listed} for {'indices' if taken[1:] else 'the index'}.")

    def _catch_by_row(self, alone: bool) -> tuple[list[str], Floats]:
        """The catch's columns and values. A fully long table lists it as one of its series."""
        listed = np.array([_is_catch(label) for label in self.labels], dtype=bool)
        if listed.any():
            return self._listed_catch(listed)
        headers, values = read_catch(self.times, self.used, alone=alone)
        self.used += headers
        return headers, values

    def _listed_catch(self, listed: np.ndarray) -> tuple[list[str], Floats]:
        if (header := columns.catch_column(self.table, alone=False)) and self.series:
            message = f"but {header!r} holds the catch too. Give it in one place only."
            raise self.table.fault(self.series, int(listed.argmax()), message)
        header = self.table.require("value", *columns.INDEX)
        self._refuse_listed_parts(listed)
        values = np.where(listed, natural_values(self.times, header), np.nan)
        refuse_values(self.times, header, np.flatnonzero(values < 0), "a catch must be 0 or more")
        return [header], values

    def _refuse_listed_parts(self, listed: np.ndarray) -> None:
        """Discards or a fleet's catch, listed beside the catch, would pass for an index."""
        assert self.series
        first = self.labels[listed.argmax()]
        for row, label in enumerate(self.labels):
            if not listed[row] and is_named_as_catch(label):
                raise self.table.fault(
                    self.series,
                    row,
                    f"which could be a part of the catch. Add it into {first!r}, or give each part "
                    "a column. If it is an index, put 'index' in its name.",
                )

    def _read(self, group: IndexColumns) -> list[Index]:
        header = group.values.header
        values = natural_values(self.times, header)
        indices = []
        for name, rows in self._rows_by_index(header, values).items():
            seen = rows[~np.isnan(values[rows])]
            errors.refuse_repeated_times(self.times, seen, f"the index {name!r}")
            self.times.refuse_two_in_a_year(name, seen)
            refuse_values(self.times, header, seen[values[seen] <= 0], "an index must be above 0")
            if group.errors:
                stated = ~np.isnan(errors.stated_errors(self.table, group.errors))
                spare = np.setdiff1d(rows[stated[rows]], seen)
                errors.note_unused_errors(self.table, name, self.years[spare])
            if seen.size:
                indices.append(self._index(name, group, seen, values[seen]))
            elif self.series:
                self.table.note(f"did not use the index {name!r}, which has no values.")
        return indices

    def _index(self, name: str, group: IndexColumns, rows: Ints, values: Floats) -> Index:
        log_se = np.empty(0)
        if group.errors:
            log_se = errors.log_errors(self.table, group.errors, rows, values, group.values.logged)
            errors.note_missing_errors(self.table, name, self.years[rows][np.isnan(log_se)])
        timing = self.times.timing(name, rows, group.timing.header if group.timing else None)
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
        reading.table.warn(
            f"{seen} ({main.catch_header!r} and {header!r}). Nothing was converted: status and "
            "tonnes are wrong unless both are in the same unit."
        )
