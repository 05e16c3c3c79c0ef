"""SPiCT's input: observations, weights, priors and settings. All but one list are simulated."""

import math

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy.optimize import minimize_scalar

from melsy.options import Options
from melsy.sources.loading import identify
from melsy.sources.readers.programs.r_data import read_r_file
from melsy.sources.readers.spict.layouts import from_list
from melsy.sources.spict_job import job_from_spict
from posteriors import VaryingRate, relative_errors
from posteriors.models.growth import expected_step
from priors import InputError, Lognormal, Priors

YEARS = np.arange(2001.0, 2021)
CATCH = np.round(500 + 200 * np.sin(YEARS / 3))
INDEX = np.round(np.exp(0.3 * np.cos(YEARS / 4) + 0.1 * np.sin(2.4 * YEARS)), 3)
PLAIN = {"timeC": YEARS, "obsC": CATCH, "timeI": YEARS + 0.5, "obsI": INDEX}
QUARTERS = (YEARS[:, None] + np.arange(4) / 4).ravel()
BY_QUARTER = np.outer(CATCH, [0.125, 0.25, 0.5, 0.125]).ravel()


def c(*values):
    return np.array(values, dtype=float)


def prior(median, sd, *rest):
    return c(math.log(median), sd, *rest)


SETTINGS = {
    "priors": {"logr": prior(0.8, 0.1, 1), "logbkfrac": prior(0.3, 0.1)},
    "ini": {"logn": c(math.log(2))},
    "phases": {"logn": c(-1)},
    "maninterval": c(2022, 2023),
}


def read(items, **flags):
    """The model, and what was warned of and noted."""
    job = job_from_spict(from_list("inp", PLAIN | items), None, Options(**flags))
    kinds = ([x.text for x in job.findings if x.is_note == is_note] for is_note in (0, 1))
    return job.model, *map(" ".join, kinds)


def figures(lognormal):
    return pytest.approx((lognormal.median, lognormal.log_sd))


def test_settings_are_translated_and_shown(tmp_path):
    rdata.write_rds(path := tmp_path / "a.rds", PLAIN | SETTINGS)
    job = identify(path, Options())
    model = job.model
    assert (model.shape, model.advice_year, job.stock, job.inputs) == (2, 2022, "a", (path,))
    assert figures(model.priors.fmsy) == (0.4, 0.1)
    assert figures(model.priors.initial_depletion) == (0.3, 0.1)
    assert all(x.is_note for x in job.findings)
    assert "F_MSY = r/n: lognormal, median 0.4" in " ".join(map(str, job.findings))


@pytest.mark.parametrize("n", [0.6, 1.2, 2, 3.5])
def test_r_gives_the_top_of_the_production_curve(n):
    """SPiCT's and JABBA's curve, maximised by brute force. Our step must be at rest there."""
    top = minimize_scalar(lambda b: -0.5 / (n - 1) * b * (1 - b ** (n - 1)), bounds=(0, 1))
    model = VaryingRate(read({})[0].series, shape=n, priors=Priors(r=0.5))
    rate, fmsy = -top.fun / top.x, model.priors_used["fmsy"].prior.median
    assert fmsy == pytest.approx(rate, rel=1e-4)
    assert expected_step(np.log(top.x), rate, fmsy, n) == pytest.approx(np.log(top.x), abs=1e-8)


def test_an_uncertain_shape_widens_the_prior(rng):
    model, _, notes = read({"priors": {"logr": prior(0.6, 0.3), "logn": prior(1.5, 0.4)}})
    logs = np.log(rng.lognormal(np.log(0.6), 0.3, 10**5) / rng.lognormal(np.log(1.5), 0.4, 10**5))
    found = model.priors.fmsy
    assert (found.log_mean, found.log_sd) == pytest.approx((logs.mean(), logs.std()), abs=0.005)
    assert (model.shape, figures(model.priors.shape)) == ("estimate", (1.5, 0.4))
    assert "independent of n" in notes


def test_r_with_no_shape_is_warned_of():
    stated = {"priors": {"logr": prior(0.6, 0.3)}}
    model, warnings, _ = read(stated)
    assert (model.priors.fmsy.median, "n = 2" in warnings) == (pytest.approx(0.3), True)
    model, warnings, _ = read(stated, shape="fox")
    assert (model.priors.fmsy.median, warnings) == (pytest.approx(0.6), "")
    model, warnings, _ = read({}, priors={"r": 0.6})
    assert (model.priors.fmsy.median, "Schaefer's" in warnings) == (pytest.approx(0.6), True)


