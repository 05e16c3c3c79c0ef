"""Buffers against risk aversion, and the control rule."""

import altair as alt
import numpy as np

from decision.aversion import optima
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.utility import CARA
from decision.limits.rules import ALPHA
from decision.limits.tier_one import tier1_figures
from melsy.charts.councils import by_stock, pair_among_optima, total_abc
from melsy.charts.style import BLACK, BLUE, Chart, axis, finish, kinds, level, lines, plot
from melsy.results.compare import Comparison
from melsy.results.council.implied import ImpliedByCouncil, ImpliedByPair
from melsy.results.council.tradeoff import CouncilTradeoff
from melsy.results.implied import ImpliedAversion
from melsy.results.tradeoff import Tradeoff
from melsy.sources import Source, as_draws

_AVERSIONS = {"ara": "Absolute risk aversion, ara", "rra": "Relative risk aversion, rra"}


def tradeoff(result: Tradeoff, *, marked: float | None = None) -> Chart:
    """Buffer against risk aversion: one stock's in its two parts, or a line for each stock.

    For a council's table, its total ABC.

    Parameters
    ----------
    result
        What `melsy.tradeoff` returned.
    marked
        For one stock, an aversion to mark on the chart.
    """
    if isinstance(result, CouncilTradeoff):
        return total_abc(result)
    kind = "rra" if result.rows[0].ara is None else "ara"
    along = [getattr(row, kind) for row in result.rows]
    x, y = axis("x", _AVERSIONS[kind]), axis("y", "Buffer (% of the limit)", format="%")
    from_neutral = np.array([row.buffer for row in result.rows], dtype=float)
    if result.draws is None:
        data = plot(x=along, y=from_neutral, stock=[row.stock for row in result.rows])
        marks = data.mark_line(strokeWidth=1, opacity=0.6, point={"size": 12})
        return finish(marks.encode(x=x, y=y, detail="stock:N", tooltip="stock:N"))
    from_ofl = np.array([row.buffer_from_ofl for row in result.rows], dtype=float)
    alone = result.buffer_parts.uncertainty if result.buffer_parts else np.nan
    curves = {
        "The best rate's buffer": from_ofl,
        "Tier 1's": np.full(len(along), tier1_figures(result.draws).buffer),
        "From uncertainty alone": np.full(len(along), alone),
    }
    chart, dots = lines(along, curves, x, y), plot(x=along, y=from_ofl).encode(x=x, y=y)
    if marked is None:
        return finish(chart + dots.mark_point(size=20))
    is_marked = "abs(datum.x - marked) <= 1e-5 * abs(marked)"  # a chart keeps six digits
    chosen = dots.mark_point(size=90).transform_filter(is_marked)
    return finish((chart + chosen).add_params(alt.param(name="marked", value=marked)))


def control_rule(source: Source) -> Chart:
    """Tier 1's two rates against status, with this stock on them where its status is known.

    Parameters
    ----------
    source
        A result, draws or any SOURCE.
    """
    rule = tier1_figures(as_draws(source))
    status = np.array([0, ALPHA, 1, max(2, 1.15 * (rule.status or 0))])
    curves = {
        "max F_ABC (target)": rule.rule(status).f_abc,
        "F_OFL (limit)": rule.rule(status).f_ofl,
    }
    x, y = axis("x", "Status (biomass over B_MSY)", nice=False), axis("y", "F (per year)")
    chart = lines(status, curves, x, y)
    if rule.status is not None:
        here = plot(x=rule.status, y=rule.f_abc).encode(x=x, y=y)
        chart += here.mark_point(size=90) + here.mark_text(
            text="This stock", align="left", dx=6, dy=14
        )
    return finish(chart)


def compare(result: Comparison) -> Chart:
    """Each rule's buffer below its own OFL, with its implied ara.

    Parameters
    ----------
    result
        What `melsy.compare` returned.
    """
    rows = sorted(result.rows, key=lambda row: row.buffer_from_own_ofl or 0)
    labels = ["no ara" if x.ara_of_buffer is None else f"ara {x.ara_of_buffer:.2g}" for x in rows]
    buffers = np.array([row.buffer_from_own_ofl or 0 for row in rows])
    reach = [min(buffers.min(), 0), max(buffers.max(), 0) + 0.3 * np.ptp([0, *buffers])]
    x = axis("x", "Buffer (% of the rule's own OFL)", format="%", domain=reach)
    y = {"field": "rule", "type": "nominal", "sort": None, "title": None}
    data = plot(x=buffers, end=np.maximum(buffers, 0), rule=[r.rule for r in rows], label=labels)
    text = data.mark_text(align="left", dx=5).encode(x={**x, "field": "end"}, y=y, text="label:N")
    return finish(data.mark_bar(color=BLUE).encode(x=x, y=y) + text, height=24 * len(rows))


def implied(result: ImpliedAversion) -> Chart:
    """For a table, exact against regression ara. For one stock, its target among the optima.

    For a council's table, each stock's ara; for a typed pair, its buffer among the best ones.

    Parameters
    ----------
    result
        What `melsy.implied` returned.
    """
    if isinstance(result, ImpliedByCouncil):
        return by_stock(result)
    if isinstance(result, ImpliedByPair):
        return pair_among_optima(result)
    if result.draws is None:
        return _exact_against_regression(result)
    row = result.rows[0]
    reach = np.linspace(min(0, 1.2 * (row.ara or 0)), max(4, 1.2 * (row.ara or 0)), 21).clip(
        -100, 100
    )
    model = Equilibrium(result.draws, process_error="process error" in row.includes)
    rows = optima.tradeoff(model, [CARA(ara) for ara in reach.tolist()])
    buffers = 1 - np.array([one.f_target for one in rows], dtype=float) / (row.f_limit or 1)
    x, y = axis("x", _AVERSIONS["ara"]), axis("y", "The best rate's buffer", format="%")
    chart = plot(x=reach, y=buffers).mark_line().encode(x=x, y=y) + level(
        row.buffer or 0, "This buffer"
    )
    if row.ara is not None:
        chart += plot(x=row.ara, y=row.buffer).mark_point(size=90).encode(x=x, y=y)
    return finish(chart)


def _exact_against_regression(result: ImpliedAversion) -> Chart:
    rows = [row for row in result.rows if (row.ara or 0) > 0 and (row.ara_regression or 0) > 0]
    exact, regression = [row.ara or 0 for row in rows], [row.ara_regression or 0 for row in rows]
    ends = [min(exact + regression, default=0.1) / 1.3, max(exact + regression, default=1) * 1.3]
    x = axis("x", "ara by the 2009 regression", type="log", domain=ends, nice=False)
    y = axis("y", "ara by solving the model", type="log", domain=ends, nice=False)
    tiers = [f"Tier {row.tier}" if row.tier else "Stock" for row in rows]
    data = plot(x=regression, y=exact, tier=tiers, stock=[row.stock for row in rows])
    colour = kinds("tier", sorted(set(tiers)))["color"]
    shape = {**colour, "scale": {"domain": colour["scale"]["domain"]}, "legend": {"symbolSize": 80}}
    dots = data.mark_point(size=60).encode(x=x, y=y, color=colour, shape=shape, tooltip="stock:N")
    equal = plot(x=ends, y=ends).mark_line(color=BLACK, strokeDash=[5, 4], strokeWidth=1)
    return finish(equal.encode(x=x, y=y) + dots, height=360)
