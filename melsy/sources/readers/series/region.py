"""A stock's region, from a column of its series.

Such a column may hold any label, such as a management area. So one that names no known region gets
a warning, and never a refusal.
"""

from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.names import key
from priors.errors import InputError, some_of
from priors.regions import region_named


def region_columns(table: Table) -> list[str]:
    return [x for x in table.columns if key(x) == "region" and not table.has_numbers(x)]


def region(table: Table, columns: list[str]) -> str | None:
    """The one region that a stock's rows name. Any note on it is added to the table's."""
    names = sorted({x for column in columns for x in table.texts(column) if not is_missing(x)})
    if not names:
        return None
    try:
        found = {region_named(name).name for name in names}
        if len(found) > 1:
            raise InputError(f"it names {some_of(names)}. Keep one, or give --region.")
    except InputError as error:
        table.warn(f"did not take the region from {columns[0]!r}: {error}", "left_out")
        return None
    table.note(f"read the region, {min(found)}, from {columns[0]!r}.")
    return min(found)
