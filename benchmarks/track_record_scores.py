"""The track record as Markdown tables and a plot. An error is ln(estimate/official)."""

import altair as alt
import numpy as np
import pandas as pd
from scipy.stats import norm
from tabulated import markdown

QUANTITIES = {"status": "status", "f_over_fmsy": "F/F_MSY", "msy": "MSY"}
OVERFISHED = 0.5
OVERFISHING = 1.3
P_STARS = (0.1, 0.25, 0.4)


def crps(error, sd):
    """The continuous ranked probability score of a normal (Gneiting and Raftery 2007)."""
    score = error / sd
    return sd * (score * (2 * norm.cdf(score) - 1) + 2 * norm.pdf(score) - np.pi**-0.5)


def errors(rows, name):
    """The error and the stated sd, where there is an official figure to judge by."""
    if name == "status":
        rows = rows[rows["judge_status"]]
    rows = rows[rows[name] > 0]
    return rows[f"log_{name}"] - np.log(rows[name]), rows[f"log_{name}_sd"]


def over_the_limit(rows, p_star):
    """The share of stocks whose catch at this P* exceeds the official limit.

    The last year's limit is its catch over F/F_MSY, for the method and the official answer alike.
    """
    error, sd = errors(rows, "f_over_fmsy")
    return (norm.ppf(p_star) * sd > error).mean()


def long_run_yield(rows):
    """Over MSY, on Fox's curve, from the harmonic mean of the limit; averaged in logs."""
    error, sd = errors(rows, "f_over_fmsy")
    log_rate = -error - sd**2 / 2
    return np.exp(np.mean(log_rate + 1 - np.exp(log_rate)))


def tables(found):
    ours = found[found["seconds"].notna()]
    first = ours[ours["method"] == ours["method"].iloc[0]]
    parts = {
        "The advice": _by(found, "method", _advice),
        "Median error, score, and 90% intervals that held": _by(found, "method", _overall),
        "Scores of status / F/F_MSY / MSY, by region": [
            {"region": region, **{m: _scores(x) for m, x in rows.groupby("method", sort=False)}}
            for region, rows in found.groupby("region")
        ],
        "Warnings: median size of error with / without each": list(_warnings(first)),
        "Warnings of the stocks that were called healthy while overfished": (
            _missed(first)[["stock", "doubts"]].to_dict("records")
        ),
        "Fits": _by(ours, "method", _fits),
    }
    return "\n\n".join(f"{title}\n\n{markdown(rows)}" for title, rows in parts.items() if rows)


def left_out(found):
    """Each region in turn is scored under whichever settings did best on the other regions."""
    chosen, scored = [], []
    for region, own in found.groupby("region"):
        others = found[found["region"] != region].groupby("method")
        best = min(others.groups, key=lambda method: sum(_mean_scores(others.get_group(method))))
        chosen.append({"region left out": region, "best on the others": best})
        scored.append(own[own["method"] == best].assign(method="each region left out"))
    overall = _by(
        pd.concat([found, *scored]),
        "method",
        lambda rows: {"scores": _scores(rows), **_advice(rows)},
    )
    return f"{markdown(overall)}\n\n{markdown(chosen)}"


def claimed_against_real(found):
    points = pd.DataFrame(
        {"method": method, "claimed": p_star, "real": over_the_limit(rows, p_star)}
        for method, rows in found.groupby("method", sort=False)
        for p_star in np.arange(1, 11) / 20
    )
    x = alt.X("claimed:Q", title="P* that was claimed", axis=alt.Axis(tickCount=5))
    y = alt.Y("real:Q", title="Share of stocks over the official limit")
    same = alt.Chart(pd.DataFrame({"claimed": [0, 0.5], "real": [0, 0.5]}))
    lines = alt.Chart(points).mark_line(point=True)
    lines = lines.encode(x, y, color=alt.Color("method:N", title=None, sort=None))
    chart = same.mark_line(color="#999", strokeDash=[4, 4]).encode(x, y) + lines
    return chart.properties(width=300, height=300)


