"""A simulated age-structured stock, as a truth that a production model only approximates.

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


class Population:
    """A life history drawn at random, long fished at `earlier` times its F_MSY."""

    def __init__(self, rng, earlier=None):
        self.rng, self.mortality = rng, rng.lognormal(np.log(0.2), 0.5)
        self.life = life = Life(self.mortality, steepness=rng.uniform(0.5, 0.9))
        self.fmsy = max(np.geomspace(0.005, HIGHEST_RATE, 1000), key=life.long_run_yield)
        self.most = life.long_run_yield(self.fmsy)
        self.tonnes = life.weight * rng.lognormal(*MSY) / self.most
        rate = self.fmsy * (rng.uniform(0, 1) if earlier is None else earlier)
        self.numbers = life.equilibrium(rate)
        for _ in AGES:  # so that every cohort has had its luck
            self.fish(rate * self.numbers @ self.tonnes)

    @property
    def biomass(self):
        return self.numbers @ self.tonnes

    @property
    def status(self):
        return self.biomass / (self.life.equilibrium(self.fmsy) @ self.tonnes)

    def fish(self, catch):
        """The catch that was taken, and next year's biomass."""
        biomass = self.biomass
        rate = min(catch / biomass, HIGHEST_RATE)
        luck = self.rng.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD)
        self.numbers = self.life.step(self.numbers, rate, luck)
        return rate * biomass, self.biomass

    def log_yield(self, rate):
        return floored_log(self.life.long_run_yield(rate) / self.most)


def age_stock(rng, *, years=24):
    fish = Population(rng)
    series = fishery(rng, fish.biomass, fish.fish, years)
    truth = {"fmsy": fish.fmsy, "catchability": CATCHABILITY, "status": fish.status}
    return Stock(series, truth, fish.log_yield)
