"""A table in whichever form Python gave it: a path, a DataFrame, or a dict of columns."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from melsy.tables.read import read_table
from melsy.tables.table import Table


def read_tabular(
    given: Any,
    *,
    name: str = "the data frame",
    sheet: str | None = None,
    expect: Sequence[str] = (),
) -> Table:
    """`name` stands for it in messages, unless it is a file."""
    if isinstance(given, str | os.PathLike):
        return read_table(Path(given), sheet=sheet, expect=expect)
    from melsy.tables.frames import as_frame  # pandas is slow to import

    return Table.from_frame(as_frame(given, name), name)
