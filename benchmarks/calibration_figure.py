"""The rank plots: a row for each study, and a column for each quantity."""

import altair as alt
import numpy as np
import vl_convert
from calibration_ranks import GRID, band, excess
from calibration_tables import QUANTITIES, ranks

from melsy.charts.style import BLUE, GREY, axis, finish, plot

TITLE = "Simulated stocks: the share of ranks below each value, less the share expected"
KEY = (
    "Grey is a simultaneous 95% band. A line above it means that the posterior lies too high; "
    "below it, too low."
)


def save_figure(found, path):
    found = {name: trials for name, trials in found.items() if not name.startswith("reference")}
    rows = [_row(name, trials, name == list(found)[-1]) for name, trials in found.items()]
    chart = alt.vconcat(*rows, spacing=8, config=finish(plot(x=0)).config)
    title = alt.Title(TITLE, subtitle=KEY, fontSize=15, limit=0, offset=12)
    path.write_bytes(vl_convert.vegalite_to_png(chart.properties(title=title).to_dict(), scale=1.3))


def _row(name, trials, is_last):
    shown = {label: values for key, label in QUANTITIES.items() if (values := ranks(trials, key))}
    reach = max(0.1, *(1.1 * np.abs(excess(values)).max() for values in shown.values()))
    panels = [_panel(label, shown.get(label), reach, is_last) for label in QUANTITIES.values()]
    return alt.hconcat(*panels, spacing=10, title=f"{name} ({len(trials)} stocks)")


def _panel(label, values, reach, is_last):
    x = axis("rank", "Rank of the truth" if is_last else None, domain=[0, 1])
    y = axis("excess", None, domain=[-reach, reach], nice=False)
    x["axis"], y["axis"] = {"values": [0, 0.5, 1]}, {"tickCount": 3, "minExtent": 34}
    if values is None:
        label = f"{label}: no true value"
        panel = plot(rank=0, excess=0).mark_point(opacity=0).encode(x=x, y=y)
    else:
        low, high = band(len(values))
        data = plot(rank=GRID, excess=excess(values), low=low, high=high).encode(x=x)
        area = data.mark_area(color=GREY, opacity=0.25).encode(y=y | {"field": "low"}, y2="high:Q")
        panel = area + data.mark_line(color=BLUE).encode(y=y)
    title = alt.Title(label, fontWeight="normal", fontSize=12, anchor="middle")
    return panel.properties(width=170, height=70, title=title)
