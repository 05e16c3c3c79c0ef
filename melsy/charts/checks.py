"""The charts of `melsy check`. Each takes its result."""

import altair as alt
import numpy as np

from melsy.charts.style import (
    BLACK,
    BLUE,
    ORANGE,
    Chart,
    axis,
    finish,
    level,
    plot,
    years,
    zeros_apart,
)
from melsy.results.check import MEASURES, Check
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
    rows = [(x.year, x.residual, x.limit) for x in check.residuals if x.series == name]
    (year, residual, limit), title = np.transpose(rows), "ln(observed / expected)"
    fit = check.advice.draws.fit
    assert fit is not None
    is_zero = next((x.is_zero for x in fit.model.series.abundance if x.name == name), False)
    data = plot(year=year, residual=residual, low=-limit, high=limit, is_zero=is_zero)
    data = data.encode(x=years())
    limits = data.mark_rule(strokeWidth=5, opacity=0.3).encode(y=axis("low", title), y2="high:Q")
    points = data.mark_point().encode(y=axis("residual", title), **zeros_apart(np.any(is_zero)))
    return finish(limits + level(0.0) + points, name, height=160)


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
