"""Several runs of one stock as one posterior, by stated weights (Punt et al. 2009)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from posteriors.draws import Draws, normalised
from priors.errors import InputError
from priors.findings import Finding

_NEEDED = {"biomass": "biomass", "status": "status", "process_sd": "process error", "ofl": "OFL"}
_ZERO_IF_ABSENT = ("process_persistence", "process_score")


def pool(runs: Sequence[Draws], weights: Sequence[float]) -> Draws:
    """A mixture in which each run has its share of the weight, however many draws it has.

    The pooled density is Σ wᵢ·pᵢ, with the weights scaled to sum to 1 (Punt et al. 2009).

    Parameters
    ----------
    runs
        Posteriors of one stock, in the same units and with one kind of rate.
    weights
        One for each run, on any scale.

    Examples
    --------
    The first run has one draw and three quarters of the weight: 0.75 × 0.1 + 0.25 × 0.3.

    >>> runs = [Draws.from_arrays([0.1]), Draws.from_arrays([0.2, 0.3, 0.4])]
    >>> pooled = pool(runs, weights=[3, 1])
    >>> round(pooled.mean(pooled["fmsy"]), 6)
    0.15
    """
    if len(weights) != len(runs):
        raise InputError(f"there are {len(runs)} runs and {len(weights)} weights; give one each.")
    all_shares = normalised(np.asarray(weights, dtype=float))
    runs = [run for run, share in zip(runs, all_shares, strict=True) if share]
    shares = all_shares[all_shares > 0]
    if len(kinds := {run.rate for run in runs} - {None}) > 1:
        raise InputError(
            "some runs give F_MSY as a fraction of biomass and some as an instantaneous rate; "
            "pool only runs of one kind."
            if "continuous" not in kinds
            else "some runs give F_MSY as catch over mean biomass, as SPiCT does, and some as "
            "another kind of rate; pool only runs of one kind."
        )
    common = [name for name in runs[0].data if all(_is_column(run, str(name)) for run in runs)]
    parts, first, held = [], 0, {name for run in runs for name in run.data}
    for run, share in zip(runs, shares, strict=True):
        filled = {name: ("draw", run.get(name, 0)) for name in _ZERO_IF_ABSENT if name in held}
        part = run.data[common].assign(filled)
        part = part.assign(weight=run.data["weight"] * share, shape=("draw", run.shapes))
        parts.append(part.assign_coords(run=run.data["run"] + first))
        first += int(run["run"].max()) + 1
    import xarray as xr  # slow, and advice on one run needs none

    data = xr.concat(parts, "draw")
    pooled = Draws(
        data if np.ptp(data["shape"].to_numpy()) else data.drop_vars("shape"),
        shape=runs[0].shape,
        rate=_shared(runs, "rate") if kinds else None,
        natural_mortality=_shared(runs, "natural_mortality"),
        stock=_shared(runs, "stock"),
        year=_shared(runs, "year"),
        units=_shared(runs, "units"),
        extra_cv=max(run.extra_cv for run in runs),
        uncertainty=max((run.uncertainty for run in runs), key=lambda one: one.sigma or 0),
        problems=tuple(problem for run in runs for problem in run.problems),
    )
    records = [
        {"stock": run.stock, "weight": float(share), **run.origin}
        for run, share in zip(runs, shares, strict=True)
    ]
    listed = "; ".join(f"{r['weight']:.3g} on {r.get('description', 'draws')}" for r in records)
    description = f"a pool of {len(runs)} runs, with weight {listed}"
    inherited = (finding for run in runs for finding in run.findings)
    pooled = pooled.with_origin(description=description, runs=records)
    return pooled.with_warnings(*inherited, *_mismatches(runs))


def _is_column(run: Draws, name: str) -> bool:
    return name in run and run[name].ndim == 1


def _shared(runs: Sequence[Draws], name: str) -> Any:
    values = {getattr(run, name) for run in runs}
    return values.pop() if len(values) == 1 else None


def _mismatches(runs: Sequence[Draws]) -> list[Finding]:
    found = [
        Finding.warning(
            "runs_differ", f"Only some of the pooled runs hold {label}, so the pool has none."
        )
        for name, label in _NEEDED.items()
        if 0 < sum(name in run for run in runs) < len(runs)
    ]
    if len(years := {run.year for run in runs if run.year}) > 1:
        found.append(
            Finding.warning(
                "runs_differ", f"The pooled runs advise on different years: {sorted(years)}."
            )
        )
    if len(units := {run.units for run in runs if run.units}) > 1:
        found.append(
            Finding.warning(
                "runs_differ",
                f"The pooled runs have different units, {sorted(units)}. Convert them first.",
            )
        )
    sizes = [run.quantile(run["biomass"], 0.5) for run in runs if "biomass" in run]
    if sizes and max(sizes) > 30 * min(sizes):
        found.append(
            Finding.warning(
                "runs_differ",
                f"The pooled runs' biomass ranges from {min(sizes):.3g} to {max(sizes):.3g}. "
                "Check that they share their units.",
            )
        )
    return found
