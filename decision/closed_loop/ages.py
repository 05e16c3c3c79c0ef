"""An age-structured stock with Beverton–Holt recruitment as the true stock.

Recruitment follows Punt et al. (2009). Their stocks were by size, and had several fleets.
"""

from copy import copy
from typing import Self

import numpy as np

from decision.age_structured.dynamics import AgeDynamics
from decision.age_structured.model import LifeHistory
from decision.closed_loop.loop import SimulatedYear, mean_one
from decision.limits.rules import Rule
from decision.limits.tiers.per_recruit import AgeSchedule
from posteriors.arrays import Floats
from priors.errors import InputError, check_range

RECRUITMENT_SD = 0.5
_HIGHEST_F = 5.0  # on the most selected age: over 99% of it


class AgeStock:
    """Steepness puts MSY at the F that leaves `spr`, where recruitment averages `recruits`.

    The state is numbers as (multiplier, draw, sex, age). Each year's spawning gives the next
    year's first age. The draws differ for good in their true `abundance` today and their true mean
    `recruitment`, each as a multiple of what the manager takes it to be.
    """

    name = "closed loop on the age-structured stock"
    shocks = 2

    def __init__(
        self,
        ages: AgeSchedule,
        size: int,
        *,
        recruits: float = 1.0,
        spr: float = 0.35,
        recruitment_sd: float = RECRUITMENT_SD,
        survival_sd: float = 0.0,
        abundance: Floats | float = 1.0,
        recruitment: Floats | float = 1.0,
    ) -> None:
        self.ages, self.fmsy = ages, ages.rate_at(spr)
        self.recruitment_sd = check_range("`recruitment_sd`", recruitment_sd, at_least=0, at_most=2)
        self._selectivity = ages.selectivity.sum(axis=0)
        self._landed = (ages.selectivity * ages.catch_weight).sum(axis=0)
        self._unfished = self._per_recruit(0)[1]
        self.steepness = h = self._steepness()
        self.reference = spr * self._unfished * recruits
        self.unfished_recruits = recruits * (5 * h - 1) / (4 * h - (1 - h) / spr)  # Punt's Eq. 3
        # Recruits were estimated with the stock, so they share its error of scale.
        self._abundance = np.broadcast_to(abundance, size)
        self._scale = self._abundance * recruitment
        self.msy = self._scale * recruits * self._per_recruit(self.fmsy)[0]
        self.survival_sd = survival_sd
        held = {
            "recruitment": recruitment_sd,
            "survival": survival_sd,
            "stock size": np.ptp(abundance),
            "mean recruitment": np.ptp(recruitment),
        }
        self.includes = tuple(name for name, spread in held.items() if spread)
        self._start = recruits * self._alive(self.fmsy) if ages.numbers is None else ages.numbers

    def part(self, draws: slice) -> Self:
        part = copy(self)
        part.msy, part._abundance, part._scale = (
            values[draws] for values in (self.msy, self._abundance, self._scale)
        )
        return part

    def initial(self, multipliers: int) -> Floats:
        return np.tile(np.multiply.outer(self._abundance, self._start), (multipliers, 1, 1, 1))

    def allowed_catch(
        self, state: Floats, error: Floats, rule: Rule, multipliers: Floats
    ) -> Floats:
        error = error / self._abundance
        status = self._spawning(state, np.array(self.fmsy)) * error / self.reference
        return error * self._catch(state, multipliers * rule(status).f_abc)[0]

    def fish(self, state: Floats, catch: Floats, scores: Floats) -> tuple[Floats, SimulatedYear]:
        rate, taken = self._rate_for(state, catch)
        spawning, survivors = self._spawning(state, rate), state * np.exp(-self._total(rate))
        after = np.roll(survivors, 1, axis=-1)
        after[..., -1] += survivors[..., -1]
        if self.survival_sd:
            after *= mean_one(scores[1], self.survival_sd)[:, np.newaxis, np.newaxis]
        spawning /= self._scale
        born = self._scale * self._recruits(spawning) * mean_one(scores[0], self.recruitment_sd)
        after[..., 0] = born[..., np.newaxis] / len(self._start)
        return after, SimulatedYear(taken, rate / self.fmsy, spawning / self.reference)

    def _recruits(self, spawning: Floats) -> Floats:
        """R = 4h·R₀·S/((1 − h)·R₀·φ₀ + (5h − 1)·S) (Eq. 2). φ₀ is unfished spawning per recruit."""
        h, most = self.steepness, self.unfished_recruits
        return 4 * h * most * spawning / ((1 - h) * most * self._unfished + (5 * h - 1) * spawning)

    def _steepness(self) -> float:
        """The h that puts MSY at the F_MSY proxy.

        With R = S/(α + β·S), yield is ypr·(1 − α/spr)/β, so it peaks where α = ypr′/(ypr/spr)′.
        Then h = φ₀/(φ₀ + 4α).
        """
        (y0, s0), (y1, s1) = (self._per_recruit(self.fmsy * x) for x in (1 - 1e-5, 1 + 1e-5))
        if y1 <= y0:
            raise InputError(
                f"yield per recruit is already falling at the F_MSY proxy, {self.fmsy:.3g}, so no "
                "Beverton–Holt curve puts MSY there. Check selectivity and the weights."
            )
        return self._unfished / (self._unfished + 4 * (y1 - y0) / (y1 / s1 - y0 / s0))

    def _rate_for(self, numbers: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """Newton's method from below, which cannot overshoot a concave curve."""
        most, rate = _HIGHEST_F / self._selectivity.max(), np.zeros(catch.shape)
        for _ in range(50):
            taken, slope = self._catch(numbers, rate)
            # Past the peak of the catch curve, more effort gains nothing.
            step = np.where(slope > 1e-200, (catch - taken) / np.maximum(slope, 1e-200), 0)
            moved = np.clip(rate + step, 0, most)
            if np.abs(moved - rate).max() < 1e-10:
                break
            rate = moved
        return rate, taken

    def _catch(self, numbers: Floats, rate: Floats) -> tuple[Floats, Floats]:
        """Baranov's catch in weight, and its slope in F."""
        total = self._total(rate)
        survival = np.exp(-total)
        dying = (1 - survival) / total
        per_f = np.einsum("...sa,...sa,sa->...", numbers, dying, self._landed)
        bend = (survival - dying) / total
        change = np.einsum("...sa,...sa,sa->...", numbers, bend, self._landed * self._selectivity)
        return rate * per_f, per_f + rate * change

    def _spawning(self, numbers: Floats, rate: Floats) -> Floats:
        elapsed = (self.ages.spawning_month - 1) / 12
        females = numbers[..., 0, :] * len(self._start) / 2
        return (females * np.exp(-elapsed * self._total(rate)[..., 0, :])) @ self.ages.fecundity

    def _total(self, rate: Floats) -> Floats:
        return self.ages.mortality + rate[..., np.newaxis, np.newaxis] * self._selectivity

    def _alive(self, rate: float) -> Floats:
        return self.ages.survivorship(rate) / len(self.ages.mortality)

    def _per_recruit(self, rate: float) -> tuple[float, float]:
        """Yield, and female spawning biomass."""
        catch = self._catch(self._alive(rate), np.array(rate))[0]
        return float(catch), self.ages.per_recruit(rate) / 2


def schedule_of(life: LifeHistory) -> AgeSchedule:
    """The 2009 paper's stock by age: knife-edge maturity and selection, and linear growth.

    It spawns after the year's fishing.
    """
    stock = AgeDynamics.of(life.fmsy, life.spr_msy, life.death_fraction)
    ages = np.arange(1, stock.oldest_age + 1)
    grown, weight = (ages >= stock.recruitment_age).astype(float), 1 + stock.growth * ages
    return AgeSchedule(
        mortality=np.full((1, ages.size), -np.log1p(-life.death_fraction)),
        selectivity=grown.reshape(1, 1, -1),
        catch_weight=weight.reshape(1, 1, -1),
        spawning_weight=weight,
        maturity=grown,
        spawning_month=13,
    )
