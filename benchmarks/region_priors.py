"""How hard each region fishes its stocks, and how large it keeps them. See docs/models.md.

Usage: python benchmarks/region_priors.py FOLDER, with RAM Legacy's stocks.csv and series.csv.
It prints the table in priors/regions.py.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pymc as pm
from scipy import stats
from scipy.special import softmax

from posteriors import chains
from posteriors.models import catches
from priors.regions import WORLD, Region

FEWEST_YEARS = 10
FREEDOM = 4  # some ratios are wrong by a unit, so the tails must be heavy
# A normal with this many times the Student t's variance parameter has the same 90% interval.
AS_NORMAL = (stats.t.ppf(0.95, FREEDOM) / stats.norm.ppf(0.95)) ** 2


def levels(folder):
    """Each stock's mean ln(F/F_MSY) and mean ln status over its fished years, where it has both."""
    rows = {}
    for name, series in pd.read_csv(folder / "series.csv").groupby("stock"):
        series = series.dropna(subset="catch")
        if len(series) and series["catch"].any():
            ratios = series[catches.is_fished(series["catch"].to_numpy())]
            ratios = ratios[["u_over_umsy", "b_over_bmsy"]]
            if len(ratios := ratios[(ratios > 0).all(axis=1)]) >= FEWEST_YEARS:
                rows[name] = np.log(ratios).mean()
    stocks = pd.read_csv(folder / "stocks.csv", index_col="stock")
    return pd.DataFrame(rows).T.join(stocks[["region", "panel_stock"]]).dropna(subset="region")


@dataclass(frozen=True)
class Evidence:
    """Draws of a new stock's levels in each region, and of each known stock's log likelihood."""

    stocks: pd.DataFrame
    means: dict[str, np.ndarray]
    covariances: dict[str, np.ndarray]
    log_likelihood: np.ndarray

    @classmethod
    def of(cls, folder):
        stocks = levels(folder)
        place, names = pd.factorize(stocks["region"], sort=True)
        with pm.Model():
            spread = {"n": 2, "eta": 2, "sd_dist": pm.HalfNormal.dist(1)}
            between, within = (pm.LKJCholeskyCov(x, **spread)[0] for x in ("between", "within"))
            world = pm.Normal("world", 0, 1, shape=2)
            scores = pm.Normal("scores", shape=(len(names), 2))
            means = pm.Deterministic("means", world + scores @ between.T)
            seen = stocks.iloc[:, :2].to_numpy(float)
            stock = pm.MvStudentT("stock", FREEDOM, mu=means[place], chol=within, observed=seen)
            pm.Deterministic("log_likelihood", pm.logp(stock, seen))
            pm.Deterministic("of_regions", between @ between.T)
            pm.Deterministic("of_stocks", within @ within.T * AS_NORMAL)
            found = pm.sample(2000, chains=4, target_accept=0.95, random_seed=0, progressbar=False)
        posterior = {name: x.to_numpy() for name, x in found["posterior"].data_vars.items()}
        worst = max(
            chains.r_hat(x) for x in posterior["means"].reshape(4, 2000, -1).transpose(2, 0, 1)
        )
        divergences = int(found["sample_stats"]["diverging"].sum())
        print(
            f"{len(stocks)} stocks; R-hat {worst:.3f}; {divergences} divergences", file=sys.stderr
        )
        draws = {name: x.reshape(-1, *x.shape[2:]) for name, x in posterior.items()}
        means = dict(zip(names, draws["means"].swapaxes(0, 1), strict=True))
        covariances = dict.fromkeys(names, draws["of_stocks"])
        means[WORLD], covariances[WORLD] = draws["world"], draws["of_stocks"] + draws["of_regions"]
        return cls(stocks, means, covariances, draws["log_likelihood"])

    def region(self, name, without=None):
        """What to expect of a new stock there. The twin of a panel's stock is weighted out."""
        is_twin = (self.stocks["panel_stock"] == without).to_numpy()
        weights = softmax(-self.log_likelihood[:, is_twin].sum(axis=1))
        covariance = np.cov(self.means[name].T, aweights=weights)
        covariance += np.tensordot(weights, self.covariances[name], 1)
        sds = np.sqrt(np.diag(covariance))
        figures = *(weights @ self.means[name]), *sds, covariance[0, 1] / sds.prod()
        count = np.sum(~is_twin & ((self.stocks["region"] == name) | (name == WORLD)))
        return Region(name, int(count), *np.round(figures, 2).tolist())


if __name__ == "__main__":
    evidence = Evidence.of(Path(sys.argv[1]))
    for name in evidence.means:
        print(f"    Region{tuple(vars(evidence.region(name)).values())},".replace("'", '"'))
