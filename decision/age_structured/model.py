"""A life history as a yield model, and the elasticities of what it implies."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Self

import numpy as np

from decision.age_structured.dynamics import AgeDynamics, admissible_fmsy
from decision.age_structured.variance import VarianceCurve, approach, variance_curve
from decision.aversion.lotteries import Normal
from decision.aversion.utility import CARA, CRRA, Utility
from decision.aversion.yields import Slope, YieldModel
from posteriors.arrays import Floats
from priors.errors import InputError, check_range

CVS = ("cv_management", "cv_process", "cv_recruitment")
_RATES = {"spr_msy": "spr", "fmsy": "fmsy", "death_fraction": "death_fraction"}


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """The six inputs of the stationary age-structured model (Thompson 2009, section 3.3).

    Parameters
    ----------
    cv_management
        The root sum of squares of the CVs of estimation and control error.
    cv_process
        The CV of numbers at older ages.
    cv_recruitment
        The CV of numbers at age 0.
    spr_msy
        Spawning per recruit at MSY, over unfished.
    fmsy
        The discrete rate that gives MSY. `at_position` sets it within the range that is allowed.
    death_fraction
        The share that dies naturally in a year, 1 − e^(−M).

    Examples
    --------
    The greatest f_msy allowed is (1 − spr)·v/((1 − spr)·v + spr), here 0.12/0.52.

    >>> cvs = {"cv_management": 0.2, "cv_process": 0.1, "cv_recruitment": 0.3}
    >>> life = LifeHistory.at_position(0.9999, spr_msy=0.4, death_fraction=0.2, **cvs)
    >>> round(life.fmsy, 3)
    0.231
    """

    cv_management: float
    cv_process: float
    cv_recruitment: float
    spr_msy: float
    fmsy: float
    death_fraction: float

    def __post_init__(self) -> None:
        if not sum(check_range(name, getattr(self, name), at_least=0, below=10) for name in CVS):
            raise InputError(
                "all three CVs are 0, so there is no risk; at least one must exceed 0."
            )
        check_range("fmsy", self.fmsy, above=0, below=0.9)
        _ = self.dynamics

    @classmethod
    def at_position(cls, fmsy_position: float, **others: float) -> Self:
        """With f_msy this far through the range that the other inputs allow."""
        check_range("fmsy_position", fmsy_position, above=0, below=1)
        least, greatest = admissible_fmsy(others["spr_msy"], others["death_fraction"])
        return cls(fmsy=least + fmsy_position * (greatest - least), **others)

    @property
    def fmsy_position(self) -> float:
        least, greatest = admissible_fmsy(self.spr_msy, self.death_fraction)
        return (self.fmsy - least) / (greatest - least)

    @cached_property
    def dynamics(self) -> AgeDynamics:
        return AgeDynamics.of(self.fmsy, self.spr_msy, self.death_fraction)


class AgeStructured(YieldModel):
    """Stationary relative yield, which is normal. Its limit, f_msy, is also its neutral optimum.

    The best rate maximises mean − ara·variance/2 (Thompson 2009, section 3.3 and Appendix 3B).

    Parameters
    ----------
    life
        The stock's `LifeHistory`.

    Examples
    --------
    With no aversion the best rate is f_msy. At ara 0.5 it is 0.616 of that.

    >>> from decision import best_rate
    >>> cvs = {"cv_management": 0.2, "cv_process": 0.1, "cv_recruitment": 0.3}
    >>> model = AgeStructured(LifeHistory(spr_msy=0.4, fmsy=0.2, death_fraction=0.2, **cvs))
    >>> [round(best_rate(model, CARA(ara)) / 0.2, 3) for ara in (0, 0.5)]
    [1.0, 0.616]
    """

    name = "stationary age-structured model"
    includes = ("management error", "process error", "recruitment")

    def __init__(self, life: LifeHistory) -> None:
        self.life = life
        self._stock = life.dynamics
        self._squared_cvs = np.array([getattr(life, name) ** 2 for name in CVS])
        self.limit = life.fmsy

    @cached_property
    def _variance(self) -> VarianceCurve:
        return variance_curve(self._stock)

    @property
    def rates(self) -> Floats:
        return self._variance.rates

    def relative_yield(self, rates: Floats) -> Normal:
        variance = self._variance(rates).dot(self._squared_cvs)
        return Normal(self._stock.mean_yield(rates), variance)

    def why_no_optimum(self, utility: Utility) -> str | None:
        if isinstance(utility, CRRA) and utility.aversion != 0:
            return "this model's yield is normal and so can be negative, where rra has no meaning"
        return None

    def transition(self, rate: float, years: int, *, start_rate: float | None = None) -> Normal:
        """Relative yield in years 0 to `years`, from a known equilibrium (by default, f_msy's)."""
        start_rate = self.limit if start_rate is None else start_rate
        for name, value in {"the rate": rate, "the starting rate": start_rate}.items():
            check_range(name, value, at_least=0, below=1)
        count = int(check_range("the number of years", years, at_least=0, at_most=5000)) + 1
        steps = approach(self._stock, rate, self._stock.numbers(start_rate), self._squared_cvs)
        return Normal(*np.transpose(list(islice(steps, count))))

    def elasticities(self, ratio: float, ara: float) -> dict[str, dict[str, float]]:
        """d ln(ratio) at fixed ara, and d ln(ara) at fixed ratio, for each d ln(input).

        `ratio` must be the optimum at `ara`. The other five inputs and the two ages are held.
        """
        utility, slope, step = CARA(ara), Slope(self, ratio * self.limit), 1e-5
        by_ratio, by_ara = slope.curvature(utility, 1e-3), ara * slope.by_aversion(utility)
        found: dict[str, dict[str, float]] = {"ratio": {}, "ara": {}}
        for name in (*CVS, *_RATES):
            models = (self._scaled(name, 1 + change) for change in (step, -step))
            up, down = (Slope(model, ratio * model.limit)(utility) for model in models)
            by_input = (up - down) / (2 * step)
            found["ratio"][name] = -by_input / by_ratio
            found["ara"][name] = -by_input / by_ara if ara else np.nan
        return found

    def _scaled(self, name: str, factor: float) -> "AgeStructured":
        model, value = AgeStructured(self.life), factor * getattr(self.life, name)
        if name in CVS:
            model._squared_cvs[CVS.index(name)] = value**2
        else:
            model._stock = replace(self._stock, **{_RATES[name]: value})  # type: ignore[arg-type]
            model.limit = model._stock.fmsy
        return model
