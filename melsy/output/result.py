"""What every command returns: a frozen record that is also JSON, text and a notebook cell."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

JSON_FORMAT = 1
NOT_IN_JSON = {"json": False}  # as a field's metadata


@dataclass(frozen=True)
class Grid:
    """A small table of text. Its first `labels` columns are words, and the rest numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1

    def columns(self) -> list[int]:
        """The columns that have something in them."""
        return [i for i in range(len(self.header)) if any(row[i] for row in self.rows)]

    def html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            align = {i: "left" if i < self.labels else "right" for i in self.columns()}
            parts = (
                f'<{tag} style="text-align:{align[i]}">{escape(cells[i])}</{tag}>' for i in align
            )
            return f"<tr>{''.join(parts)}</tr>"

        caption = f"<caption>{escape(self.title)}</caption>" if self.title else ""
        body = "".join(line("td", row) for row in self.rows)
        return (
            f"<table>{caption}<thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"
        )


@dataclass(frozen=True)
class Summary:
    """A result for a person: a title, the answer in a sentence, tables and notes."""

    title: str
    sentence: str
    grids: Sequence[Grid] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Figure:
    """An Altair chart for a report. `name` becomes its files' name, so it is never a user's."""

    name: str
    caption: str
    chart: Any


@dataclass(frozen=True)
class Slider:
    """One row of text for each evenly spaced value from 0, which is the row's first cell."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    start: float


@dataclass(frozen=True)
class Section:
    """A part of a report. `tables` are written as CSV, and not shown."""

    title: str
    text: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    grids: Sequence[Grid] = ()
    tables: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    slider: Slider | None = None


class Result(ABC):
    """A command's answer. Its attributes are the keys of `--json`."""

    warnings: tuple[str, ...]

    @abstractmethod
    def summary(self) -> Summary: ...

    def headline(self) -> Summary:
        """What stands at the top of the report."""
        return self.summary()

    def sections(self) -> Sequence[Section]:
        """The body of the report."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        found = {"format": JSON_FORMAT, **plain(self)}
        return found | {"warnings": [*errors_of(self), *self.warnings]}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def __repr__(self) -> str:
        from melsy.output.terminal import as_text

        return as_text(self.summary(), (*errors_of(self), *self.warnings))

    def _repr_html_(self) -> str:
        summary = self.summary()
        parts = [f"<h4>{escape(summary.title)}</h4><p>{escape(summary.sentence)}</p>"]
        warnings = (*errors_of(self), *self.warnings)
        parts += [f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in warnings]
        parts += [grid.html() for grid in summary.grids if grid.rows]
        parts += [f"<p><small>{escape(note)}</small></p>" for note in summary.notes]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def errors_of(result: Result) -> tuple[str, ...]:
    """The parts of the input that could not be answered, while the rest was."""
    return getattr(result, "errors", ())


def plain(value: Any) -> Any:
    """As strict JSON's types. What is not a finite number becomes null."""
    if is_dataclass(value):
        kept = (field.name for field in fields(value) if field.metadata.get("json", True))
        return {name: plain(getattr(value, name)) for name in kept}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
