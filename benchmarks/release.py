"""Whole commands beside the same ones in an earlier release, run in turn on one environment.

Usage: python benchmarks/release.py COMMIT [ROUNDS]. The stocks are simulated.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import unpack_archive
from statistics import median

import stocks
from timing import process, report

ROOT = Path(__file__).parents[1]
STOCKS = 16


def run(tree, words, cache):
    env = {
        "PYTHONPATH": str(tree),
        "MELSY_CACHE": f"{cache}/melsy",
        "PYTENSOR_FLAGS": f"base_compiledir={cache}/pytensor",
    }
    with tempfile.TemporaryDirectory() as out:
        words = [out if word == "OUT" else word for word in words]
        return process(sys.executable, "-P", "-m", "melsy", *words, repeats=1, env=env)


def beside(what, seconds, aim, rounds):
    """`seconds` times one tree. One pair can be out by a fifth, so the median is taken."""
    pairs = [[seconds(tree) for tree in (ROOT, release)] for _ in range(rounds)]
    now, before = map(median, zip(*pairs, strict=True))
    report(f"{what}, {now:.2f} s over {before:.2f} s", median(a / b for a, b in pairs), at_most=aim)


def warm(*words):
    return lambda tree: run(tree, words, folder).seconds


def cold(tree):
    with tempfile.TemporaryDirectory() as cache:
        return run(tree, fit, cache).seconds


def further_stock(tree):
    """Many stocks less a few, which leaves out the start-up."""
    many, few = (warm("batch", folder / f"{n}.csv", "--out", "OUT")(tree) for n in (STOCKS + 2, 2))
    return (many - few) / STOCKS


with tempfile.TemporaryDirectory() as scratch:
    commit, rounds = sys.argv[1], int(sys.argv[2]) if sys.argv[2:] else 5
    folder = Path(scratch)
    subprocess.run(["git", "archive", "-o", folder / "release.tar", commit], cwd=ROOT, check=True)
    unpack_archive(folder / "release.tar", release := folder / "release", filter="data")
    stocks.simulated(0).to_csv(folder / "stock.csv", index=False)
    for count in (2, STOCKS + 2):
        stocks.region(count).to_csv(folder / f"{count}.csv", index=False)
    fit = "advise", folder / "stock.csv"
    for tree in (ROOT, release):
        warm(*fit)(tree)  # which fills the caches
    beside("--help", warm("--help"), 1.1, 3 * rounds)
    beside("no fit", warm("advise", "--fmsy", "0.2", "--fmsy-cv", "0.5"), 2.5, 3 * rounds)
    beside("the first fit on a machine", cold, 0.25, rounds)
    beside("a later fit", warm(*fit), 2.5, 3 * rounds)
    (plain := warm(*fit, "--no-model-error"))(ROOT)
    added = median(warm(*fit)(ROOT) / plain(ROOT) for _ in range(2 * rounds))
    report("that fit, over one with no model error", added, at_most=1.25)
    beside("each further stock of a batch", further_stock, 1, rounds)
    beside("check", warm("check", folder / "stock.csv"), 1, rounds)
    with tempfile.TemporaryDirectory() as empty:
        for what in ("the first fit", "a later fit"):
            report(f"MiB for {what}", run(ROOT, fit, empty).mib, at_most=500)