@pytest.mark.parametrize(
    ("items", "shape"),
    [
        ({"priors": {"logn": prior(2, 1e-3)}}, 2),
        ({"phases": {"logn": c(-1)}}, 2),
        ({"phases": {"logn": c(-1)}, "ini": {"logn": c(math.log(1.001))}}, 1),
        ({"ini": {"logn": c(math.log(3))}}, 1),  # only where the search starts
        ({"priors": {"logn": prior(3, 0.1, 0)}}, 1),
        ({"priors": {"logn": prior(2, 2, 1)}}, 1),  # SPiCT's default
    ],
)
def test_shape(items, shape):
    assert read(items)[0].shape == shape


def test_other_priors():
    priors = {
        "logm": prior(700, 0.5),
        "logsdb": prior(0.15, 0.4),
        "logsdf": prior(0.3, 0.2),
        "logq": [prior(1, 1, 0), prior(0.9, 0.2, 1)],
        "logsdi": prior(0.2, 0.3),
        "logBBmsy": prior(0.7, 0.25, 2010),
    }
    model, warnings, _ = read({"priors": priors, "obsI": [INDEX, INDEX * 2]})
    expected = {"msy": (700, 0.5), "process_sd": (0.15, 0.4), "rate_sd": (0.3, 0.2)}
    expected |= {"catchability[index2]": (0.9, 0.2), "observation_sd": (0.2, 0.3)}
    for name, stated in (expected | {"status[2010]": (0.7, 0.25)}).items():
        assert figures(model.priors_used[name].prior) == stated
    assert (model.priors_used["catchability[index1]"].prior, warnings) == ("flat", "")


@pytest.mark.parametrize(
    ("items", "named"),
    [
        ({"priors": {"logK": prior(5000, 1)}}, "logK"),
        ({"priors": {"logalpha": prior(1, 1e-3)}}, "logalpha"),
        ({"priors": {"logBBmsy": prior(1, 0.2, 1, 2010.5)}}, "logBBmsy"),
        ({"priors": {"logR": prior(1, 0.2)}}, "logR"),
        ({"phases": {"logK": c(-1)}}, "logK"),
        ({"robflagi": c(1)}, "robflagi"),
        ({"timevaryinggrowth": np.array([True])}, "timevaryinggrowth"),
        ({"MSYregime": pd.Categorical(["1", "2"])}, "MSYregime"),
        ({"obsI": [INDEX, INDEX], "mapq": c(1, 1)}, "mapq"),
        ({"maninterval": c(2021.5, 2022.5)}, "2021.5 to 2022.5"),
        ({"maninterval": c(2015, 2016)}, "2015 to 2016"),
        ({"prior": {"logr": prior(1, 1)}}, "prior"),
    ],
)
def test_what_has_no_match_is_warned_of(items, named):
    model, warnings, _ = read(items)
    assert named in warnings
    assert (model.priors.stated(), model.year) == ({}, None)


def test_defaults_are_not_statements(real_file):
    inp = read_r_file(real_file("r_fits/spict_albacore.rds")).content["inp"]
    model, warnings, _ = read(inp)
    assert (model.priors.stated(), model.shape, model.year, warnings) == ({}, 1, None, "")
    inp["priors"]["logr"], inp["phases"]["logn"] = prior(0.5, 0.2, 1), c(-1)
    assert read(inp)[0].priors.stated() == {"fmsy": Lognormal(math.log(0.25), 0.2)}


def test_a_simulated_checked_list():
    checked = {"nobsC": c(20), "nseries": c(2), "nobsE": c(0), "nobsI": c(20), "ic": c(1, 17)}
    checked |= {"priors": {"logalpha": c(0, 2, 1), "logB": c(-9.2, 0.2, 0, 2000, 0)}}
    checked |= {"phases": {"logsde": c(-1), "logn": c(1)}, "maninterval": c(2021, 2022)}
    model, warnings, _ = read(checked | {"stdevfacC": np.ones(20), "ffac": c(1)})
    assert (model.priors.stated(), model.year, warnings) == ({}, None, "")
    assert model.series.catch_log_se is None


