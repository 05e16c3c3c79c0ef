"""Sampling anyone's PyMC model."""

from dataclasses import replace

import arviz as az
import numpy as np
import nutpie
import pymc as pm
import pytensor
import pytest
from pytest import approx

import melsy
from posteriors import diagnose, fit, pymc_model, sample_pymc
from posteriors.diagnostics import TARGET_ERROR, harmonic_error
from posteriors.draws import Fit
from posteriors.mcmc import any_model, nuts
from priors import InputError

pytestmark = pytest.mark.stack


@pytest.fixture
def without_nutpie(monkeypatch):
    """And in short runs, in Python, to spare compiling."""

    def refuse(*args, **options):
        raise NotImplementedError("an operation that Numba lacks")

    monkeypatch.setattr(nutpie, "compile_pymc_model", refuse)
    monkeypatch.setattr(any_model, "FIRST_PLAN", replace(any_model.FIRST_PLAN, length=20))
    monkeypatch.setattr(nuts, "TUNE", 20)
    monkeypatch.setattr(nuts, "MOST_DRAWS", 80)
    with pytensor.config.change_flags(mode="FAST_COMPILE"):
        yield


@pytest.mark.long
def test_our_model_gives_the_default_engine_s_advice(simulated):
    model = replace(simulated.fit.model, shape=2.0, year=2027)
    fast, slow = melsy.fit(model), sample_pymc(pymc_model(model))
    assert slow.problems == slow.warnings == ()
    assert (slow.year, slow.shape, slow.rate, slow.natural_mortality) == (2027, 2, "fraction", 0.25)
    assert slow.origin["description"] == "a PyMC model, fitted by NUTS (nutpie), seed 1996"
    assert slow["process_persistence"] == approx(0.6)
    one, other = melsy.advise(fast), melsy.advise(slow)
    for name in ("f_ofl", "f_abc", "buffer", "ofl", "max_abc", "biomass", "status"):
        error = np.hypot(one.mcse[name], other.mcse[name])
        assert getattr(other, name) == approx(getattr(one, name), abs=4 * error), name


def test_sampling_goes_on_until_the_harmonic_mean_is_precise():
    with pm.Model() as model:
        pm.LogNormal("fmsy", -1.5, 0.7)
    draws = sample_pymc(model)
    assert len(draws) > 4 * any_model.FIRST_PLAN.length
    assert harmonic_error(draws) <= TARGET_ERROR
    assert 1 / draws.mean(1 / draws["fmsy"]) == approx(np.exp(-1.5 - 0.7**2 / 2), rel=0.04)
    assert (draws.problems, draws.rate, draws.year, draws.shape) == ((), None, None, 1)
    assert diagnose(draws).divergences is not None
    assert "Fox" in draws.origin["taken"]["shape"]


@pytest.mark.usefixtures("without_nutpie")
def test_what_is_taken_from_a_model_and_what_is_not():
    with pm.Model("cod", coords={"season": [2026, 2024], "area": ["north", "south"]}) as model:
        fmsy = pm.LogNormal("fmsy", -1.5, 0.7)
        pm.Deterministic("biomass", fmsy * np.array([3.0, 5.0]), dims="season")
        pm.Deterministic("status", fmsy * np.array([7.0, 2.0]))
        pm.Deterministic("msy", fmsy * np.ones(2), dims="area")
        pm.Deterministic("shape", 1 + fmsy)
        pm.Normal("process_sd", fmsy, observed=0.3)
        pm.Data("rate_is_fraction", 0)
    draws = sample_pymc(model)
    assert draws["biomass"] == approx(3 * draws["fmsy"])
    assert draws["status"] == approx(2 * draws["fmsy"])
    assert draws.shapes == approx(1 + draws["fmsy"])
    assert draws.shape == approx(np.median(draws.shapes))
    assert (draws.year, draws.rate) == (2026, "instantaneous")
    assert draws.origin["taken"]["biomass"] == "variable biomass in 2026"
    assert ("msy" in draws, "process_sd" in draws) == (False, False)
    assert [warning.split()[2] for warning in draws.warnings] == ["status", "process_sd", "msy"]
    assert "NUTS (pm.sample)" in draws.origin["description"]
    assert any("Monte Carlo error" in problem for problem in draws.problems)


