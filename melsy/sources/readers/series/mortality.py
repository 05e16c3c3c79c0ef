"""A stock's natural mortality, from a column of its series.

Such a column is an extra. One that cannot be used gets a warning, and never a refusal.
"""

import re

import numpy as np

from melsy.tables import Table
from melsy.tables.columns import is_empty
from melsy.tables.names import key
from posteriors.arrays import Floats
from priors.errors import InputError

_PER_YEAR = r"(per|1)?(year|yr|y)1?"
_NAMED = re.compile(
    rf"(m?nat(ural)?mort(ality)?(rate)?m?|nat(ural)?m|mnat(ural)?)({_PER_YEAR})?|mper(year|yr)"
)
_LARGEST = 5.0  # a year; anything above it is a percentage or a slip
_INSTEAD = "Give one value above 0 for the stock, such as 0.2, or use --natural-mortality."


def natural_mortality(table: Table, stated: list[str] | None = None) -> float | None:
    """The one value of M in a stock's table: in the column `stated`, or else by its name."""
    named = mortality_columns(table) if stated is None else stated
    if not (columns := [column for column in named if not is_empty(table, column)]):
        if stated is None:
            _warn_of_doubtful(table)
        return None
    try:
        if len(columns) > 1:
            raise InputError(f"{columns[1]!r} could hold it too. Keep one of them.")
        value = _one_value(table, columns[0])
    except InputError as error:
        why = str(error).removeprefix(table.name).lstrip(",: ")
        table.warn(f"did not take natural mortality from {columns[0]!r}: {why}", "left_out")
        return None
    table.note(f"read natural mortality, {value:g} a year, from {columns[0]!r}.")
    return value


def mortality_columns(table: Table) -> list[str]:
    """The columns that hold M, usable or not, and so are no index and no fleet."""
    return [
        column
        for column in table.columns
        if _NAMED.fullmatch(key(column)) or (_is_bare(column) and _can_only_be_m(table, column))
    ]


def _is_bare(column: str) -> bool:
    return key(column) == "m"


def _can_only_be_m(table: Table, column: str) -> bool:
    """A month, a count of males and the Pella-Tomlinson shape are not one value below 1."""
    try:
        return _one_value(table, column) < 1
    except InputError:
        return False


def _one_value(table: Table, column: str) -> float:
    if (unit := table.unit(column)) and not _is_yearly(unit):
        raise InputError(f"it is in {unit!r}, not a rate for a year. {_INSTEAD}")
    values: Floats = table.numbers(column)
    rows = np.flatnonzero(~np.isnan(values))
    if not rows.size:
        raise InputError(f"it is empty. {_INSTEAD}")
    if (odd := rows[(values[rows] <= 0) | (values[rows] > _LARGEST)]).size:
        raise table.fault(column, odd[0], f"which is no yearly rate of death. {_INSTEAD}")
    if np.ptp(values[rows]) > 0:
        low, high = values[rows].min(), values[rows].max()
        raise InputError(f"it differs from row to row, from {low:g} to {high:g}. {_INSTEAD}")
    return float(values[rows[0]])


def _is_yearly(unit: str) -> bool:
    return re.fullmatch(f"{_PER_YEAR}|m|annual|instantaneous|assumed|fixed", key(unit)) is not None


def _warn_of_doubtful(table: Table) -> None:
    for column in table.columns:
        if _is_bare(column) and table.columns.count(column) == 1 and table.has_numbers(column):
            table.warn(
                f"did not take {column!r} for natural mortality, since it is not one yearly rate "
                "between 0 and 1. If it is M, name it 'natural_mortality' and give one value.",
                "left_out",
            )
