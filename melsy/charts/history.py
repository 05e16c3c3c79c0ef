"""A fitted stock over time."""

from typing import Any

import altair as alt
import numpy as np
from scipy.special import ndtri

from decision.limits.standing import PATHS
from decision.limits.tier_one import tier1_figures
from melsy.charts.style import (
    BLACK,
    BLUE,
    ORANGE,
    Chart,
    arrows,
    axis,
    band,
    blank,
    finish,
    geometric_mean,
    level,
    panels,
    plot,
    readable,
    small_axis,
    years,
    zeros_apart,
)
from melsy.sources import Source, as_draws
from posteriors.history import History, history, process_errors
from posteriors.series import Index, Series
from priors.errors import InputError, check_choice
from priors.families import Z_95

_RECENT = 10  # years
_IF_CUT = {"condition": {"test": "datum.is_cut", "value": 1}, "value": 0}
Z_90 = float(ndtri(0.95))


def index_fit(source: Source, index: str | None = None) -> Chart:
    """One index, with its stated 95% errors, over the model's value for it.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    index
        The index's name. The default is the first.
    """
    past = past_of(source)
    names = past.series.index_names
    check_choice("index", name := names[0] if index is None else index, names)
    seen, label = past.series.abundance[names.index(name)], index_titles(past.series)[name]
    data, title = plot(**_observed(seen)).encode(x=years()), "Index (its own units)"
    model = _levels(seen.times, np.exp(past.expected_log[name]), years(), title)
    errors = data.mark_rule().encode(y=axis("low", title), y2="high:Q")
    points = data.mark_point().encode(y="value:Q", **zeros_apart(seen.is_zero.any()))
    return finish(alt.layer(model, errors, points), label, height=190)


def index_titles(series: Series) -> dict[str, str]:
    """By name. Effort is fitted, and drawn, as the catch per unit of it."""
    return {
        x.name: f"Catch per unit of {x.name}" if x.is_effort else x.name for x in series.indices
    }


def _observed(seen: Index, top: float = np.inf) -> dict[str, Any]:
    """The bar of a zero runs up to the value that it is known to be under. Any is cut at `top`."""
    reach = np.exp(Z_95 * np.nan_to_num(seen.log_se))
    high = np.where(seen.is_zero, seen.at_most, seen.values * reach)
    columns = {"year": seen.times, "value": seen.values, "low": seen.values / reach}
    columns |= {"high": np.minimum(high, top), "is_cut": high > top}
    return columns | ({"is_zero": seen.is_zero} if seen.is_zero.any() else {})


def indices(source: Source) -> Chart:
    """Every index in a small panel, with its stated 95% errors, over the model's 90% interval.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    past, parts = past_of(source), []
    titles = index_titles(past.series)
    for seen in past.series.abundance:
        expected = np.exp(past.expected_log[seen.name])
        low, high = np.quantile(expected, [0.05, 0.95], axis=0)
        top = 1.25 * max(seen.values.max(), high.max())  # one vast error would flatten all
        fitted = {"a": low, "middle": geometric_mean(expected), "b": high}
        parts.append({"panel": titles[seen.name], **_observed(seen, top), **fitted})
    looks = zeros_apart(any("is_zero" in part for part in parts))
    base = blank().encode(x=years(title=None, ticks=4))
    layers = (
        base.mark_area(color=BLUE, opacity=0.2).encode(y=small_axis("a"), y2="b:Q"),
        base.mark_line().encode(y=small_axis("middle")),
        base.mark_rule().encode(y=small_axis("low"), y2="high:Q"),
        arrows(base).encode(y=small_axis("high"), opacity=_IF_CUT),
        base.mark_point(size=14).encode(y=small_axis("value"), **looks),
    )
    return panels(parts, layers)


def catch(source: Source) -> Chart:
    """Each year's catch, with Tier 1's OFL and ABC in the advice year.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    draws = as_draws(source)
    if draws.fit is None:
        raise InputError("this source holds no catches; give a table of catch and index.")
    series, rule = draws.fit.model.series, tier1_figures(draws)
    x, y = years(title=None), axis("y", f"Catch ({draws.units})" if draws.units else "Catch")
    bars = plot(year=series.years - 0.4, end=series.years + 0.4, y=series.catch, floor=0)
    chart = bars.mark_rect(color=BLUE, opacity=0.7).encode(x=x, x2="end:Q", y=y, y2="floor:Q")
    if series.missing_years.size or series.catch_log_se is not None:
        chart = _with_estimates(chart, past_of(draws), x, y)
    if rule.ofl is None:
        return finish(chart)
    advice = plot(year=draws.year, y=[rule.ofl, rule.max_abc], kind=["OFL", "max ABC"])
    looks = {"color": [ORANGE, BLACK], "shape": ["triangle-down", "circle"]}
    legend = {"symbolSize": 70}
    kinds = {
        name: {
            "field": "kind",
            "type": "nominal",
            "legend": legend,
            "scale": {"domain": ["OFL", "max ABC"], "range": look},
        }
        for name, look in looks.items()
    }
    return finish(chart + advice.mark_point(size=70).encode(x=x, y=y, **kinds))


