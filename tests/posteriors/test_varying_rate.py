from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import logsumexp

import melsy
from decision.limits.means import estimate_order_mean
from posteriors import Index, Series, VaryingRate, diagnose
from posteriors.checks.reweighting import reweight
from posteriors.checks.variants import variants, with_prior
from posteriors.fitting import for_year
from posteriors.mcmc.importance.smoother import Smoother
from posteriors.mcmc.target import TargetDensity
from priors import Lognormal, Priors

pytestmark = pytest.mark.stack

YEARS = np.arange(2000, 2010)
CATCH = np.array([1, 5, 9, 12, 0, 7, 8, 6.0])  # a fishery that develops, and one closure
KNOWN = {"status": {2004: {"log_mean": 0.1, "log_sd": 0.3}}}
KNOWN |= {"depletion": {2008: {"log_mean": -1, "log_sd": 0.5}}}


def small_model(shape=1.0, model_error=False, **priors):
    """Its survey begins two years before its catches."""
    indices = (
        Index("a", YEARS[[0, 3, 5, 9]], [5.0, 4.0, 4.4, 3.0], [0.1, np.nan, 0.3, 0.2], timing=0.25),
        Index("b", YEARS[3:], np.linspace(900, 500, 7)),
    )
    series = Series(YEARS[2:], CATCH, indices)
    return VaryingRate(series, shape=shape, priors=Priors(**priors), model_error=model_error)


def autocorrelated(values, sd, persistence):
    lags = np.abs(np.subtract.outer(range(len(values)), range(len(values))))
    return stats.multivariate_normal.logpdf(values, cov=sd**2 * persistence**lags)


def textbook_density(model, found):
    """The model as the manual states it, with its default priors and KNOWN, by dense normals."""
    names = "fmsy", "process_sd", "msy", "shape", "early_rate", "rate_level", "rate_sd"
    a, s, msy, n, early, level, rate_sd = (found[name] for name in names)
    tau, p, normal = found["observation_sd"], found["log_depletion"], stats.norm.logpdf
    at_msy = np.exp(-1) if n == 1 else n ** (1 / (1 - n))
    biomass, status = msy / a / at_msy * np.exp(p), np.exp(p) / at_msy
    pressure = np.r_[early, early, CATCH / biomass[2:-1] / a]
    growth = -p if n == 1 else n / (n - 1) * (1 - np.exp((n - 1) * p))
    errors = np.diff(p) - (1 - np.exp(-a)) * (growth[:-1] - pressure)
    total = autocorrelated(errors, s * np.sqrt((1 - np.exp(-2 * a)) / (2 * a)), 0.6)
    for run in ([3, 4, 5], [7, 8, 9]):  # since the fishery developed, and since the closure
        departure = np.log(pressure[run] / level / status[run] ** 0.4)
        total += autocorrelated(departure, rate_sd / np.sqrt(1 - 0.9**2), 0.9)
    usual_msy = 1.05 * CATCH[1:].mean()
    for value, median, log_sd in (
        (a, 0.15, 0.7),
        (s, 0.07, 0.8),
        (msy, usual_msy, 1),
        (n, 1.19, 0.6),
        (early, CATCH[:3].mean() / usual_msy, 1),
        (level, 0.82, 0.9),
        (rate_sd, 0.36, 0.55),
        (tau, 0.1, 0.6),
        (np.exp(p[0]), 0.5, 0.8),
        (status[4], np.exp(0.1), 0.3),
        (np.exp(p[8]), np.exp(-1), 0.5),
    ):
        total += normal(np.log(value), np.log(median), log_sd).sum()
    for index, q, extra in zip(model.series.indices, found["catchability"], tau, strict=True):
        seen = np.interp(index.years + index.timing, model.years, np.log(biomass))
        expected = np.log(q) + seen
        error = np.hypot(np.nan_to_num(index.log_se), extra)
        total += normal(np.log(index.values), expected, error).sum()
    return total


@pytest.mark.parametrize("shape", [1.0, 2.0, "estimate"])
def test_the_density_is_the_stated_model(shape, rng):
    model = small_model(shape, **KNOWN)
    bound = TargetDensity(model.problem())
    points = rng.uniform(-0.3, 0.3, (5, bound.size))
    each = ({name: x[i] for name, x in bound.record(points).items()} for i in range(5))
    gaps = bound.log_density(points) - [textbook_density(model, found) for found in each]
    assert gaps == approx([gaps[0]] * 5, abs=1e-4)


