"""Kobe plots: status against fishing pressure, on the usual four colours."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np

from decision.limits.standing import kobe_chances
from melsy.charts.history import reach_of, with_scale
from melsy.charts.style import BLACK, Chart, axis, finish, plot
from melsy.sources import Source
from melsy.text.digits import chance

_FILLS = {"green": "#bfe3bf", "orange": "#fbd5a5", "yellow": "#fdf3b0", "red": "#f5b8b1"}
_DOTS = 300
_MOST_NAMES = 15


def kobe(source: Source) -> Chart:
    """The path of median status and fishing pressure, over draws of the last year with a catch.

    Each quadrant gives its chance in that year.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = with_scale(source)
    assert past.status is not None
    fished = past.series.years
    status = past.status[:, np.searchsorted(past.years, fished)]
    pressure = past.rate / past.fmsy[:, np.newaxis]
    b, f = np.median(status, axis=0), np.median(pressure, axis=0)
    right, top = max(reach_of(status), 1.8), max(reach_of(pressure), 1.6)
    x, y = _axes(right, top)
    cloud = plot(b=status[:_DOTS, -1], f=pressure[:_DOTS, -1]).encode(x=x, y=y)
    path = plot(b=b, f=f, year=fished).encode(x=x, y=y, order="year:Q")
    end = plot(b=b[-1], f=f[-1], year=fished[-1]).encode(x=x, y=y)
    chart = alt.layer(
        _quadrants(right, top),
        cloud.mark_point(color="#555555", opacity=0.25, size=9, clip=True),
        path.mark_line(color=BLACK, strokeWidth=1, clip=True),
        end.mark_point(size=80, color="white", stroke=BLACK, strokeWidth=2, clip=True),
        end.mark_text(dy=-13, fontWeight="bold", clip=True).encode(text="year:N"),
        *_chances(kobe_chances(status[:, -1], pressure[:, -1]), right, top),
    )
    return finish(chart, height=320)


def kobe_of_stocks(points: Sequence[tuple[str, Any, Any]]) -> Chart:
    """Each point is a stock's name, status and F/F_MSY. One far off the plot lies on its edge."""
    names, status, pressure = (np.array(column) for column in zip(*points, strict=True))
    right, top = (float(np.clip(1.15 * values.max(), 2, 5)) for values in (status, pressure))
    x, y = _axes(right, top)
    data = plot(b=status.clip(max=right), f=pressure.clip(max=top), stock=names).encode(x=x, y=y)
    chart = _quadrants(right, top) + data.mark_point(size=60).encode(tooltip="stock:N")
    if len(points) <= _MOST_NAMES:
        chart += data.mark_text(dy=-10, limit=140).encode(text="stock:N")
    return finish(chart, height=340)


def _axes(right: float, top: float) -> tuple[Any, Any]:
    x = axis("b", "B/B_MSY", domain=[0, right], nice=False)
    return x, axis("f", "F/F_MSY", domain=[0, top], nice=False)


def _quadrants(right: float, top: float) -> Chart:
    x, y = _axes(right, top)
    far = {"b2": [right, right, 0, 0], "f2": [0, top, 0, top]}
    fill = {"field": "fill", "type": "nominal", "scale": None}
    corners = plot(b=1, f=1, fill=list(_FILLS.values()), **far)
    return corners.mark_rect().encode(x=x, y=y, x2="b2:Q", y2="f2:Q", color=fill)


def _chances(chances: Mapping[str, float], right: float, top: float) -> list[Chart]:
    x, y = _axes(right, top)
    corners = {"green": (right, 0), "orange": (right, top), "yellow": (0, 0), "red": (0, top)}
    return [
        plot(b=b, f=f, label=chance(chances[colour]))
        .mark_text(
            align="right" if b else "left", dx=-4 if b else 4, dy=10 if f else -9, fontWeight="bold"
        )
        .encode(x=x, y=y, text="label:N")
        for colour, (b, f) in corners.items()
    ]
