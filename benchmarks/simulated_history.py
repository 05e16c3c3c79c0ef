"""Simulated past assessments, with a known error. Run this to write the bundled example."""

from pathlib import Path

import numpy as np
import pandas as pd


def simulate(rng, sigmas, *, persistence=0.84, assessments=8, gaps=(1, 2, 3), years=25):
    """A table for stocks with these sigmas, whose errors are normal and scale a whole series."""
    parts = []
    for stock, sigma in sigmas.items():
        steps = rng.choice(gaps, assessments - 1)
        made = 2024 - np.append(np.cumsum(steps[::-1])[::-1], 0)
        covariance = sigma**2 * persistence ** np.abs(made[:, None] - made)
        errors = np.linalg.cholesky(covariance) @ rng.standard_normal(assessments)
        span = np.arange(min(made[0] - 5, 2025 - years), 2025)
        truth = rng.uniform(9, 12) + np.cumsum(rng.normal(0, 0.08, span.size))
        for year, error in zip(made, errors, strict=True):
            biomass = np.exp(truth + error)[span <= year].round()
            columns = {"assessment_year": year, "year": span[span <= year], "biomass": biomass}
            parts.append(pd.DataFrame({"stock": stock, **columns}))
    return pd.concat(parts, ignore_index=True)


def example():
    """With a change of unit, a repeat, a survey index, and a stock that was assessed once."""
    rng = np.random.default_rng(1996)
    names = ("Cod", "Haddock", "Hake", "Plaice", "Pollock", "Sole")
    table = simulate(rng, dict.fromkeys(names, 0.35), years=15)
    others = simulate(rng, dict.fromkeys(("Redfish", "Skate"), 0.35), assessments=2, years=15)
    others = others.query("stock == 'Skate' or assessment_year == 2024")
    repeat = table.query("stock == 'Sole' and assessment_year == 2024").assign(assessment_year=2025)
    table = pd.concat([table, repeat, others], ignore_index=True).assign(
        description="SSB", units="t"
    )
    in_kt = (table.stock == "Hake") & (table.assessment_year < 2018)
    table.loc[in_kt, ["biomass", "units"]] = table[in_kt].assign(
        biomass=table.biomass / 1000, units="kt"
    )
    table.loc[table.stock == "Skate", "description"] = "Survey biomass"
    return table


if __name__ == "__main__":
    path = Path(__file__).parents[1] / "melsy" / "examples" / "simulated_history.csv"
    example().to_csv(path, index=False, float_format="%.7g", lineterminator="\n")