@pytest.mark.long
def test_importance_sampling_agrees_with_nuts():
    model = small_model("estimate", True, **KNOWN, process_sd={"median": 0.1, "cv": 0.4})
    quick, slow = (melsy.fit(model, engine=engine) for engine in ("pymc", "nuts"))
    assert diagnose(quick).pareto_k <= 0.7
    assert diagnose(slow).pareto_k is None
    for name in ("fmsy", "biomass", "status", "shape", "rate_level", "rate_sd", "early_rate"):
        found, expected = (estimate_order_mean(x, 0, of=name) for x in (quick, slow))
        error = np.hypot(found.mcse, expected.mcse)
        assert found.value == approx(expected.value, abs=4 * error), name


def test_the_smoother_all_but_integrates_out_the_states_and_pseudo_observations_bias_nothing(rng):
    smoother = Smoother.of(bound := TargetDensity(small_model(2.0, **KNOWN).problem()))
    given = np.full((20_000, smoother.given), 0.3)
    points, log_proposal = smoother.complete(given, rng)
    plain = bound.log_density(points) - log_proposal
    assert np.std(log_proposal) > 1
    assert np.std(plain) < 0.1

    observed, log_proposal = replace(smoother, pseudo_years=(1, 5)).complete(given, rng)
    weights = np.exp((logs := bound.log_density(observed) - log_proposal) - logsumexp(logs))
    states, others = (x[:, bound.columns["log_index"]] for x in (points, observed))
    spread = states.std(axis=0)
    assert others.std(axis=0)[1] > 1.2 * spread[1], "their tails are heavier"
    assert (weights @ others - states.mean(axis=0)) / spread == approx(0, abs=0.05)
    assert np.sqrt(weights @ (others - states.mean(axis=0)) ** 2) == approx(spread, rel=0.04)


def test_decades_of_heavy_catches_before_the_survey_need_no_nuts():
    catch = np.r_[np.linspace(20, 125, 6), np.linspace(110, 5, 18), np.linspace(2, 40, 36)]
    years, seen = 1960 + np.arange(60), slice(32, None, 2)
    survey = Index("survey", years[seen], np.linspace(1, 2.4, 14), np.full(14, 0.2))
    draws = melsy.fit(VaryingRate(Series(years, catch, (survey,)), natural_mortality=0.06))
    assert diagnose(draws).pareto_k <= 0.7


@pytest.fixture(scope="module")
def small():
    return melsy.fit(small_model("estimate", **KNOWN))


def test_a_check_varies_every_prior_that_is_in_force(small):
    model = small.fit.model
    assert {variant.setting for variant in variants(model)} >= {
        name for name in model.priors_used if not name.startswith("catchability")
    }


@pytest.mark.parametrize("name", ["rate_level", "status[2004]"])
def test_reweighting_to_another_prior_agrees_with_a_refit(small, name):
    prior = small.fit.model.priors_used[name].prior
    other = with_prior(
        small.fit.model, name, Lognormal(prior.log_mean + prior.log_sd / 2, prior.log_sd)
    )
    found, expected, before = (
        estimate_order_mean(draws, 0, of="status")
        for draws in (reweight(small, other).draws, melsy.fit(other), small)
    )
    error = np.hypot(found.mcse, expected.mcse)
    assert found.value == approx(expected.value, abs=4 * error)
    assert found.value != approx(before.value, rel=0.02)


def test_the_share_of_size_from_the_data_is_what_moving_the_priors_shows(small):
    model, step = small.fit.model, 0.02
    for name, sign in (("msy", 1), ("rate_level", -1)):
        prior = model.priors_used[name].prior
        model = with_prior(model, name, Lognormal(prior.log_mean + sign * step, prior.log_sd))
    model = with_prior(model, "early_rate", small.fit.model.priors_used["early_rate"].prior)
    tonnes = np.log(small["fmsy"] * small["biomass"])
    moved = reweight(small, model).draws.mean(tonnes) - small.mean(tonnes)
    assert small.fit.model.size_from_data(small) == approx(1 - moved / step, abs=0.01)


def test_a_year_of_interim_catch_is_one_step_of_the_model(small):
    later = for_year(small, 2011, (4.0,))
    a, n, k, now = (small[name] for name in ("fmsy", "shape", "capacity", "biomass"))
    growth = n / (n - 1) * (1 - (now / k) ** (n - 1))
    error = np.log(later["biomass"] / now) - (1 - np.exp(-a)) * (
        growth - np.minimum(4 / now, 1) / a
    )
    score = error / (small["process_sd"] * np.sqrt((1 - np.exp(-2 * a)) / (2 * a)))
    fresh = score - 0.6 * small["process_score"]
    assert (later.year, fresh.mean(), fresh.std()) == approx((2011, 0, 0.8), abs=0.05)
