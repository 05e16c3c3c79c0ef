import numpy as np
from pytest import approx
from scipy.stats import gmean

from posteriors.history import history
from posteriors.models import kalman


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