@pytest.mark.usefixtures("without_nutpie")
@pytest.mark.parametrize(
    ("is_mixed", "sampler"),
    [(True, "NUTS and other steps (pm.sample)"), (False, "pm.sample, without NUTS")],
)
def test_a_discrete_model_is_sampled_and_says_how(is_mixed, sampler):
    with pm.Model() as model:
        base = pm.LogNormal("base", -2, 0.1) if is_mixed else 0.1
        pm.Deterministic("fmsy", base * (1 + pm.Bernoulli("regime", 0.5)))
    draws = sample_pymc(model)
    assert draws.origin["sampler"] == sampler
    assert draws.varies("fmsy")


def no_fmsy():
    pm.Normal("growth")


def several():
    pm.LogNormal("fmsy", shape=3)


def observed():
    pm.LogNormal("fmsy", pm.Normal("mean"), observed=0.2)


def two_advice_years():
    for name, years in (("biomass", [2024, 2025]), ("status", [2024])):
        pm.modelcontext(None).add_coord(f"{name}_year", years)
        pm.LogNormal(name, dims=f"{name}_year")
    pm.LogNormal("fmsy")


def absurd_shape():
    pm.LogNormal("fmsy")
    pm.Data("shape", 40.0)


def impossible_data():
    pm.LogNormal("index", pm.LogNormal("fmsy"), observed=-1.0)


@pytest.mark.usefixtures("without_nutpie")
@pytest.mark.parametrize(
    ("fill", "words"),
    [
        (no_fmsy, "no variable named fmsy; it has growth"),
        (several, r"shape \(3,\), and must be one number"),
        (observed, "fmsy is observed"),
        (two_advice_years, "biomass ends in 2025 and its status in 2024"),
        (absurd_shape, "the shape is 40"),
        (impossible_data, "PyMC could not sample"),
    ],
)
def test_a_model_that_gives_no_advice_is_refused(fill, words):
    with pm.Model() as model:
        fill()
    with pytest.raises(InputError, match=words):
        sample_pymc(model)


def test_only_a_pymc_model_is_sampled():
    with pytest.raises(InputError, match="a dict is not a PyMC model"):
        sample_pymc({"fmsy": [0.1]})


def test_a_fit_names_its_sampler(flathead, simulated):
    assert flathead.fit.sampler == "an exact grid"
    assert simulated.fit.sampler == "importance sampling"
    # NUTS may take over from the default engine; and the first release had no other.
    assert Fit(flathead.fit.model, "pymc", 1, 0, 0.85).sampler == "NUTS (nutpie)"


def test_arviz_takes_chains_as_they_are(simulated):
    converted = simulated.to_arviz()
    assert converted["posterior"]["biomass_by_year"].dims == ("chain", "draw", "year")
    assert np.array_equal(converted["posterior"]["fmsy"], simulated["fmsy"].reshape(4, -1))
    size = float(az.ess(converted, var_names=["fmsy"])["fmsy"])
    assert size == approx(diagnose(simulated).ess, rel=0.05)


def test_arviz_takes_weighted_nodes_as_a_resample(flathead):
    nodes = fit(flathead.fit.model, engine="exact")
    mean = az.summary(nodes.to_arviz(), var_names=["fmsy"], kind="stats")["mean"].iloc[0]
    assert float(mean) == approx(nodes.mean(nodes["fmsy"]), rel=0.05)
    assert nodes["fmsy"].mean() != approx(float(mean), rel=0.2)


def test_the_front_door_gives_our_model_and_takes_it_back_with_its_doubts():
    built = melsy.model("bering-flathead", year=1998)
    assert (built.coords["year"][-1], built["fmsy"] in built.free_RVs) == (1998, True)
    with pytest.raises(InputError, match="--year cannot change a PyMC model"):
        melsy.advise(built, year=2029)
    with pytest.raises(InputError, match="no series to model"):
        melsy.model("groundfish-2009")
    with pm.Model() as own:
        pm.LogNormal("fmsy", -1.5, 0.2)
        pm.Data("catch", [10.0, 20, 15])
    advice = melsy.advise(own, biomass=1000, rate="fraction")
    assert advice.max_abc == approx(1000 * np.exp(-1.5 - 0.2**2 / 2), rel=0.02)
    assert "above every past catch" in " ".join(advice.warnings)
