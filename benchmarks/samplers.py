"""The default engine beside NUTS, on awkward simulated stocks: do they agree, and how quickly?"""

import signal
import sys
import time

import numpy as np
import pandas as pd
import stocks

from melsy.disk.cache import DiskCache
from posteriors import fit
from posteriors.fitting import prepare, quiet

QUANTITIES = ("1/F_MSY", "F_MSY", "ln biomass", "ln status", "ln process_sd")
PATIENCE = 15  # seconds; NUTS can take many minutes over these stocks


class TooSlow(KeyboardInterrupt):
    """It stops nutpie as Ctrl-C does."""


def give_up(*_):
    raise TooSlow


def summary(model, engine, seed):
    start = time.process_time()
    signal.alarm(PATIENCE)
    try:
        draws = fit(model, engine=engine, seed=seed, cache=DiskCache())
    except TooSlow:
        return {("", "seconds"): np.inf}
    finally:
        signal.alarm(0)
    seconds = time.process_time() - start
    logs = (np.log(draws[name]) for name in ("biomass", "status", "process_sd"))
    columns = dict(zip(QUANTITIES, (1 / draws["fmsy"], draws["fmsy"], *logs), strict=True))
    return {
        ("", "seconds"): seconds,
        ("", "untrusted"): bool(draws.problems),
        ("", "by_nuts"): draws.fit.pareto_k is None,
        **{("mean", name): draws.mean(values) for name, values in columns.items()},
        **{("error", name): draws.mcse(values) for name, values in columns.items()},
    }


def table(count, engine, stream):
    rows = [summary(stocks.awkward(n), engine, seed=stream * count + n) for n in range(count)]
    return pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples(max(rows, key=len)))


def compare(title, first, second):
    """If both are right and so are their errors, the scores have mean 0 and sd 1."""
    scores = (first["mean"] - second["mean"]) / np.hypot(first["error"], second["error"])
    gap = (first["mean"] / second["mean"] - 1)["1/F_MSY"].abs()
    print(f"\n{title}: gaps over their Monte Carlo errors")
    print(scores.agg(["count", "mean", "std", "min", "max"]).round(2))
    print(f"m_H differs by {gap.median():.1%} at the median; {gap.max():.1%} for {gap.idxmax()}")


count = int(sys.argv[1]) if sys.argv[1:] else 40
signal.signal(signal.SIGALRM, give_up)
for engine in ("pymc", "nuts"):
    prepare(stocks.awkward(0), engine, DiskCache(), quiet)
quick, again, slow = (table(count, e, i) for i, e in enumerate(("pymc", "pymc", "nuts")))
for name, runs in {"pymc": quick[""], "nuts": slow[""]}.items():
    print(
        f"{name}: median {runs['seconds'].median():.2f} processor seconds; of {count}, "
        f"{np.isinf(runs['seconds']).sum()} stopped at {PATIENCE} s, "
        f"{runs['by_nuts'].sum()} by NUTS and {runs['untrusted'].sum()} untrusted"
    )
compare("One seed against another", quick, again)
compare("Against NUTS", quick, slow)
