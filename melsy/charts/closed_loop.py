"""What a closed loop shows."""

import numpy as np

from decision.closed_loop import loop
from melsy.charts.style import BLACK, BLUE, Chart, axis, band, finish, kinds, level, plot
from melsy.results.simulate import Simulation

_MOST_YEARS = 300
_RISKS = {"overfishing": "F above F_MSY", "overfished": "Biomass below half of B_MSY"}


def multipliers(result: Simulation) -> Chart:
    """Each multiplier's certainty equivalent, within two Monte Carlo errors, and the best.

    Parameters
    ----------
    result
        What `melsy.simulate` returned.
    """
    sure = np.array([row.certainty_equivalent for row in result.rows])
    reach = 2 * np.array([row.mcse["certainty_equivalent"] for row in result.rows])
    of = "MSY" if result.settings["relative_to"] == "msy" else "the rule's own catch"
    x, title = axis("x", "Multiplier of the rule's F"), f"Certainty equivalent (share of {of})"
    data = plot(x=[r.multiplier for r in result.rows], y=sure, low=sure - reach, high=sure + reach)
    chart = data.mark_area(color=BLUE, opacity=0.2).encode(x=x, y=axis("low", title), y2="high:Q")
    chart += data.mark_line().encode(x=x, y="y:Q")
    if result.multiplier:
        best = plot(x=result.multiplier, y=result.optimum.certainty_equivalent).encode(x=x, y="y:Q")
        chart += best.mark_point(size=80) + best.mark_text(text="Best", dy=16)
    return finish(chart, height=280)


def catch_against_risk(result: Simulation) -> Chart:
    """Mean catch against the shares of years with overfishing and overfished, by multiplier.

    Parameters
    ----------
    result
        What `melsy.simulate` returned.
    """
    rows = result.rows
    data = plot(
        x=[getattr(row, name) for name in _RISKS for row in rows],
        y=[row.mean_catch for row in rows] * 2,
        multiplier=[row.multiplier for row in rows] * 2,
        kind=np.repeat(list(_RISKS.values()), len(rows)),
    ).encode(x=axis("x", "Share of years", format="%"), y=axis("y", "Mean catch (source's units)"))
    curves = data.mark_line().encode(order="multiplier:Q", **kinds("kind", list(_RISKS.values())))
    own = data.transform_filter("datum.multiplier == 1")
    return finish(curves + own.mark_point(size=60) + own.mark_text(text="× 1", dy=15))


def trajectories(result: Simulation) -> Chart:
    """Status over the years at the best multiplier, from the first block of draws.

    Parameters
    ----------
    result
        What `melsy.simulate` returned.
    """
    stock, multiplier = result.truth.model.part(slice(loop.BLOCK)), result.multiplier or 1
    rng = loop.stream(result.settings["seed"], 0)
    path = loop.project(stock, result.plan, np.array([multiplier]), rng)
    status = np.array([y.status[0] for _, (_, y) in zip(range(_MOST_YEARS), path, strict=False)]).T
    ahead, x = np.arange(status.shape[1]), axis("ahead", "Years from now", nice=False)
    few = status[:5]
    paths = plot(
        ahead=np.tile(ahead, len(few)), y=few.ravel(), draw=np.indices(few.shape)[0].ravel()
    )
    thin = paths.mark_line(color=BLACK, strokeWidth=0.7).encode(x=x, y="y:Q", detail="draw:N")
    chart = band(ahead, status, x, "Biomass over B_MSY") + thin + level(0.5, "Half of B_MSY")
    return finish(chart, f"Multiplier {multiplier:.2f}")
