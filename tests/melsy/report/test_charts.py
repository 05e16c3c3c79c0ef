"""Whatever a chart cuts shows that it is cut. The stocks are simulated."""

from dataclasses import replace

import numpy as np
import pytest

from melsy import charts
from melsy.charts.kobe_plot import kobe_of_stocks
from posteriors.history import history


@pytest.fixture(scope="module")
def past(simulated):
    return history(simulated, 200)


def marked(chart, shape):
    """The rows of each layer that is drawn with this shape."""
    spec = chart.to_dict(validate=False)
    layers = [x for x in spec["layer"] if x.get("mark", {}).get("shape") == shape]
    return [row for x in layers for row in spec["datasets"][x["data"]["name"]]]


def test_a_status_is_drawn_whole_or_each_year_that_is_cut_has_an_arrow(past):
    chart = charts.status(past).to_dict(validate=False)
    top = chart["layer"][0]["encoding"]["y"]["scale"]["domain"][1]
    assert top > np.quantile(past.status, 0.95, axis=0).max()
    vast = replace(past, status=past.status * np.where(past.years < past.years[3], 50, 1))
    assert [x["year"] for x in marked(charts.status(vast), "triangle-up")] == past.years[
        :3
    ].tolist()
    assert len(marked(charts.kobe(vast), "triangle-right")) == 3


def test_only_an_error_bar_that_is_cut_short_is_marked(past):
    first, *others = past.series.indices
    errors = np.where(first.years == first.years[2], 3.0, 0.01)
    series = replace(past.series, indices=(replace(first, log_se=errors), *others))
    (rows,) = charts.indices(replace(past, series=series)).to_dict()["datasets"].values()
    cut = [int(x["year"]) for x in rows if x["is_cut"] and x["panel"] == first.name]
    assert cut == [first.years[2]]


def test_a_stock_past_the_edge_of_a_batch_s_plot_is_an_arrow():
    chart = kobe_of_stocks([("a", 1, 1), ("b", 9, 1), ("c", 1, 9)]).to_dict(validate=False)
    (rows,) = (rows for rows in chart["datasets"].values() if "stock" in rows[0])
    assert [row["look"] for row in rows] == ["circle", "triangle-right", "triangle-up"]