def figure(found):
    rows = found[found["method"] == found["method"].iloc[0]]
    return alt.hconcat(*(_panel(rows, name) for name in QUANTITIES)).configure_legend(orient="top")


def _by(found, column, cells):
    return [{column: name, **cells(rows)} for name, rows in found.groupby(column, sort=False)]


def _advice(rows):
    is_hard = rows["f_over_fmsy"] > OVERFISHING
    return {
        "stocks": len(errors(rows, "f_over_fmsy")[0]),
        **{f"P* {p_star}": f"{over_the_limit(rows, p_star):.0%}" for p_star in P_STARS},
        "yield": f"{long_run_yield(rows):.2f}",
        "overfishing missed": f"{(rows['log_f_over_fmsy'][is_hard] < 0).sum()} of {is_hard.sum()}",
    }


def _overall(rows):
    cells = {"fits": len(rows)}
    for name, label in QUANTITIES.items():
        error, sd = errors(rows, name)
        held = (error.abs() < norm.ppf(0.95) * sd).mean()
        cells[label] = f"{error.median():+.2f}, {crps(error, sd).mean():.3f}, {held:.0%}"
    cells["missed"] = f"{len(_missed(rows))} of {(rows['status'] < OVERFISHED).sum()}"
    if rows["ofl"].notna().any():
        cells["ABC above every catch"] = rows["is_above_every_catch"].sum()
        cells["OFL's error"] = f"{np.log(rows['ofl'] / rows['next_ofl']).median():+.2f}"
    return cells


def _missed(rows):
    return rows[(rows["status"] < OVERFISHED) & (rows["log_status"] > 0)]


def _scores(rows):
    return " / ".join("–" if np.isnan(x) else f"{x:.3f}" for x in _mean_scores(rows))


def _mean_scores(rows):
    return [crps(*errors(rows, name)).mean() for name in QUANTITIES]


def _warnings(rows):
    kinds = rows["doubts"].replace("", None).str.get_dummies("; ").astype(bool)
    for kind, fires in kinds.assign(**{"any warning": rows["is_warned"].astype(bool)}).items():
        cells = {"warning": kind, "stocks": fires.sum()}
        for name, label in QUANTITIES.items():
            sizes = (errors(rows[these], name)[0].abs().median() for these in (fires, ~fires))
            cells[label] = " / ".join(map(_two_places, sizes))
        yield cells | {"missed": len(_missed(rows[fires]))}


def _fits(rows):
    seconds = rows["seconds"]
    return {
        "trusted": rows["is_trusted"].sum(),
        "warned": rows["is_warned"].sum(),
        "median buffer": f"{rows['buffer'].median():.0%}",
        "by NUTS": rows["by_nuts"].sum(),
        "median s": f"{seconds.median():.1f}",
        "slowest, over the median": f"{seconds.max() / seconds.median():.1f}",
    }


def _two_places(value):
    return "–" if np.isnan(value) else f"{value:.2f}"


def _panel(rows, name):
    error, sd = errors(rows, name)
    rows, half = rows.loc[error.index], norm.ppf(0.95) * sd
    points = pd.DataFrame({"region": rows["region"], "official": rows[name]})
    for column, gap in {"melsy": 0, "low": -half, "high": half}.items():
        points[column] = rows[name] * np.exp(error + gap)
    numbers = points.drop(columns="region").to_numpy()
    ends = [numbers.min(), numbers.max()]
    scale, axis = alt.Scale(type="log", domain=ends, nice=False), alt.Axis(grid=False)
    x = alt.X("official:Q", scale=scale, axis=axis, title=f"Official {QUANTITIES[name]}")
    y = alt.Y("melsy:Q", scale=scale, axis=axis, title="melsy")
    same = alt.Chart(pd.DataFrame({"official": ends, "melsy": ends})).mark_line(color="#999")
    each = alt.Chart(points).encode(x, color=alt.Color("region:N", title=None))
    bars = each.mark_rule(opacity=0.35).encode(y=alt.Y("low:Q", title="melsy"), y2="high:Q")
    dots = each.mark_point(filled=True, size=45, opacity=1).encode(y)
    return (same.encode(x, y) + bars + dots).properties(width=240, height=240)
