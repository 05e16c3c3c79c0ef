"""What the data did to the priors, and how the sampler fared."""

from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtr

from decision.limits.means import order_mean
from melsy.charts.style import BLACK, Chart, axis, blank, finish, kinds, lines, panels, plot
from melsy.sources import Source, as_draws
from melsy.text.digits import number
from posteriors.arrays import Floats
from posteriors.draws import Draws
from priors.errors import InputError, check_choice
from priors.families import Lognormal, LogSkewNormal

_POINTS, _SMALL_POINTS = 160, 80
_MEANS = {"Harmonic": -1, "Geometric": 0, "Arithmetic": 1}
_TITLES = {
    "fmsy": "Growth rate, F_MSY (per year)",
    "process_sd": "Process error (sd of ln biomass per √year)",
    "catchability": "Catchability",
}


def fmsy(source: Source) -> Chart:
    """The posterior of F_MSY over its prior, with its three means.

    Parameters
    ----------
    source
        A result, draws or any SOURCE.
    """
    draws = as_draws(source)
    values = draws["fmsy"]
    means = [order_mean(values, order, weights=draws.weights) for order in _MEANS.values()]
    top = max(draws.quantile(values, 0.995), 1.5 * means[-1])
    grid = np.linspace(top / 500, top, _POINTS)
    curves = {
        k: x / grid for k, x in _densities(draws, values, _prior(draws, "fmsy"), grid).items()
    }
    x, y = axis("x", "F_MSY (per year)", nice=False), axis("y", "Probability density")
    heights = np.array([1.26, 1.17, 1.08]) * max(curve.max() for curve in curves.values())
    labels = [f"{name} {number(mean, digits=3)}" for name, mean in zip(_MEANS, means, strict=True)]
    marks = plot(x=means, y=heights, floor=0, label=labels).encode(x=x, y=y)
    return finish(
        lines(grid, curves, x, y)
        + marks.mark_rule(color=BLACK).encode(y2="floor:Q")
        + marks.mark_text(align="left", dx=4).encode(text="label:N")
    )


def prior_and_posterior(source: Source, name: str, index: str | None = None) -> Chart:
    """One parameter's posterior over its prior, on a log scale.

    Parameters
    ----------
    source
        A result, draws or any SOURCE.
    name
        "fmsy", "process_sd" or "catchability".
    index
        The name of the index whose catchability is drawn. The default is the first.
    """
    draws = as_draws(source)
    check_choice("parameter", name, [key for key in _TITLES if key in draws])
    values = draws[name]
    prior: Any = _prior(draws, name)
    if name == "catchability" and draws.fit:
        each = draws.fit.model.catchabilities(draws)
        check_choice("index", index := index or next(iter(each)), list(each))
        prior, values = each[index]
    grid = _log_grid(draws, [values], prior, _POINTS)
    x = axis("x", _TITLES[name], type="log", nice=False)
    x["axis"] |= {"format": "~g", "labelOverlap": "greedy", "labelSeparation": 8}
    chart = lines(grid, _densities(draws, values, prior, grid), x, axis("y", "Density of the log"))
    return finish(chart, index or "", height=150)


