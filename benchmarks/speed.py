"""Whole commands beside the imports that they cannot avoid, and how sampling scales."""

import tempfile
import time
from pathlib import Path

import stocks
from timing import MELSY, process, python, report

import melsy
from posteriors import diagnose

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
    light = python("import xarray, scipy.optimize", repeats=5)
    print(f"import xarray, scipy.optimize: {light}")
    report("--help", process(*MELSY, "--help", repeats=5).seconds / light.seconds, at_most=1 / 3)
    wrong = process(*MELSY, "advise", "--nonsense", expect=2, repeats=5)
    report("a wrong argument", wrong.seconds / light.seconds, at_most=1 / 3)
    melsy.fit("simulated-stock", saved := folder / "posterior.nc")
    for command in FIT_NOTHING:
        run = process(*MELSY, *command.replace("posterior.nc", str(saved)).split())
        report(command.replace(f"{SAMPLES}/", ""), run.seconds / light.seconds, at_most=2)


def fits(folder, count=6):
    heavy, singles = python("import pymc, nutpie"), []
    for seed in range(count):
        stocks.simulated(seed).to_csv(table := folder / f"{seed}.csv", index=False)
        singles.append(process(*MELSY, "advise", table).seconds)
    mean = sum(singles) / count
    print(f"import pymc, nutpie: {heavy}; {count} fits: {min(singles):.1f} to {max(singles):.1f} s")
    report(f"a warm fit of 50 years (mean {mean:.1f} s)", mean / heavy.seconds, at_most=4)
    report("the slowest of them", max(singles) / heavy.seconds, at_most=4)
    # The same stocks once and six times over: the difference is five lots, with no start-up.
    times = []
    for copies in (1, 6):
        stocks.region(count, copies).to_csv(table := folder / "region.csv", index=False)
        times.append(process(*MELSY, "batch", table, "--out", folder / str(copies), repeats=1))
    further = (times[1].seconds - times[0].seconds) / (5 * count)
    report(f"each further stock ({further:.2f} s)", further / mean, at_most=0.25)


def scaling(count=6):
    def cost(**size):
        tables = [stocks.simulated(seed, **size) for seed in range(count)]
        start = time.perf_counter()
        fitted = [melsy.fit(table) for table in tables]
        return (time.perf_counter() - start) / sum(diagnose(draws).ess for draws in fitted)

    base = cost(years=50)
    report("ten times the years, per effective draw", cost(years=500) / base, at_most=10)
    report("ten times the indices, per effective draw", cost(indices=10) / base, at_most=10)


with tempfile.TemporaryDirectory() as scratch:
    commands(Path(scratch))
    fits(Path(scratch))
    scaling()
