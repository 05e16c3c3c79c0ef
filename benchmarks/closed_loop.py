"""The closed loop with all its statistics, beside a bare NumPy loop of the dynamics alone."""

import tracemalloc

import numpy as np
from timing import call, report

from decision.closed_loop.biomass import BiomassStock
from decision.closed_loop.loop import Management, simulate
from decision.limits.rules import Ramp
from decision.projections.dynamics import Dynamics

MULTIPLIERS = np.arange(1, 41) / 20


def dynamics(draws):
    fmsy, sd, capacity = np.random.default_rng(0).lognormal([-1.6, -2.3, 0], 0.3, (draws, 3)).T
    return Dynamics(fmsy.copy(), sd.copy(), capacity.copy(), np.full(draws, -0.5), 1.0)


def bare(stock):
    rng, state = np.random.default_rng(0), np.tile(stock.start, (40, 1))
    reversion, catch = -np.expm1(-stock.fmsy), 0.02 * MULTIPLIERS[:, np.newaxis]
    for _ in range(100):
        rate = np.minimum(catch / (stock.capacity * np.exp(state)), 1)
        noise = stock.process_sd * rng.standard_normal(stock.fmsy.size)
        state = state + reversion * (-state - rate / stock.fmsy) + noise


def ours(stock, years=100):
    simulate(BiomassStock(stock), Management(rule=Ramp(0.2, 0.2), years=years), MULTIPLIERS, 1)


def peak(stock, years):
    tracemalloc.start()
    ours(stock, years)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


small, large = dynamics(5000), dynamics(50_000)
theirs, mine, tenfold = (
    call(lambda: bare(small)),
    call(lambda: ours(small)),
    call(lambda: ours(large)),
)
print(f"20 million steps: bare {theirs:.2f} s, melsy {mine:.2f} s; tenfold {tenfold:.2f} s")
report("time over the bare loop", mine / theirs, at_most=4)
report("time at ten times the draws", tenfold / mine, at_most=11)
report("memory at ten times the years", peak(small, 1000) / peak(small, 100), at_most=1.05)
