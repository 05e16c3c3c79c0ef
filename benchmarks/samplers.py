"""The default engine beside NUTS: do they agree, and how quickly? See docs/sampling.md.

With no FOLDER, on awkward simulated stocks. Otherwise on the real ones in each series.csv, of which
NUTS takes those that were slowest.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd
import stocks
from timing import report

from melsy.disk.cache import DiskCache
from posteriors import fit
from posteriors.mcmc.target import TargetDensity
from posteriors.settings import OutOfTime

QUANTITIES = ("1/F_MSY", "F_MSY", "ln biomass", "ln status", "ln process_sd")


def summary(model, engine, seed, patience):
    TargetDensity(
        model.problem(), DiskCache()
    )  # so that the first stock of a structure is not slower
    start = time.perf_counter()
    try:
        draws = fit(model, engine=engine, seed=seed, max_seconds=patience)
    except OutOfTime:
        return {("", "seconds"): np.inf}
    seconds = time.perf_counter() - start
    logs = (np.log(draws[name]) for name in ("biomass", "status", "process_sd"))
    columns = dict(zip(QUANTITIES, (1 / draws["fmsy"], draws["fmsy"], *logs), strict=True))
    return {
        ("", "seconds"): seconds,
        ("", "untrusted"): bool(draws.problems),
        ("", "by_nuts"): draws.fit.pareto_k is None,
        **{("mean", name): draws.mean(values) for name, values in columns.items()},
        **{("error", name): draws.mcse(values) for name, values in columns.items()},
    }


def table(models, engine, stream, patience):
    rows = [summary(x, engine, 1000 * stream + n, patience) for n, x in enumerate(models.values())]
    found = pd.DataFrame(rows, list(models), pd.MultiIndex.from_tuples(max(rows, key=len)))
    runs = found[""]
    print(
        f"{engine}: median {runs['seconds'].median():.2f} s; of {len(runs)}, "
        f"{np.isinf(runs['seconds']).sum()} stopped at {patience} s, "
        f"{runs['by_nuts'].sum()} by NUTS and {runs['untrusted'].sum()} untrusted"
    )
    return found


def compare(title, first, second):
    """If both are right and so are their errors, the scores have mean 0 and sd 1."""
    scores = (first["mean"] - second["mean"]) / np.hypot(first["error"], second["error"])
    gap = (first["mean"] / second["mean"] - 1)["1/F_MSY"].abs()
    print(f"\n{title}: gaps over their Monte Carlo errors")
    print(scores.agg(["count", "mean", "std", "min", "max"]).round(2))
    print(f"m_H differs by {gap.median():.1%} at the median; {gap.max():.1%} for {gap.idxmax()}")
    return scores.dropna()


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
parser.add_argument("--count", type=int, default=8, help="how many stocks NUTS takes")
parser.add_argument("--patience", type=float, default=120, help="seconds for a fit by NUTS")
args = parser.parse_args()
models = stocks.real(args.folders) or {n: stocks.awkward(n) for n in range(40)}
quick, again = (table(models, "pymc", stream, args.patience) for stream in range(2))
seconds = quick[""]["seconds"]
report(
    f"the slowest, {seconds.idxmax()}, over the median",
    seconds.max() / seconds.median(),
    at_most=10,
)
compare("One seed against another", quick, again)
hardest = {name: models[name] for name in seconds.nlargest(args.count).index}
print(compare("Against NUTS", quick, table(hardest, "nuts", 2, args.patience)).round(1))
