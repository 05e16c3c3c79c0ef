"""Kobe plots: status against fishing pressure, on the usual four colours."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np

from decision.limits.standing import kobe_chances
from melsy.charts.history import reach_of, with_scale
from melsy.charts.style import (
    BLACK,
    Chart,
    arrows,
    as_given,
    axis,
    finish,
    geometric_mean,
    plot,
    readable,
)
from melsy.sources import Source
from melsy.text.digits import chance

# In the order of the plot, by rows.
_FILLS = {"red": "#f5b8b1", "orange": "#fbd5a5", "yellow": "#fdf3b0", "green": "#bfe3bf"}
_MEANINGS = {
    "red": "B low, F high",
    "orange": "Only F high",
    "yellow": "Only B low",
    "green": "Neither",
}
MEANING = "In the Kobe plot, B is low when below B_MSY, and F is high (overfishing) above F_MSY."
_DOTS = 300
_MOST_NAMES = 15


def kobe(source: Source) -> Chart:
    """The path of status and fishing pressure, over draws of the last year with a catch.

    The legend gives each quadrant's chance in that year. The path is of geometric means.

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
    b, f = geometric_mean(status), geometric_mean(pressure)
    right, top = max(reach_of(status), 1.8), max(reach_of(pressure), 1.6)
    x, y = _axes(right, top)
    cloud = plot(b=status[:_DOTS, -1].clip(max=right), f=pressure[:_DOTS, -1].clip(max=top))
    path = plot(b=b, f=f, year=fished).encode(x=x, y=y, order="year:Q")
    end = plot(b=b[-1], f=f[-1], label=str(fished[-1])).encode(x=x, y=y)
    chances = kobe_chances(status[:, -1], pressure[:, -1])
    chart = alt.layer(
        _quadrants(right, top, {k: f"{_MEANINGS[k]}: {chance(chances[k])}" for k in _FILLS}),
        cloud.mark_point(color="#555555", opacity=0.25, size=9).encode(x=x, y=y),
        path.mark_line(color=BLACK, strokeWidth=1, clip=True),
        *_off_the_plot(b, f, right, top),
        end.mark_point(size=80, color="white", stroke=BLACK, strokeWidth=2),
        readable(end, dy=-14),
    )
    return finish(chart, height=320)


def kobe_of_stocks(points: Sequence[tuple[str, Any, Any]]) -> Chart:
    """Each point is a stock's name, status and F/F_MSY. One far off the plot is an arrow."""
    names, status, pressure = (np.array(column) for column in zip(*points, strict=True))
    right, top = (float(np.clip(1.15 * values.max(), 2, 5)) for values in (status, pressure))
    x, y = _axes(right, top)
    look = np.select([pressure > top, status > right], ["triangle-up", "triangle-right"], "circle")
    data = plot(b=status.clip(max=right), f=pressure.clip(max=top), stock=names, look=look)
    data = data.encode(x=x, y=y)
    chart = alt.layer(
        _quadrants(right, top, _MEANINGS),
        data.mark_point(size=60).encode(tooltip="stock:N", shape=as_given("look")),
    )
    if len(points) <= _MOST_NAMES:
        chart += data.mark_text(dy=-10, limit=140).encode(text="stock:N")
    return finish(chart, height=340)


def _axes(right: float, top: float) -> tuple[Any, Any]:
    x = axis("b", "B/B_MSY", domain=[0, right], nice=False)
    return x, axis("f", "F/F_MSY", domain=[0, top], nice=False)


def _quadrants(right: float, top: float, labels: Mapping[str, str]) -> Chart:
    x, y = _axes(right, top)
    names = [labels[colour] for colour in _FILLS]
    fill = {
        "field": "quadrant",
        "type": "nominal",
        "scale": {"domain": names, "range": list(_FILLS.values())},
        "legend": {"symbolSize": 140, "offset": 8, "rowPadding": 1},
    }
    corners = plot(b=1, f=1, b2=[0, right, 0, right], f2=[top, top, 0, 0], quadrant=names)
    return corners.mark_rect().encode(x=x, y=y, x2="b2:Q", y2="f2:Q", color=fill)


def _off_the_plot(b: Any, f: Any, right: float, top: float) -> list[Chart]:
    x, y = _axes(right, top)
    return [
        arrows(plot(b=b[off].clip(max=right), f=f[off].clip(max=top)), shape).encode(x=x, y=y)
        for shape, off in (("triangle-up", f > top), ("triangle-right", b > right))
        if off.any()
    ]
