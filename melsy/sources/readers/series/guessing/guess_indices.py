"""Which of a table's columns are indices, and which hold their errors."""

from contextlib import suppress

import numpy as np

from melsy.sources.readers.series import bounds, errors
from melsy.sources.readers.series.columns import Column, IndexColumns, index_columns
from melsy.sources.readers.series.fleets import Part
from melsy.sources.readers.series.inputs import SeriesTables, TimedRows, numeric
from melsy.sources.readers.series.use import IndexUse
from melsy.tables import Table
from melsy.tables.columns import is_empty
from melsy.tables.names import key
from priors.errors import InputError


def in_table(inputs: SeriesTables, rows: TimedRows, taken: list[str]) -> list[IndexUse]:
    table, free = rows.table, numeric(rows.table, taken)
    bounded = _bounded(inputs, table, free)
    log_sds = [c for c in free if Column(c).as_error.role and not Column(c).role]
    ends = [header for pair in bounded.values() for header in pair]
    with inputs.on_trial():
        for header in (c for c in free if c in bounded or Column(c).says_index):
            ends += bounds.ends_of(table, header, free)
    taken = [*taken, *log_sds, *ends]
    groups = _groups(inputs, rows, taken, [c for c in bounded if could_be_index(c)])
    _note_taken(table, [group.values for group in groups])
    found = [_as_use(group) for group in groups]
    if inputs.se is not None:
        return found
    found = [_with_log_sd(table, one, log_sds, is_alone=len(found) == 1) for one in found]
    return [_with_bounds(rows, one, bounded.get(one.name)) for one in found]


def _bounded(inputs: SeriesTables, table: Table, free: list[str]) -> dict[str, tuple[str, str]]:
    """The indices that have bounds. Bounds that are named for it make any column an index."""

    def is_index(header: str, pair: tuple[str, str]) -> bool:
        column, ends = Column(header), map(Column, pair)
        is_named = all(end.extends(column) or end.says_bound for end in ends)
        is_like_one = column.says_index or column.says_catch_rate or table is inputs.index
        return is_like_one or (is_named and inputs.index is None)

    with inputs.on_trial():
        return {c: pair for c, pair in bounds.find_bounds(table, free).items() if is_index(c, pair)}


def could_be_index(header: str) -> bool:
    """Whether nothing in a name says that it is something else."""
    column, part = Column(header), Part(header)
    is_other = column.says_other or column.role or part.kind or part.says_total
    return not is_other and (column.says_catch_rate or not part.says_no_catch)


def _groups(
    inputs: SeriesTables, rows: TimedRows, taken: list[str], also: list[str]
) -> list[IndexColumns]:
    table = rows.table
    any_name = table is inputs.index and not rows.series

    def named(more: list[str]) -> list[IndexColumns]:
        groups = index_columns(
            table, taken, any_name=any_name, also=more, is_long=bool(rows.series)
        )
        if rows.series and len(groups) > 1:
            raise InputError(
                f"{table.name}: {groups[0].values.header!r} and {groups[1].values.header!r} "
                f"could both hold the indices named in {rows.series!r}. Keep one of them."
            )
        return [group for group in groups if not is_empty(table, group.values.header)]

    free = [header for header in numeric(table, taken) if not Column(header).role]
    if table in inputs.from_spict:  # SPiCT's effort is data, even beside an index
        also = [*also, *(header for header in free if Column(header).says_effort)]
    found = named([] if rows.series else also)
    return found or (named(_last_resort(free)) if table is inputs.of_indices[0] else [])


def _last_resort(free: list[str]) -> list[str]:
    """With no column named as an index: a catch rate, or effort, or the only column left."""
    rates = [c for c in free if Column(c).says_catch_rate and could_be_index(c)]
    effort = [c for c in free if Column(c).says_effort]
    lone = [c for c in free if len(free) == 1 and could_be_index(c)]
    return rates or (effort if len(effort) == 1 else lone)


def _note_taken(table: Table, taken: list[Column]) -> None:
    for column in (column for column in taken if column.says_effort):
        table.note(f"took {column.header!r} for the effort that took the whole catch.")
    taken = [column for column in taken if not column.says_effort and key(column.header) != "value"]
    if len(taken) > 1 or any(column.label or not column.says_index for column in taken):
        listed = ", ".join(repr(column.header) for column in taken)
        table.note(f"took {listed} for {'indices' if taken[1:] else 'the index'}.")


def role_by_name(header: str) -> str:
    column = Column(header)
    if column.says_effort:
        return "effort"
    return "log_index" if column.logged else "biomass" if key(header) == "biomass" else "index"


def _as_use(group: IndexColumns) -> IndexUse:
    role = role_by_name(group.values.header)
    about = (group.errors,) if role == "effort" else (group.errors, group.timing)
    return IndexUse(role, group.values.header, {str(c.role): c.header for c in about if c})


def _with_log_sd(table: Table, one: IndexUse, offered: list[str], *, is_alone: bool) -> IndexUse:
    """A column that cannot be read as such is left out, with a warning, and refuses nothing."""
    for header in [] if one.has_errors else offered:
        column = Column(header).as_error
        is_its = column.describes(Column(one.name)) or (is_alone and not column.label)
        with suppress(InputError):
            if is_its and errors.are_relative(errors.stated_errors(table, Column(header))):
                table.note(f"took {header!r} for the standard error of the log of {one.name!r}.")
                return one.with_errors(log_se=header)
    return one


def _with_bounds(rows: TimedRows, one: IndexUse, pair: tuple[str, str] | None) -> IndexUse:
    if pair is None or one.has_errors or one.role == "effort":
        return one
    try:
        bounds.read_bounds(
            rows.times, pair, np.arange(len(rows.table)), rows.table.numbers(one.name)
        )
    except InputError as error:
        rows.table.note(f"took no bounds for {one.name!r}: {error}", "left_out")
        return one
    level = bounds.named_level(one.name, *pair)
    return one.with_errors(
        lower=pair[0], upper=pair[1], **({"level": f"{level:g}"} if level else {})
    )
