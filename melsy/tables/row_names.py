"""Years that stand as the names of a table's rows, as R and pandas keep them."""

import re
from collections.abc import Iterable

from melsy.tables.table import Table
from melsy.tables.years import is_year_name

_YEAR = re.compile(r"(1[89]|20)\d\d(\.\d+)?")


def are_the_years(row_names: Iterable[object], columns: Iterable[object]) -> bool:
    """Rows picked from a long table keep their numbers, so any column of times comes first."""
    if any(is_year_name(str(x)) or str(x).lower().startswith(("time", "date")) for x in columns):
        return False
    names = list(map(str, row_names))
    return bool(names) and all(map(_YEAR.fullmatch, names))


def with_years(table: Table) -> Table:
    if not are_the_years(table.row_names, table.columns):
        return table
    table.notes[:] = [note for note in table.notes if "which holds row names" not in note]
    table.note("took the names of the rows for the years.")
    return table.with_column("year", table.row_names)
