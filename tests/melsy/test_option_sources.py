"""Every option, given to every kind of source: it is used, refused, or said to be unused."""

import json
import re
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import melsy
import posteriors
from melsy import examples
from melsy.commands import model as model_command
from melsy.options import Options
from melsy.options import SourceKind as Kind
from melsy.options.keywords import keywords
from melsy.sources import history, load, pymc_job
from melsy.sources.loading import identify
from melsy.sources.readers.stock_file import read_stock_file
from posteriors.draws import Draws, Fit
from priors import InputError

HERE = Path(__file__).parent
SAMPLES = HERE / "readers" / "samples"
TWO_SEXES = HERE / "readers" / "text_samples" / "simulated_two_sexes.prj"
FLATHEAD = examples.files("flathead-sole")[1]
DECLARED = {one.name: one.kinds for one in keywords(Options)}
# None of these is a default, or is what any of the sources holds.
VALUES = {
    "fmsy": 0.3,
    "fmsy_cv": 0.4,
    "name": "Cod",
    "units": "kt",
    "model": "catch-driven",
    "engine": "nuts",
    "shape": "schaefer",
    "priors": {"fmsy": {"median": 0.3, "cv": 0.3}},
    "timing": 0.3,
    "nuisance": "integrate",
    "catch_log_sd": 0.3,
    "catch_cv": 0.1,
    "year": 2030,
    "interim_catch": 9000.0,
    "last_catch": 77.0,
    "index": "index.csv",
    "se": "se.csv",
    "use": "log_catch=log_catch,log_index=log_index",
    "sheet": "Second",
    "column": "another",
    "burn_in": 10,
    "biomass": 5000.0,
    "status": 0.8,
    "natural_mortality": 0.15,
    "rate": "instantaneous",
    "extra_cv": 0.3,
    "weights": 1,
    "no_process_error": True,
    "fmsy_position": 0.3,
    "cv_process": 0.07,
    "cv_abundance": 0.17,
    "recruits": "female",
    "seed": 5,
    "force": True,
    "max_seconds": 99.0,
    "region": "alaska",
    "no_model_error": True,
    "uncertainty": "whole",
    "history": str(HERE / "formats" / "history1_simulated.json"),
    "history_sd": 0.5,
    "years_ahead": 1,
}
RELEASED_KEYS = set(VALUES) - {
    *("fmsy", "fmsy_cv", "weights", "no_process_error", "force", "uncertainty"),
    *("fmsy_position", "cv_process", "cv_abundance", "recruits"),
}
# Where these may leave no trace, though they count once there is call for them.
ON_NEED = {
    "force": ~Kind(0),  # if a fit fails its checks
    "seed": Kind.SAVED | Kind.OUTPUT | Kind.TYPED_FMSY | Kind.OFLS,  # to project, or fit a history
    "max_seconds": Kind.SAVED,  # when melsy check fits again
    "no_process_error": Kind.DRAWS,  # the command reads it, once it has the draws
}


class Outcome(NamedTuple):
    figures: str
    warnings: tuple[str, ...]

    def calls_unused(self, name):
        pattern = rf"(--{name.replace('_', '-')}|stock file's {name}) was not used"
        return sum(bool(re.search(pattern, text)) for text in self.warnings)


