"""Predicted and observed prices through time."""

from collections.abc import Iterator, Sequence

import altair as alt

from melsy.charts import style
from melsy.methods.prices.result import Prices
from melsy.methods.prices.valuation import Valued
from melsy.report.parts import Figure, Section

_SPECIES_IN_A_CHART = 6


def sections(result: Prices) -> list[Section]:
    caption = "Predicted prices. Dots are those observed, and rings the rows that had none."
    charts = enumerate(price_charts(result.rows), start=1)
    return [Section("Prices", figures=[Figure(f"prices_{n}", caption, c) for n, c in charts])]


def price_charts(rows: Sequence[Valued]) -> Iterator[style.Chart]:
    names = list(dict.fromkeys(row.species for row in rows))
    for start in range(0, len(names), _SPECIES_IN_A_CHART):
        some = names[start : start + _SPECIES_IN_A_CHART]
        yield _chart([row for row in rows if row.species in some], some)


def _chart(rows: Sequence[Valued], names: Sequence[str]) -> style.Chart:
    fields = ("year", "species", "scenario", "price", "observed_price")
    data = style.plot(**{name: [getattr(row, name) for row in rows] for name in fields})
    data, looks = data.encode(x=style.years()), style.kinds("species", names)
    predicted, observed = (style.axis(name, "Price") for name in ("price", "observed_price"))
    lines = data.mark_line().encode(y=predicted, detail="scenario:N", **looks)
    # A line through one year would not show.
    rings = data.mark_point(filled=False).transform_filter("!isValid(datum.observed_price)")
    dots = data.mark_point(size=14).encode(y=observed, color=looks["color"] | {"legend": None})
    rings = rings.encode(y=predicted, color=looks["color"] | {"legend": None})
    layers = alt.layer(lines, dots, rings).resolve_scale(
        color="independent", strokeDash="independent"
    )
    return style.finish(layers, height=320)
