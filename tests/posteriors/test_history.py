from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import gmean

import melsy
from posteriors.history import history, process_errors
from posteriors.models import kalman
from priors import Priors
from priors.families import Lognormal


def test_sampled_paths_match_the_conditional_normal(rng):
    a, s, c, d, size = 0.3, 0.2, 0.1, -0.2, 40_000
    seen_at, times = np.array([0, 0, 1.5, 3]), np.array([0, 1, 1.5, 2, 3, 4])
    value, variance = np.array([0.1, 0.5, -0.3, 0.2]), np.array([0.04, 0.25, 0.01, 0.09])
    is_catch = np.array([0.0, 1, 0, 1])
    seen = kalman.Observation(np.diff(seen_at, prepend=0), value, variance, is_catch, np.ones(4))
    parameters = (np.full(size, x) for x in (a, s, c, d))
    paths = kalman.sample_path(seen, seen_at, times, *parameters, rng)

    decay = np.exp(-a * times)
    prior = s**2 / (2 * a) * np.exp(-a * abs(times[:, None] - times)) + 1e6 * np.outer(decay, decay)
    picks = (seen_at[:, None] == times).astype(float)
    gain = prior @ picks.T @ np.linalg.inv(picks @ prior @ picks.T + np.diag(variance))
    assert paths.mean(axis=0) == approx(gain @ (value - d - c * is_catch), abs=0.005)
    assert np.cov(paths.T) == approx(prior - gain @ picks @ prior, abs=0.002)


def test_history_ends_at_the_advice(flathead, simulated):
    for draws in (flathead, simulated):
        past = history(draws, 8000)
        assert past.years[-1] == draws.year
        for name in ("biomass", "status"):
            expected = np.exp(draws.mean(np.log(draws[name])))
            assert gmean(getattr(past, name)[:, -1]) == approx(expected, rel=0.02)


def test_the_last_process_error_is_the_one_that_the_pymc_model_recorded(simulated):
    """Also with an estimated shape, uncertain catches, and an index from before the catches."""
    model = simulated.fit.model
    series = model.series
    later = replace(
        series,
        years=series.years[4:],
        catch=series.catch[4:],
        catch_log_se=np.full(len(series.years) - 4, 0.1),
    )
    for draws in (simulated, melsy.fit(replace(model, series=later, shape="estimate"), force=True)):
        errors = process_errors(draws, 200)
        assert errors.years.tolist() == draws.fit.model.years[:-1].tolist()
        assert errors.logs[:, -1] / errors.sd == approx(draws["process_score"][draws.picks(200)])


def test_a_constant_rate_s_process_error_past_the_data_is_its_prior(flathead):
    errors = process_errors(flathead, 8000)
    assert errors.years[-1] == flathead.fit.model.times[-1]
    scores = errors.logs[:, -1] / errors.sd
    assert (scores.mean(), scores.std()) == approx((0, 1), abs=0.035)  # three standard errors


@pytest.mark.parametrize("correlation", [None, 0.6])
def test_a_ratio_drawn_from_its_prior_gives_back_the_prior_on_catchability(simulated, correlation):
    model, stated = simulated.fit.model, Lognormal(np.log(0.9), 0.2)
    priors = Priors(
        catchability=stated, area=Lognormal(10, 0.3), catchability_area_correlation=correlation
    )
    model = replace(
        model, series=replace(model.series, indices=model.series.indices[:1]), priors=priors
    )
    (ratio,) = model.index_ratios
    ratios = np.random.default_rng(1).lognormal(ratio.log_mean, ratio.log_sd, (20_000, 1))
    ((prior, values),) = model.catchabilities({"catchability": ratios}).values()
    areas = np.log(values / ratios[:, 0])
    assert prior == stated
    assert (np.log(values).mean(), np.log(values).std(), areas.std()) == approx(
        (np.log(0.9), 0.2, 0.3), abs=0.005
    )
    assert np.corrcoef(np.log(values), areas)[0, 1] == approx(correlation or 0, abs=0.02)
