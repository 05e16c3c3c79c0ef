"""Simulation-based calibration of each model, and a test of the claim for the harmonic mean.

Each fit is saved as it ends, so a stopped run goes on where it was. See docs/calibration.md.
"""

import argparse
import hashlib
import json
import sys
from pathlib import Path

from calibration_figure import save_figure
from calibration_studies import STUDIES
from calibration_tables import tables
from platformdirs import user_cache_path

import posteriors
import priors
from melsy.disk.files import whole_file

SIMULATORS = ("ages", "kinds", "reference", "stocks", "studies")


def default_folder():
    """Named for the code that makes the results, so that a change to it starts afresh."""
    here = Path(__file__).parent
    sources = [here / f"calibration_{name}.py" for name in SIMULATORS]
    for package in (posteriors, priors):
        sources += sorted(Path(package.__file__).parent.rglob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    return user_cache_path("melsy-calibration") / digest[:12]


def results(name, size, folder):
    folder = folder / name.replace(",", "").replace(" ", "-")
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(size):
        path = folder / f"{number}.json"
        if not path.exists():
            trial = STUDIES[name].trial(number)
            with whole_file(path) as scratch:
                scratch.write_text(json.dumps(trial), "utf-8")
            print(f"{name}: {number + 1} of {size}", file=sys.stderr, flush=True)
        yield json.loads(path.read_text("utf-8"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=default_folder(), help="where results are kept")
    parser.add_argument("--stocks", type=int, help="how many in each study, if not its own number")
    parser.add_argument("--study", action="append", choices=STUDIES, help="only this one")
    args = parser.parse_args()
    if args.stocks is not None and args.stocks < 2:
        parser.error("--stocks must be at least 2")
    found = {
        name: list(results(name, args.stocks or study.size, args.out))
        for name, study in STUDIES.items()
        if name in (args.study or STUDIES)
    }
    print(tables(found))
    save_figure(found, args.out / "calibration.png")
    print(f"\nThe rank plots are in {args.out / 'calibration.png'}")


if __name__ == "__main__":
    main()
