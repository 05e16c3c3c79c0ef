"""A table given by path, by an example's name, or as a DataFrame."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

import pandas as pd

from melsy.provenance import fingerprints
from melsy.sources.loading import locate
from melsy.tables import Table, read_table
from priors.errors import InputError

TableSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame


def open_table(
    source: TableSource, *, sheet: str | None = None, expect: Sequence[str] = ()
) -> tuple[Table, dict[str, Any]]:
    """The table, and the record of where it came from, for a result's `source`."""
    if isinstance(source, pd.DataFrame):
        return Table.from_frame(source), {"description": "the table given"}
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a {type(source).__name__} is not a table; give a path or a DataFrame.")
    table = read_table(path := locate(source), sheet=sheet, expect=expect)
    return table, {"description": table.name, "inputs": fingerprints([path])}
