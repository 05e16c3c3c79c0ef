"""SPiCT's input as a table: pairs of columns, timeC with obsC and timeI with obsI."""

import re

import numpy as np

from melsy.sources.readers.series import columns
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.errors import note_unused_data
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.times import SAME_TIME
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import is_empty
from melsy.tables.names import key
from melsy.tables.years import YEAR, is_year_name
from posteriors.arrays import Ints
from priors.errors import InputError

_OBSERVED = re.compile(r"obs(c|i\d*)")
Block = tuple[dict[str, str], Ints]


def stack_spict(table: Table) -> Table | None:
    """The table as year, catch and indices, one observation to a row; None if it is not SPiCT's."""
    observed = [column for column in table.columns if _OBSERVED.fullmatch(key(column))]
    if not observed or _is_ordinary(table, observed):
        return None
    blocks = [_block(table, column) for column in observed if not is_empty(table, column)]
    if not blocks:
        raise InputError(f"{table.name}: {observed[0]!r} is empty. Add the observations.")
    _note_columns(table, blocks)
    for sources, rows in blocks:
        if "catch" in sources:
            _refuse_part_years(table, sources["year"], rows)
    return table.stack(blocks)


def _is_ordinary(table: Table, observed: list[str]) -> bool:
    """With a column of years, SPiCT's names count only where the usual ones are not there."""
    keys = set(map(key, table.columns))
    if not any(map(is_year_name, table.columns)):
        return False
    has_catch = keys.intersection(map(key, (*columns.CATCH, *columns.LIKE_CATCH)))
    has_index = any(Column(column).says_index for column in table.columns)
    is_paired = "obsc" in keys and len(observed) > 1
    is_timed = any(name.startswith("timei") for name in keys)
    return bool(has_catch) or has_index or not (is_paired or is_timed)


def _block(table: Table, column: str) -> Block:
    """One column of observations with its times and errors, in the rows that have a value."""
    which = key(column).removeprefix("obs")
    number = which[1:]
    sources = {"year": _time_column(table, column, which)}
    if which == "c":
        sources["catch"] = column
    else:
        sources[f"index{number}"] = column
        sources |= _error_columns(table, number)
    has_value = [not is_missing(text) for text in table.texts(column)]
    if which == "c":  # a time with no catch is a gap, which gets a note
        has_time = [not is_missing(text) for text in table.texts(sources["year"])]
        return sources, np.flatnonzero(np.logical_or(has_value, has_time))
    return sources, np.flatnonzero(has_value)


def _time_column(table: Table, column: str, which: str) -> str:
    found = table.find(f"time{which}") or table.find(f"time{which[0]}")
    if found := found or table.find(*YEAR) or table.find("time"):
        return found
    raise InputError(
        f"{table.name}: {column!r} has no times. Add them as 'time{which.upper()}', in years "
        "such as 1998 or 1998.5."
    )


def _error_columns(table: Table, number: str) -> dict[str, str]:
    """Columns such as `cv`, `cv2` or `log_se_obsI2`, under names that go with `index2`."""
    labels = ("", number, f"obsi{number}", f"i{number}")
    found = [c for c in map(Column, table.columns) if c.role and c.label in labels]
    return {re.sub(r"(?i)(obs|(?<![a-z]))i(?![a-z])", "index", c.header): c.header for c in found}


def _note_columns(table: Table, blocks: list[Block]) -> None:
    taken = [
        f"{old!r} at {sources['year']!r} for {new!r}"
        for sources, _ in blocks
        for new, old in sources.items()
        if _OBSERVED.fullmatch(key(old))
    ]
    table.note(f"read SPiCT's names: took {', '.join(taken)}.")
    factors = [column for column in table.columns if key(column).startswith("stdevfac")]
    for column in (column for column in factors if not is_empty(table, column)):
        table.warn(
            f"did not use {column!r}: it scales an error that SPiCT estimates, and is not read "
            "beside other columns, --index, --se or --use. Give errors as 'cv' or 'log_se'.",
            "left_out",
        )
    used = [old for sources, _ in blocks for old in sources.values()]
    lengths = [column for column in table.columns if key(column) == "dtc"]
    note_unused_data(table, [*used, *factors, *lengths, *mortality_columns(table)])


def _refuse_part_years(table: Table, time: str, rows: Ints) -> None:
    """SPiCT's catch runs from timeC for dtc years, and here it must fill calendar years."""
    lengths = table.find("dtc")
    catches = table.stack([({"year": time} | ({"dtc": lengths} if lengths else {}), rows)])
    years, fractions = catches.times("year")
    if np.unique(years).size == years.size and fractions.any():
        raise catches.fault(
            "year",
            int(np.flatnonzero(fractions)[0]),
            "where SPiCT starts that catch, but a catch here starts with its year. For fishing "
            "years, take that fraction off every time of catch and of index.",
        )
    spans = catches.numbers("dtc") if lengths else np.full(years.size, np.nan)
    for row, year in enumerate(years):
        if abs(spans[row] * np.count_nonzero(years == year) - 1) > 5 * SAME_TIME:
            message = f"so the catches of {year} do not cover one year. Give each whole year's."
            raise catches.fault("dtc", row, message)
