"""A table's columns of numbers and of names, with each fault refused at its place."""

import math
import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from melsy.tables.cells import is_missing
from melsy.tables.table import Table
from posteriors.arrays import Floats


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


def refuse_lookalikes(table: Table, column: str, rows: Iterable[int] | None = None) -> None:
    """Rows are grouped by name, so a second spelling would make one group two."""
    names, seen = table.texts(column), dict[str, str]()
    for row in range(len(table)) if rows is None else rows:
        bare = re.sub(r"[\s_]|\.(?!\d)", "", unicodedata.normalize("NFKC", names[row]).casefold())
        if (other := seen.setdefault(bare, names[row])) != names[row]:
            raise table.fault(column, row, f"which looks like {other!r}. Spell them alike.")


def is_empty(table: Table, column: str) -> bool:
    """Whether no column of this name has anything in it."""
    return all(map(is_missing, table.texts_under(column)))


def note_unused(table: Table, *used: str | None) -> None:
    if unused := [column for column in table.columns if column not in used]:
        listed = ", ".join(map(repr, unused[:12])) + (" and more" if len(unused) > 12 else "")
        table.note(
            f"did not use the column{('s' if len(unused) > 1 else '')} {listed}.", "left_out"
        )
