"""Records as CSV that Excel and R open as they are."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(path: Path, records: Sequence[Mapping[str, Any]]) -> None:
    rows = [flattened(record) for record in records]
    columns = list(dict.fromkeys(key for row in rows for key in row))
    # Without the byte-order mark, Excel garbles accented names.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, columns))
        writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)


def flattened(record: Mapping[str, Any], within: str = "") -> dict[str, Any]:
    """Nested keys joined by dots: fmsy.harmonic. Records in a list are numbered from 1."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        name = f"{within}{key}"
        if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
            value = dict(enumerate(value, start=1))
        flat |= flattened(value, f"{name}.") if isinstance(value, Mapping) else {name: value}
    return flat


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, list | tuple):
        value = "; ".join(map(str, value))
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value
