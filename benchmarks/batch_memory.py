"""Peak memory of a batch's processes, for 30 stocks and for 300. Each is a table of draws."""

import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from timing import MELSY, report


def peak(folder, count):
    rng, most = np.random.default_rng(0), 0
    (inputs := folder / f"stocks{count}").mkdir()
    for number in range(count):
        draws = rng.lognormal(-1.6, 0.4, 4000)
        np.savetxt(inputs / f"{number}.csv", draws, "%.5f", header="fmsy", comments="")
    command = [*MELSY, "batch", inputs, "--out", folder / f"out{count}"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                most = max(most, sum(p.memory_info().rss for p in (run, *run.children(True))))
            time.sleep(0.2)
    assert run.returncode == 0
    print(f"{count} stocks: {most / 2**20:.0f} MiB", flush=True)
    return most


with tempfile.TemporaryDirectory() as scratch:
    few, many = (peak(Path(scratch), count) for count in (30, 300))
    report("memory at 300 stocks over 30", many / few, at_most=1.1)
