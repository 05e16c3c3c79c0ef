"""What the charts share. Colours are Okabe and Ito's, and never the only thing that differs."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np

from melsy.text.plain import plain

BLUE, ORANGE, GREEN, GREY, BLACK = "#0072b2", "#d55e00", "#009e73", "#767676", "#222222"
WIDTH, HEIGHT = 480, 250
Chart = Any  # Altair's simple, layered and faceted charts share no usable type

_COLOURS = (BLUE, ORANGE, BLACK, GREEN, "#cc79a7", "#56b4e9", "#e69f00")
_DASHES = ([1, 0], [7, 4], [2, 3], [9, 3, 2, 3], [4, 2], [12, 3], [1, 5])
_TEXT = {"labelFontSize": 12, "titleFontSize": 13, "titleFontWeight": "normal"}
_CONFIG = {
    "font": "Helvetica, Arial, Liberation Sans, sans-serif",
    "view": {"stroke": None},
    "axis": {**_TEXT, "gridColor": "#eeeeee", "labelLimit": 260, "tickCount": 6},
    "legend": {
        **_TEXT,
        "orient": "top",
        "title": None,
        "labelLimit": 300,
        "columns": 2,
        "symbolSize": 500,
    },
    "title": {"fontSize": 13, "anchor": "start", "limit": WIDTH},
    "text": {"fontSize": 12},
    "line": {"color": BLUE},
    "point": {"color": BLACK, "filled": True, "opacity": 1},
    "rule": {"color": GREY},
}


class _Plot(alt.Chart):
    def encode(self, *arguments: Any, **channels: Any) -> Any:
        """Altair would search its whole schema for the class of each channel not given one."""
        for name, channel in channels.items():
            kind = getattr(alt, name[0].upper() + name[1:])
            if isinstance(channel, str):
                channels[name] = kind(channel)
            elif isinstance(channel, dict) and "field" in channel:
                channels[name] = kind(**channel)
        return super().encode(*arguments, **channels)

    def __deepcopy__(self, _: object) -> Any:
        """Layering copies each plot many times, and changes only the top level of a copy."""
        return self.copy(deep=False)


def plot(**columns: Any) -> Chart:
    """A chart of these columns. A single value is repeated down its column."""
    return _Plot({"values": _records(columns)})


def blank() -> Chart:
    """A layer of `panels`, which hold its data."""
    return _Plot()


def panels(parts: Sequence[Mapping[str, Any]], layers: Sequence[Chart]) -> Chart:
    """Small charts, each with its own axes. Each part is columns, with its title as `panel`."""
    rows = [row for part in parts for row in _records(part)]
    titles = list(dict.fromkeys(part["panel"] for part in parts))
    columns = min(len(titles), 3 if len(titles) < 7 else 4)
    width, height = ((440, 150), (250, 120), (165, 90), (120, 70))[columns - 1]
    header = {"labelFontSize": 12, "labelLimit": width, "labelPadding": 2}
    return alt.FacetChart(
        data={"values": rows},
        facet=alt.Facet(field="panel", type="nominal", title=None, sort=titles, header=header),
        spec=alt.LayerChart(layer=list(layers), width=width, height=height),
        columns=columns,
        spacing=10,
        resolve={"scale": {"x": "independent", "y": "independent"}},
        config=_CONFIG,
    )


def axis(field: str, title: str | None, *, format: str | None = None, **scale: Any) -> Any:
    """A number for `x` or `y`. Keywords go to its scale: `zero=False`, `type="log"`."""
    ticks = {} if format is None else {"format": format}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale, "axis": ticks}


def small_axis(field: str) -> Any:
    """The `y` of `panels`."""
    return axis(field, None) | {"axis": {"tickCount": 3, "format": "~r", "minExtent": 38}}


def years(field: str = "year", title: str | None = "Year", ticks: int = 6) -> Any:
    whole = {"axis": {"format": "d", "tickMinStep": 1, "tickCount": ticks, "labelSeparation": 6}}
    return axis(field, title, zero=False, nice=False, padding=8) | whole


def kinds(field: str, names: Sequence[str]) -> dict[str, Any]:
    """Encodings that tell lines apart by both colour and dash."""

    def by(looks: Sequence[Any]) -> dict[str, Any]:
        scale = {"domain": list(names), "range": list(looks[: len(names)])}
        return {"field": field, "type": "nominal", "scale": scale}

    return {"color": by(_COLOURS), "strokeDash": by(_DASHES)}


def as_given(field: str) -> dict[str, Any]:
    """An encoding whose field holds the colour or shape itself."""
    return {"field": field, "type": "nominal", "scale": None}


def zeros_apart(has_zeros: Any) -> dict[str, Any]:
    """Encodings that draw a point whose field `is_zero` holds as an orange triangle."""
    looks = {"shape": ("triangle-down", "circle"), "color": (ORANGE, BLACK), "size": (70, 18)}
    return {
        name: {"condition": {"test": "datum.is_zero", "value": zero}, "value": other}
        for name, (zero, other) in looks.items()
        if has_zeros
    }


def lines(along: Any, curves: Mapping[str, Any], x: Any, y: Any) -> Chart:
    """Named curves over the same values. `x` and `y` are axes on the fields "x" and "y"."""
    data = plot(
        x=np.tile(along, len(curves)),
        y=np.concatenate([np.asarray(curve, dtype=float) for curve in curves.values()]),
        kind=np.repeat(list(curves), len(along)),
    )
    return data.mark_line(clip=True).encode(x=x, y=y, **kinds("kind", list(curves)))


def geometric_mean(samples: Any) -> Any:
    """Over draws. It is the level that the tables give, so lines end at their figures."""
    with np.errstate(divide="ignore"):  # a year with no catch
        return np.exp(np.log(samples).mean(axis=0))


def band(along: Any, samples: Any, x: Any, title: str, middle: Any = None, **scale: Any) -> Chart:
    """The 50% and 90% intervals of `samples` (draw, step), about `middle` or their median."""
    a, b, median, c, d = np.quantile(samples, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)
    middle = median if middle is None else middle
    data = plot(**{x["field"]: along}, a=a, b=b, middle=middle, c=c, d=d).encode(x=x)
    area = data.mark_area(color=BLUE, opacity=0.17, clip=True)
    return alt.layer(
        area.encode(y=axis("a", title, **scale), y2="d:Q"),
        area.encode(y=axis("b", title, **scale), y2="c:Q"),
        data.mark_line(clip=True).encode(y=axis("middle", title, **scale)),
    )


def arrows(data: Chart, shape: str = "triangle-up") -> Chart:
    """Marks for the edge of a chart, where something runs on past it."""
    return data.mark_point(shape=shape, size=34, color=GREY)


def readable(data: Chart, **looks: Any) -> Chart:
    """The field "label" on a white outline, so that a line behind it does not hide it."""
    text, looks = data.encode(text="label:N"), {"fontWeight": "bold", **looks}
    outline = text.mark_text(stroke="white", strokeWidth=4, strokeJoin="round", aria=False, **looks)
    return outline + text.mark_text(**looks)


def level(value: float, label: str = "") -> Chart:
    """A dashed line across the chart."""
    data = plot(level=value, label=label).encode(y="level:Q")
    text = data.mark_text(align="left", dy=-8, x=6, color=BLACK).encode(text="label:N")
    return data.mark_rule(strokeDash=[5, 4], color=BLACK) + text


def finish(chart: Chart, title: str = "", *, height: int = HEIGHT) -> Chart:
    sized = chart.copy(deep=False)  # `properties` would check these against the schema each time
    sized.width, sized.height, sized.config = WIDTH, height, _CONFIG
    sized.title = title or alt.Undefined
    return sized


def _records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    arrays = np.broadcast_arrays(*(np.atleast_1d(column) for column in columns.values()))
    rows = zip(*(map(_short, plain(array)) for array in arrays), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _short(value: Any) -> Any:
    return float(f"{value:.6g}") if isinstance(value, float) else value
