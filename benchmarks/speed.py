"""Whole commands beside the imports that they cannot avoid, and how sampling scales."""

import sys
import tempfile
import time
from collections import Counter
from itertools import product
from pathlib import Path
from statistics import mean, median

import stocks
from timing import MELSY, process, ratio, report

import melsy
from posteriors import diagnose

LIGHT = (sys.executable, "-c", "import xarray, scipy.optimize")
HEAVY = (sys.executable, "-c", "import pymc, nutpie")
STOCKS = 18  # one can cost five times another
SAMPLES = Path(__file__).parents[1] / "tests" / "melsy" / "readers" / "samples"
TYPED = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000 --status 1"
FIT_NOTHING = (
    f"advise {TYPED}",
    f"advise {SAMPLES}/simulated_derived_posteriors.sso",
    "advise posterior.nc",
    "tradeoff posterior.nc",
    "implied groundfish-2009",
    "compare posterior.nc",
    "multiyear posterior.nc",
    "value posterior.nc",
    "simulate posterior.nc",
    "pstar --ofl 100 --cv 0.5 --p-star 0.4",
    "tier 5 --biomass 100 --natural-mortality 0.2",
)


def commands(folder):
    print(f"{LIGHT[-1]}: {process(*LIGHT)}")
    report("--help", ratio((*MELSY, "--help"), LIGHT), at_most=1 / 3)
    wrong = (*MELSY, "advise", "--nonsense")
    report("a wrong argument", ratio(wrong, LIGHT, expect=2), at_most=1 / 3)
    melsy.fit("simulated-stock", saved := folder / "posterior.nc")
    for command in FIT_NOTHING:
        words = command.replace("posterior.nc", str(saved)).split()
        report(command.replace(f"{SAMPLES}/", ""), ratio((*MELSY, *words), LIGHT), at_most=2)


def fits(folder, count=STOCKS):
    print(f"{HEAVY[-1]}: {process(*HEAVY)}")
    singles = []
    for seed in range(count):
        stocks.simulated(seed).to_csv(table := folder / f"{seed}.csv", index=False)
        singles.append((*MELSY, "advise", table))
    ratios = [ratio(single, HEAVY, repeats=1) for single in singles]
    report("a warm fit of 50 years", mean(ratios), at_most=4)
    report("the slowest of them", max(ratios), at_most=4)

    def batch(copies):
        stocks.region(count, copies).to_csv(table := folder / "region.csv", index=False)
        with tempfile.TemporaryDirectory() as out:
            return process(*MELSY, "batch", table, "--out", out, repeats=1).seconds

    shares = []
    for _ in range(3):
        alone = mean(process(*single, repeats=1).seconds for single in singles)
        # The same stocks once and three times over: the difference is two lots, with no start-up.
        further = (batch(3) - batch(1)) / (2 * count)
        print(f"a single run: {alone:.2f} s; each further stock: {further:.2f} s")
        shares.append(further / alone)
    report("each further stock", median(shares), at_most=0.25)


def scaling(count=STOCKS):
    sizes = {"usual": {}, "years": {"years": 500}, "indices": {"indices": 10}}
    seconds, worth = Counter(), Counter()
    for seed, (name, size) in product(range(count), sizes.items()):
        table = stocks.simulated(seed, **size)
        start = time.perf_counter()
        draws = melsy.fit(table)
        seconds[name] += time.perf_counter() - start
        worth[name] += diagnose(draws).ess
    cost = {name: seconds[name] / worth[name] for name in sizes}
    for name in ("years", "indices"):
        report(f"ten times the {name}, per effective draw", cost[name] / cost["usual"], at_most=10)


with tempfile.TemporaryDirectory() as scratch:
    commands(Path(scratch))
    fits(Path(scratch))
    scaling()
