from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import melsy
from decision import estimate_order_mean, order_mean, tier1
from posteriors import ConstantRate, Index, Series, fit
from priors import InputError, Priors


def gappy_series(seed):
    rng = np.random.default_rng(seed)
    catch_years, survey_years = (np.sort(rng.choice(25, n, replace=False)) + 1990 for n in (9, 7))
    values, errors = rng.lognormal(5, 0.3, 7), rng.uniform(0.05, 0.4, 7)
    survey = Index("biomass", survey_years, values, errors, absolute=True)
    return Series(catch_years, rng.lognormal(2, 0.4, 9), (survey,))


def joint_gaussian(series, a, s):
    """Data, design for (C, D), covariance and years. A vast first variance is a diffuse start."""
    (survey,) = series.indices
    years = np.r_[survey.years, series.years]
    data = np.log(np.r_[survey.values, series.catch])
    is_catch = np.arange(years.size) >= survey.years.size
    t = years - years.min()
    covariance = s**2 / (2 * a) * np.exp(-a * abs(t[:, None] - t))
    covariance += 1e6 * np.exp(-a * (t[:, None] + t))
    covariance += np.diag(np.r_[survey.log_se, np.full(series.years.size, 0.5)] ** 2)
    return data, np.c_[is_catch, np.ones(t.size)], covariance, t == 0


@given(st.integers(0, 10_000), st.floats(0.05, 1), st.floats(0.05, 0.6))
def test_the_filter_equals_a_joint_gaussian(seed, a, s):
    series = gappy_series(seed)
    data, design, covariance, first = joint_gaussian(series, a, s)
    given_first = np.linalg.solve(covariance[np.ix_(first, first)], covariance[first][:, ~first]).T
    left = covariance[np.ix_(~first, ~first)] - given_first @ covariance[first][:, ~first]
    y, x = (v[~first] - given_first @ v[first] for v in (data, design))
    information = x.T @ np.linalg.solve(left, x)
    best = np.linalg.solve(information, x.T @ np.linalg.solve(left, y))
    profile = stats.multivariate_normal(x @ best, left).logpdf(y)

    model = ConstantRate(series)
    assert model.log_likelihood(a, s) == approx(profile, abs=1e-4)
    assert model.best_offsets(a, s) == approx(tuple(best), abs=1e-4)
    integrated = replace(model, nuisance="integrate").log_likelihood(a, s)
    assert integrated == approx(profile - np.linalg.slogdet(information)[1] / 2, abs=1e-4)


def test_the_grid_equals_brute_force_under_correlated_priors():
    priors = Priors(fmsy_process_sd_correlation=0.6)
    model = ConstantRate(gappy_series(1), priors=priors)
    log_a, log_s = np.meshgrid(np.linspace(-9, 4, 400), np.linspace(-7, 3, 300))
    prior = stats.multivariate_normal([-1.96, -0.99], 0.833**2 * np.array([[1, 0.6], [0.6, 1]]))
    weights = np.exp(model.log_likelihood(np.exp(log_a), np.exp(log_s)))
    weights *= prior.pdf(np.dstack([log_a, log_s]))
    expected = order_mean(np.exp(log_a), -1, weights=weights)
    assert tier1(fit(model, engine="exact")).fmsy.harmonic == approx(expected, rel=1e-5)


def test_a_fixed_prior_stays_fixed():
    draws = fit(ConstantRate(gappy_series(1), priors=Priors(fmsy=0.3)), engine="exact")
    assert draws["fmsy"] == approx(0.3)
    assert np.ptp(draws["process_sd"]) > 0


def test_a_cpue_gives_rates_but_no_status_or_tonnes():
    series = gappy_series(2)
    cpue = replace(series.indices[0], name="cpue", absolute=False)
    relative, absolute = (
        melsy.advise(ConstantRate(one), engine="exact")
        for one in (replace(series, indices=(cpue,)), series)
    )
    assert relative.buffer == approx(absolute.buffer)
    assert (relative.status, relative.biomass, relative.ofl, relative.max_abc) == (None,) * 4
    assert absolute.ofl is not None
    assert "not known to measure biomass" in relative.warnings[0]


def test_a_survey_without_errors_is_refused():
    series = gappy_series(2)
    bare = replace(series.indices[0], log_se=np.empty(0))
    with pytest.raises(InputError, match="no standard error"):
        ConstantRate(replace(series, indices=(bare,)))


@pytest.mark.stack
@pytest.mark.parametrize("engine", ["pymc", "nuts"])
@pytest.mark.parametrize("nuisance", ["profile", "integrate"])
@pytest.mark.long
def test_each_sampler_agrees_with_the_grid(flathead, nuisance, engine):
    model = replace(flathead.fit.model, nuisance=nuisance)
    sampled, exact = melsy.fit(model, engine=engine), melsy.fit(model, engine="exact")
    for name, order in [
        ("fmsy", -1),
        ("fmsy", 1),
        ("process_sd", 2),
        ("status", 0),
        ("biomass", 0),
    ]:
        found = estimate_order_mean(sampled, order, of=name)
        expected = estimate_order_mean(exact, order, of=name).value
        assert found.value == approx(expected, abs=4 * found.mcse), name
    assert estimate_order_mean(sampled, -1).mcse <= 0.01 * tier1(sampled).fmsy.harmonic
