"""Long-run yield at a fixed rate, over a posterior's draws (Thompson 1996)."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from decision.aversion.lotteries import Outcomes
from decision.aversion.utility import CARA, Utility
from decision.aversion.yields import YieldModel
from decision.limits import size_error
from decision.limits.p_star import SampledOFL
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.estimates import lasting_errors
from posteriors.models.growth import long_run_variance
from posteriors.shapes import FOX, shape_name

_FEWEST_DRAWS = 30
_MOST_SHAPES = 50  # more than pooled runs would have
_WIDEST_ERROR = 25.0  # a log variance past which process error has already made yield nil


def log_relative_yield(x: Any, shape: Any) -> Any:
    """ln(yield/MSY) at equilibrium, at x = f/F_MSY.

    Yield over MSY is x·e^(1−x) for Fox (from Thompson 1996, Eq. 7). For any other Pella–Tomlinson
    shape n, it is x·max(n − (n − 1)x, 0)^(1/(n−1)).
    """
    if np.all(shape == FOX):
        return np.log(x) + 1 - x
    n_minus_1 = np.where(shape == FOX, -1e-12, shape - 1)
    with np.errstate(divide="ignore"):
        return np.log(x) + np.log1p(np.maximum(n_minus_1 * (1 - x), -1)) / n_minus_1


class _Cells(NamedTuple):
    """Outcomes, each with its `mass` and the log `variance` of its process error."""

    fmsy: Floats
    shape: Floats
    variance: Floats
    mass: Floats

    def times(self, errors: Floats, mass: Floats) -> "_Cells":
        """Each under each error. A rate that is wrong by a factor acts as a wrong F_MSY does."""
        shape, variance = (np.tile(values, errors.size) for values in (self.shape, self.variance))
        fmsy = np.outer(errors, self.fmsy).ravel()
        return _Cells(fmsy, shape, variance, np.outer(mass, self.mass).ravel())


class Equilibrium(YieldModel):
    """Each draw's yield over its own MSY. The limit is Tier 1's, the arithmetic mean of F_MSY.

    Under Fox, process error multiplies yield by a lognormal of mean 1 and the `long_run_variance`.
    Any error in size counts as the draws' row of the uncertainty budget says.
    Draws that are nearly alike are merged, so that a search costs the same however many there are.

    The 1996 paper's wealth is yield itself, whose expectation under its priors is finite only at
    rra 1. Yield over MSY is the wealth of Thompson (2009), and its use on this curve is melsy's
    own.

    Parameters
    ----------
    draws
        Weighted draws of one stock, as `melsy.fit` returns them.
    process_error
        False leaves process error out of the yield. It counts only under Fox, and only where the
        draws hold `process_sd`.

    Examples
    --------
    At a rate of 0.2, an F_MSY of 0.1 gives 2/e of its MSY, and one of 0.2 gives all of it.

    >>> model = Equilibrium(Draws.from_arrays([0.1, 0.2]))
    >>> np.exp(model.relative_yield(np.array([0.2])).logs).round(3).tolist()
    [[0.736, 1.0]]
    """

    def __init__(self, draws: Draws, *, process_error: bool = True) -> None:
        self.draws = draws
        fmsy, shapes = draws["fmsy"], draws.shapes
        self.has_process_error = process_error and "process_sd" in draws and all(shapes == FOX)
        self.includes = ("F_MSY", "process error") if self.has_process_error else ("F_MSY",)
        kinds = np.unique(shapes)
        self._shape_is_estimated = kinds.size > _MOST_SHAPES
        names = ["Pella–Tomlinson"] if self._shape_is_estimated else map(shape_name, kinds)
        self.name = f"equilibrium {' and '.join(names)} curve"
        self.includes += ("shape",) if self._shape_is_estimated else ()
        self.limit, self.harmonic = draws.mean(fmsy), 1 / draws.mean(1 / fmsy)

        variance = np.zeros(len(draws))
        if self.has_process_error:
            persistence = draws.get("process_persistence", 0.0)
            variance = np.minimum(
                long_run_variance(fmsy, draws["process_sd"], persistence), _WIDEST_ERROR
            )
        self.includes += size_error.in_words(draws)
        self._best = fmsy * size_error.size_errors(draws)  # each draw's best rate, as estimated
        self._cell, cells = self._merged(_Cells(self._best, shapes, variance, draws.weights))
        self._errors, self._error_mass = lasting_errors(lasting := size_error.lasting_cv(draws))
        self._with_error = np.arange(cells.mass.size)[np.newaxis]
        if lasting:
            places, cells = self._merged(cells.times(self._errors, self._error_mass))
            self._with_error = places.reshape(self._errors.size, -1)
        self.fmsy, self._shape, self._mass = cells.fmsy, cells.shape, cells.mass
        self._variance = cells.variance if self.has_process_error else None

    def relative_yield(self, rates: Floats) -> Outcomes:
        return self.at(np.asarray(rates)[..., np.newaxis] / self.fmsy)

    def at(self, x: Floats) -> Outcomes:
        """Relative yield where each outcome is fished at x times its own F_MSY."""
        return Outcomes(log_relative_yield(x, self._shape), self._mass, self._variance)

    @cached_property
    def rates(self) -> Floats:
        """Every draw gains from a rate nearer its F_MSY, so the optimum lies among the draws."""
        step = 0.25 if self.has_process_error else 0.05
        low, high = np.log(self.fmsy.min()) - 1.5 * step, np.log(self.fmsy.max()) + 1.5 * step
        return np.exp(np.linspace(low, high, min(int((high - low) / step) + 2, 400)))

    def why_no_optimum(self, utility: Utility) -> str | None:
        if utility.aversion < 0 and self.has_process_error:
            return (
                f"below {utility.name} 0, lognormal process error makes the expected utility of "
                "every rate infinite"
            )
        if isinstance(utility, CARA) or self._shape.max() < FOX:
            return None
        if utility.aversion >= 1 and self._shape.max() > FOX:
            return "on this curve yield can be 0, which from rra 1 up outweighs all else"
        if utility.aversion > 1:
            return (
                "above rra 1 the smallest possible F_MSY decides, so the answer would shrink "
                "towards 0 as draws were added"
            )
        return None

    def p_star(self, rate: float) -> float:
        return self._true_rate.p_star(rate)

    @cached_property
    def _true_rate(self) -> SampledOFL:
        return SampledOFL(self.draws, self._best)

    @property
    def is_sampled(self) -> bool:
        return not self.draws.is_exact

    def mcse(self, influence: Floats) -> float:
        return self.draws.mcse(self._by_draw(influence)) if self.is_sampled else 0.0

    def hangs_on_few_draws(self, utility: Utility, rate: float) -> bool:
        if not self.is_sampled or not isinstance(utility, CARA):
            return False
        # Aversion moves the weight onto the worst outcomes. How many draws then carry it?
        tilt = 1 - utility.aversion * utility.influence(self.relative_yield(np.array([rate])))[0]
        weights = self.draws.weights
        carrying = 1 / np.sum((weights * self._by_draw(tilt)) ** 2)
        return bool(carrying < min(_FEWEST_DRAWS, 0.1 / np.sum(weights**2)))

    @property
    def limit_influence(self) -> Floats:
        return self.fmsy / (self._mass @ self.fmsy)

    @property
    def harmonic_influence(self) -> Floats:
        """Each outcome's influence on ln(m_H)."""
        return -1 / self.fmsy / (self._mass @ (1 / self.fmsy))

    @cached_property
    def error_of_means(self) -> float:
        """The Monte Carlo error in ln(m_H) that the draws' errors in size would add."""
        own, best = self.draws["fmsy"], self._best
        gap = 1 / best / self.draws.mean(1 / best) - self.harmonic / own + np.log(best / own)
        return self.draws.mcse(gap) if self.is_sampled and np.any(own != best) else 0.0

    def _by_draw(self, values: Floats) -> Floats:
        """From a value for each outcome to each draw's mean of them, over any lasting error."""
        return np.tensordot(self._error_mass, values[self._with_error], 1)[self._cell]

    def _merged(self, cells: _Cells) -> tuple[Ints, _Cells]:
        """Where each went, and the fewer cells that they went to."""
        mass = np.maximum(cells.mass, 1e-300)
        place = self._places(cells)
        total = np.bincount(place, mass)
        # A cell stands at its harmonic mean, which keeps the optimum at rra 1 exactly m_H.
        parts = 1 / cells.fmsy, cells.shape, cells.variance
        inverse, shape, variance = (np.bincount(place, mass * part) / total for part in parts)
        return place, _Cells(1 / inverse, shape.round(9), variance, total)

    def _places(self, cells: _Cells) -> Ints:
        """Merging loses under 1e-4 of the variance of ln F_MSY. Kinks need finer cells.

        Process error makes each cell costly. There a sample, whose own variance is seldom known
        to 1%, loses up to 4e-4. The budget's later rows have far more cells, and an error in size
        that is known still less well: they lose up to 2e-3.
        """
        logs, shapes, error_sd = np.log(cells.fmsy), cells.shape, np.sqrt(cells.variance)
        logs -= cells.mass @ logs
        spread = np.clip(np.sqrt(cells.mass @ logs**2), 1e-6, 1)
        width = spread / 500
        if self.has_process_error:
            width = spread / (16 if self.is_sampled else 40)
        if size_error.row_of(self.draws) != "fmsy" and np.all(shapes == FOX):
            width = spread / (8 if self.has_process_error else 40)
            if self.has_process_error:  # so far out, yield is nil whatever the process error
                reach = max(4.5 * spread, 3)
                logs = logs.clip(-reach, reach)
                error_sd = np.minimum(error_sd, 1 + np.log(np.maximum(error_sd, 1)) / 2) / 2
        if self._shape_is_estimated:  # a spread of shapes smooths the kinks away
            width, shapes = spread / 16, np.rint(20 * np.log(shapes))
        # Off centre, so that no node of a regular grid lies on a boundary.
        place = np.rint(logs / width + 0.123).astype(np.int64) * 64 + (error_sd * 10).astype(int)
        kinds, kind = np.unique(shapes, return_inverse=True)
        return np.unique(place * kinds.size + kind, return_inverse=True)[1]