def test_a_checked_list_s_nested_defaults_say_nothing_and_its_changes_are_heeded():
    checked = {"nobsC": c(20), "nseries": c(2), "nobsE": c(0), "nobsI": c(20), "simple": c(0)}
    checked |= {"iuse": [np.ones(20)], "manFractiles": {"catch": c(0.5), "bbmsy": c(0.5)}}
    model, warnings, _ = read(checked | {"phases": {"logqf": c(-1)}})
    assert (model.priors.stated(), warnings) == ({}, "")
    assert "iuse" in read(checked | {"iuse": [np.r_[0, np.ones(19)]]})[1]
    fixed = {"ini": {"logsdf": c(math.log(0.3))}, "phases": {"logsdf": c(-1)}}
    assert read(checked | fixed)[0].priors.rate_sd.median == pytest.approx(0.3)
    assert read(checked | fixed | {"simple": c(1)})[0].priors.stated() == {}


def test_flags_and_stock_files_win(tmp_path):
    rdata.write_rds(tmp_path / "a.rds", PLAIN | SETTINGS)
    (path := tmp_path / "a.toml").write_text('data = "a.rds"\nyear = 2024\npriors.r = 0.2')
    model = identify(path, Options()).model
    assert (model.year, model.shape, figures(model.priors.fmsy)) == (2024, 2, (0.1, 0))
    model = identify(path, Options(shape=3, priors={"fmsy": 0.3, "initial_depletion": 0.9})).model
    assert (model.shape, figures(model.priors.fmsy)) == (3, (0.3, 0))
    assert model.priors.initial_depletion.median == pytest.approx(0.9)
    assert read(SETTINGS, shape="fox")[0].priors.fmsy.median == pytest.approx(0.4)
    assert "2022" in read(SETTINGS | {"timeI": YEARS}, model="constant-rate", se=errors())[1]


def errors():
    return {"year": YEARS, "index": np.full(20, 0.2)}


@pytest.mark.parametrize("seed", range(5))
def test_fixed_errors_are_spicts_own(seed):
    """With its sds fixed, each observation's whole error must be its factor times the sd."""
    factors = np.random.default_rng(seed).uniform(0.5, 3, (3, 20))
    fixed = {"ini": {"logsdi": np.log([0.1, 0.25]), "logsdc": np.log([0.2])}}
    fixed |= {"phases": {"logsdi": c(-1), "logsdc": c(-1)}, "obsI": [INDEX, INDEX]}
    model, warnings, _ = read(fixed | {"stdevfacI": list(factors[:2]), "stdevfacC": factors[2]})
    extra = model.priors.observation_sd.median
    whole = [np.hypot(index.log_se, extra) for index in model.series.indices]
    np.testing.assert_allclose(whole, factors[:2] * [[0.1], [0.25]])
    np.testing.assert_allclose(model.series.catch_log_se, 0.2 * factors[2])
    assert warnings == ""


def test_weights_with_no_sd():
    factors = np.where(YEARS == 2020, 10.0, 1)
    model, warnings, _ = read({"stdevfacI": factors, "stdevfacC": factors / 2})
    log_se = model.series.indices[0].log_se
    assert (log_se[:-1].any(), 0.8 < log_se[-1] < 1.2) == (False, True)  # the wiggle is about 0.1
    np.testing.assert_allclose(model.series.catch_log_se, factors / 10)
    assert "guess" in warnings
    assert read({"stdevfacC": factors}, catch_cv=0.2)[1] == ""


def test_scatter_recovers_the_sd(rng):
    times, factors = np.cumsum(rng.uniform(0.2, 2, 5000)), rng.uniform(1, 4, 5000)
    values = np.exp(np.sin(times / 30) + 0.15 * factors * rng.normal(size=5000))
    assert relative_errors.scatter(times, values, factors) == pytest.approx(0.15, rel=0.04)


def test_seasons_are_summed():
    quarterly = {"timeC": QUARTERS, "obsC": BY_QUARTER}
    model, _, notes = read(quarterly | {"priors": {"logsdc": prior(0.2, 1e-3)}})
    np.testing.assert_array_equal(model.series.catch, CATCH)
    np.testing.assert_allclose(model.series.catch_log_se, 0.2 * math.sqrt(22) / 8)
    assert "summed obsC" in notes
    model, warnings, _ = read({name: values[:-2] for name, values in quarterly.items()})
    assert (model.series.years[-1], "2020" in warnings) == (2019, True)
    mixed = {"timeC": np.r_[YEARS[:5], QUARTERS[20:]], "obsC": np.r_[CATCH[:5], BY_QUARTER[20:]]}
    lengths = np.r_[np.ones(5), np.full(60, 0.25)]
    np.testing.assert_array_equal(read(mixed | {"dtc": lengths})[0].series.catch, CATCH)
    with pytest.raises(InputError, match="do not cover one year in 2001"):
        read(mixed)


