"""Peak memory of a batch's processes, as it fits 30 simulated stocks and then 300."""

import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import stocks
from timing import MELSY, report


def peak(folder, count):
    stocks.region(count).to_csv(inputs := folder / f"stocks{count}.csv", index=False)
    most = 0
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
