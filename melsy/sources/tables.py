"""A table given by path, by an example's name, or as a DataFrame or a dict."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from melsy.disk.provenance import fingerprints
from melsy.options.values import Frame, Place
from melsy.sources.paths import locate
from melsy.tables import Table, read_table
from melsy.tables.given import read_tabular

TableSource = Place | Frame | Mapping[str, Any]


def open_table(
    source: TableSource, *, sheet: str | None = None, expect: Sequence[str] = ()
) -> tuple[Table, dict[str, Any]]:
    """The table, and the record of where it came from, for a result's `source`."""
    if not isinstance(source, str | os.PathLike):
        return read_tabular(source), {"description": "the table given"}
    table = read_table(path := locate(source), sheet=sheet, expect=expect)
    return table, {"description": table.name, "inputs": fingerprints([path])}
