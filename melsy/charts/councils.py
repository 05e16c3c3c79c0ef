"""A council's buffers."""

from typing import Any

import altair as alt
import numpy as np

from decision.advice.councils import USUAL_CVS
from melsy.charts.style import (
    BLACK,
    BLUE,
    ORANGE,
    Chart,
    as_given,
    axis,
    finish,
    level,
    lines,
    plot,
    years,
)
from melsy.results.council.figures import CouncilRow, at_shown_cvs
from melsy.results.council.implied import ImpliedByCouncil, ImpliedByPair
from melsy.results.council.tradeoff import CouncilTradeoff
from melsy.results.council.words import ara_text
from melsy.text.digits import number, percent
from priors.errors import InputError

MOST_NAMES = 28
_ARA = "Absolute risk aversion, ara"
_COLUMNS = {"ara": "ara", "buffer": "Buffer", "cv": "CV"}
# A page sets `narrow` on a phone, where each name stands over its point.
_NAMES: dict[str, Any] = {
    "align": {"expr": "narrow ? 'left' : 'right'"},
    "x": {"expr": "narrow ? 0 : -8"},
    "dy": {"expr": "narrow ? -15 : 0"},
    "limit": {"expr": "narrow ? 280 : 330"},
}
_STRIPES = {"title": None, "labels": False, "ticks": False, "domain": False, "grid": True}


def by_stock(result: ImpliedByCouncil) -> Chart:
    """The largest stocks' aras, with each one's buffer and CV. With no CVs, their buffers."""
    rows = [row for row in result.rows if row.has_buffer]
    known, median = [row for row in rows if row.cv], result.medians[-1]
    rows = sorted(known or rows, key=lambda row: -(row.ofl or 0))[:MOST_NAMES]
    rows.sort(key=_along)
    x = axis("x", _ARA) if known else axis("x", "Buffer (% of the OFL)", format="%")
    data = plot(
        x=[_along(row) for row in rows],
        place=np.arange(len(rows)),  # two rows may have one name
        fill=[ORANGE if row.stands_out else BLUE for row in rows],
        look=[_look(row) for row in rows],
        stock=[row.label for row in rows],
        ara=[ara_text(row) for row in rows],
        buffer=[percent(row.buffer) for row in rows],
        cv=[number(row.cv, digits=2) for row in rows],
    ).encode(y={"field": "place", "type": "ordinal", "axis": _STRIPES})
    looks = {"color": as_given("fill"), "shape": as_given("look")}
    names = data.mark_text(**_NAMES).encode(text="stock:N")
    layers = [data.mark_point(size=60).encode(x=x, **looks), names]
    for i, (field, title) in enumerate(_COLUMNS.items() if known else ()):
        at: dict[str, Any] = {"align": "right", "x": {"expr": f"width + {48 * (i + 1)}"}}
        layers.append(data.mark_text(**at).encode(text=f"{field}:N"))
        layers.append(plot(t=title).mark_text(**at, y=-8, fontWeight="bold").encode(text="t:N"))
    if (middle := median["ara" if known else "buffer"]) is not None:
        layers.append(plot(x=middle).mark_rule(strokeDash=[5, 4], color=BLACK).encode(x=x))
    chart = alt.layer(*layers).add_params(alt.param(name="narrow", value=False))
    return finish(chart, height=16 * len(rows))


def total_abc(result: CouncilTradeoff) -> Chart:
    curves: dict[str, list[float | None]] = {}
    for row in result.rows:
        name = "Each stock at its own CV" if row.cv is None else f"CV {row.cv:g}"
        curves.setdefault(name, []).append(row.abc)
    aras = [row.ara for row in result.rows[: len(result.rows) // len(curves)]]
    title = f"Total ABC{f' ({result.units})' if result.units else ''}"
    x, y = axis("x", _ARA), axis("y", title, zero=False, padding=20)
    abc, cap = result.totals.abc or 0, result.totals.cap
    chart = lines(aras, curves, x, y) + level(abc, "Today")
    if today := [one.ara for one in result.today if one.ara is not None]:
        chart += plot(x=today, y=abc).mark_point(size=80).encode(x=x, y=y)
    return finish(chart if cap is None else chart + level(cap, "The cap"))


def _along(row: CouncilRow) -> float:
    return (row.ara_beyond or row.ara or 0) if row.cv else row.buffer or 0


def _look(row: CouncilRow) -> str:
    if row.ara_beyond:
        return "triangle-right" if row.ara_beyond > 0 else "triangle-left"
    return "diamond" if row.stands_out else "circle"


def buffers_by_year(result: ImpliedByCouncil) -> Chart:
    """A council's median buffer in each year.

    Parameters
    ----------
    result
        What `melsy.implied` returned for a table with several years.
    """
    if len(getattr(result, "years", ())) < 2:
        raise InputError("this needs a council's table with at least two years.")
    data = plot(year=[x["year"] for x in result.years], y=[x["buffer"] for x in result.years])
    line = data.mark_line(point={"size": 20})
    return finish(line.encode(x=years(), y=axis("y", "Median buffer", format="%")), height=200)


def pair_among_optima(result: ImpliedByPair) -> Chart:
    (row,) = result.rows
    aras = np.linspace(min(0, 1.2 * (row.ara or 0)), max(10, 1.2 * (row.ara or 0)), 16).clip(
        -100, 100
    )
    at_cvs = [result.buffers] if row.cv else map(result.buffers.with_cv, at_shown_cvs(USUAL_CVS))
    curves = {f"CV {x.cv[0]:g}": [1 - x.ratio_at_ara(ara)[0] for ara in aras] for x in at_cvs}
    x, y = (
        axis("x", _ARA),
        axis("y", "The best catch's buffer", format="%"),
    )
    return finish(lines(aras, curves, x, y) + level(row.buffer or 0, "This buffer"))
