"""The season's running totals against its quota."""

import altair as alt
import numpy as np

from melsy.charts.style import Chart, axis, finish, level, lines
from melsy.methods.derby.result import Derby
from melsy.report.parts import Figure, Section
from melsy.text.plain import plain


def sections(result: Derby) -> list[Section]:
    caption = "Totals to the end of each week. Discards are the gap from landings to catch."
    figure = Figure("derby", caption, cumulative(result))
    return [Section("Week by week", figures=[figure], tables={"weeks": plain(result.rows)})]


def cumulative(result: Derby) -> Chart:
    numbers = np.array([row.week for row in result.rows])
    weeks = np.arange(numbers[0] - 1, numbers[-1] + 1)
    weekly = np.zeros((weeks.size, 3))
    weekly[numbers - weeks[0]] = [
        (row.landings, row.landings + row.discards, row.unrestricted_catch) for row in result.rows
    ]
    names = ("Landings", "Catch, with discards", "Catch with no quota")
    curves = dict(zip(names, weekly.cumsum(axis=0).T, strict=True))
    title = "Week, heaviest first" if result.order == "derby" else "Week"
    x = axis("x", title, zero=False, nice=False) | {"axis": {"format": "d", "tickMinStep": 1}}
    layers = [lines(weeks, curves, x, axis("y", "Total so far")), level(result.quota, "Quota")]
    if result.threshold is not None:
        layers.append(level(result.threshold * result.quota, "Limits start"))
    return finish(alt.layer(*layers))
