"""Past assessments: each one's series over the others, and each stock's sigma."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np

from melsy.charts.style import BLACK, BLUE, GREY, Chart, axis, blank, finish, panels, plot, years
from melsy.results.history import StockHistory
from posteriors.assessments.revisions import Run

_PANEL = (300, 120)
_ONE_ROW = {"columns": 12, "symbolSize": 80}
_OWN, _GROUPS = "From its own revisions", "Its group's figure"


def series(runs: Sequence[Run]) -> Chart:
    """A panel for each run of assessments, in its latest unit. A dot marks each one's last year."""
    parts = [part for run in runs for part in _parts(run)]
    colour = {
        "field": "assessed",
        "type": "quantitative",
        "scale": {"scheme": {"name": "viridis", "extent": [0.85, 0]}},
        "legend": {"title": "Year of assessment", "format": "d", "tickMinStep": 1, **_ONE_ROW},
    }
    marks = blank().encode(x=years(title=None), y=axis("y", None, format="~s"), color=colour)
    lines = marks.mark_line(strokeWidth=1.2).encode(detail="assessed:N")
    chart = panels(parts, [lines, marks.mark_point(size=22).transform_filter("datum.last")])
    if len(runs) > 1:  # wider than the usual panels, for the sake of stocks' long names
        chart.columns, (chart.spec.width, chart.spec.height) = 2, _PANEL
    chart.spacing = 18
    lines_of_title = {"labelExpr": "split(datum.value, '\\n')", "labelPadding": 6}
    chart.facet["header"] = {"labelFontSize": 11, "labelLimit": chart.spec.width} | lines_of_title
    return chart


def sigmas(rows: Sequence[StockHistory], pooled: float, most: float) -> Chart:
    """Each stock's sigma and 90% interval, about the pooled figure, on an axis up to `most`."""
    low, high = np.array([row.sigma_interval for row in rows]).T
    data = plot(
        stock=[row.stock for row in rows],
        x=[row.sigma for row in rows],
        low=low,
        high=high,
        kind=[_OWN if row.revisions else _GROUPS for row in rows],
    )
    y = {"field": "stock", "type": "nominal", "sort": None, "title": None}
    looks = {
        channel: {
            "field": "kind",
            "type": "nominal",
            "scale": {"domain": [_OWN, _GROUPS], "range": own},
            "legend": {"symbolSize": 80},
        }
        for channel, own in (("color", [BLUE, GREY]), ("shape", ["circle", "diamond"]))
    }
    x = axis("x", "Sigma, the log sd of an assessment's error", domain=[0, most])
    return finish(
        alt.layer(
            data.mark_rule().encode(x=x | {"field": "low"}, x2="high:Q", y=y),
            data.mark_point(size=60).encode(x=x, y=y, **looks),
            plot(x=pooled).mark_rule(strokeDash=[5, 4], color=BLACK).encode(x=x),
        ),
        height=18 * len(rows) + 10,
    )


def _parts(run: Run) -> list[dict[str, Any]]:
    first, latest = run.assessments[0], run.assessments[-1]
    span = f"{first.year} to {latest.year}" if run.revisions else f"{first.year} alone"
    about = ", ".join(filter(None, (span, latest.unit.label, latest.description)))
    return [
        {
            "panel": f"{latest.stock}\n{about}",
            "assessed": one.year,
            "year": one.years,
            "y": one.values * size,
            "last": one.years == one.last_year,
        }
        for one, size in zip(run.assessments, run.conversions(), strict=True)
    ]
