"""The regression, and the scenarios after the history."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np

from melsy.charts.style import BLACK, Chart, axis, finish, kinds, level, plot, years
from melsy.methods.rebuild.result import Rebuilding
from melsy.report.parts import Figure, Section
from melsy.text.plain import plain

# A log axis's own ticks jump from 1 to 2.
_RATIOS = [0.1, 0.2, 0.3, 0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 3, 5, 10]


def sections(result: Rebuilding) -> list[Section]:
    fitted = Figure("replacement", "Each year's ratio, and the fitted line.", line(result))
    history = Section("Regression", figures=[fitted], tables={"history": plain(result.history)})
    if not result.rows:
        return [history]
    caption = "The {} under each scenario. The band is the 90% interval under rebuild."
    figures = [Figure(x, caption.format(x), paths(result, x)) for x in ("index", "catch")]
    tables = {"scenarios": plain(result.scenarios), "projection": plain(result.rows)}
    return [history, Section("Scenarios", figures=figures, tables=tables)]


def line(result: Rebuilding) -> Chart:
    used = [row for row in result.history if row.relative_f > 0 and row.replacement_ratio > 0]
    f, ratio = np.array([(row.relative_f, row.replacement_ratio) for row in used]).T
    ends = np.array([min(f.min(), result.replacement_f), max(f.max(), result.replacement_f)])
    fitted = np.exp(result.regression.a + result.regression.b * np.log(ends))
    log: dict[str, Any] = {"type": "log", "nice": False, "padding": 12}
    x = axis("f", "Relative F (catch over index)", format="~g", **log)
    y = axis("ratio", "Replacement ratio", **log) | {"axis": {"format": "~g", "values": _RATIOS}}
    points = plot(f=f, ratio=ratio, year=[row.year for row in used]).mark_point()
    return finish(
        alt.layer(
            points.encode(x=x, y=y, tooltip="year:N"),
            plot(f=ends, ratio=fitted).mark_line().encode(x=x, y=y),
            level(1, "Replacement"),
        )
    )


def paths(result: Rebuilding, what: str) -> Chart:
    """`what` is "index" or "catch"."""
    x, y = years(), axis("value", what.capitalize())
    names = [one.scenario for one in result.scenarios]
    rebuild = [row for row in result.rows if row.scenario == "rebuild"]
    past = _plot(result.history, value=what).mark_point(size=18)
    band = _plot(rebuild, value=f"{what}_low", high=f"{what}_high")
    lines = _plot(result.rows, value=what, scenario="scenario").mark_line()
    goal = (result.target, "Target") if what == "index" else (result.msy_proxy, "At the target")
    return finish(
        alt.layer(
            band.mark_area(color=BLACK, opacity=0.1).encode(x=x, y=y, y2="high:Q"),
            level(goal[0] or 0, goal[1]),
            past.encode(x=x, y=y),
            lines.encode(x=x, y=y, **kinds("scenario", names)),
        )
    )


def _plot(rows: Sequence[object], **fields: str) -> Chart:
    named = {"year": "year", **fields}
    return plot(**{name: [getattr(row, field) for row in rows] for name, field in named.items()})
