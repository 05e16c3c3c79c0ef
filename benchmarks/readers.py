"""A wide table of simulated draws, of 50 MB and of 500 MB, beside pandas on the same columns."""

import tempfile
from pathlib import Path

import numpy as np
from timing import MELSY, call, process, report

COLUMNS = 2000
WANTED = ["Iter", "Fstd_MSY", "SSB_2030", "SSB_MSY", "OFLCatch_2030"]


def write(path, megabytes):
    rng = np.random.default_rng(0)
    others = [f"Recr_{i}" for i in range(COLUMNS)]
    filler = " ".join(f"{x:.6g}" for x in rng.lognormal(8, 2, COLUMNS))
    with path.open("w", encoding="utf-8") as file:
        file.write(" ".join([WANTED[0], *others, *WANTED[1:]]) + "\n")
        for row in range(megabytes * 10**6 // len(filler)):
            values = " ".join(f"{x:.6g}" for x in rng.lognormal([-1.5, 9, 8.5, 7], 0.3))
            file.write(f"{row} {filler} {values}\n")


def main():
    import pandas as pd

    import melsy

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "derived_posteriors.sso"
        for megabytes in (50, 500):
            write(path, megabytes)
            ours = call(lambda: melsy.fit(path))
            theirs = call(lambda: pd.read_csv(path, sep=r"\s+", usecols=WANTED))
            whole = process(*MELSY, "advise", path, repeats=1)
            print(f"{megabytes} MB: melsy {ours:.2f} s, pandas {theirs:.2f} s; advise {whole}")
            report("  time over pandas", ours / theirs, at_most=1.5)
            report("  MiB", whole.mib, at_most=500)


if __name__ == "__main__":
    main()
