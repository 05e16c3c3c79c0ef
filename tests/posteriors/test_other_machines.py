"""A fit on a machine that is not like ours."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from melsy.disk.cache import DiskCache
from posteriors.mcmc import density
from posteriors.mcmc.target import TargetDensity

pytestmark = pytest.mark.stack


class Memory(dict):
    put = dict.__setitem__


class Full(Memory):
    def put(self, key, content):
        raise OSError("no space is left")


@pytest.fixture
def weigh(simulated, monkeypatch):
    """A point's density as a new process would find it, and how many graphs that built."""
    problem, build = simulated.fit.model.problem(), density._build

    def weighed(cache):
        built = []
        monkeypatch.setattr(density, "_built", {})
        monkeypatch.setattr(density, "_build", lambda x: built.append(x) or build(x))
        target = TargetDensity(problem, cache)
        return target.log_density(np.full((1, target.size), 0.1)).item(), len(built)

    return weighed


def test_a_density_is_kept_and_a_cache_that_fails_costs_only_time(weigh):
    expected, _ = weigh(cache := Memory())
    assert weigh(cache) == (expected, 0)
    ((key, content),) = cache.items()
    for damaged in (content[:-99], b"a banner" + content, pickle.dumps("something else")):
        cache[key] = damaged
        assert weigh(cache) == (expected, 1)
        assert weigh(cache) == (expected, 0)
    assert weigh(Full()) == (expected, 1)


def test_a_density_that_other_code_built_is_not_used(weigh, monkeypatch):
    weigh(cache := Memory())
    monkeypatch.setattr(density, "_code", lambda: "another version")
    assert weigh(cache)[1] == 1


def advise(*words, **environment):
    """The exit status, and which slow libraries it imported."""
    script = (
        f"import sys, melsy.cli; status = melsy.cli.main({['advise', *words]});"
        "print(status, *(name for name in ('pytensor', 'pymc', 'nutpie') if name in sys.modules))"
    )
    ours = ("XDG_", "PYTENSOR", "MPL")
    others = {name: x for name, x in os.environ.items() if not name.startswith(ours)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=others | environment, capture_output=True, text=True
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout.splitlines()[-1]


def test_an_unwritable_home_and_odd_settings_stop_no_fit_and_the_next_needs_no_pymc(
    tmp_path, monkeypatch
):
    (home := tmp_path / "home").write_text("a file, under which not even root can write", "utf-8")
    (temporary := tmp_path / "O'Brien, Þórð #1").mkdir()
    monkeypatch.setenv("MELSY_CACHE", str(tmp_path / "cache"))
    odd = {"HOME": str(home), "TMPDIR": str(temporary), "PYTENSOR_FLAGS": "floatX=float32"}
    assert advise("simulated-stock", **odd) == "0 pytensor pymc"
    assert len(list(DiskCache().folder.glob("density-*"))) == 1
    assert advise("simulated-stock", **odd) == "0 pytensor"
    assert list(temporary.iterdir()) == []


def test_advice_that_fits_nothing_imports_no_pymc():
    assert advise("--fmsy", "0.2", "--fmsy-cv", "0.5") == "0"
