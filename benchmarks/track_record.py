"""Score melsy on real stocks against their official assessments, beside JABBA and SPiCT.

Each FOLDER holds series.csv, official.csv and peers.csv. See docs/track-record.md.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from region_priors import Evidence
from scipy.stats import norm
from track_record_scores import claimed_against_real, figure, left_out, tables

import melsy
from decision.limits.doubts import doubts
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors.models.production.equations import stretched
from posteriors.models.production.inputs import light_tail
from priors import Priors, evidence
from priors.regions import WORLD

RUNS = {
    "with the region": {"has_region": True},
    "with no region": {},
    "no model error": {"no_model_error": True},
}
# Other values for the fitted stock's settings that were chosen by their scores.
VARIANTS = {
    f"{name} {value}": {"priors": {name: value}, "no_model_error": True}
    for name, value in (
        ("rate_response", 0),
        ("rate_response", 0.8),
        ("process_persistence", 0),
        ("rate_start", 0.05),
    )
} | {"catch-driven": {"model": "catch-driven"}}
# Other priors on the model error, laid out as `evidence.MODEL_ERROR`. These need no new fit.
ERRORS = [
    (mean, *spreads)
    for spreads in ((0.8, 0.45, -0.9, 0.3), (0.9, 0.5, -0.85, 0.25))
    for mean in (0.1, 0.3, 0.5, 0.7)
]


def advised(rows, region, priors=None, **options):
    """One stock's estimates as peers.csv has them, and what its advice said; then under ERRORS."""
    model = identify(rows.drop(columns="stock"), Options(**options)).model
    model = replace(model, priors=Priors(**priors or {}), **({} if options else {"region": region}))
    start = time.process_time()
    advice = melsy.advise(model, force=True)
    seconds, draws = time.process_time() - start, advice.draws
    kinds = [x.code + (" (note)" if x.is_note else "") for x in doubts(draws, advice.max_abc)]
    kinds += ["strained fit"] if model.strains(draws) else []
    own = estimates(draws, draws.weights) | {
        "ofl": advice.ofl,
        "buffer": advice.buffer,
        "is_above_every_catch": (advice.max_abc or 0) > rows["catch"].max(),
        "doubts": "; ".join(kinds),
        "is_warned": not all(warning.is_note for warning in advice.findings),
        "is_trusted": not draws.problems,
        "by_nuts": draws.fit.pareto_k is None,
        "seconds": seconds,
    }
    if options:
        return own, {}
    before = error_density(draws, *evidence.MODEL_ERROR)
    return own, {x: estimates(draws, error_density(draws, *x) / before) for x in ERRORS}


def estimates(draws, weights):
    """The mean and sd of each quantity's log, in the last year with a catch."""
    series = draws.fit.model.series
    biomass = draws.data["biomass_by_year"].sel(year=series.years[-1]).to_numpy()
    limit, found = draws["fmsy"] * biomass, {}
    values = {"status": limit / draws["msy"], "f_over_fmsy": series.catch[-1] / limit}
    for name, logs in {k: np.log(x) for k, x in (values | {"msy": draws["msy"]}).items()}.items():
        found[f"log_{name}"] = np.average(logs, weights=weights)
        found[f"log_{name}_sd"] = np.sqrt(np.cov(logs, aweights=weights))
    return found


def error_density(draws, mean, pressure_sd, status_sd, correlation, recent_sd):
    """On the scale of the pressure error before its light side was stretched."""
    usual, tail = evidence.MODEL_ERROR[0], light_tail(draws.fit.model.series)
    pressure = usual + stretched(draws["pressure_error"] - usual, 1 / tail)
    status = (
        correlation * status_sd * pressure / pressure_sd,
        status_sd * (1 - correlation**2) ** 0.5,
    )
    return (
        norm.pdf(pressure, mean, pressure_sd)
        * norm.pdf(draws["status_error"], *status)
        * norm.pdf(draws["recent_error"], 0, recent_sd)
    )


def fits(series, regions, ram, runs, workers):
    """Each stock's twin in RAM Legacy is left out of its prior."""
    waiting, ours, others = {}, [], []
    with ProcessPoolExecutor(workers) as pool:
        for method, settings in runs.items():
            options = {name: x for name, x in settings.items() if name != "has_region"}
            for stock, rows in series.groupby("stock"):
                region = ram.region(regions[stock] if "has_region" in settings else WORLD, stock)
                waiting[method, stock] = pool.submit(advised, rows, region, **options)
        for (method, stock), job in waiting.items():
            own, by_error = job.result()
            ours.append({"method": method, "stock": stock, **own})
            others += [{"method": str(k), "stock": stock, **x} for k, x in by_error.items()]
    return pd.DataFrame(ours), pd.DataFrame(others)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--ram", type=Path, required=True, help="the folder for region_priors.py")
    parser.add_argument("--out", type=Path, help="a folder for each stock's scores, and the plots")
    parser.add_argument("--variants", action="store_true", help="also try other fitted models")
    parser.add_argument("--workers", type=int, default=2)
    args = parser.parse_args()
    series, official, peers = (
        pd.concat(pd.read_csv(folder / f"{name}.csv") for folder in args.folders)
        for name in ("series", "official", "peers")
    )
    regions = official["region"].str.lower().str.replace(" ", "-")
    official["region"] = regions.replace("us-south-atlantic", "us-southeast")
    runs, regions = (
        RUNS | VARIANTS if args.variants else RUNS,
        official.set_index("stock")["region"],
    )
    ours, others = fits(series, regions, Evidence.of(args.ram), runs, args.workers)
    peers = peers[peers["method"].isin(["JABBA", "SPiCT"]) & (peers["converged"] == 1)]
    found = pd.concat([ours, peers]).merge(official, on="stock")
    if args.out:
        args.out.mkdir(parents=True, exist_ok=True)
        found.to_csv(args.out / "track_record.csv", index=False)
        figure(found).save(args.out / "track_record.png", scale_factor=1.5)
        shown = found[found["method"].isin([*RUNS, "JABBA"])]
        claimed_against_real(shown).save(args.out / "p_star_record.png", scale_factor=1.5)
    print(tables(found))
    print("\n" + left_out(others.merge(official, on="stock")))


if __name__ == "__main__":
    main()
