"""The charts of `melsy check`, and the residuals that the advice sheet shares with it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import altair as alt
import numpy as np

from melsy.charts.history import index_titles
from melsy.charts.style import (
    BLACK,
    BLUE,
    ORANGE,
    Chart,
    axis,
    blank,
    finish,
    panels,
    plot,
    small_axis,
    years,
    zeros_apart,
)
from melsy.results.check import MEASURES, Check
from posteriors.checks.misfit import FitCheck, Residual
from posteriors.draws import Draws
from priors.errors import check_choice

MOST_BARS = 15


def sensitivity(check: Check) -> Chart:
    """The cases that move the advice most.

    Parameters
    ----------
    check
        What `melsy.check` returned.
    """
    cases = [c for c in check.sensitivity if c.effect is not None and not c.problem][:MOST_BARS]
    effect = np.array([case.effect for case in cases], dtype=float)
    reach = 2 * np.array([case.effect_mcse for case in cases], dtype=float)
    labels, title = [case.label for case in cases], f"Change in {MEASURES[check.measure]}"
    data = plot(case=labels, effect=effect, low=effect - reach, high=effect + reach).encode(
        y={"field": "case", "type": "nominal", "sort": None, "title": None}
    )
    bars = data.mark_bar(color=BLUE, opacity=0.6).encode(x=axis("effect", title, format="+.0%"))
    errors = data.mark_rule(color=BLACK).encode(x=axis("low", title, format="+.0%"), x2="high:Q")
    return finish(bars + errors, height=20 * len(cases))


def residuals(check: Check, series: str | None = None) -> Chart:
    """One series' log residuals, within the limits that the model expects.

    Parameters
    ----------
    check
        What `melsy.check` returned.
    series
        The name of a series in `check.fit_checks`. The default is the first.
    """
    names = [one.series for one in check.fit_checks]
    check_choice("series", name := names[0] if series is None else series, names)
    columns = _residual_columns(check.draws, name, check.residuals)
    data, title = plot(**columns).encode(x=years()), "ln(observed / expected)"
    layers = _residual_layers(data, lambda field: axis(field, title), np.any(columns["is_zero"]))
    return finish(alt.layer(*layers), name, height=160)


def every_residual(draws: Draws, checks: Sequence[FitCheck], rows: Sequence[Residual]) -> Chart:
    """Each series in a small panel, whose title names any test that it fails."""
    parts = [
        {"panel": _title(draws, x), **_residual_columns(draws, x.series, rows)} for x in checks
    ]
    has_zeros = any(np.any(part["is_zero"]) for part in parts)
    base = blank().encode(x=years(title=None, ticks=4))
    return panels(parts, list(_residual_layers(base, small_axis, has_zeros)))


def _title(draws: Draws, check: FitCheck) -> str:
    assert draws.fit is not None
    title = index_titles(draws.fit.model.series).get(check.series, check.series)
    return f"* {title}" if check.failed else title


def _residual_columns(draws: Draws, name: str, rows: Sequence[Residual]) -> dict[str, Any]:
    assert draws.fit is not None
    own = [(x.year, x.residual, x.limit) for x in rows if x.series == name]
    year, residual, limit = np.transpose(own)
    is_zero = next((x.is_zero for x in draws.fit.model.series.abundance if x.name == name), False)
    columns = {"year": year, "residual": residual, "low": -limit, "high": limit}
    return columns | {"zero": 0, "is_zero": is_zero}


def _residual_layers(data: Chart, y: Callable[[str], Any], has_zeros: Any) -> Iterator[Chart]:
    yield data.mark_rule(strokeWidth=4, opacity=0.22).encode(y=y("low"), y2="high:Q")
    yield data.mark_line(color=BLACK, strokeWidth=0.7).encode(y=y("zero"))
    yield data.mark_rule(color=BLACK).encode(y=y("residual"), y2="zero:Q")
    yield data.mark_point(size=18).encode(y=y("residual"), **zeros_apart(has_zeros))


def retrospective(check: Check) -> Chart:
    """Biomass under all the data and under each peel that converged.

    Parameters
    ----------
    check
        What `melsy.check` returned.
    """
    scaled = "capacity" in check.advice.draws
    y = axis("size", "Biomass (the catch's units)" if scaled else "Abundance (the index's units)")
    layers = []
    for end, track in sorted(check.tracks.items(), reverse=True):
        shown = [year for year in track if year <= end]
        line = plot(year=shown, size=[track[year] for year in shown]).encode(x=years(), y=y)
        if end == max(check.tracks):
            layers.append(line.mark_line(strokeWidth=2.5))
        else:
            dot = plot(year=end, size=track[end]).mark_point(color=ORANGE).encode(x=years(), y=y)
            layers += [line.mark_line(color=ORANGE, strokeWidth=1, strokeDash=[4, 2]), dot]
    return finish(alt.layer(*layers))