def test_zeros_gaps_effort_and_two_seasons():
    model, warnings, _ = read({"obsI": np.r_[0, -1, np.nan, INDEX[3:]]})
    (index,) = model.series.indices
    assert (index.years[:2].tolist(), index.values[0]) == ([2001, 2004], 0)
    assert ("below 0 in 2002" in warnings, "is 0 in 2001" in warnings) == (True, True)
    effort = read({"timeE": QUARTERS, "obsE": np.ones(80)})[0].series.indices[0]
    assert (effort.is_effort, set(effort.values)) == (True, {4})
    twice = {"timeI": np.r_[YEARS + 0.25, YEARS + 0.75], "obsI": np.r_[INDEX, 2 * INDEX]}
    (index,) = read(twice)[0].series.indices
    assert index.timings[:3].tolist() == [0.25, 0.75, 0.25]
    assert index.values[:3].tolist() == [INDEX[0], 2 * INDEX[0], INDEX[1]]


def test_a_table_is_read_as_the_list_is():
    factors = np.linspace(1, 2, 20)
    starts = np.r_[YEARS, YEARS + 0.5]
    by_fleet = {"time_start": starts, "time_end": starts + np.repeat([1, 0], 20)}
    by_fleet |= {"fleet": np.repeat([1, 2], 20), "obs": np.r_[CATCH, INDEX]}
    by_fleet |= {"stdevfac": np.r_[np.ones(20), factors]}
    (listed,) = read({"stdevfacI": factors})[0].series.indices
    for columns in (by_fleet, PLAIN | {"stdevfacI": factors}):
        series = identify(pd.DataFrame(columns)[::-1], Options()).model.series
        (index,) = series.indices
        np.testing.assert_array_equal(series.catch, CATCH)
        np.testing.assert_allclose([index.values, index.log_se], [INDEX, listed.log_se])
        assert index.timing == 0.5


def test_a_list_with_another_table():
    model = read(SETTINGS, index={"year": YEARS, "trawl": INDEX})[0]
    assert (model.series.index_names, model.shape) == (["index", "trawl"], 2)


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ({"priors": {"logr": c(0.4)}}, r"priors\$logr: it is \[0.4\]"),
        ({"priors": {"logr": c(4, 0.1)}}, "median of r is 54.6"),
        ({"priors": {"logr": c(0, 0)}}, "its sd is 0"),
        ({"stdevfacI": np.zeros(20)}, "row 1: 'stdevfacI' is '0'"),
        ({"stdevfacC": c(1, 2)}, "obsC has 20 values and stdevfacC has 2"),
        ({"timeC": YEARS + 0.5}, "fishing years"),
        ({"timeI": np.r_[2002.5, YEARS[1:] + 0.5]}, "row 2: 'timeI' is '2002.5', which is there"),
        ({"obsI": None}, "no index"),
    ],
)
def test_refusals(items, message):
    with pytest.raises(InputError, match=f"^inp.*{message}"):
        read(items)


def test_r_and_fmsy_are_one_prior():
    with pytest.raises(InputError, match="keep one"):
        Priors(r=0.4, fmsy=0.2)


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ({"priors": {"logbkfrac": c(0.5, 0.2, 1)}}, "bkfrac 1.65, and was used so"),
        ({"priors": {"logr": c(0.4, 0.2, 1)}}, "write log(0.4)"),
        ({"priors": {"logn": c(2, 1e-3, 1)}}, "write log(2)"),
        ({"priors": {"logbkfrac": [prior(0.4, 0.2), prior(0.8, 0.2)]}}, "states of logbkfrac"),
        ({"ini": {"logbkfrac": c(-1)}, "phases": {"logbkfrac": c(-1)}}, "logbkfrac (fixed"),
        ({"ini": {"logr": c(-1)}, "phases": {"logr": c(-1)}}, "logr (fixed"),
        ({"phases": {"logsdi": c(-1, 1)}}, "logsdi (fixed"),
        ({"maninterval": np.array(["2022", "2023"])}, "not numbers"),
        ({"stdevfacI": np.full(YEARS.size, 5.0)}, "obsI is 5 throughout"),
        ({"stdevfacC": np.full(YEARS.size, 3.0)}, "State priors$logsdc"),
    ],
)
def test_a_slip_or_a_setting_of_no_effect_is_warned_of(items, words):
    assert words in read(items)[1]
