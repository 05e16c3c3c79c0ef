"""A user's columns and counts, refused with their place where they are out of range."""

import math

import numpy as np

from melsy.tables import Table
from posteriors.arrays import Floats
from priors.errors import InputError, check_range


def numbers_within(
    table: Table, column: str, low: float, high: float = math.inf, *, gaps: bool = False
) -> Floats:
    """A column's numbers. With `gaps`, an empty cell is NaN; without, it is refused."""
    values = table.numbers(column)
    allowed = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    if (outside := np.flatnonzero((values < low) | (values > high) | np.isinf(values))).size:
        raise table.fault(column, outside[0], f"but it must be {allowed}. Correct it.")
    if not gaps and (empty := np.flatnonzero(np.isnan(values))).size:
        raise table.fault(column, empty[0], f"but every row needs one, {allowed}. Fill it in.")
    return values


def labels(table: Table, column: str) -> list[str]:
    """A column of names, with single spaces and none empty."""
    texts = [" ".join(text.split()) for text in table.texts(column)]
    if "" in texts:
        raise table.fault(column, texts.index(""), "but every row needs one. Fill it in.")
    return texts


def note_unused(table: Table, *used: str | None) -> None:
    if unused := [column for column in table.columns if column not in used]:
        table.note(f"did not use {', '.join(map(repr, unused))}.")


def whole(name: str, value: float, low: int, high: int | None = None) -> int:
    if not check_range(name, value, at_least=low, at_most=high).is_integer():
        raise InputError(f"{name} is {value:g}; it must be a whole number.")
    return int(value)
