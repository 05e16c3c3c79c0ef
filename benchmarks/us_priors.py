"""Derive the varying-rate model's default priors from US stock assessments.

Usage: python benchmarks/us_priors.py FOLDER, which holds series.csv and stocks.csv from NOAA's
Stock SMART. priors/evidence.py rounds what this prints, and docs/models.md explains it.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from posteriors.models.catches import is_new_fishery, peak_catch
from priors import evidence

FEWEST_YEARS = 20
RECENT_YEARS = 40  # before then, most assessments hold recruitment to its mean
LEFT_OUT = "salmon|shrimp"  # they breed once, so no biomass carries over


def assessments(folder):
    """Each stock's years, with no gaps, and its MSY."""
    msy = pd.read_csv(folder / "stocks.csv").set_index("stock")["msy"]
    series = pd.read_csv(folder / "series.csv")
    for name, rows in series[~series["stock"].str.contains(LEFT_OUT)].groupby("stock"):
        rows = rows.set_index("year").drop(columns="stock")
        fished = rows["catch"].dropna().index
        if len(fished) >= FEWEST_YEARS:
            yield name, rows.reindex(range(fished.min(), fished.max() + 1)), msy[name]


def figures(rows, msy):
    """What one assessment says of each quantity. All but the persistences are logs."""
    catch = rows["catch"].dropna().to_numpy()
    peak, status = peak_catch(catch), _log(rows["status"])
    developed = rows.loc[rows.index[rows["catch"] > evidence.RATE_START.prior * peak][0] :]
    kind = "new" if is_new_fishery(catch) else "developed"
    open_catch = _log(developed["catch"].where(developed["catch"] > evidence.CLOSED * peak))
    rate = open_catch - status
    pressure = _log(developed["f_over_fmsy"]) if np.isnan(msy) else rate - np.log(msy)
    response = evidence.RATE_RESPONSE.prior * status
    return {
        "MSY over the mean developed catch": np.log(msy / developed["catch"].mean()),
        f"initial depletion, {kind} fishery": status.iloc[0] - 1,  # B_MSY is k/e
        f"rate level, {kind} fishery": (pressure - response).mean(),
        **_wandering(rate - response),
        **_growth(status.iloc[-RECENT_YEARS:], rate),
    }


def _wandering(rate):
    pairs = pd.DataFrame({"now": rate, "before": rate.shift()}).dropna()
    if len(pairs) < FEWEST_YEARS:
        return {}
    slope, errors = _regression(pairs, "now")
    return {"rate persistence": slope["before"], "rate sd": np.log(errors.std())}


def _growth(status, rate):
    """The Fox step: the change in ln biomass falls by 1 − e^(−a) for each unit of ln biomass."""
    steps = {"change": status.diff().shift(-1), "status": status, "rate": np.exp(rate)}
    if len(steps := pd.DataFrame(steps).dropna()) < FEWEST_YEARS:
        return {}
    slope, errors = _regression(steps, "change")
    fmsy = -np.log1p(slope["status"]) if -1 < slope["status"] < 0 else np.nan
    return {
        "F_MSY": np.log(fmsy),
        "process sd": np.log(steps["change"].std()),
        "process persistence": errors.autocorr(),
    }


def _regression(table, of):
    table = table - table.mean()
    known = table.drop(columns=of)
    slope = pd.Series(np.linalg.lstsq(known / known.std(), table[of])[0] / known.std())
    return slope, table[of] - known @ slope


def _log(values):
    return np.log(values.where(values > 0))


def summary(folder):
    """The median, a spread that slips of unit cannot move, and the ordinary one."""
    found = pd.DataFrame([figures(rows, msy) for _, rows, msy in assessments(folder)])
    in_logs = ~found.columns.str.contains("persistence")
    return pd.DataFrame(
        {
            "stocks": found.count(),
            "median": found.median().where(~in_logs, np.exp(found.median())),
            "robust sd": (found.quantile(0.841) - found.quantile(0.159)) / 2,
            "sd": found.std(),
        }
    ).sort_index()


if __name__ == "__main__":
    print(summary(Path(sys.argv[1])).round(2).to_string())
