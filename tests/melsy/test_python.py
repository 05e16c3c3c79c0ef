"""Python as a way in: keywords, tables in memory, and results as sources."""

import ast
import inspect
import runpy
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import melsy
from melsy import examples
from melsy.cli import app
from melsy.options import Options
from melsy.report import destination
from melsy.sources.loading import identify
from priors import InputError, Lognormal, Priors

COMMANDS = [name for name in app if not name.startswith("-")]
FLATHEAD = examples.files("flathead-sole")[1]
EXACT = {"model": "constant-rate", "engine": "exact"}
TYPED = {"fmsy": 0.2, "fmsy_cv": 0.5, "biomass": 1000, "status": 1.2}
AGES = Path(__file__).parent / "tiers" / "simulated_ages.csv"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_an_explicit_typed_keyword(command):
    parameters = inspect.signature(getattr(melsy, command)).parameters
    flags = inspect.signature(app[command].default_command).parameters.keys() - {"json", "source"}
    assert flags <= parameters.keys()
    assert "ForwardRef" not in str(parameters)
    for one in parameters.values():
        assert one.kind is not one.VAR_KEYWORD
        assert one.annotation is not one.empty


def test_the_stub_for_editors_is_current():
    stub = runpy.run_path(str(Path(__file__).parents[1] / "stub.py"))
    kept, fresh = (
        [ast.dump(x) for x in ast.parse(text).body if not isinstance(x, ast.ImportFrom)]
        for text in (stub["STUB"].read_text("utf-8"), stub["text"]())
    )
    assert kept == fresh, "run: python tests/stub.py"


def test_an_unknown_keyword_names_the_near_one():
    with pytest.raises(InputError, match="natural_mortality") as refusal:
        melsy.advise("flathead-sole", natural_mortalty=0.2)
    assert isinstance(refusal.value, TypeError)


def test_a_keyword_overrides_a_bundle_of_options():
    advice = melsy.advise(options=melsy.Options(**TYPED), biomass=2000, name="Cod")
    assert (advice.stock, advice.max_abc) == ("Cod", approx(2 * melsy.advise(**TYPED).max_abc))


def test_a_call_can_say_what_a_stock_file_says(flathead):
    priors = flathead.fit.model.priors
    said = melsy.advise(FLATHEAD, **EXACT, priors=priors, nuisance="profile", catch_log_sd=0.5)
    assert said.max_abc == approx(melsy.advise(flathead).max_abc)
    integrated = melsy.advise("flathead-sole", engine="exact", nuisance="integrate")
    assert integrated.fmsy.harmonic == approx(0.066, abs=0.001)


def test_a_prior_in_a_call_replaces_only_its_own_in_the_file():
    cpue = {"median": 2, "cv": 0.1}
    priors = {"fmsy": 0.3, "index_catchability": {"cpue": cpue}}
    model = identify("simulated-stock", Options(priors=priors, timing={"cpue": 0.25})).model
    catchability = {"survey": {"median": 0.8, "cv": 0.3}, "cpue": cpue}
    assert model.priors == Priors(fmsy=Lognormal.fixed(0.3), index_catchability=catchability)
    assert {x.name: x.timing for x in model.series.indices} == {"cpue": 0.25, "survey": 0.5}


def test_priors_that_fit_nothing_are_pointed_out(flathead):
    warnings = melsy.advise(flathead, priors={"fmsy": 0.1}).warnings
    assert any(text.startswith("--priors was not used") for text in warnings)


def test_a_table_may_be_a_frame_or_a_dict_wherever_it_may_be_a_path():
    table, expected = pd.read_csv(FLATHEAD), melsy.advise(FLATHEAD, **EXACT).f_abc
    apart = {"index": table[["year", "log_index"]], "se": table[["year", "log_se"]]}
    forms = (
        (table.to_dict("list"), {}),
        (table.set_index("year"), {}),
        (table[["year", "log_catch"]], {"index": table.drop(columns="log_catch")}),
        (table[["year", "log_catch"]].to_dict("list"), {k: dict(x) for k, x in apart.items()}),
    )
    for source, others in forms:
        assert melsy.advise(source, **EXACT, **others).f_abc == approx(expected)


