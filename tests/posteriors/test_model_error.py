"""Model error and the region's prior: against closed forms, and against what the user states."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import melsy
from decision import tier1
from melsy import examples
from melsy.sources.saved import save
from posteriors import pymc_model
from posteriors.checks.reweighting import reweight
from posteriors.checks.variants import variants, with_prior
from posteriors.fitting import for_year
from posteriors.history import history
from priors import Lognormal, Priors
from priors.regions import REGIONS

TIGHT = 0.05


@pytest.fixture(scope="module")
def model(simulated):
    return replace(simulated.fit.model, priors=Priors())


@pytest.fixture(scope="module")
def default(model):
    return melsy.fit(model)


@pytest.fixture(scope="module")
def without(model):
    return melsy.fit(replace(model, model_error=False))


def logs_of(draws):
    """Logs of F/F_MSY and status: their means when fished, and last year's. Then MSY, F_MSY."""
    series = draws.fit.model.series
    limit = draws["fmsy"][:, None] * draws.data["biomass_by_year"].sel(year=series.years).values
    pressure, status = np.log(series.catch / limit), np.log(limit / draws["msy"][:, None])
    fished = draws.fit.model.sampler_inputs.catches.place
    columns = (
        *(x[:, fished].mean(axis=1) for x in (pressure, status)),
        pressure[:, -1],
        status[:, -1],
    )
    return np.column_stack([*columns, np.log(draws["msy"]), np.log(draws["fmsy"])])


def assert_means_agree(one, other, first, second):
    error = np.hypot(one.mcse(first), other.mcse(second))
    assert one.mean(first) == approx(other.mean(second), abs=4 * error)


@pytest.mark.stack
def test_it_is_the_released_fit_with_the_stated_errors_added_and_the_region_observed(
    model, without, rng
):
    """By brute force: add errors to the draws without, and weigh them by the region's normal."""
    fitted, size = np.repeat(logs_of(without), 20, axis=0), 20 * len(without)
    covariance = [[0.64, -0.324], [-0.324, 0.2025]]
    pressure, status = rng.multivariate_normal([0.5, -0.253125], covariance, size).T
    recent, fmsy = rng.normal(0, [[0.3], [0.5]], (2, size))
    places, last = model.sampler_inputs.catches.place, model.series.years.size - 1
    share = np.clip(1 - (last - places) / 10, 0, 1).mean()
    levels = pressure - share * recent, status + share * recent
    true = fitted + np.transpose(
        [*levels, pressure - recent, status + recent, -pressure - status, fmsy]
    )
    region = REGIONS["alaska"]
    x, y = (
        (true[:, :2] - [region.log_pressure, region.log_status])
        / [region.pressure_sd, region.status_sd]
    ).T
    weights = np.exp(
        -(x**2 - 2 * region.correlation * x * y + y**2) / (2 - 2 * region.correlation**2)
    )

    found = logs_of(melsy.fit(replace(model, region="Alaska")))
    sds = np.sqrt(np.diag(np.cov(true.T, aweights=weights)))
    gaps = found.mean(axis=0) - np.average(true, axis=0, weights=weights)
    assert gaps / sds == approx(0, abs=0.08)  # four errors, of two fits of 4,000 effective draws
    assert found.std(axis=0) == approx(sds, rel=0.06)


def test_each_draw_is_one_stock(default):
    draws = default
    assert draws["msy"] == approx(draws["fmsy"] * draws["capacity"] / np.e)
    assert draws["status"] == approx(draws["biomass"] * draws["fmsy"] / draws["msy"])
    assert draws["biomass"] == approx(draws["biomass_by_year"][:, -1])


def test_it_widens_the_buffer_and_leaves_the_fit_to_the_indices(default, without):
    assert 1 - tier1(default).buffer == approx(
        (1 - tier1(without).buffer) * np.exp(-0.25), rel=0.05
    )
    for name, expected in history(without).expected_log.items():
        found = history(default).expected_log[name]
        assert found.mean(axis=0) == approx(expected.mean(axis=0), abs=0.02)
        assert found.std(axis=0) == approx(expected.std(axis=0), rel=0.15)


@pytest.mark.parametrize(
    ("name", "median"),
    [("fmsy", 0.4), ("msy", 9000), ("initial_depletion", 0.6), ("status[2024]", 0.7)],
)
def test_a_stated_prior_binds_the_true_stock(model, name, median):
    prior = Lognormal(np.log(median), TIGHT)
    stated = {"status": {2024: prior}} if name.startswith("status") else {name: prior}
    draws = melsy.fit(replace(model, priors=Priors(**stated)))
    past = history(draws)
    values = {
        "initial_depletion": past.status[:, 0] / np.e,
        "status[2024]": past.status[:, past.years == 2024],
    }.get(name, draws.get(name, 1))
    assert np.log(values).mean() == approx(prior.log_mean, abs=TIGHT)
    assert np.log(values).std() < 1.1 * TIGHT


@pytest.mark.stack
def test_fixed_values_stay_fixed_and_a_known_survey_still_gives_the_biomass(model):
    fixed = {"fmsy": 0.25, "initial_depletion": 0.9, "index_catchability": {"survey": 0.8}}
    model = replace(model, priors=Priors(**fixed))
    draws, without = (melsy.fit(replace(model, model_error=x)) for x in (True, False))
    assert draws["fmsy"] == approx(0.25)
    assert draws["biomass_by_year"][:, 0] / draws["capacity"] == approx(0.9)
    assert draws.data["catchability"].sel(index="survey").values == approx(0.8)
    found, expected = (np.log(x["biomass"]) for x in (draws, without))
    assert found.mean() == approx(expected.mean(), abs=0.05)
    assert found.std() == approx(expected.std(), rel=0.25)


