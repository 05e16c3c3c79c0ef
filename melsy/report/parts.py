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
class Stop:
    """A place where a slider can rest, and the text that it then shows."""

    ara: float
    cells: Sequence[str]
    is_tier1: bool


@dataclass(frozen=True)
class Slider:
    """For each choice, its `stops` and its chart, as Vega-Lite.

    It moves a mark on its section's last figure, which is the chart of the `chosen` one. `start` is
    a position among that one's stops.
    """

    header: Sequence[str]
    stops: Mapping[str, Sequence[Stop]]
    charts: Mapping[str, Any]
    chosen: str
    start: int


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
