"""Default priors, each with its reason. The varying-rate model's own are in `evidence`."""

import math
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from priors.families import Lognormal, LogSkewNormal

P = TypeVar("P", covariant=True)


@dataclass(frozen=True)
class Choice(Generic[P]):
    """A prior, and why it is the one in use."""

    prior: P
    reason: str

    def unless(self, stated: Any) -> "Choice[Any]":
        """This default, unless the user stated a prior."""
        return self if stated is None else Choice(stated, STATED)


STATED = "stated"
TYPICAL_MORTALITY = 0.2

FMSY_1996 = Choice(Lognormal(-1.96, 0.833), "Thompson (1996): mean 0.2, CV 1")
PROCESS_SD_1996 = Choice(
    Lognormal(-0.99, 0.833), "Thompson (1996): gives biomass a long-run CV near 1"
)
PROCESS_SD = Choice(
    Lognormal(math.log(0.1), 0.6), "biomass strays from its expected path by 3% to 32% a year"
)
OBSERVATION_SD = Choice(
    Lognormal(math.log(0.1), 0.6), "an index errs by 3% to 32% beyond its stated error"
)
# The log sd of a missing catch about the line between its neighbours. Where the fishing rate's own
# process speaks for that year, it is so wide as to add nothing.
MISSING_CATCH_SD, MISSING_CATCH_SD_IF_EVIDENCE = 0.5, 3.0
INITIAL_DEPLETION = Choice(
    LogSkewNormal(0.1, 0.7, -4.0),
    "a series often starts lightly fished: 95% within 0.23 to 1.26 of capacity",
)
SHAPE = Choice(
    Lognormal(math.log(1.19), 0.6), "B_MSY is 0.4 of unfished on average (Thorson et al. 2012)"
)
FLAT_CATCHABILITY = Choice("flat", "flat in log, so the index's units cannot matter")
UNIT_SCALE = Choice(Lognormal.fixed(1), "the index is taken as biomass in the catch's units")
NO_CORRELATION = Choice(0.0, "independent, as in Thompson (1996)")


def fmsy(natural_mortality: float | None) -> Choice[Lognormal]:
    """F_MSY is commonly near M, give or take a factor of several."""
    if natural_mortality is None:
        return Choice(Lognormal.from_mean(TYPICAL_MORTALITY, cv=1), "mean 0.2, a typical M; CV 1")
    return Choice(Lognormal.from_mean(natural_mortality, cv=1), "mean M, CV 1")


def msy(largest_catch: float, *, scale_is_known: bool) -> Choice[Lognormal]:
    """Catches are the only clue to a stock's size, unless a survey measures it."""
    if scale_is_known:
        reason = "near the largest catch, but wide, since a survey gives the stock's size"
        return Choice(Lognormal(math.log(largest_catch), 2.0), reason)
    return Choice(Lognormal(math.log(largest_catch), 1.0), "within sevenfold of the largest catch")


def early_rate(first_catch: float, msy: Lognormal) -> Choice[Lognormal]:
    """F/F_MSY in the years before the first known catch."""
    typical = max(first_catch / msy.median, 0.01)
    return Choice(Lognormal(math.log(typical), 1.0), "would take about the first known catches")
