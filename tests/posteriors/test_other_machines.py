"""A fit on a machine that is not like ours."""

import ast
import pickle
import subprocess
import sys
import tempfile
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import melsy
from melsy.sources.saved import save
from posteriors import CatchDriven, fit
from posteriors.fitting import COMPILING, prepare, quiet
from posteriors.history import history
from posteriors.mcmc import machine_code, stacks
from posteriors.mcmc.binding import CompiledModel
from posteriors.mcmc.machine_code import NoMachineCode, program_for

BANNER = """\
import atexit, os
print("Welcome to the cluster", flush=True)
atexit.register(print, "Goodbye")
open(os.environ["BANNER_SHOWN"], "w").close()
"""


class Memory(dict):
    """A cache that starts with an entry for every key, from a compiler that printed a banner."""

    def __bool__(self):
        return True

    def get(self, key):
        return super().get(key, b"Welcome to the cluster\n" + pickle.dumps("a program"))

    put = dict.__setitem__


@pytest.fixture
def new_process(monkeypatch):
    def forget():
        monkeypatch.setattr(machine_code, "_loaded", {})
        monkeypatch.setattr(machine_code, "_failed", {})

    forget()
    return forget


@pytest.fixture
def broken_compiler(new_process, monkeypatch):
    runs = []

    def run(command, **options):
        runs.append(command)
        return subprocess.CompletedProcess(command, 1, b"", b"Traceback\nImportError: no rtsys\n")

    monkeypatch.setattr(machine_code, "subprocess", type("Fake", (), {"run": run}))
    return runs


@pytest.mark.stack
def test_a_banner_an_odd_folder_a_rival_module_and_a_corrupt_entry_stop_nothing(
    flathead, new_process, tmp_path, monkeypatch
):
    """All in one, since each compilation is slow."""
    temporary, site, work = (tmp_path / name for name in ("O'Brien, Þórð #1", "site", "work"))
    for folder in (temporary, site, work):
        folder.mkdir()
    (site / "sitecustomize.py").write_text(BANNER, "utf-8")
    for name in ("priors", "decision"):
        (work / f"{name}.py").write_text(
            "raise SystemExit('the user has a script of this name')", "utf-8"
        )
    monkeypatch.setenv("BANNER_SHOWN", str(tmp_path / "shown"))
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.syspath_prepend(site)
    monkeypatch.syspath_prepend(work)
    monkeypatch.chdir(work)

    cache, stages = Memory(), []
    for _ in range(2):
        draws = fit(flathead.fit.model, cache=cache, progress=lambda x, _: stages.append(x))
        assert draws.fit.sampler == "importance sampling"
        new_process()
    assert (tmp_path / "shown").exists()
    assert stages.count(COMPILING) == 1
    assert list(temporary.iterdir()) == []


def test_code_that_will_not_load_is_not_kept(flathead, new_process, monkeypatch):
    monkeypatch.setattr(machine_code, "_compile", lambda *given: b"not a program")
    cache = Memory()
    with pytest.raises(NoMachineCode, match="UnpicklingError"):
        program_for(flathead.fit.model.problem(), cache, quiet)
    assert len(cache) == 0


def test_a_numba_that_has_moved_its_internals_is_survived(flathead, new_process, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.core.registry", None)
    with pytest.raises(NoMachineCode, match=r"numba\.core\.registry"):
        program_for(flathead.fit.model.problem(), None, quiet)


def test_a_nutpie_that_has_moved_its_internals_is_survived(simulated, monkeypatch):
    problem = simulated.fit.model.problem()
    compiled = CompiledModel(program_for(problem, None, quiet), problem)
    monkeypatch.setitem(sys.modules, "nutpie.compile_pymc", None)
    with pytest.raises(NoMachineCode, match=r"nutpie\.compile_pymc"):
        stacks.run_chains(compiled, lambda done: None)


def agree(one, other, names):
    for name in names:
        logs = [np.log(draws[name]) for draws in (one, other)]
        error = np.hypot(one.mcse(logs[0]), other.mcse(logs[1]))
        assert one.mean(logs[0]) == approx(other.mean(logs[1]), abs=4 * error), name


@pytest.mark.stack
def test_without_a_compiler_a_production_fit_is_whole(simulated, request, tmp_path):
    ours = simulated.fit.model
    model = CatchDriven(ours.series, priors=ours.priors, natural_mortality=0.25, year=2026)
    fast = fit(model)
    runs = request.getfixturevalue("broken_compiler")
    prepare(model, "pymc", Memory(), quiet)
    slow = fit(model)
    assert len(runs) == 1
    assert (slow.fit.sampler, slow.problems, slow.year) == ("NUTS (nutpie)", (), 2026)
    (warning,) = set(slow.warnings) - set(fast.warnings)
    assert "(ImportError: no rtsys)" in warning
    assert {k: x.shape[1:] for k, x in slow.data.items()} == {
        k: x.shape[1:] for k, x in fast.data.items()
    }
    agree(slow, fast, ("fmsy", "process_sd", "msy", "biomass", "status"))
    save(slow, tmp_path / "slow.nc")
    saved = melsy.fit(tmp_path / "slow.nc")
    assert saved.fit.fallback == slow.fit.fallback == "NUTS (nutpie)"
    expected = [np.mean(history(x).expected_log["cpue"], axis=0) for x in (saved, fast)]
    assert expected[0] == approx(expected[1], abs=0.02)


@pytest.mark.stack
@pytest.mark.usefixtures("broken_compiler")
@pytest.mark.long
def test_without_a_compiler_a_constant_rate_fit_matches_the_grid(flathead):
    model = replace(flathead.fit.model, nuisance="integrate")
    slow = fit(model)
    assert (slow.fit.fallback, slow.problems) == ("NUTS (nutpie)", ())
    agree(slow, fit(model, engine="exact"), ("fmsy", "process_sd", "biomass"))


def our_imports(module):
    """The modules of ours whose names this one uses, and theirs in turn."""
    found = {module}
    for node in ast.walk(ast.parse(machine_code._source(module))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names = [name if name in sys.modules else node.module for name in inner]
        else:
            continue
        for name in names:
            if name.partition(".")[0] in ("posteriors", "priors"):
                found |= our_imports(name)
    return found


def test_the_cache_key_covers_every_source_that_a_graph_uses(flathead, simulated, monkeypatch):
    source = machine_code._source
    for problem in (flathead.fit.model.problem(), simulated.fit.model.problem()):
        monkeypatch.setattr(machine_code, "_source", source)
        key = machine_code._key(problem, False)
        used = our_imports(f"posteriors.mcmc.graphs.{problem.graph}")
        used |= our_imports("posteriors.mcmc.graphs.compiler")
        assert {"posteriors.models.growth", "priors.families"} < used
        for module in used:

            def edited(name, module=module):
                return source(name) + "# edited" if name == module else source(name)

            monkeypatch.setattr(machine_code, "_source", edited)
            assert machine_code._key(problem, False) != key, module
