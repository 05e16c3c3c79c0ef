"""Simulated and real stocks, for timing the samplers and comparing them."""

import numpy as np
import pandas as pd

from melsy.options import Options
from melsy.sources.loading import identify
from posteriors import Index, Series, VaryingRate
from priors import Priors


def simulated(seed, years=50, indices=1):
    """Fished down and then rebuilt, with noisy indices."""
    rng = np.random.default_rng(seed)
    fmsy, state, rows = 0.2, 0.0, []
    for year in range(years):
        rate = fmsy * (0.1 + 1.8 * np.sin(np.pi * (year % 50) / 58) ** 2)
        biomass = 1000 * np.exp(state)
        seen = {f"index{i + 1}": biomass * rng.lognormal(0, 0.2) for i in range(indices)}
        rows.append({"year": 2024 - years + year, "catch": rate * biomass, **seen})
        state += -np.expm1(-fmsy) * (-state - rate / fmsy) + 0.08 * rng.standard_normal()
    return pd.DataFrame(rows).round(2)


def region(count, copies=1):
    numbers = range(count * copies)
    return pd.concat(simulated(i % count).assign(stock=f"simulated {i}") for i in numbers)


def real(folders):
    """The default model of each stock in the folders' series.csv, by name."""
    return {
        name: identify(rows.drop(columns="stock"), Options()).model
        for folder in folders
        for name, rows in pd.read_csv(folder / "series.csv").groupby("stock")
    }


def awkward(seed):
    """A model with 12 to 69 years, 1 to 5 patchy indices, either shape, and assorted priors."""
    rng = np.random.default_rng([7, seed])
    years, fmsy = rng.integers(12, 70), rng.lognormal(-1.96, 0.83)
    along = np.arange(years) / years
    effort = rng.choice([along, np.sin(np.pi * along) ** 2, np.full(years, 0.7)])
    rates = np.minimum(fmsy * rng.uniform(0.3, 3) * effort * rng.lognormal(0, 0.2, years), 0.9)
    noise = rng.normal(0, rng.lognormal(-2.3, 0.6), years)
    states = [np.log(rng.uniform(0.3, 1.1))]
    for rate, shock in zip(rates[:-1], noise, strict=False):
        states.append(states[-1] + np.expm1(-fmsy) * (states[-1] + rate / fmsy) + shock)
    biomass, when = np.exp(states), 2024 - years + np.arange(years)

    indices = []
    for number in range(rng.choice([1, 1, 2, 3, 5])):
        start = rng.integers(years - 6) if rng.random() < 0.7 else 0
        seen = slice(start, None, rng.choice([1, 1, 2]) if years - start > 12 else 1)
        error = rng.uniform(0.05, 0.35)
        values = (biomass * rng.lognormal(0, np.hypot(error, 0.1), years))[seen]
        stated = np.full(values.size, error if rng.random() < 0.6 else np.nan)
        indices.append(Index(f"i{number}", when[seen], values, stated, rng.choice([0, 0.5])))
    priors = {}
    if rng.random() < 0.25:
        priors["index_catchability"] = {"i0": rng.choice([{"mean": 1, "cv": 0.2}, 1, "uniform"])}
    if rng.random() < 0.15:
        priors["initial_depletion"] = 0.9
    series = Series(when, rates * biomass, tuple(indices))
    return VaryingRate(series, shape=rng.choice([1.0, 1.0, 2.0]), priors=Priors(**priors))