def _with_estimates(bars: Chart, past: History, x: Any, y: Any) -> Chart:
    """The 90% interval of each uncertain catch. A missing one has no bar, and a hollow point."""
    if past.catch is None:
        return bars
    (low, median, high), along = np.quantile(past.catch, [0.05, 0.5, 0.95], axis=0), past.years[:-1]
    varies, is_missing = high > low, np.isin(along, past.series.missing_years)
    spans = plot(year=along[varies], y=low[varies], high=high[varies])
    points = plot(year=along[is_missing], y=median[is_missing])
    return alt.layer(
        bars,
        spans.mark_rule(color=BLACK).encode(x=x, y=y, y2="high:Q"),
        points.mark_point(filled=False, fill="white", stroke=BLACK).encode(x=x, y=y),
    )


def status(source: Source) -> Chart:
    """Biomass over B_MSY at the start of each year, within its 50% and 90% intervals.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = with_scale(source)
    return finish(_ratio(past.years, past.status, "B/B_MSY"))


def status_in_advice(past: History, year: int, now: float, label: str) -> Chart:
    """With a dot at the status that the advice rests on, which may be typed or lie years ahead."""
    dot = plot(year=year, middle=now, label=label).encode(x=years(title=None), y="middle:Q")
    chart = _ratio(past.years, past.status, "B/B_MSY", now)
    return finish(chart + dot.mark_point(size=50) + readable(dot, align="right", dx=-2, dy=-12))


def pressure(source: Source) -> Chart:
    """Each year's F over F_MSY, within its 50% and 90% intervals.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = with_scale(source)
    return finish(_ratio(past.series.years, past.rate / past.fmsy[:, np.newaxis], "F/F_MSY"))


def reach_of(ratios: Any) -> float:
    """The top of an axis, for (draw, year). It serves the recent years, not early extremes."""
    middle, high = geometric_mean(ratios), np.quantile(ratios, 0.95, axis=0)
    recent = max(1.3, min(high[-_RECENT:].max(), 3 * max(middle[-_RECENT:].max(), 1)))
    return float(1.08 * np.clip(middle.max(), recent, 2 * recent))


def _ratio(along: Any, ratios: Any, title: str, least: float = 1.2) -> Chart:
    """The whole band, unless that would flatten the recent years. Arrows mark any that is cut."""
    high, top = np.quantile(ratios, 0.95, axis=0), reach_of(ratios)
    top = max(1.03 * high.max() if high.max() < 2 * top else top, 1.1 * least)
    x = years(title=None)
    scale: dict[str, Any] = {"domain": [0, top], "nice": False}
    cut = plot(year=along[high > top], top=top).encode(x=x, y=axis("top", title, **scale))
    chart = _levels(along, ratios, x, title, **scale) + level(1)
    return chart + arrows(cut) if high.max() > top else chart


def _levels(along: Any, samples: Any, x: Any, title: str, **scale: Any) -> Chart:
    return band(along, samples, x, title, geometric_mean(samples), **scale)


def process(source: Source) -> Chart:
    """Each year's process error, between the limits that hold 90% of what the model expects."""
    errors = process_errors(as_draws(source), PATHS)
    x, reach = years(title=None), Z_90 * float(np.sqrt(np.mean(errors.sd**2)))
    chart = band(errors.years, errors.logs, x, "ln(biomass / expected)", errors.logs.mean(axis=0))
    limits = plot(limit=[-reach, reach]).mark_rule(strokeDash=[2, 3]).encode(y="limit:Q")
    return finish(chart + level(0.0) + limits, height=130)


def biomass(source: Source) -> Chart:
    """Start-of-year biomass, with B_MSY. Lines are geometric means.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    past = past_of(source)
    if past.status is None:
        return finish(_levels(past.years, past.biomass, years(), "Abundance (the index's units)"))
    at_msy = float(geometric_mean(past.biomass[:, 0] / past.status[:, 0]))
    chart = _levels(past.years, past.biomass, years(), "Biomass (the catch's units)")
    return finish(chart + level(at_msy, "B_MSY"))


def fishing_rate(source: Source) -> Chart:
    """Each year's catch over biomass, with F_MSY. Lines are geometric means.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index, with biomass in the catch's
        units.
    """
    past = with_scale(source)
    chart = _levels(past.series.years, past.rate, years(), "Catch over biomass (per year)")
    return finish(chart + level(float(geometric_mean(past.fmsy)), "F_MSY"))


def past_of(source: Source) -> History:
    return source if isinstance(source, History) else history(as_draws(source), PATHS)


def with_scale(source: Source) -> History:
    if (past := past_of(source)).status is None:
        raise InputError("this stock's size is unknown; state its survey's catchability.")
    return past
