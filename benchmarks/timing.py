"""What the benchmarks share: timing a whole process or a call, and reporting against a limit."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from statistics import median

MELSY = (sys.executable, "-m", "melsy")


@dataclass(frozen=True)
class Measured:
    seconds: float
    mib: float
    output: str
    processor: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.mib:.0f} MiB"


def process(*command, repeats=3, env=None, expect=0):
    """The median of several runs, by wall time, with that run's peak memory."""
    runs = sorted(
        (_once(command, env, expect) for _ in range(repeats)), key=lambda run: run.seconds
    )
    return runs[len(runs) // 2]


def ratio(command, reference, repeats=5, **options):
    """The median ratio of two processes' times. They take turns, since a machine's speed drifts."""
    return median(
        process(*command, repeats=1, **options).seconds / process(*reference, repeats=1).seconds
        for _ in range(repeats)
    )


def python(code, **options):
    return process(sys.executable, "-c", code, **options)


def call(function, repeats=3):
    """The median time of several calls, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return sorted(times)[len(times) // 2]


def report(what, found, *, at_most=None, at_least=None):
    met = found <= at_most if at_least is None else found >= at_least
    limit = f"at most {at_most:.3g}" if at_least is None else f"at least {at_least:.3g}"
    print(f"{what}: {found:.3g} ({limit}: {'met' if met else 'MISSED'})", flush=True)


def _once(command, env, expect):
    with tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        with subprocess.Popen(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (env or {}),  # as installed
        ) as child:
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        errors.seek(0)
        if os.waitstatus_to_exitcode(status) != expect:
            raise SystemExit(f"{command} failed:\n{errors.read()}")
    return Measured(seconds, usage.ru_maxrss / 1024, output, usage.ru_utime + usage.ru_stime)
