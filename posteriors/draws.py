"""Weighted draws: the one form that every belief about a stock takes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal, Self, Unpack

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from posteriors.arrays import Floats, Ints, Sample
from posteriors.biomass_model import BiomassModel
from posteriors.chains import effective_size
from posteriors.origin import Origin
from posteriors.settings import Engine
from posteriors.shapes import FOX
from posteriors.uncertainty import Uncertainty
from priors.errors import InputError
from priors.findings import Warned

Rate = Literal["fraction", "instantaneous", "continuous"]
NODE = -1  # the `chain` of a quadrature node, which has no Monte Carlo error
_POSITIVE = {"fmsy": "F_MSY", "biomass": "biomass", "status": "status", "msy": "MSY"}
NUTPIE = "NUTS (nutpie)"


@dataclass(frozen=True)
class Fit:
    """How a posterior was made. Only NUTS has a `target_accept`; only weights, a `pareto_k`.

    `engine` is what was asked for. `fallback` names the sampler that took over, where nutpie
    could not be used.
    """

    model: BiomassModel
    engine: Engine
    seed: int | None = None
    divergences: int | None = None
    target_accept: float | None = None
    pareto_k: float | None = None
    fallback: str | None = None

    @property
    def sampler(self) -> str:
        """What drew the draws, in words that can follow "fitted by"."""
        if self.engine == "exact":
            return "an exact grid"
        return self.fallback or (NUTPIE if self.pareto_k is None else "importance sampling")


@dataclass(frozen=True, eq=False)
class Draws(Warned):
    """A distribution over a stock's parameters.

    Parameters
    ----------
    data
        An xarray Dataset along the dimension `draw`. It always holds `fmsy` and `weight`, which
        sums to 1, and may hold `biomass` and `status` in the advice year, `process_sd`, `msy` and
        others. The coordinate `chain` keeps MCMC chains apart, each in its order; `run` does so for
        pooled runs.
    shape
        The production curve's Pella–Tomlinson n: 1 is Fox, and 2 Schaefer.
    rate
        Whether F is a fraction of biomass, instantaneous beside M, or continuous: catch over the
        year's mean biomass in a production model, which has no M. None is unknown.
    natural_mortality
        M, which turns an instantaneous rate into a catch.
    stock, year
        The stock's name, and the advice year.
    fit
        The model and the sampler, if melsy made the draws.
    origin
        A record of their source, as a dict with the keys of `posteriors.origin.Origin`.
    warnings
        Doubts that go with any advice from them.
    problems
        Reasons not to trust them at all.
    extra_cv
        The CV of a lasting error in the OFL that the draws do not hold. It is lognormal with
        median 1. P* and the optimum allow for it, and Tier 1's own figures do not.
    units
        Those of catch and biomass, as a label.
    uncertainty
        The row of the budget on which an ara or an optimum rests. It is a choice, and is not saved.

    Examples
    --------
    Weights are scaled to sum to 1, so the mean is 0.75 × 0.1 + 0.25 × 0.3.

    >>> draws = Draws.from_arrays([0.1, 0.3], weight=[3, 1], biomass=[900, 500])
    >>> round(draws.mean(draws["fmsy"]), 6)
    0.15
    >>> draws.chance_below(draws["biomass"], 600)
    0.25
    """

    data: xr.Dataset
    shape: float = FOX
    rate: Rate | None = "fraction"
    natural_mortality: float | None = None
    stock: str | None = None
    year: int | None = None
    fit: Fit | None = None
    origin: Origin = field(default_factory=Origin)
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    extra_cv: float = 0.0
    units: str | None = None
    uncertainty: Uncertainty = field(default_factory=Uncertainty)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, label in _POSITIVE.items():
            if name in self and not (name == "status" and not self[name].any()):
                _check_positive(label, self[name])
        for name in ("ofl", "process_sd"):
            if name in self and not np.all((self[name] >= 0) & np.isfinite(self[name])):
                raise InputError(f"some draws of {name} are missing or below 0. Mend the run.")

    @classmethod
    def from_arrays(
        cls,
        fmsy: ArrayLike,
        *,
        weight: ArrayLike | None = None,
        chain: ArrayLike = 0,
        **others: ArrayLike,
    ) -> Self:
        """From one array a quantity. A two-dimensional `fmsy` is read as (chain, draw)."""
        rates = np.atleast_1d(np.asarray(fmsy, dtype=float))
        if rates.ndim > 2 or rates.size == 0:
            raise InputError(f"the draws have shape {rates.shape}; give (draw,) or (chain, draw).")
        if rates.ndim == 2 and np.ndim(chain) == 0 and chain != NODE:
            chain = np.arange(len(rates))[:, np.newaxis]

        column = partial(_column, rates.shape)
        columns = {name: column(name, values) for name, values in {"fmsy": rates, **others}.items()}
        places = {"chain": chain, "run": 0}
        coords = {name: ("draw", column(name, x, int)) for name, x in places.items()}
        columns["weight"] = normalised(column("weight", 1 if weight is None else weight))
        return cls(xr.Dataset({name: ("draw", x) for name, x in columns.items()}, coords))

    @property
    def arrays(self) -> xr.Dataset:
        """Another name for `data`."""
        return self.data

    def replace(self, **changes: Any) -> Self:
        """With other fields."""
        return replace(self, **changes)

    def assign(self, **quantities: ArrayLike) -> Self:
        """With quantities added or replaced. Each is one number a draw, or one for them all."""
        columns = {name: ("draw", _column((len(self),), name, x)) for name, x in quantities.items()}
        return self.replace(data=self.data.assign(columns))

    def __contains__(self, name: str) -> bool:
        return name in self.data.data_vars

    def __getitem__(self, name: str) -> Floats:
        return self.data.variables[name].values

    def get(self, name: str, default: float) -> Floats:
        """The draws of a quantity, or `default` for each where the source has none."""
        return self[name] if name in self else np.full(len(self), float(default))

    def varies(self, name: str) -> bool:
        """Whether a quantity is held, and is uncertain: a typed one is the same in every draw."""
        return name in self and bool(np.ptp(self[name]))

    def __len__(self) -> int:
        return len(self["weight"])

    def __repr__(self) -> str:
        kind = "quadrature nodes" if self.is_exact else "draws"
        names = ", ".join(str(name) for name in self.data if name != "weight")
        return f"<Draws for {self.stock or 'a stock'}: {len(self):,} {kind} of {names}>"

    @cached_property
    def weights(self) -> Floats:
        return self["weight"]

    @property
    def shapes(self) -> Floats:
        """Each draw's shape. They differ where it was estimated, or where runs were pooled."""
        return self.get("shape", self.shape)

    @property
    def past_catches(self) -> Floats:
        """Those that were fitted, or that came with the draws. There may be none."""
        if self.fit:
            return self.fit.model.series.catch
        return np.array(self.origin.get("catch") or [], dtype=float)

    @cached_property
    def sampled_runs(self) -> list[list[Ints]]:
        """For each run with Monte Carlo error, the positions of each chain's draws."""
        chain = self["chain"]
        return [
            [run[chain[run] == number] for number in np.unique(chain[run])]
            for run in self._runs
            if chain[run[0]] != NODE
        ]

    @cached_property
    def originals(self) -> Ints:
        """Each draw's position; or, where a chain stood still, that of the draw it repeats."""
        names = (str(name) for name in self.data if name != "weight")
        columns = np.array([self[name] for name in names if self[name].ndim == 1])
        is_new = np.append(True, (columns[:, 1:] != columns[:, :-1]).any(axis=0))
        return np.maximum.accumulate(np.where(is_new, np.arange(len(self)), 0))

    @property
    def is_exact(self) -> bool:
        return not self.sampled_runs

    def mean(self, values: np.ndarray) -> float:
        return float(self.weights @ values)

    def geometric_mean(self, values: Floats) -> float:
        return float(np.exp(self.mean(np.log(values)))) if values.all() else 0.0

    def interval(self, values: Floats) -> tuple[float, float]:
        """The central 90% of the posterior."""
        low, high = self.quantile(values, [0.05, 0.95])
        return float(low), float(high)

    def mcse(self, values: Floats) -> float:
        """The Monte Carlo error of `mean(values)`, allowing for weights and autocorrelation.

        For one run its square is Σ(w·(x − mean))²·N/ESS, with ESS the effective number of those N
        terms (Vehtari et al. 2021). The runs of a pool add their squares.
        """
        variance = 0.0
        for chains in self.sampled_runs:
            run = np.concatenate(chains)
            centre = np.average(values[run], weights=self.weights[run])
            terms = self.weights * (values - centre)
            size = effective_size([terms[chain] for chain in chains])
            variance += np.sum(terms[run] ** 2) * run.size / size
        return float(np.sqrt(variance))

    def mcse_of(self, function: Callable[..., ArrayLike], *terms: Floats) -> Floats:
        """The Monte Carlo error of each output of `function(*means of terms)`: the delta method."""
        means = np.array([self.mean(term) for term in terms])
        centre = np.atleast_1d(np.asarray(function(*means), dtype=float))
        influence = np.zeros((centre.size, len(self)))
        for position, term in enumerate(terms if self.sampled_runs else ()):
            if term.min() < term.max():
                step = 1e-6 * np.sqrt(self.mean((term - means[position]) ** 2))
                moved = function(*(means + step * (np.arange(means.size) == position)))
                influence += np.outer((np.asarray(moved, dtype=float) - centre) / step, term)
        return np.array([self.mcse(row) if np.isfinite(row).all() else np.nan for row in influence])

    def chance_below(self, values: Floats, limit: float) -> float:
        """The probability that `values` lie below `limit`."""
        chance = 0.0
        for run in self._runs:
            own, weights = values[run], self.weights[run]
            if self["chain"][run[0]] == NODE and np.ptp(own):
                levels, where = np.unique(own, return_inverse=True)
                chance += np.interp(limit, *_cumulative(levels, np.bincount(where, weights)))
            else:
                chance += weights[own < limit].sum()
        return float(min(chance, 1.0))

    def quantile(self, values: Floats, probability: Any) -> Any:
        """The value that has `probability` below it, interpolated between draws."""
        if self.is_exact:
            levels, where = np.unique(values, return_inverse=True)
            points, below = _cumulative(levels, np.bincount(where, self.weights))
            return np.interp(probability, below, points)
        order = np.argsort(values)
        mass = self.weights[order]
        return np.interp(probability, mass.cumsum() - mass / 2, values[order])

    def picks(self, size: int) -> Ints:
        """The positions of equally weighted draws: a systematic resample, in a fixed scramble."""
        rng = np.random.default_rng(0)
        order = rng.permutation(len(self))
        picks = np.searchsorted(self.weights[order].cumsum(), (np.arange(size) + 0.5) / size)
        return rng.permutation(order[np.minimum(picks, len(self) - 1)])

    def resample(self, size: int) -> xr.Dataset:
        """Equally weighted draws: those that `picks` gives."""
        return self.data.drop_vars(["weight", "chain", "run"]).isel(draw=self.picks(size))

    def to_arviz(self) -> Any:
        """`to_groups` as ArviZ plots them: a DataTree, or before ArviZ 1 an InferenceData."""
        from posteriors.arviz_groups import as_arviz

        return as_arviz(self.to_groups(), self)

    def to_groups(self) -> dict[str, xr.Dataset]:
        """ArviZ's groups. `posterior` holds equally weighted draws, by (chain, draw).

        ArviZ knows no weights. Where the draws are weighted, pooled or ragged, `posterior` is a
        resample of 4,000 in one chain, and the draws themselves stand in `weighted_draws`.
        """
        from posteriors.arviz_groups import groups

        return groups(self.data, self.resample)

    def with_origin(self, **keys: Unpack[Origin]) -> Self:
        """With these added to the record of their source."""
        return self.replace(origin={**self.origin, **keys})

    def with_taken(self, **places: str) -> Self:
        """With a record of the row, column or option that gave each of these quantities."""
        return self.with_origin(taken={**self.origin.get("taken", {}), **places})

    def each_run(self) -> list[tuple[float, Self]]:
        """The runs of a pool, each with its share of the weight."""
        parts = (self.data.isel(draw=run) for run in self._runs)
        shares = [float(self.weights[run].sum()) for run in self._runs]
        return [
            (share, self.replace(data=part.assign(weight=part["weight"] / share)))
            for share, part in zip(shares, parts, strict=True)
        ]

    @cached_property
    def _runs(self) -> list[Ints]:
        run = self["run"]
        return [np.flatnonzero(run == number) for number in np.unique(run)]


