import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import melsy
from melsy.cli import main
from melsy.options.spelling import with_flags

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """Other people's assessment files, which are kept outside the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs real assessment files in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def real_file(real_data):
    """For a file that only some copies of that folder have."""

    def find(name):
        if not (real_data / name).exists():
            pytest.skip(f"needs {name} in ../shared/data")
        return real_data / name

    return find


@pytest.fixture(scope="session")
def flathead():
    """The exact posterior of the 1996 paper's example."""
    return melsy.fit("flathead-sole", engine="exact")


@pytest.fixture(scope="session")
def simulated():
    """The default posterior of the bundled simulated stock."""
    return melsy.fit("simulated-stock")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        def refuse(constant):
            raise AssertionError(f"{constant} is not strict JSON")

        return json.loads(self.out, parse_constant=refuse)

    def refused(self, *words):
        """Whether the run exited 2 with nothing printed but an error that holds these words."""
        missing = [word for word in words if word not in " ".join(self.err.split())]
        assert (self.status, self.out, missing) == (2, "", []), self.err
        return True


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in an empty folder. A string is split at its spaces."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")

    def run(*parts):
        words = [w for p in parts for w in (p.split() if isinstance(p, str) else [str(p)])]
        found = Run(main(words), *capsys.readouterr())
        for printed in (found.out, found.err):
            assert with_flags(printed) == printed, "an option is not written as its flag"
        return found

    return run