def some_draws():
    return Draws.from_arrays(np.linspace(0.1, 0.3, 50)).replace(rate=None)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Simulated inputs; and samplers that only record what they were asked for."""
    monkeypatch.chdir(tmp_path)
    table = pd.read_csv(FLATHEAD, comment="#")
    table[["year"]].assign(log_index=table["log_index"] + 0.1).to_csv("index.csv", index=False)
    table[["year"]].assign(log_se=0.3).to_csv("se.csv", index=False)
    lives = pd.read_csv(examples.files("groundfish-2009")[0], comment="#")
    lives.head(1).to_csv("life.csv", index=False)
    Path("council.csv").write_text("stock,ofl,abc,cv\na,100,80,0.3\nb,200,150,0.4\n", "utf-8")

    def asked(engine=None, seed=None, max_seconds=None, **_):
        return some_draws().with_warnings(f"Sampled by {engine}, {seed}, {max_seconds}.")

    def fit(model, **settings):
        draws = asked(**settings).with_warnings(repr(model))
        return draws.replace(fit=Fit(model, "pymc"))

    monkeypatch.setattr(posteriors, "fit", fit)
    monkeypatch.setattr(pymc_job, "sample_pymc", lambda _, **settings: asked(**settings))
    monkeypatch.setattr(model_command, "pymc_model", repr)


def loaded(source, **usual):
    def run(**options):
        draws = load(source() if callable(source) else source, Options(**usual | options).checked())
        labels = {k: x for k, x in vars(draws).items() if k not in ("data", "findings", "warnings")}
        labels = {k: x for k, x in labels.items() if not k.startswith("_")}
        labels["origin"] = {k: x for k, x in draws.origin.items() if k != "inputs"}
        arrays = {name: hash(x.values.tobytes()) for name, x in draws.data.variables.items()}
        return Outcome(repr((arrays, labels)), draws.warnings)

    return run


def answered(command, *source, **usual):
    def run(**options):
        result = getattr(melsy, command)(*source, **usual | options)
        figures = result.to_dict()
        for key in ("warnings", "findings", "source"):
            figures.pop(key, None)
        return Outcome(repr(figures), result.warnings)

    return run


def modelled(**options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        built = melsy.model(FLATHEAD, **options)
    return Outcome(built, tuple(str(one.message) for one in caught))


@cache
def default_model():
    return identify(FLATHEAD, Options()).model


def pymc_model():
    import pymc

    return pymc.Model()


LOOP = {"draws": 4, "years": 4, "multipliers": "0.5,1"}
BALANCE = {"fmsy": 0.4, "natural_mortality": 0.2, "growth": 1.2, "biomass": 900, "bmsy": 1000}
SOURCES = {
    Kind.TABLE: loaded(FLATHEAD),
    Kind.SERIES: loaded(lambda: default_model().series),
    Kind.MODEL: loaded(default_model),
    Kind.PYMC: loaded(pymc_model),
    Kind.SAVED: loaded(some_draws),
    Kind.OUTPUT: loaded({"fmsy": np.random.default_rng(0).lognormal(-1.5, 0.3, 2000)}),
    Kind.TYPED_FMSY: loaded(None, fmsy=0.2, fmsy_cv=0.3),
    Kind.LIFE_HISTORIES: answered("implied", "life.csv"),
    Kind.PROJECTION: answered("implied", TWO_SEXES, cv_process=0.1, cv_abundance=0.1),
    Kind.LIFE_HISTORIES | Kind.LOOP: answered("simulate", "life.csv", **LOOP),
    Kind.AGES | Kind.LOOP: answered("simulate", TWO_SEXES, **LOOP),
    Kind.COUNCIL: answered("implied", "council.csv"),
    Kind.TYPED_PAIR: answered("implied", abc=80, ofl=100, cv=0.3),
    Kind.TYPED_OFL: answered("pstar", ofl=100, cv=0.3, p_star=0.4),
    Kind.TYPED_STOCK: answered("multiyear", cv=0.6, **BALANCE),
    Kind.QUOTA: answered("value", "halibut-quota"),
    Kind.UNFITTED: modelled,
}


def outcomes(run, names):
    """For those that are not refused. To save time, as many as can be are given together."""
    try:
        return dict.fromkeys(names, run(**{name: VALUES[name] for name in names}))
    except InputError:
        half = len(names) // 2
        return outcomes(run, names[:half]) | outcomes(run, names[half:]) if half else {}


def each_outcome(run, names):
    """For those that are not refused, each given alone."""
    return {name: found for name in names for found in outcomes(run, [name]).values()}


def test_every_option_and_every_kind_is_tried():
    assert VALUES.keys() == DECLARED.keys()
    assert [name for name, kinds in DECLARED.items() if kinds == ~Kind(0)] == [], "use used_by"
    assert {one for kinds in SOURCES for one in kinds} == set(Kind)


@pytest.mark.parametrize("kind", SOURCES, ids=lambda kind: kind.name)
def test_no_option_is_ignored_in_silence(kind, files):
    run, faults = SOURCES[kind], []
    apart = ("fmsy", "fmsy_cv", "natural_mortality")  # the first two are a source of their own
    used = [name for name in VALUES if DECLARED[name] & kind or name in apart]
    usual, others = run(), [name for name in VALUES if name not in used]
    for name, found in (each_outcome(run, used) | outcomes(run, others)).items():
        is_declared, said = bool(DECLARED[name] & kind), found.calls_unused(name)
        if said > 1 or not (said or is_declared):
            faults.append(f"{name} was called unused {said} times")
        if found == usual and not ON_NEED.get(name, Kind(0)) & kind:
            faults.append(f"{name} left no trace")
        # A model that was given keeps its M, but the rules that need one take the flag's.
        is_for_rules = (kind, name) == (Kind.MODEL, "natural_mortality")
        if said and found.figures != usual.figures and not is_for_rules:
            faults.append(f"{name} was called unused, yet it changed the answer")
    assert faults == []


def write_stock_file(data, **keys):
    def toml(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {toml(x)}" for key, x in value.items()) + "}"
        return json.dumps(value)

    lines = (f"{key} = {toml(value)}\n" for key, value in {"data": str(data), **keys}.items())
    Path("stock.toml").write_text("".join(lines), "utf-8")
    return Path("stock.toml")


def test_a_stock_file_takes_the_released_keys_and_no_others(files):
    taken = each_outcome(lambda **keys: read_stock_file(write_stock_file(FLATHEAD, **keys)), VALUES)
    assert taken.keys() == RELEASED_KEYS


@pytest.mark.parametrize(
    ("data", "kind", "run"),
    [
        (FLATHEAD, Kind.TABLE, loaded("stock.toml")),
        (SAMPLES / "simulated_draws.csv", Kind.OUTPUT, loaded("stock.toml")),
        ("life.csv", Kind(0), answered("implied", "stock.toml")),
        ("council.csv", Kind(0), answered("implied", "stock.toml")),
    ],
    ids=["table", "output", "life histories", "council"],
)
def test_no_key_of_a_stock_file_is_ignored_in_silence(data, kind, run, files):
    def with_keys(**keys):
        write_stock_file(data, **keys)
        return run()

    usual = with_keys()
    assert [text for text in usual.warnings if "was not used" in text] == []
    used = {key for key in RELEASED_KEYS if DECLARED[key] & kind}
    assert [key for key, found in each_outcome(with_keys, used).items() if found == usual] == []
    others = outcomes(with_keys, sorted(RELEASED_KEYS - used))
    assert others
    assert [key for key, found in others.items() if not found.calls_unused(key)] == []


def test_hanselman_s_method_passes_over_no_option(files):
    Path("surveys.csv").write_text("year,biomass,cv\n2015,100,0.2\n2017,120,0.3\n", "utf-8")
    run = answered("pstar", policy="hanselman", p_star=0.4)
    assert run(cv=0.3, sheet="Second").calls_unused("sheet") == 1
    assert run(source="surveys.csv", fmsy=0.2, fmsy_cv=0.3).calls_unused("fmsy") == 1


def test_a_command_s_own_option_names_its_sources_too(files):
    assert "--limit was not used" in " ".join(melsy.implied("life.csv", limit="neutral").warnings)
    assert "--cap was not used" in " ".join(melsy.implied(abc=8, ofl=10, cv=0.3, cap=5).warnings)
    with pytest.raises(InputError, match="--process-sd has no meaning"):
        melsy.simulate("life.csv", process_sd=0.1, **LOOP)


class Fitted(BaseException):
    """The slow fit to past assessments was begun."""


def test_past_assessments_are_fitted_only_where_they_count(simulated, tmp_path, monkeypatch):
    def begin(*_, **__):
        raise Fitted

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(history, "fit_errors", begin)
    monkeypatch.setattr(posteriors, "fit", lambda *_, **__: simulated)
    past = examples.files("simulated-history")[0]
    stock_file = write_stock_file(FLATHEAD, history=str(past))
    for source, options in (
        (FLATHEAD, Options(history=past)),
        (simulated, Options(history=past)),
        ([FLATHEAD, simulated], Options(history=past, weights="1,1")),
        (stock_file, Options()),
    ):
        assert "--history was not used" in " ".join(load(source, options).warnings)
    for options in ({"biomass": 5000}, {"no_model_error": True}, {"model": "catch-driven"}):
        with pytest.raises(Fitted):
            load(FLATHEAD, Options(history=past, **options))

    monkeypatch.setattr("melsy.commands.batch.command._rows", lambda *_: [])
    melsy.batch([FLATHEAD, simulated], out="default", history=past, workers=1)
    with pytest.raises(Fitted):
        melsy.batch([FLATHEAD, SAMPLES / "simulated.std"], out="mixed", history=past, workers=1)
