"""The filtered stock through time."""

from collections.abc import Sequence

import altair as alt
import numpy as np

from melsy.charts import style
from melsy.methods.halibut.result import FilteredStock, FilteredYear
from melsy.report.parts import Figure, Section

_NORMAL_95 = 1.645


def sections(result: FilteredStock) -> list[Section]:
    caption = (
        "The stock, with any surveys as points. The bands are 90% intervals about the "
        "prediction: the inner from the filter alone, the outer with the parameters' error."
    )
    return [Section("The stock", figures=[Figure("stock", caption, stock_chart(result.rows))])]


def stock_chart(rows: Sequence[FilteredYear]) -> style.Chart:
    years, mean, sd, updated, further, survey = (
        np.array([getattr(row, name) for row in rows], dtype=float)
        for name in ("year", "predicted", "predicted_sd", "updated", "parameter_sd", "survey")
    )
    x, y = style.years("x"), style.axis("y", "Stock, in the catch's unit")
    bands = (
        style.plot(x=years, y=np.maximum(mean - half, 0), top=mean + half)
        .mark_area(color=style.BLUE, opacity=0.15)
        .encode(x=x, y=y, y2="top:Q")
        for half in (_NORMAL_95 * np.hypot(sd, further), _NORMAL_95 * sd)
    )
    curves = style.lines(years, {"Predicted": mean, "Updated": updated}, x, y)
    points = style.plot(x=years, y=survey).mark_point().encode(x=x, y=y)
    return style.finish(alt.layer(*bands, curves, points))
