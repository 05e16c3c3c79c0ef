"""Simulated stocks for timing: fished down and then rebuilt, with noisy indices."""

import numpy as np
import pandas as pd


def simulated(seed, years=50, indices=1):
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
