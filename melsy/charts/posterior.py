"""What the data did to the priors, and how the sampler fared."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from decision.means import order_mean
from melsy.charts.style import BLACK, Chart, axis, finish, lines, plot
from melsy.sources import Source, as_draws
from posteriors.arrays import Floats
from posteriors.draws import Draws
from priors.errors import InputError, check_choice
from priors.families import Lognormal

_POINTS = 160
_MEANS = {"Harmonic": -1, "Geometric": 0, "Arithmetic": 1}
_TITLES = {
    "fmsy": "Growth rate, F_MSY (per year)",
    "process_sd": "Process error (sd of ln biomass per √year)",
    "catchability": "Catchability (index per unit of biomass)",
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
    labels = [f"{name} mean {mean:.3g}" for name, mean in zip(_MEANS, means, strict=True)]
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
    values, prior = draws[name], _prior(draws, name)
    if values.ndim == 2 and draws.fit:
        names = draws.fit.model.series.index_names
        check_choice("index", index := index or names[0], names)
        ratio = draws.fit.model.index_ratios[names.index(index)]
        values, prior = values[:, names.index(index)], None if isinstance(ratio, str) else ratio
    ends = [draws.quantile(values, chance) for chance in (0.001, 0.999)]
    if prior:
        ends += [prior.median * np.exp(score * prior.log_sd) for score in (-3, 3)]
    grid = np.geomspace(min(ends) / 1.1, max(ends) * 1.1, _POINTS)
    x = axis("x", _TITLES[name], type="log", nice=False)
    x["axis"] |= {"format": "~g", "labelOverlap": "greedy", "labelSeparation": 8}
    chart = lines(grid, _densities(draws, values, prior, grid), x, axis("y", "Density of the log"))
    return finish(chart, index or "", height=150)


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
    for number, chain in enumerate(sampled[:16]):
        weights = draws.weights[chain] + 1e-300
        running = weights.cumsum() / (weights / draws["fmsy"][chain]).cumsum()
        steps = np.unique(np.linspace(chain.size // 30, chain.size - 1, 60).astype(int))
        parts.append([steps + 1, running[steps], np.full(steps.size, number)])
    draw, mean, chain_number = np.hstack(parts)
    chart = plot(draw=draw, mean=mean, chain=chain_number).mark_line(strokeWidth=1, opacity=0.7)
    y = axis("mean", "Harmonic mean so far (per year)", zero=False)
    return finish(chart.encode(x=axis("draw", "Draws"), y=y, detail="chain:N"), height=190)


def _prior(draws: Draws, name: str) -> Lognormal | None:
    stated = draws.origin.get("priors", {}).get(name, {}).get("parameters")
    return Lognormal(**stated) if isinstance(stated, dict) and "log_sd" in stated else None


def _densities(
    draws: Draws, values: Floats, prior: Lognormal | None, grid: Floats
) -> dict[str, Floats]:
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
    if prior and not prior.is_fixed:
        scores = (np.log(grid) - prior.log_mean) / prior.log_sd
        found["Prior"] = np.exp(-(scores**2) / 2) / (prior.log_sd * np.sqrt(2 * np.pi))
    return found
