"""Spawning per recruit, and catch, from schedules by age. The last age is a plus group."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from posteriors.arrays import Floats
from priors.errors import InputError

HIGHEST_F = 100.0


@dataclass(frozen=True, kw_only=True, eq=False)
class AgeSchedule:
    """A stock by age. F is instantaneous, and multiplies selectivity exactly as given.

    `mortality` and `numbers` are (sex, age), females first; `selectivity`, which holds each
    fishery's share of F, and `catch_weight` are (fishery, sex, age). `maturity` and
    `spawning_weight` are the females'. `spawning_share` of the recruits, and of the numbers where
    there is one sex, count as spawners: half for fish, and all for a table of male crabs.
    """

    mortality: Floats
    selectivity: Floats
    catch_weight: Floats
    spawning_weight: Floats
    maturity: Floats | None = None
    numbers: Floats | None = None
    spawning_month: float = 1.0
    spawning_share: float = 0.5

    def survivorship(self, rate: float) -> Floats:
        """Numbers at age for one recruit of each sex: N[a + 1] = N[a]·e^(−Z[a]).

        Z = M + F·selectivity. The plus group's number is divided by 1 − e^(−Z).
        """
        total = self._total_mortality(rate)
        alive = np.exp(total - np.cumsum(total, axis=1))
        alive[:, -1] /= -np.expm1(-total[:, -1])
        return alive

    def per_recruit(self, rate: float, *, exploitable: bool = False) -> float:
        """Spawning biomass per female recruit, or start-of-year exploitable biomass per recruit.

        The first is Σ N·maturity·weight·e^(−Z·t) over the ages, with t the part of the year gone at
        spawning. The second is Σ N·selectivity·weight.
        """
        alive = self.survivorship(rate)
        if exploitable:
            return float(np.sum(alive * self.selectivity * self.catch_weight) / len(alive))
        return float(alive[0] @ self._spawning(rate))

    def rate_at(self, share: float, *, exploitable: bool = False) -> float:
        """The F that leaves this share of unfished biomass per recruit: F40 for 0.4."""
        unfished = self.per_recruit(0, exploitable=exploitable)

        def left(rate: float) -> float:
            return self.per_recruit(rate, exploitable=exploitable) / unfished

        if left(HIGHEST_F) > share:
            raise InputError(
                f"there is no F{100 * share:.0f}: even an F of {HIGHEST_F:g} leaves "
                f"{left(HIGHEST_F):.0%} of biomass per recruit. Check selectivity and maturity."
            )
        return scipy.optimize.brentq(lambda rate: left(rate) - share, 0, HIGHEST_F, xtol=1e-13)

    def unfished(self, recruitment: float) -> float:
        """B100: the spawning biomass of one sex."""
        return self.per_recruit(0) * recruitment * self.spawning_share

    def spawning_biomass(self, rate: float) -> float:
        """Female biomass at spawning, after fishing at `rate` until then."""
        return float(self.females @ self._spawning(rate))

    def catch(self, rate: float) -> float:
        """The year's catch in weight, by Baranov: Σ weight·N·(F·selectivity/Z)(1 − e^(−Z))."""
        total = self._total_mortality(rate)
        caught = rate * self.selectivity / total * -np.expm1(-total) * self._known(self.numbers)
        return float(np.sum(caught * self.catch_weight))

    @property
    def females(self) -> Floats:
        numbers = self._known(self.numbers)
        return numbers[0] * self.spawning_share if len(numbers) == 1 else numbers[0]

    @property
    def fecundity(self) -> Floats:
        return self._known(self.maturity) * self.spawning_weight

    def _total_mortality(self, rate: float) -> Floats:
        return self.mortality + rate * self.selectivity.sum(axis=0)

    def _spawning(self, rate: float) -> Floats:
        elapsed = (self.spawning_month - 1) / 12
        return self.fecundity * np.exp(-elapsed * self._total_mortality(rate)[0])

    @staticmethod
    def _known(values: Floats | None) -> Floats:
        if values is None:
            raise InputError("this needs maturity and numbers at age; add them.")
        return values


def fixed_point(rate_at: Callable[[float], float], status_after: Callable[[float], float]) -> float:
    """The F that a rule allows at the status which that same F leaves.

    Fishing lowers status and the rule never rises as status falls, so there is just one.
    """
    most = float(rate_at(status_after(0.0)))
    if rate_at(status_after(most)) >= most:
        return most
    return scipy.optimize.brentq(
        lambda rate: rate_at(status_after(rate)) - rate, 0, most, xtol=1e-13
    )
