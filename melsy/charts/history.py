"""A fitted stock over time."""

import altair as alt
import numpy as np

from melsy.charts.style import BLACK, BLUE, ORANGE, Chart, axis, band, finish, level, plot, years
from melsy.sources import Source, as_draws
from posteriors.history import History, history
from priors.errors import InputError, check_choice
from priors.families import Z_95


def index_fit(source: Source, index: str | None = None) -> Chart:
    """One index, with its stated 95% errors, over the model's value for it.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    index
        The index's name. The default is the first.
    """
    past = _past(source)
    names = past.series.index_names
    check_choice("index", name := names[0] if index is None else index, names)
    seen, title = past.series.indices[names.index(name)], "Index (its own units)"
    reach = np.exp(Z_95 * np.nan_to_num(seen.log_se))
    data = plot(
        year=seen.years, value=seen.values, low=seen.values / reach, high=seen.values * reach
    ).encode(x=years())
    model = band(seen.years, np.exp(past.expected_log[name]), years(), title)
    errors = data.mark_rule().encode(y=axis("low", title), y2="high:Q")
    return finish(alt.layer(model, errors, data.mark_point().encode(y="value:Q")), name, height=190)


def biomass(source: Source) -> Chart:
    """Start-of-year biomass, with the median B_MSY.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    past = _past(source)
    if past.status is None:
        return finish(band(past.years, past.biomass, years(), "Abundance (the index's units)"))
    at_msy = float(np.median(past.biomass[:, 0] / past.status[:, 0]))
    chart = band(past.years, past.biomass, years(), "Biomass (the catch's units)")
    return finish(chart + level(at_msy, "Median B_MSY"))


def fishing_rate(source: Source) -> Chart:
    """Each year's catch over biomass, with the median F_MSY.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = _with_scale(source)
    chart = band(past.series.years, past.rate, years(), "Catch over biomass (per year)")
    return finish(chart + level(float(np.median(past.fmsy)), "Median F_MSY"))


def kobe(source: Source) -> Chart:
    """The path of median status and fishing pressure, over draws of its last year.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = _with_scale(source)
    assert past.status is not None
    fished = past.series.years
    status = past.status[:, np.searchsorted(past.years, fished)]
    pressure = past.rate / past.fmsy[:, np.newaxis]
    b, f = np.median(status, axis=0), np.median(pressure, axis=0)
    right = 1.1 * max(1.3, b.max(), np.quantile(status[:, -1], 0.95))
    top = 1.1 * max(1.3, f.max(), np.quantile(pressure[:, -1], 0.95))
    x = axis("b", "Biomass over B_MSY", domain=[0, right], nice=False)
    y = axis("f", "F over F_MSY", domain=[0, top], nice=False)
    corners = plot(b=[0, 1], f=[1, 0], b2=[1, right], f2=[top, 1], fill=[ORANGE, BLUE])
    shading = corners.mark_rect(opacity=0.1).encode(
        x=x, y=y, x2="b2:Q", y2="f2:Q", color={"field": "fill", "type": "nominal", "scale": None}
    )
    cloud = plot(b=status[:400, -1], f=pressure[:400, -1])
    path = plot(b=b, f=f, year=fished).encode(x=x, y=y, order="year:Q")
    ends = plot(b=b[[0, -1]], f=f[[0, -1]], year=fished[[0, -1]]).encode(x=x, y=y)
    chart = alt.layer(
        shading,
        cloud.mark_point(color=BLUE, opacity=0.3, size=12, clip=True).encode(x=x, y=y),
        plot(b=1).mark_rule().encode(x=x),
        plot(f=1).mark_rule().encode(y=y),
        path.mark_line(color=BLACK, strokeWidth=1.2),
        ends.mark_point(size=70),
        ends.mark_text(dy=-12, fontWeight="bold").encode(text="year:N"),
    )
    return finish(chart, height=320)


def _past(source: Source) -> History:
    return source if isinstance(source, History) else history(as_draws(source))


def _with_scale(source: Source) -> History:
    if (past := _past(source)).status is None:
        raise InputError("this stock's size is unknown; state its survey's catchability.")
    return past