def test_so_may_the_tables_of_other_commands(tmp_path):
    ages, flags = pd.read_csv(AGES, comment="#"), {"natural_mortality": 0.2}
    assert melsy.tier(3, dict(ages), **flags).f_abc == melsy.tier(3, AGES, **flags).f_abc
    flags |= {"draws": 20, "years": 10, "multipliers": "0.5,1.5"}
    assert melsy.simulate(ages, **flags).rows == melsy.simulate(AGES, **flags).rows
    table = pd.read_csv(FLATHEAD)
    both = pd.concat([table.assign(stock="a"), table.assign(stock="b")])
    rows = melsy.batch(both, out=tmp_path / "all", workers=1, **EXACT).to_frame()
    assert list(rows["stock"]) == ["a", "b"]
    assert list(rows["f_abc"]) == approx([melsy.advise(table, **EXACT).f_abc] * 2)


@pytest.mark.parametrize(
    ("source", "others", "words"),
    [
        ({"year": [1, 2, 3], "catch": [1, 2]}, {}, "year has 3, catch has 2"),
        (FLATHEAD, {"index": [1, 2, 3]}, "a list is not a table"),
        (FLATHEAD, {"priors": "wide"}, "priors is 'wide'"),
        (FLATHEAD, {"options": {"seed": 1}}, "melsy.Options"),
    ],
)
def test_a_wrong_kind_of_thing_is_bad_input(source, others, words):
    with pytest.raises(InputError, match=words):
        melsy.advise(source, **others)


@pytest.mark.parametrize("command", ["advise", "tradeoff", "implied", "compare", "value"])
def test_a_result_is_a_source_for_the_next_call(command):
    result = getattr(melsy, command)(**TYPED)
    assert melsy.advise(result).max_abc == melsy.advise(**TYPED).max_abc


def test_a_result_with_no_draws_is_no_source():
    with pytest.raises(InputError, match="holds no draws"):
        melsy.advise(melsy.elicit(ara=1))


def test_rows_become_a_frame():
    curve = melsy.tradeoff(ara=[0, 1], **TYPED)
    assert list(curve.to_frame()["f_target"]) == [row.f_target for row in curve.rows]
    advice = melsy.advise(**TYPED)
    assert list(advice.to_frame()["fmsy.harmonic"]) == [advice.fmsy.harmonic]


def test_the_version_is_the_distribution_s():
    assert melsy.__version__ == version("melsy")


def test_a_user_s_own_priors_py_is_named_as_the_cause(tmp_path):
    (tmp_path / "priors.py").write_text("mine = 1\n", "utf-8")
    command = [sys.executable, "-c", "import melsy"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "priors.py hides melsy's own package" in run.stderr


def test_the_repeat_command_is_quoted_for_windows(monkeypatch):
    monkeypatch.setattr(destination, "_IS_WINDOWS", True)
    line = destination.command_line("advise", {"source": r"C:\My stocks\cod.csv", "ara": 1})
    assert line == r'melsy advise "C:\My stocks\cod.csv" --ara=1'


def test_a_file_held_open_elsewhere_is_named_and_nothing_is_lost(cli, monkeypatch):
    def held(path, target):
        raise PermissionError(13, "The file is being used by another process")

    Path("kept.nc").write_bytes(b"earlier")
    monkeypatch.setattr(Path, "replace", held)
    assert cli("fit --fmsy 0.2 --fmsy-cv 0.3 -o kept.nc").refused("kept.nc", "open in Excel")
    assert Path("kept.nc").read_bytes() == b"earlier"


def test_a_model_says_what_it_leaves_of_a_stock_file(tmp_path):
    table = examples.files("simulated-stock")[1].as_posix()
    (path := tmp_path / "cod.toml").write_text(f'data = "{table}"\nstatus = 0.5\n', "utf-8")
    with pytest.warns(UserWarning, match="stock file's status was not used"):
        melsy.model(path)


def test_a_result_with_no_rows_is_one_row():
    found = melsy.rebuild(Path(examples.__file__).with_name("simulated_index.csv"))
    assert found.to_frame()["replacement_f"].tolist() == [found.replacement_f]


def test_a_batch_takes_results_and_sees_when_one_has_changed(tmp_path):
    def rows(biomass):
        sizes = {"cod": 1000, "hake": biomass}
        given = [melsy.advise(**TYPED | {"biomass": x}, name=name) for name, x in sizes.items()]
        found = sorted(melsy.batch(given, out=tmp_path, workers=1).rows, key=lambda x: x.stock)
        assert [row.max_abc for row in found] == approx([one.max_abc for one in given])
        return [(row.stock, row.reused) for row in found]

    assert rows(500) == [("cod", False), ("hake", False)]
    assert rows(700) == [("cod", True), ("hake", False)]
