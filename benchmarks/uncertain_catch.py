"""The processor time of `melsy advise` with uncertain catches, over that with exact ones.

Usage: python benchmarks/uncertain_catch.py FOLDER..., for every fifth stock in each series.csv.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import MELSY, process, report

from melsy.disk.cache import DiskCache
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors.mcmc.target import TargetDensity


def with_a_gap(rows):
    """Three catches in the middle are lost."""
    years = np.unique(rows["year"][rows["catch"].notna()])
    return rows.assign(catch=rows["catch"].mask(rows["year"].isin(years[years.size // 2 :][:3])))


def seconds(rows, path, cv=None):
    rows.to_csv(path, index=False)
    # The first stock of a structure would also pay for building its density.
    TargetDensity(identify(path, Options(catch_cv=cv)).model.problem(), DiskCache())
    flags = ("--catch-cv", cv) if cv else ()
    return process(*MELSY, "advise", path, *flags, repeats=1).processor


panel = pd.concat(pd.read_csv(Path(folder) / "series.csv") for folder in sys.argv[1:])
found = {}
with tempfile.TemporaryDirectory() as scratch:
    path = Path(scratch) / "stock.csv"
    for name, rows in list(panel.groupby("stock"))[::5]:
        rows = rows.drop(columns="stock")
        found[name] = {
            "exact": seconds(rows, path),
            "CV 0.1": seconds(rows, path, 0.1),
            "CV 0.3": seconds(rows, path, 0.3),
            "a gap": seconds(with_a_gap(rows), path),
        }
        print(name, {kind: round(x, 1) for kind, x in found[name].items()}, flush=True)
times = pd.DataFrame(found).T
for kind, ratios in times.drop(columns="exact").div(times["exact"], axis=0).items():
    report(f"{kind}, the median stock", ratios.median(), at_most=2)
    report(f"{kind}, the worst ({ratios.idxmax()})", ratios.max(), at_most=2)
