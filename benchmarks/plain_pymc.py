"""The catch-driven Fox model as one would write it in a script: the yardstick for `fits.py`.

Usage: python plain_pymc.py CATCH.csv INDEX.csv, each with a year and one other column.
"""

import sys

import arviz as az
import numpy as np
import nutpie
import pandas as pd
import pymc as pm

catch, index = (pd.read_csv(path, index_col=0).iloc[:, 0].to_numpy() for path in sys.argv[1:])
catch, log_index = catch / catch.max(), np.log(index) - np.log(index).mean()

with pm.Model() as model:
    fmsy = pm.LogNormal("fmsy", np.log(0.2 / 2**0.5), np.log(2) ** 0.5)
    msy = pm.LogNormal("msy", 0, 1)
    process_sd, index_sd = (pm.LogNormal(name, np.log(0.1), 0.6) for name in ("s", "tau"))
    states = pm.Flat("states", shape=catch.size + 1)
    p = states - pm.Flat("level")
    rate = catch * pm.math.exp(-p[:-1]) * fmsy / (msy * np.e)
    mean = p[:-1] + (1 - pm.math.exp(-fmsy)) * (-p[:-1] - rate / fmsy)
    sd = process_sd * pm.math.sqrt((1 - pm.math.exp(-2 * fmsy)) / (2 * fmsy))
    pm.Potential("first", pm.logp(pm.SkewNormal.dist(mu=0.1, sigma=0.7, alpha=-4), p[0]))
    pm.Potential("dynamics", pm.logp(pm.Normal.dist(mean, sd), p[1:]))
    pm.Normal("index", states[:-1], index_sd, observed=log_index)

trace = nutpie.sample(nutpie.compile_pymc_model(model), chains=4, seed=1, progress_bar=False)
print(float(az.ess(trace, var_names=["fmsy"])["fmsy"]))