@pytest.mark.parametrize("name", ["fmsy", "msy", "initial_depletion", "region"])
def test_a_check_reweights_to_what_a_refit_gives(default, model, name):
    if name == "region":
        other = next(x.model for x in variants(model) if x.change == "northeast-atlantic")
    else:
        prior = model.priors_used[name].prior
        other = with_prior(
            model, name, Lognormal(prior.log_mean + prior.log_sd, 0.7 * prior.log_sd)
        )
    moved, refit = reweight(default, other).draws, melsy.fit(other)
    for column in range(2, 6):
        assert_means_agree(moved, refit, logs_of(moved)[:, column], logs_of(refit)[:, column])


def test_the_pymc_model_has_the_errors_unless_they_are_left_out(model):
    assert {"pressure_error", "fitted_msy", "region_prior"} <= set(pymc_model(model).named_vars)
    plain = melsy.model(model.series, no_model_error=True)
    assert "msy" in {variable.name for variable in plain.free_RVs}
    assert not [name for name in plain.named_vars if "error" in name or "region" in name]


@pytest.fixture
def table():
    return pd.read_csv(examples.files("simulated-stock")[1])


def test_a_region_comes_by_flag_file_or_column_and_the_sheet_says_what_it_did(cli, table, tmp_path):
    table.to_csv("plain.csv", index=False)
    table.assign(Region="New Zealand").to_csv("column.csv", index=False)
    (tmp_path / "stock.toml").write_text('data = "plain.csv"\nregion = "new-zealand"', "utf-8")
    found = [
        cli("advise --json", x).json
        for x in ("plain.csv --region new_zealand", "column.csv", "stock.toml")
    ]
    assert len({x["max_abc"] for x in found}) == 1
    world = cli("advise column.csv --region world --json").json
    assert found[0]["region"]["world_max_abc"] == approx(world["max_abc"], rel=0.1)
    assert found[0]["max_abc"] > 1.15 * world["max_abc"]
    sheet = " ".join(cli("advise stock.toml").out.split())
    assert "38 assessed stocks (--region new-zealand)" in sheet
    assert "With the world's instead, the max ABC would be about" in sheet


def test_a_batch_takes_each_stock_s_region_and_warns_of_a_label_that_is_none(table, tmp_path):
    both = pd.concat(
        [table.assign(stock="a", region="japan"), table.assign(stock="b", region="BSAI")]
    )
    rows = {row.stock: row for row in melsy.batch(both, out=tmp_path / "out", workers=1).rows}
    assert rows["a"].max_abc == approx(melsy.advise(table, region="japan").max_abc)
    assert rows["b"].max_abc == approx(melsy.advise(table).max_abc)
    assert "unknown region 'BSAI'. Use one of: alaska," in rows["b"].message


def test_an_unknown_region_lists_the_known_ones(cli):
    assert cli("advise simulated-stock --region alasca").refused("'alasca'", *REGIONS)


@pytest.mark.parametrize("flags", ["--no-model-error", "--model catch-driven"])
def test_a_region_that_has_no_effect_is_said_to_have_none(cli, flags):
    found = cli("advise simulated-stock --region japan --json", flags).json
    assert found["region"] is None
    assert any("--region did not change the fit" in warning for warning in found["warnings"])


@pytest.mark.stack
def test_a_saved_posterior_keeps_its_region_s_figures(model, tmp_path):
    region = replace(REGIONS["japan"], log_pressure=0.5)
    save(draws := melsy.fit(replace(model, region=region)), tmp_path / "saved.nc")
    again = melsy.advise(tmp_path / "saved.nc")
    assert again.draws.fit.model.region == region
    assert again.region == melsy.advise(draws).region


def test_a_stated_catchability_that_leaves_too_little_for_the_catch_is_warned_of(model):
    priors = Priors(index_catchability={"survey": {"median": 8, "cv": 0.05}})
    draws = melsy.fit(replace(model, priors=priors))
    assert any("catch is likely to exceed the biomass" in x for x in draws.warnings)


def test_a_few_collapses_that_drag_a_later_year_s_advice_are_warned_of(default):
    def is_warned(catch):
        later = for_year(default, default.year + 3, (catch,))
        return any("Those few lower biomass" in x for x in later.warnings)

    assert (is_warned(100), is_warned(12_000)) == (False, True)


def test_the_share_of_size_from_the_data_is_what_moving_the_priors_and_the_region_shows(
    default, model
):
    step, larger = 0.02, model
    for name, sign in (("msy", 1), ("rate_level", -1)):
        prior = model.priors_used[name].prior
        larger = with_prior(larger, name, Lognormal(prior.log_mean + sign * step, prior.log_sd))
    region = replace(model.region, log_pressure=model.region.log_pressure - step)
    tonnes = np.log(default["fmsy"] * default["biomass"])
    moved = reweight(default, replace(larger, region=region)).draws.mean(tonnes)
    assert model.size_from_data(default) == approx(
        1 - (moved - default.mean(tonnes)) / step, abs=0.01
    )
