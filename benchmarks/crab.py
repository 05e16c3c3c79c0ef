"""Crab Tier 4 with a million draws, beside a root-finder for each of a sample of draws."""

import math

import numpy as np
from scipy.optimize import brentq
from timing import call, report

from decision.limits.tiers.crab import Crab, Tier4

COUNT, SAMPLE = 1_000_000, 20_000
REFERENCE = np.random.default_rng(0).lognormal(math.log(180), 0.3, 12)  # simulated
STOCK = Tier4(
    biomass=143, natural_mortality=0.23, reference=REFERENCE, cv_biomass=0.15, cv_mortality=0.2
)


def plain(fmsy, status):
    def excess(f):
        return fmsy * min((status * math.exp(-f) - 0.1) / 0.9, 1) - f

    return 0.0 if status <= 0.25 else brentq(excess, 0, fmsy)


rng = np.random.default_rng(1)
rates = rng.normal(0.23, 0.046, SAMPLE)
statuses = rng.lognormal(math.log(143), 0.15, SAMPLE) / rng.choice(REFERENCE, (SAMPLE, 12)).mean(1)
pairs = list(zip(rates.tolist(), statuses.tolist(), strict=True))

# Ours pays for its random numbers and its bootstrap; the root-finder is handed them.
fast = call(lambda: STOCK.ofl_draws(COUNT, rng), 5)
slow = call(lambda: [plain(*pair) for pair in pairs], 5) * COUNT / SAMPLE
gap = np.abs(Crab(rates)(statuses).f_ofl - [plain(*pair) for pair in pairs]).max()
print(f"{COUNT:,} draws: {fast:.2f} s; a root-finder each, {slow:.1f} s; F differs by {gap:.0e}")
report("speed-up", slow / fast, at_least=20)