def priors(source: Source) -> Chart:
    """Every prior but the catchabilities', each in a small panel under its posterior.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    return _small_densities(draws := _fitted(source), estimated(draws))


def catchabilities(source: Source) -> Chart:
    """Each index's catchability in a small panel, over its prior unless that is flat.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was fitted to catch and index.
    """
    return _small_densities(draws := _fitted(source), estimated_catchabilities(draws))


def estimated(draws: Draws) -> dict[str, tuple[Any, Floats]]:
    every = draws.fit.model.priors_and_values(draws) if draws.fit else {}
    return _not_fixed(every)


def estimated_catchabilities(draws: Draws) -> dict[str, tuple[Any, Floats]]:
    return _not_fixed(draws.fit.model.catchabilities(draws) if draws.fit else {})


def _not_fixed(named: dict[str, tuple[Any, Floats]]) -> dict[str, tuple[Any, Floats]]:
    return {name: pair for name, pair in named.items() if pair[1].max() > 1.0001 * pair[1].min()}


def _fitted(source: Source) -> Draws:
    if (draws := as_draws(source)).fit is None:
        raise InputError("this source was not fitted by melsy, so its priors are not known.")
    return draws


def _small_densities(draws: Draws, named: dict[str, tuple[Any, Floats]]) -> Chart:
    """A parameter with one value for each index has a line for each."""
    if not named:
        raise InputError("each of these is fixed in this fit, so there is nothing to draw.")
    parts = []
    for name, (prior, values) in named.items():
        columns = values.reshape(len(draws), -1).T
        grid = _log_grid(draws, columns, prior, _SMALL_POINTS)
        for line, column in enumerate(columns):
            for kind, density in _densities(draws, column, None if line else prior, grid).items():
                parts.append({"panel": name, "kind": kind, "line": line, "x": grid, "y": density})
    x = axis("x", None, type="log", nice=False)
    x["axis"] |= {
        "format": ",.2~r",
        "tickCount": 4,
        "labelOverlap": "greedy",
        "labelSeparation": 8,
        "grid": False,
    }
    y = axis("y", None) | {"axis": None}
    line = blank().mark_line(strokeWidth=1.5)
    line = line.encode(x=x, y=y, detail="line:N", **kinds("kind", ["Posterior", "Prior"]))
    return panels(parts, [line])


def _log_grid(draws: Draws, columns: Any, prior: Any, points: int) -> Floats:
    ends = [end for column in columns for end in draws.quantile(column, [0.001, 0.999])]
    if isinstance(prior, Lognormal):
        ends += [prior.median * np.exp(score * prior.log_sd) for score in (-3, 3)]
    return np.geomspace(min(ends) / 1.1, max(ends) * 1.1, points)


def chains(source: Source) -> Chart:
    """Each chain's running harmonic mean of F_MSY. Healthy chains settle on one value.

    Parameters
    ----------
    source
        A result, draws or a SOURCE that was sampled. An exact posterior has no chains.
    """
    draws = as_draws(source)
    if draws.is_exact:
        raise InputError("nothing was sampled, so there are no chains to draw.")
    parts, sampled = [], [chain for run in draws.sampled_runs for chain in run]
    for position, chain in enumerate(sampled[:16]):
        weights = draws.weights[chain] + 1e-300
        running = weights.cumsum() / (weights / draws["fmsy"][chain]).cumsum()
        steps = np.unique(np.linspace(chain.size // 30, chain.size - 1, 60).astype(int))
        parts.append([steps + 1, running[steps], np.full(steps.size, position)])
    draw, mean, chain_number = np.hstack(parts)
    chart = plot(draw=draw, mean=mean, chain=chain_number).mark_line(strokeWidth=1, opacity=0.7)
    y = axis("mean", "Harmonic mean so far (per year)", zero=False)
    return finish(chart.encode(x=axis("draw", "Draws"), y=y, detail="chain:N"), height=190)


def _prior(draws: Draws, name: str) -> Lognormal | None:
    used = draws.origin.get("priors", {}).get(name)
    stated = used["parameters"] if used else None
    return Lognormal(**stated) if isinstance(stated, dict) and "log_sd" in stated else None


def _densities(draws: Draws, values: Floats, prior: Any, grid: Floats) -> dict[str, Floats]:
    """Of the log, at each point of the grid: a smoothed histogram, and the prior's own curve."""
    logs = np.log(values)
    centre = draws.mean(logs)
    spread = max(np.sqrt(draws.mean((logs - centre) ** 2)), 0.005)
    edges = centre + spread * np.linspace(-8, 8, 801)
    counts, _ = np.histogram(logs, edges, weights=draws.weights)
    width = 1.06 * len(draws) ** -0.2
    if draws.is_exact and (steps := np.diff(np.unique(logs))).size:
        width = max(0.15, 0.7 * np.median(steps) / spread)  # wide enough to hide the grid
    smooth = gaussian_filter1d(counts, width * 50) / np.diff(edges)
    found = {"Posterior": np.interp(np.log(grid), (edges[1:] + edges[:-1]) / 2, smooth, 0, 0)}
    if isinstance(prior, Lognormal | LogSkewNormal) and (of_log := LogSkewNormal.of(prior)).scale:
        scores = (np.log(grid) - of_log.location) / of_log.scale
        normal = np.exp(-(scores**2) / 2) / (of_log.scale * np.sqrt(2 * np.pi))
        found["Prior"] = 2 * normal * ndtr(of_log.skew * scores)
    return found
