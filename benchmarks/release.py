"""Whole commands beside the same ones in an earlier release, run in turn on one environment.

Usage: python benchmarks/release.py COMMIT [CATCH.csv INDEX.csv]. The default is a simulated stock.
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
ROUNDS = 21  # one pair can be out by a fifth


def seconds(tree, words):
    command = sys.executable, "-P", "-m", "melsy", *words
    return process(*command, repeats=1, env={"PYTHONPATH": str(tree)}).seconds


def beside(release, what, words, aim, rounds=ROUNDS):
    # The first round fills the caches.
    _, *pairs = ([seconds(tree, words) for tree in (ROOT, release)] for _ in range(rounds + 1))
    now, before = map(median, zip(*pairs, strict=True))
    report(f"{what}, {now:.2f} s over {before:.2f} s", median(a / b for a, b in pairs), at_most=aim)


with tempfile.TemporaryDirectory() as scratch:
    commit, *tables = sys.argv[1:]
    folder = Path(scratch)
    subprocess.run(["git", "archive", "-o", folder / "release.tar", commit], cwd=ROOT, check=True)
    unpack_archive(folder / "release.tar", release := folder / "release", filter="data")
    stocks.simulated(0).to_csv(folder / "stock.csv", index=False)
    source = (tables[0], "--index", tables[1]) if tables else (folder / "stock.csv",)
    beside(release, "--help", ["--help"], aim=1)
    beside(release, "start-up", ["advise", "--fmsy", "0.2", "--fmsy-cv", "0.5"], aim=2 / 3)
    beside(release, "a warm fit", ["advise", *source], aim=2 / 3)
    with tempfile.TemporaryDirectory() as out:
        beside(release, "with --out", ["advise", *source, "--out", out], aim=1, rounds=3)
