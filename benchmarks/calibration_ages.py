"""A simulated age-structured stock, as a truth that the catch-driven model only approximates.

It is fished in a pulse at the start of the year, so F is catch over biomass, as in the model.
"""

import numpy as np
from calibration_stocks import CATCHABILITY, MSY, Stock, fishery, floored_log

AGES = np.arange(1, 81)
HIGHEST_RATE = 0.9
RECRUITMENT_SD = 0.5


class Life:
    """Von Bertalanffy growth, selection that equals maturity, and Beverton–Holt recruitment."""

    def __init__(self, mortality, steepness):
        length = 1 - np.exp(-mortality / 1.5 * AGES)
        self.selected = 1 / (1 + np.exp(-(length - 0.6) / 0.04))
        self.weight = self.selected * length**3  # of the fishable part of each age
        self.survival, self.steepness = np.exp(-mortality), steepness
        self.unfished = self.per_recruit(0) @ self.weight

    def per_recruit(self, rate):
        survival = self.survival * (1 - rate * self.selected)
        numbers = np.r_[1, np.cumprod(survival[:-1])]
        numbers[-1] /= 1 - survival[-1]
        return numbers

    def equilibrium(self, rate):
        """Numbers at age, where an unfished stock has one recruit a year."""
        numbers, h = self.per_recruit(rate), self.steepness
        share = self._spawning(numbers, rate)
        return numbers * max(4 * h - (1 - h) / share, 0) / (5 * h - 1)

    def long_run_yield(self, rate):
        rate = min(rate, HIGHEST_RATE)
        return rate * self.equilibrium(rate) @ self.weight

    def step(self, numbers, rate, luck):
        share, h = self._spawning(numbers, rate), self.steepness
        left = numbers * self.survival * (1 - rate * self.selected)
        recruits = luck * 4 * h * share / (1 - h + (5 * h - 1) * share)
        return np.r_[recruits, left[:-2], left[-2] + left[-1]]

    def _spawning(self, numbers, rate):
        return (numbers * (1 - rate * self.selected)) @ self.weight / self.unfished


def age_stock(rng, *, years=24):
    life = Life(mortality=rng.lognormal(np.log(0.2), 0.5), steepness=rng.uniform(0.5, 0.9))
    fmsy = max(np.geomspace(0.005, HIGHEST_RATE, 1000), key=life.long_run_yield)
    most = life.long_run_yield(fmsy)
    tonnes = life.weight * rng.lognormal(*MSY) / most
    earlier_rate = fmsy * rng.uniform(0, 1)
    numbers = life.equilibrium(earlier_rate)

    def fish(catch):
        nonlocal numbers
        biomass = numbers @ tonnes
        rate = min(catch / biomass, HIGHEST_RATE)
        numbers = life.step(numbers, rate, rng.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD))
        return rate * biomass, numbers @ tonnes

    for _ in AGES:  # so that every cohort has had its luck
        fish(earlier_rate * numbers @ tonnes)
    series = fishery(rng, numbers @ tonnes, fish, years)
    status = numbers @ tonnes / (life.equilibrium(fmsy) @ tonnes)
    truth = {"fmsy": fmsy, "catchability": CATCHABILITY, "status": status}
    return Stock(series, truth, lambda rate: floored_log(life.long_run_yield(rate) / most))
