"""Named columns of draws, from any container, read only when asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from melsy.tables import Table
from melsy.tables.cells import is_number
from melsy.tables.stream import Stream
from priors.errors import InputError
from priors.findings import Finding

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Columns:
    """`read(numbers, labels)` gives the first list of columns as floats, and the second as text."""

    name: str
    names: Sequence[str]
    read: Callable[[Sequence[str], Sequence[str]], Arrays]
    notes: list[Finding] = field(default_factory=list)
    row_names: Sequence[str] = ()
    rows_apart: int = 0  # the last ones, under a blank row

    @classmethod
    def of_table(cls, table: Table) -> Self:
        apart = table.rows_apart
        if apart and _has_gaps_below(table, apart):
            table.warn(
                f"left out the last {apart} rows: they are under a blank one, and not whole.",
                "left_out",
            )
            above = table.stack([({x: x for x in table.columns}, np.arange(len(table) - apart))])
            return cls(table.name, table.columns, partial(_read, [above]), table.notes)
        read = partial(_read, [table])
        return cls(table.name, table.columns, read, table.notes, table.row_names, apart)

    @classmethod
    def of_stream(cls, stream: Stream) -> Self:
        def read(numbers: Sequence[str], labels: Sequence[str]) -> Arrays:
            found = _read(stream.chunks([*numbers, *labels]), numbers, labels)
            if not found:
                raise InputError("there are no rows of draws under the names. Run it again.")
            return found

        return cls(stream.name, stream.columns, read, stream.notes)

    @classmethod
    def of_arrays(cls, name: str, arrays: Mapping[str, Any]) -> Self:
        """A value may be a function, so that only what is wanted gets loaded."""

        def column(key: str, kind: type) -> np.ndarray:
            values = arrays[key]() if callable(arrays[key]) else arrays[key]
            try:
                return np.ma.filled(np.ma.asarray(np.ravel(values)).astype(kind), np.nan)
            except (TypeError, ValueError):
                raise InputError(f"{key!r} holds something other than numbers; mend it.") from None

        def read(numbers: Sequence[str], labels: Sequence[str]) -> Arrays:
            found = {k: column(k, float) for k in numbers} | {k: column(k, str) for k in labels}
            if len({values.size for values in found.values()}) > 1:
                sizes = ", ".join(f"{key} has {values.size:,}" for key, values in found.items())
                raise InputError(f"the counts of draws differ ({sizes}); give each the same.")
            return found

        return cls(name, list(arrays), read)


def _has_gaps_below(table: Table, apart: int) -> bool:
    """Whether the rows apart lack a number in a column that has one in every other row."""
    columns = map(table.texts, table.columns)
    broken = (texts for texts in columns if not all(map(is_number, texts[-apart:])))
    is_plain = len(set(table.columns)) == len(table.columns)
    return is_plain and any(all(map(is_number, texts[:-apart])) for texts in broken)


def _read(tables: Iterable[Table], numbers: Sequence[str], labels: Sequence[str]) -> Arrays:
    parts: dict[str, list[np.ndarray]] = {}
    for table in tables:
        for column in numbers:
            values = table.numbers(column)
            if (empty := np.flatnonzero(np.isnan(values))).size:
                message = "but every draw needs a value. Mend the run, or delete the row."
                raise table.fault(column, empty[0], message)
            parts.setdefault(column, []).append(values)
        for column in labels:
            parts.setdefault(column, []).append(np.array([t[:40] for t in table.texts(column)]))
    return {column: np.concatenate(chunks) for column, chunks in parts.items()}
