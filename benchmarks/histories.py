"""Default advice on simulated age-structured stocks, under four histories of fishing.

Usage: python benchmarks/histories.py [STOCKS]. See docs/calibration.md.
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from calibration_ages import Population
from calibration_stocks import FIRST_YEAR, NOISY_SURVEY_SD
from calibration_studies import rival_rates
from calibration_tables import RIVALS, with_error
from tabulated import markdown

from decision import tier1
from decision.limits.rules import ramp
from melsy.disk.cache import DiskCache
from posteriors import Index, Series, VaryingRate, fit

YEARS = 40
# F/F_MSY at some years, joined by lines; and the survey's first year.
HISTORIES = {
    "growth, then decline": ({0: 0.02, 22: 2, 39: 0.7}, 10),
    "collapse before the survey": ({0: 0.02, 10: 3, 20: 3, 25: 1}, 22),
    "sudden cut, healthy stock": ({0: 0.6, 35: 0.6, 36: 0.06}, 10),
    "light fishing": ({0: 0.1}, 10),
}


def fished(history, rng):
    knots, first_survey = HISTORIES[history]
    stock = Population(rng, earlier=knots[0])
    pressure = np.interp(range(YEARS), list(knots), list(knots.values()))
    biomass, catch = np.zeros((2, YEARS))
    for year, wanted in enumerate(pressure * rng.lognormal(0, 0.15, YEARS)):
        biomass[year] = stock.biomass
        catch[year], _ = stock.fish(wanted * stock.fmsy * stock.biomass)
    when, seen = FIRST_YEAR + np.arange(YEARS), slice(first_survey, None)
    index = biomass * rng.lognormal(0, NOISY_SURVEY_SD, YEARS)
    survey = Index("survey", when[seen], index[seen], np.full(YEARS, NOISY_SURVEY_SD)[seen])
    return stock, Series(when, catch, (survey,))


def trial(history, model_error, number):
    stock, series = fished(history, np.random.default_rng([8, number]))
    model = VaryingRate(series, natural_mortality=stock.mortality, model_error=model_error)
    rule = tier1(draws := fit(model, seed=number, cache=DiskCache()))
    limit = draws.interval(draws["fmsy"] * draws["biomass"])
    status = draws.interval(draws["status"])
    with np.errstate(divide="ignore"):
        ratio = np.divide(rule.max_abc, ramp(stock.status) * stock.fmsy * stock.biomass)
    return {
        "ratio": ratio,
        "status": stock.status,
        "is_warned": not all(x.is_note for x in (*draws.findings, *rule.findings)),
        "holds_limit": limit[0] < stock.fmsy * stock.biomass < limit[1],
        "holds_status": status[0] < stock.status < status[1],
        "is_untrusted": bool(draws.problems),
        **{name: 100 * stock.log_yield(rate) for name, rate in rival_rates(draws).items()},
    }


def summary(trials):
    low, middle, high = np.nanquantile(trials["ratio"].clip(upper=1e6), [0.1, 0.5, 0.9])
    return {
        "true status": f"{trials['status'].median():.2f}",
        "ABC / true OFL": f"{middle:.2f} ({low:.2f} to {high:.2f})",
        "above it": f"{(trials['ratio'] > 1).mean():.0%}",
        "held: F_MSY × biomass": f"{trials['holds_limit'].mean():.0%}",
        "held: status": f"{trials['holds_status'].mean():.0%}",
        "warned": f"{trials['is_warned'].mean():.0%}",
        "exit 3": trials["is_untrusted"].sum(),
        "m_H": f"{trials['m_H'].mean():.1f}",
        **{rival: with_error(trials["m_H"] - trials[rival]) for rival in RIVALS},
    }


if __name__ == "__main__":
    count, rows = int(sys.argv[1]) if sys.argv[1:] else 50, []
    for history, error in product(HISTORIES, (True, False)):
        trials = pd.DataFrame(trial(history, error, number) for number in range(count))
        rows.append({"history": history, "model error": error, **summary(trials)})
        print(rows[-1], file=sys.stderr, flush=True)
    print(markdown(rows))
