"""The default sigmas of `priors/assessment_error.py`, and the track record of `melsy history`.

    python benchmarks/assessment_error.py defaults|forward|recovery|speed [stock_smart.csv]

The file holds Stock SMART's biomass by year, for many assessments of each stock.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from simulated_history import simulate
from timing import MELSY, process

from melsy.sources.readers.history.reader import read_past
from posteriors.assessments.fit import fit_errors
from posteriors.assessments.model import GroupPriors
from posteriors.assessments.revisions import revision
from priors.assessment_error import GROUP_SD, LOW_PERSISTENCE
from priors.regions import REGIONS, WORLD

FILE = Path(__file__).parents[2] / "shared" / "data" / "history" / "stock_smart.csv"
# With none of the defaults, which come from the same file: Ralston et al.'s (2011) figure, loosely.
NEUTRAL = GroupPriors(lambda group: (0.36, GROUP_SD), shared_scale=0.5)
FEWEST_STOCKS = 10
LAST_FITTED = 2017
# True sigma, true persistence, stocks, and the log sd of sigma among them.
TRUTHS = (
    *((sigma, 0.84, 30, 0) for sigma in (0.15, 0.4, 0.8)),
    (0.4, 0.84, 30, 0.3),
    (0.4, 0.84, 1, 0),
    *((0.4, persistence, 30, 0) for persistence in (0.5, 0.7, 0.92)),
)
REPLICATES = 8


def fitted(table, **options):
    past = read_past(table)
    groups = {record.stock: past.groups.get(record.stock, WORLD) for record in past.records}
    fit = fit_errors(past.records, groups, **options)
    assert not fit.problems, fit.problems
    return fit


def defaults(file):
    fit = fitted(file, priors=NEUTRAL)
    counts = pd.Series([fit.group_of[stock] for stock in fit.fitted]).value_counts()
    for group, stocks in counts.sort_index().items():
        if group in REGIONS and stocks >= FEWEST_STOCKS:
            print(f"{group}, {stocks} stocks: {shown(fit.group_sigma(group))}")
    print(f"elsewhere, {counts.sum()} stocks: {shown(fit.pooled_sigma())}")
    for name in ("persistence", "degrees", "stock_sd"):
        print(f"{name}: {shown(fit.estimate(name))}")


def later_revisions(records, fit):
    """Each revision by an assessment that the fit did not see, and whether its interval held it.

    `latest` marks those of the last figure that the fit saw, which is what the command forecasts.
    """
    for record in (one for one in records if one.stock in fit.group_of):
        for run in record.compared:
            seen = sum(one.year <= LAST_FITTED for one in run.assessments)
            for place, earlier in list(enumerate(run.assessments))[max(seen - 1, 0) :]:
                for later in run.assessments[place + 1 :]:
                    if (change := revision(earlier, later)) is not None:
                        gap = later.year - earlier.year
                        held = abs(change) <= fit.revision_limit(record.stock, gap)
                        yield record.stock, fit.group_of[record.stock], place < seen, gap, held


def forward(file):
    table = pd.read_csv(file)
    early = table[table.assessment_year <= LAST_FITTED]
    for name, options in (("neutral priors", {"priors": NEUTRAL}), ("the defaults", {})):
        found = later_revisions(read_past(table).records, fitted(early, **options))
        scores = pd.DataFrame(found, columns=["stock", "group", "latest", "gap", "held"])
        latest = scores[scores.latest]
        print(f"\nWith {name}\nall: {share(scores)}\nof the latest figure: {share(latest)}")
        for by in (pd.cut(latest.gap, [0, 2, 5, 30]), latest.group == "alaska"):
            for label, part in latest.groupby(by, observed=True):
                print(f"  {by.name} {label}: {share(part)}")


def share(scores):
    """A stock's revisions are not independent, so the interval resamples stocks."""
    held, count = scores.groupby("stock").held.agg(["sum", "size"]).to_numpy().T
    picks = np.random.default_rng(0).integers(len(held), size=(4000, len(held)))
    low, high = np.quantile(held[picks].sum(1) / count[picks].sum(1), [0.05, 0.95])
    return (
        f"{scores.held.mean():.1%} ({low:.0%} to {high:.0%}) of {len(scores)}, {len(held)} stocks"
    )


def recovery(_):
    rng = np.random.default_rng(0)
    for sigma, persistence, stocks, spread in TRUTHS:
        medians, pooled_held, own_held, warned = [], [], [], 0
        for _ in range(REPLICATES):
            true = {f"s{i}": sigma * rng.lognormal(0, spread) for i in range(stocks)}
            fit = fitted(simulate(rng, true, persistence=persistence))
            estimate = fit.pooled_sigma() if stocks > 1 else fit.sigma("s0")
            warned += fit.estimate("persistence").median < LOW_PERSISTENCE
            medians.append(estimate.median)
            pooled_held.append(holds(estimate, sigma))
            own_held += [holds(fit.sigma(stock), own) for stock, own in true.items()]
        print(
            f"sigma {sigma}, persistence {persistence}, {stocks} stocks, spread {spread}: mean "
            f"{np.mean(medians):.3f}, held {sum(pooled_held)} of {REPLICATES}; "
            f"stocks' intervals held {np.mean(own_held):.0%}; warned {warned}",
            flush=True,
        )


def speed(file):
    """With nothing compiled beforehand. The larger file has each stock ten times."""
    table = pd.read_csv(file)
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as folder:
            parts = [table.assign(stock_name=table.stock_name + f" {i}") for i in range(copies)]
            pd.concat(parts).to_csv(many := Path(folder, "many.csv"), index=False)
            for flags in ((), ("--out", Path(folder, "report"))):
                cold = {"PYTENSOR_FLAGS": f"base_compiledir={folder}/compiled{len(flags)}"}
                run = process(*MELSY, "history", many, *flags, repeats=1, env=cold)
                print(f"{copies} times the stocks", *flags[:1], run, flush=True)
            print(*run.output.splitlines()[1:3])


def holds(estimate, truth):
    return estimate.interval[0] <= truth <= estimate.interval[1]


def shown(estimate):
    return "{:.2f} ({:.2f} to {:.2f})".format(estimate.median, *estimate.interval)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (defaults, forward, recovery, speed)}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](Path(sys.argv[2]) if sys.argv[2:] else FILE)
