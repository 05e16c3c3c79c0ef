"""Whole-process time, peak memory and effective draws of F_MSY, beside a plain PyMC script.

Usage: python benchmarks/fits.py [CATCH.csv INDEX.csv]. The default is the simulated stock's CPUE.
"""

import json
import sys
import tempfile
from pathlib import Path

import pandas as pd
from timing import MELSY, process, report

from melsy import examples


def simulated_tables(folder):
    table = pd.read_csv(examples.files("simulated-stock")[1]).query("series == 'cpue'")
    for column in ("catch", "index"):
        table[["year", column]].to_csv(folder / f"{column}.csv", index=False)
    return folder / "catch.csv", folder / "index.csv"


def show(name, cold, warm, ess):
    print(f"{name}: first run {cold}; then {warm}; {ess:,.0f} effective draws, ", end="")
    print(f"{ess / warm.seconds:,.0f} a second", flush=True)


def measure(name, command, env, effective):
    cold, warm = process(*command, repeats=1, env=env), process(*command, env=env)
    show(name, cold, warm, effective(warm.output))
    return cold, warm


def from_json(output):
    return json.loads(output)["diagnostics"]["ess"]


with tempfile.TemporaryDirectory() as scratch:
    catch, index = sys.argv[1:] or simulated_tables(Path(scratch))
    env = {"MELSY_CACHE": scratch, "PYTENSOR_FLAGS": f"compiledir={scratch}/pytensor"}
    script = sys.executable, Path(__file__).with_name("plain_pymc.py"), catch, index
    plain = measure("plain script", script, env, float)
    advise = *MELSY, "advise", "--json"
    ours = measure("varying-rate", (*advise, catch, "--index", index), env, from_json)
    measure("constant-rate", (*advise, "flathead-sole"), env, from_json)
    report("first run, over the script's", ours[0].seconds / plain[0].seconds, at_most=1)
    report("time, over the script's", ours[1].seconds / plain[1].seconds, at_most=1)
    report("memory, over the script's", ours[1].mib / plain[1].mib, at_most=1)
