"""What a report is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from melsy.disk.workbook import Sheet
from melsy.text.summary import Grid


@dataclass(frozen=True)
class Figure:
    """An Altair chart for a report. `name` becomes its files' name, so it is never a user's."""

    name: str
    caption: str
    chart: Any


@dataclass(frozen=True)
class Slider:
    """For each choice, a row of text at each evenly spaced value from 0, which is its first cell.

    It moves a mark on its section's last figure, which is the chart of the `chosen` one. `charts`
    holds each choice's, as Vega-Lite.
    """

    header: Sequence[str]
    rows: Mapping[str, Sequence[Sequence[str]]]
    charts: Mapping[str, Any]
    chosen: str
    start: float


@dataclass(frozen=True)
class Section:
    """A part of a report. `tables` are written as CSV, and not shown.

    The figures of the first page are drawn small, between its doubts and its tables. A report with
    a second page is a memo. `folded` grids open on a click, and `sheets` go into a workbook.
    """

    title: str
    text: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    grids: Sequence[Grid] = ()
    tables: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    slider: Slider | None = None
    place: Literal["first page", "second page", "body", "appendix"] = "body"
    folded: Mapping[str, Grid] = field(default_factory=dict)
    notes: Sequence[str] = ()
    sheets: Mapping[str, Sheet] = field(default_factory=dict)


Sections = Callable[[Any], Sequence[Section]]  # from a result to the body of its report
