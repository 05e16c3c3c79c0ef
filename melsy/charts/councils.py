"""A council's buffers."""

import numpy as np

from decision.councils import USUAL_CVS
from melsy.charts.style import BLACK, BLUE, ORANGE, Chart, axis, finish, level, lines, plot, years
from melsy.results.council import ImpliedByCouncil, ImpliedByPair
from priors.errors import InputError

_MOST_NAMES = 40


def by_stock(result: ImpliedByCouncil) -> Chart:
    """Each stock's buffer about the median; or, of very many, how many have each."""
    rows = sorted(
        (row for row in result.rows if (row.buffer or 0) >= 0 and row.ratio is not None),
        key=lambda row: row.buffer or 0,
    )
    x, buffers = axis("x", "Buffer (% of the OFL)", format="%"), [row.buffer for row in rows]
    middle = plot(x=result.shared["buffer"]).mark_rule(strokeDash=[5, 4], color=BLACK).encode(x=x)
    if len(rows) > _MOST_NAMES:
        counts, edges = np.histogram(np.array(buffers, dtype=float), np.linspace(0, 1, 41))
        used = slice(np.flatnonzero(counts)[-1] + 1)
        bars = plot(x=edges[used], end=edges[1:][used], y=counts[used], floor=0).mark_rect(
            color=BLUE
        )
        return finish(bars.encode(x=x, x2="end:Q", y=axis("y", "Stocks"), y2="floor:Q") + middle)
    fills = [ORANGE if row.stands_out else BLUE for row in rows]
    shapes = ["diamond" if row.stands_out else "circle" for row in rows]
    data = plot(x=buffers, stock=[row.label for row in rows], fill=fills, look=shapes)
    y = {
        "field": "stock",
        "type": "nominal",
        "sort": None,
        "title": None,
        "axis": {"labelLimit": 170, "grid": True},
    }
    looks = {
        k: {"field": v, "type": "nominal", "scale": None}
        for k, v in (("color", "fill"), ("shape", "look"))
    }
    return finish(
        data.mark_point(size=70).encode(x=x, y=y, **looks) + middle, height=18 * len(rows)
    )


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
    at_cvs = [result.buffers] if row.cv else map(result.buffers.with_cv, USUAL_CVS[::2])
    curves = {f"CV {x.cv[0]:g}": [1 - x.ratio_at_ara(ara)[0] for ara in aras] for x in at_cvs}
    x, y = (
        axis("x", "Absolute risk aversion, ara"),
        axis("y", "The best catch's buffer", format="%"),
    )
    return finish(lines(aras, curves, x, y) + level(row.buffer or 0, "This buffer"))
