"""The indices that a reading names, each with its errors and its timing."""

from dataclasses import dataclass

import numpy as np

from melsy.sources.readers.series import bounds, errors
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.inputs import (
    SeriesTables,
    TimedRows,
    ValueCells,
    locate,
    place_of,
    require,
)
from melsy.sources.readers.series.use import IndexUse, Named, Use
from melsy.sources.readers.series.values import natural_values, refuse_values
from melsy.sources.readers.series.yearly import by_row, errors_by_year, yearly_total
from melsy.tables import Table
from melsy.tables.cells import is_missing
from posteriors.arrays import Floats, Ints
from posteriors.series import Index
from priors.errors import InputError, located


@dataclass(frozen=True)
class Found:
    use: IndexUse
    place: ValueCells
    index: Index


def read_indices(inputs: SeriesTables, use: Use) -> list[Found]:
    """Without the errors that a separate table holds."""
    among = [TimedRows.of(table, use) for table in inputs.of_indices]
    found = []
    for one in use.indices:
        place = place_of(one.role, one.name, among)
        own = one.with_errors() if separate_errors(inputs, one) else one
        about = {r: _column(place, r, name) for r, name in own.about.items()}
        read = _effort if one.role == "effort" else _indices
        with located(place.rows.table.name):
            indices = read(place, IndexUse(one.role, one.name, about), use)
        if not indices:
            place.rows.table.note(f"did not use {one.name!r}, which has no values.", "left_out")
        found += [Found(one, place, index) for index in indices]
    return found


def separate_errors(inputs: SeriesTables, one: IndexUse) -> Named | None:
    """The index's column in the table of errors, if the reading names one there."""
    if one.errors and inputs.se is not None and (found := locate(one.errors.name, [inputs.se])):
        return Named(one.errors.role, found[1])
    return None


def index_name(header: str, table: Table) -> str:
    """A plain name such as `log_index` or `CPUE (kg/h)` gives `index` or `cpue`; others stay."""
    column = Column(header)
    alike = [c for c in map(Column, table.columns) if c.subject == column.subject and not c.role]
    plain = column.says_index and not column.label and len(alike) == 1
    return "_".join(column.subject) if plain else header


def _column(place: ValueCells, role: str, name: str) -> str:
    return name if role == "level" else require(role, name, [place.rows.table])[1]


def _effort(place: ValueCells, one: IndexUse, _: Use) -> list[Index]:
    times, values = place.rows.times, by_row(place, "effort")
    if np.isnan(values).all():
        return []
    labels = place.rows.labels if place.labelled is None else []
    years, effort = yearly_total(times, place.header, values, labels, "effort")
    log_se = errors_by_year(times, one.errors, values, years) if one.errors else np.empty(0)
    name = place.header if place.labelled is None else one.name
    return [Index(name, years, effort, log_se, is_effort=True)]


def _indices(place: ValueCells, one: IndexUse, use: Use) -> list[Index]:
    times, table = place.rows.times, place.rows.table
    for row, text in enumerate(table.texts(place.header)):
        if text.startswith("<") and not is_missing(text):  # emptied, it would hide a low year
            raise table.fault(place.header, row, "not a number. Write 0 for too small to be seen.")
    values = natural_values(times, place.header, logged=one.role == "log_index")
    indices = []
    for name, rows in _rows_by_index(place, values, use).items():
        seen = rows[~np.isnan(values[rows])]
        refuse_values(times, place.header, seen[values[seen] < 0], "an index must be 0 or more")
        if one.errors:
            stated = ~np.isnan(errors.stated_errors(table, Column(one.errors.name)))
            spare = np.setdiff1d(rows[stated[rows]], seen)
            errors.note_unused_errors(table, name, times.years[spare])
        if seen.size:
            indices.append(_index(place, one, name, seen, values[seen]))
        elif place.rows.series:
            table.note(f"did not use the index {name!r}, which has no values.", "left_out")
    return indices


def _index(place: ValueCells, one: IndexUse, name: str, rows: Ints, values: Floats) -> Index:
    times, table = place.rows.times, place.rows.table
    timing = times.timing(name, rows, one.about.get("timing"))
    errors.refuse_repeated_times(times, rows, f"the index {name!r}", timing)
    log_se = _log_errors(place, one, rows, values)
    if one.has_errors:
        errors.note_missing_errors(table, name, times.years[rows][np.isnan(log_se) & (values > 0)])
    return Index(name, times.years[rows], values, log_se, timing, one.role == "biomass")


def _log_errors(place: ValueCells, one: IndexUse, rows: Ints, values: Floats) -> Floats:
    table, logged = place.rows.table, one.role == "log_index"
    if one.errors:
        role, header = one.errors
        return errors.log_errors(table, Column(header), rows, values, logged, role)
    if not one.has_errors:
        return np.empty(0)
    headers = one.about["lower"], one.about["upper"]
    level = (
        bounds.USUAL_LEVEL if "level" not in one.about else bounds.parse_level(one.about["level"])
    )
    ends = bounds.read_bounds(place.rows.times, headers, rows, table.numbers(place.header)[rows])
    lower, upper = np.exp(ends) if logged else ends
    table.note(
        f"took the error of {place.header!r} from {headers[0]!r} and {headers[1]!r}, as "
        f"{level * 100:g}% bounds{'' if 'level' in one.about else ', since no level is named'}."
    )
    return bounds.errors_from_bounds(values, lower, upper, level)


def _rows_by_index(place: ValueCells, values: Floats, use: Use) -> dict[str, Ints]:
    """In a long table, a column holds an index for each label that is not the catch's."""
    table, series, labels = place.rows.table, place.rows.series, place.rows.labels
    if not series:
        return {index_name(place.header, table): np.arange(len(table))}
    _refuse_bad_labels(place.rows, values)
    kept = np.arange(len(table)) if place.labelled is None else place.labelled
    if place.header == place.rows.value:
        kept = np.setdiff1d(kept, [row for x in use.catch for row in place.rows.labelled(x.name)])
    rows: dict[str, list[int]] = {}
    for row in (row for row in kept if not is_missing(labels[row])):
        rows.setdefault(labels[row], []).append(row)
    _refuse_two_spellings(place.rows, {label: own[0] for label, own in rows.items()})
    if len(rows) > 1:
        table.note(f"took {', '.join(map(repr, sorted(rows)))} for indices.")
    return {name: np.array(own) for name, own in rows.items()}


def _refuse_bad_labels(rows: TimedRows, values: Floats) -> None:
    assert rows.series
    for row, label in enumerate(rows.labels):
        if is_missing(label) and not np.isnan(values[row]):
            raise rows.table.fault(rows.series, row, "but the row has an index. Name it.")
        if "\ufffd" in label:  # it would pass for another index
            fault = "which has a letter that melsy cannot read. Retype it, or save it as UTF-8."
            raise rows.table.fault(rows.series, row, fault)


def _refuse_two_spellings(rows: TimedRows, first_rows: dict[str, int]) -> None:
    assert rows.series
    spellings: dict[str, str] = {}
    for label, row in first_rows.items():
        if (first := spellings.setdefault(label.casefold(), label)) != label:
            message = f"but another row has {first!r}. Spell each index's name one way."
            raise rows.table.fault(rows.series, row, message)


def no_index(table: Table) -> InputError:
    return InputError(
        f"{table.name}: there is no index of abundance among the columns {table.listing()}. Name "
        "its column 'index', 'biomass', 'survey' or 'cpue', or give a table of them with --index."
    )
