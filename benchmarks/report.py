"""What --out adds to a run, and the size of its page."""

import tempfile
from pathlib import Path

from timing import MELSY, process, python, report

with tempfile.TemporaryDirectory() as folder:
    advise = (*MELSY, "advise", "simulated-stock")
    process(*advise, "--out", folder, repeats=1)  # fills the cache
    without, full = process(*advise), process(*advise, "--out", folder)
    imports = python("import pymc, nutpie")
    print(f"advise {without}; with --out {full}; import pymc, nutpie {imports}")
    report(
        "added time over the import", (full.seconds - without.seconds) / imports.seconds, at_most=3
    )
    report("page, MB", (Path(folder) / "report.html").stat().st_size / 1e6, at_most=3)
