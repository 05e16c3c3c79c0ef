"""Draws that go through ArviZ, and samples of our PyMC model, keep their meaning."""

import arviz as az
import numpy as np
import pymc as pm
import pytest
import xarray as xr
from pytest import approx

import melsy
from posteriors import Draws
from posteriors.conventions import latest

pytestmark = pytest.mark.stack


def figures(source, **options):
    advice = melsy.advise(source, ara=4, **options)
    return advice.max_abc, advice.optimum.f_target, advice.year


@pytest.fixture
def draws(rng):
    fmsy, biomass, status = rng.lognormal([-1.6, 7, 0], 0.4, (2, 500, 3)).transpose(2, 0, 1)
    found = Draws.from_arrays(fmsy, biomass=biomass, status=status)
    return found.replace(shape=2.0, rate="instantaneous", natural_mortality=0.3, year=2027)


@pytest.mark.parametrize("is_estimated", [False, True])
def test_our_draws_come_back_as_they_were(draws, is_estimated, tmp_path):
    if is_estimated:
        draws = draws.assign(shape=10 * draws["fmsy"])
    melsy.fit(draws.with_warnings("A doubt."), saved := tmp_path / "saved.nc")
    given = melsy.fit(saved).to_arviz()
    given.to_netcdf(again := tmp_path / "again.nc", engine="h5netcdf")
    for source in (given, given.posterior, again, az.from_netcdf(saved)):
        assert figures(source) == approx(figures(draws))
        assert "A doubt." in melsy.advise(source).warnings


def test_a_fit_s_catches_and_problems_come_back_too(simulated):
    found = melsy.advise(simulated.to_arviz(), biomass=1e9)
    assert any("above every past catch" in warning for warning in found.warnings)
    with pytest.raises(melsy.UntrustedFit, match="It stuck"):
        melsy.advise(simulated.replace(problems=("It stuck.",)).to_arviz())


def test_a_sample_of_a_model_with_our_names_is_read_as_that_model_is():
    with pm.Model(coords={"year": ["2027", "2026"]}):
        fmsy = pm.LogNormal("fmsy", -1.6, 0.4)
        pm.Deterministic("biomass", np.array([100, 900]) / fmsy, dims="year")
        pm.Deterministic("status", np.array([3, 9]) * fmsy, dims="year")
        pm.Data("rate_is_fraction", 1.0)
        pm.Data("shape", 2.0)
        pm.Data("catch", [1.0, 2.0])
        sample = pm.sample_prior_predictive(500, random_seed=0)
    posterior, constants = (xr.Dataset(dict(sample[x].items())) for x in ("prior", "constant_data"))
    rates = posterior["fmsy"].to_numpy()
    expected = Draws.from_arrays(rates, biomass=100 / rates, status=3 * rates)
    given = xr.DataTree.from_dict({"posterior": posterior, "constant_data": constants})
    assert figures(given) == approx(figures(expected.replace(shape=2.0, year=2027)))
    assert any("above every past catch" in x for x in melsy.advise(given).warnings)
    assert melsy.advise(posterior, rate="fraction").max_abc is None  # its year could be any


def test_another_program_s_shape_is_pointed_out_and_not_taken(draws):
    posterior = draws.assign(shape=10 * draws["fmsy"]).to_groups()["posterior"]
    bare, told = melsy.advise(posterior), melsy.advise(posterior, shape=2)
    assert (set(bare.draws.shapes), set(told.draws.shapes)) == ({1}, {2})
    assert [any("shape was not used" in x for x in y.warnings) for y in (bare, told)] == [
        True,
        False,
    ]


@pytest.mark.parametrize("kind", [int, float, str, lambda year: np.datetime64(f"{year}-07-01")])
def test_the_latest_year_is_found_in_labels_of_any_type(kind):
    assert latest(map(kind, [2023, 2024, 1999])) == (1, 2024)


@pytest.mark.parametrize("labels", [[], [0, 1], ["north"], [2024, "all"], [20245]])
def test_other_labels_are_no_years(labels):
    assert latest(labels) is None
