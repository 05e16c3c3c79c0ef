"""The 2009 paper's 2,916 optima beside a plain SciPy loop, and a trade-off over many draws."""

import tracemalloc
from functools import partial
from itertools import product

import numpy as np
from scipy.linalg import solve_discrete_lyapunov
from scipy.optimize import minimize_scalar
from timing import call, report

import melsy
from decision import CARA, AgeStructured, LifeHistory, best_rate
from decision.age_structured.regression import FITTED_RANGES
from posteriors import Draws

ARAS = (0.25, 0.5, 0.75, 1)
NAMES = list(FITTED_RANGES)[:-1]
LIVES = [
    LifeHistory.at_position(**dict(zip(NAMES, levels, strict=True)))
    for levels in product(*(np.linspace(*FITTED_RANGES[name], 3) for name in NAMES))
]


def plain(life, ara):
    stock = life.dynamics
    cvs = np.array([[life.cv_management], [life.cv_process], [life.cv_recruitment]])
    management, *others = map(np.diag, cvs**2 * stock.error_scales)

    def loss(f):
        removal, w = f * stock.after_fishing(f), f / life.fmsy * stock.fished_weights(f)
        noise = removal @ management @ removal.T + sum(others)
        covariance = solve_discrete_lyapunov(stock.transition(f), noise) + management
        return ara * (w @ covariance @ w) / 2 - w @ stock.numbers(f)

    return minimize_scalar(loss, bounds=(0.01 * life.fmsy, life.fmsy), options={"xatol": 1e-8}).x


ours, theirs = [], []
fast = call(
    lambda: ours.extend(best_rate(m, CARA(a)) for m in map(AgeStructured, LIVES) for a in ARAS), 1
)
slow = call(lambda: theirs.extend(plain(life, ara) for life in LIVES for ara in ARAS), 1)
gap = np.abs(np.divide(ours, theirs) - 1).max()
print(f"2,916 optima: {fast:.2f} s; plain SciPy {slow:.1f} s; they differ by at most {gap:.0e}")
report("speed-up", slow / fast, at_least=50)

costs = []
for count in (100_000, 1_000_000):
    fmsy, process_sd = np.random.default_rng(0).lognormal(-2, 0.5, (2, 4, count // 4))
    draws = Draws.from_arrays(fmsy, process_sd=process_sd)
    work = partial(melsy.tradeoff, draws, ara=np.linspace(0, 4, 50))
    tracemalloc.start()
    melsy.tradeoff(draws, ara=[0, 1])
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    costs.append((call(work, 1), peak))
    print(f"50 aversions over {count:,} draws: {costs[-1][0]:.1f} s, {peak:.0f} MiB")
report("time at ten times the draws", costs[1][0] / costs[0][0], at_most=10)
report("memory at ten times the draws", costs[1][1] / costs[0][1], at_most=10)
