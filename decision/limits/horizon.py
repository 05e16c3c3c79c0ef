"""Risk-averse point estimates, and a Gompertz stock some years ahead (Thompson 1996)."""

import math
from dataclasses import dataclass

from decision.limits.means import order_mean
from posteriors.draws import Draws
from posteriors.models.growth import process_variance
from priors.errors import check_range
from priors.families import Lognormal

_RISK_AVERSE_ORDERS = {"fmsy": -1, "process_sd": 2, "catchability": 1, "area": -1}


def point_estimates(draws: Draws) -> dict[str, float]:
    """For each state of nature in the draws, the value to act on as if it were certain.

    They are the order means that are risk-averse at rra 1 (Thompson 1996, Eqs. 54, 56 and 63): the
    harmonic mean of F_MSY and of area, m(2) of the process sd, and the mean of catchability.

    Parameters
    ----------
    draws
        Those of `fmsy`, `process_sd`, `catchability` and `area` that they hold are used.

    Examples
    --------
    The harmonic mean of 0.1 and 0.4 is 0.16, and m(2) of 0.1 and 0.7 is √((0.01 + 0.49)/2).

    >>> draws = Draws.from_arrays([0.1, 0.4], process_sd=[0.1, 0.7])
    >>> {name: round(value, 6) for name, value in point_estimates(draws).items()}
    {'fmsy': 0.16, 'process_sd': 0.5}
    """
    return {
        name: order_mean(draws[name], order, weights=draws.weights)
        for name, order in _RISK_AVERSE_ORDERS.items()
        if name in draws and draws[name].ndim == 1 and draws[name].all()
    }


@dataclass(frozen=True, kw_only=True)
class Horizon:
    """A Fox stock with known parameters, and today's `biomass`, `years` from now.

    Biomass and catch are then lognormal (Eqs. 51 and 45); `.order_mean(j)` gives their means.

    Parameters
    ----------
    fmsy
        F_MSY, which under Fox is also the growth rate.
    process_sd
        Process error: the sd of ln biomass per √year.
    capacity
        Unfished biomass.
    biomass
        Today's biomass, as a `priors.Lognormal` in the units of `capacity`.
    years
        How far ahead to look; above 0.

    Examples
    --------
    With F_MSY = ln 2, an unfished stock closes half of its gap to capacity in a year, in logs.

    >>> today = Lognormal.fixed(100)
    >>> stock = Horizon(fmsy=math.log(2), process_sd=0, capacity=400, biomass=today, years=1)
    >>> round(stock.future_biomass(rate=0).median, 6)
    200.0
    """

    fmsy: float
    process_sd: float
    capacity: float
    biomass: Lognormal
    years: float

    def __post_init__(self) -> None:
        for name in ("fmsy", "capacity", "years"):
            check_range(name, getattr(self, name), above=0)
        check_range("process_sd", self.process_sd, at_least=0)

    @property
    def best_rate(self) -> float:
        """The rate that maximises every order mean of that year's catch: a/(1 − e^(−at)).

        That is Eq. 47, with a = F_MSY.
        """
        return self.fmsy / -math.expm1(-self.fmsy * self.years)

    def future_biomass(self, rate: float) -> Lognormal:
        """At the rate f, ln biomass is normal (Eqs. 16 and 17). Today's has μ₀ and σ₀.

        With a = F_MSY, its mean is e^(−at)·μ₀ + (1 − e^(−at))·(ln k − f/a), and its variance
        e^(−2at)·σ₀² + s²(1 − e^(−2at))/(2a).
        """
        memory = math.exp(-self.fmsy * self.years)
        resting = math.log(self.capacity) - check_range("the rate", rate, at_least=0) / self.fmsy
        variance = (memory * self.biomass.log_sd) ** 2
        variance += process_variance(self.fmsy, self.process_sd, self.years)
        return Lognormal(memory * self.biomass.log_mean + (1 - memory) * resting, variance**0.5)

    def future_catch(self, rate: float, *, catch_log_sd: float = 0.0) -> Lognormal:
        """ln catch = ln f + ln biomass + a normal error of sd `catch_log_sd` (Eqs. 20 and 21)."""
        biomass = self.future_biomass(check_range("the rate", rate, above=0))
        log_sd = math.hypot(biomass.log_sd, catch_log_sd)
        return Lognormal(biomass.log_mean + math.log(rate), log_sd)
