"""Score melsy on real stocks against their official assessments, beside JABBA and SPiCT.

FOLDER holds series.csv, official.csv and peers.csv. See docs/track-record.md.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from track_record_scores import figure, left_out, tables

import melsy
from decision.doubts import doubts
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors.history import history
from priors import Priors

RUNS = {
    "melsy": {},
    "melsy, no M": {"with_mortality": False},
    "catch-driven": {"with_mortality": False, "model": "catch-driven"},
}
# Other values for the settings that were chosen by their scores.
VARIANTS = {
    f"{name} {value}": {"priors": {name: value}}
    for name, value in (
        ("rate_response", 0),
        ("rate_response", 0.8),
        ("process_persistence", 0),
        ("rate_start", 0.05),
    )
}


def advised(rows, with_mortality=True, priors=None, **options):
    """One stock's estimates as peers.csv has them, and what its advice said."""
    rows = rows.drop(columns=["stock"] if with_mortality else ["stock", "natural_mortality"])
    model = identify(rows, Options(**options)).model
    start = time.process_time()
    advice = melsy.advise(replace(model, priors=Priors(**priors or {})), force=True)
    seconds, draws = time.process_time() - start, advice.draws
    past = history(draws, 10_000)
    status = past.status[:, np.searchsorted(past.years, advice.last_year.year)]
    spreads = {"status": status, "f_over_fmsy": past.rate[:, -1] / past.fmsy, "msy": draws["msy"]}
    levels = advice.last_year.status, advice.last_year.f_over_fmsy, advice.msy
    kinds = list(doubts(draws, advice.max_abc))
    if draws.fit.model.cautions(draws):
        kinds.append("strained fit")
    return {
        **{f"log_{name}": np.log(level) for name, level in zip(spreads, levels, strict=True)},
        **{f"log_{name}_sd": np.log(values).std() for name, values in spreads.items()},
        "ofl": advice.ofl,
        "is_above_every_catch": advice.max_abc > rows["catch"].max(),
        "doubts": "; ".join(kinds),
        "is_trusted": not draws.problems,
        "by_nuts": draws.fit.pareto_k is None,
        "seconds": seconds,
    }


def fits(series, runs, workers):
    with ProcessPoolExecutor(workers) as pool:
        waiting = {
            (method, stock): pool.submit(advised, rows, **settings)
            for method, settings in runs.items()
            for stock, rows in series.groupby("stock")
        }
        return pd.DataFrame(
            {"method": method, "stock": stock, **job.result()}
            for (method, stock), job in waiting.items()
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, help="a folder for each stock's scores, and the plot")
    parser.add_argument("--variants", action="store_true", help="also try other settings")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    series, official, peers = (
        pd.read_csv(args.folder / f"{name}.csv") for name in ("series", "official", "peers")
    )
    melsy.fit("simulated-stock")  # so that no stock's time includes building the density
    ours = fits(series, RUNS | VARIANTS if args.variants else RUNS, args.workers)
    peers = peers[peers["method"].isin(["JABBA", "SPiCT"]) & (peers["converged"] == 1)]
    found = pd.concat([ours, peers]).merge(official, on="stock")
    if args.out:
        args.out.mkdir(parents=True, exist_ok=True)
        found.to_csv(args.out / "track_record.csv", index=False)
        figure(found).save(args.out / "track_record.png", scale_factor=1.5)
    print(tables(found[~found["method"].isin(VARIANTS)]))
    if args.variants:
        print("\n" + left_out(found[found["method"].isin(["melsy", *VARIANTS])]))


if __name__ == "__main__":
    main()
