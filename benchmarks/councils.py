"""A simulated council's table of 3,000 rows, beside a command that fits nothing."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import MELSY, ratio, report

ROWS = 3000
START_UP = (*MELSY, "advise", "--fmsy", "0.2", "--fmsy-cv", "0.5")

rng = np.random.default_rng(0)
ofl = rng.lognormal(9, 2, ROWS)
table = pd.DataFrame({"stock": [f"stock {i}" for i in range(ROWS)], "ofl": ofl})
table = table.assign(
    abc=ofl * rng.uniform(0.6, 0.98, ROWS), tier=rng.choice(["1a", "3a", "5"], ROWS)
)
layouts = {
    "each with its own CV": table.assign(cv=rng.uniform(0.2, 1, ROWS)),
    "with no CV, so at five": table,
    "with no CV, over 30 years": table.assign(
        stock=np.arange(ROWS) % 100, year=1995 + np.arange(ROWS) // 100
    ),
    "with a max ABC and a TAC, in 30 complexes": table.assign(
        cv=rng.uniform(0.2, 1, ROWS),
        max_abc=table["abc"] * 1.01,
        tac=table["abc"] * 0.8,
        code=np.arange(ROWS) % 30,
    ),
}
with tempfile.TemporaryDirectory() as scratch:
    for name, rows in layouts.items():
        rows.to_csv(path := Path(scratch, "table.csv"), index=False)
        for command in (("implied",), ("implied", "--json"), ("tradeoff",)):
            found = ratio((*MELSY, *command, path), START_UP, repeats=3)
            report(f"{' '.join(command)}: 3,000 rows, {name}", found, at_most=3)