def sample_at(draws: Draws, picks: Ints) -> Sample:
    """Those draws of each quantity, as plain arrays."""
    return {str(name): x.to_numpy() for name, x in draws.data.isel(draw=picks).items()}


def normalised(weights: Floats) -> Floats:
    """Weights scaled to sum to 1."""
    if (bad := weights[~(np.isfinite(weights) & (weights >= 0))]).size:
        raise InputError(f"a weight is {bad[0]:g}; weights must be finite, and 0 or more.")
    if not weights.any():
        raise InputError("every weight is 0; at least one must be above 0.")
    scaled = weights / weights.max()
    return scaled / scaled.sum()


def _column(shape: tuple[int, ...], name: str, values: ArrayLike, kind: type = float) -> np.ndarray:
    try:
        return np.broadcast_to(np.asarray(values, kind), shape).flatten()
    except ValueError:
        raise InputError(f"{name} needs one number for each draw of F_MSY.") from None


def _cumulative(levels: Floats, mass: Floats) -> tuple[Floats, Floats]:
    """The nodes and the edges of their cells, in order, and the mass below each.

    Interpolating from node to node would spread each over two cells, and widen every interval.
    """
    edges = np.r_[levels[0], (levels[:-1] + levels[1:]) / 2, levels[-1]]
    # Where the density slopes, more of a cell's mass lies on one side of its node.
    tilt = np.r_[0, mass[2:] - mass[:-2], 0][: mass.size] / 16
    lower = np.clip(mass / 2 - tilt, 0, mass)
    points = np.append(np.column_stack([edges[:-1], levels]), edges[-1])
    return points, np.append(0, np.column_stack([lower, mass - lower]).cumsum())


def _check_positive(label: str, values: Floats) -> None:
    def refuse(bad: np.ndarray, fault: str, mend: str) -> None:
        if bad.any():
            first = int(bad.argmax())
            raise InputError(
                f"{bad.sum():,} of {values.size:,} draws of {label} are {fault} "
                f"(the first is draw {first + 1}: {values[first]:g}). {mend}"
            )

    refuse(~np.isfinite(values), "missing or infinite", "Mend the run that made them.")
    refuse((abs(values) > 1e150) | ((values > 0) & (values < 1e-150)), "absurd", "Mend the run.")
    refuse(
        values <= 0,
        "0 or below",
        "No harmonic or geometric mean exists. Check that these are not logs, or mend the run.",
    )
