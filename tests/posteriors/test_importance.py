"""The importance sampler's parts, each against a slow and obvious way."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import logsumexp

from posteriors.mcmc.importance import mixture
from posteriors.mcmc.importance.mixture import Mixture
from posteriors.mcmc.importance.path import NormalPath
from posteriors.mcmc.importance.weights import WeightedPoints

SEEDS = st.integers(0, 2**32)
TWO_PARTS = Mixture(
    shares=np.array([0.3, 0.7]),
    centres=np.array([[0.0, 0], [5, -3]]),
    scales=np.array([[[1, 0.6], [0.6, 1]], [[0.25, 0], [0, 4]]]),
)


@given(years=st.integers(1, 7), offsets=st.integers(0, 3), reach=st.integers(1, 2), seed=SEEDS)
def test_a_normal_path_is_the_dense_normal(years, offsets, reach, seed):
    rng, size = np.random.default_rng(seed), years + offsets
    precision = rng.uniform(-1, 1, (size, size))
    precision[:years, :years] = np.tril(np.triu(precision[:years, :years], -reach), reach)
    precision = precision + precision.T + 2 * size * np.eye(size)
    information = rng.normal(size=size)
    parts = (
        np.diag(precision)[:years],
        np.diag(precision, 1)[: years - 1],
        precision[:years, years:],
        precision[years:, years:],
        information[:years],
        information[years:],
        *([np.diag(precision, 2)[: years - 2]] if reach == 2 and years > 2 else []),
    )
    # Scores of 0 give the mean, and each unit score a column of a root of the covariance.
    scores = np.eye(size, size + 1, 1)
    normal = NormalPath(*(part[..., None].repeat(size + 1, axis=-1) for part in parts))
    solved, covariance = normal.solved(), np.linalg.inv(precision)
    offset_values, path, log_density = solved.at(scores)
    mean, others = np.split(np.vstack([path, offset_values]), [1], axis=1)
    assert mean[:, 0] == approx(covariance @ information)
    assert (others - mean) @ (others - mean).T == approx(covariance)
    expected = stats.multivariate_normal.logpdf(np.hstack([mean, others]).T, mean[:, 0], covariance)
    assert log_density - size / 2 * np.log(2 * np.pi) == approx(expected)
    assert solved.mean()[:, 0] == approx(mean[:years, 0])
    assert solved.covariance(years // 2)[:, 0] == approx(covariance[years // 2, :years])
    given_offsets = np.linalg.inv(precision[:years, :years])
    for lag, found in enumerate(solved.spread()):
        assert found[1 + lag :, 0] == approx(np.diag(given_offsets, lag))


def scipy_parts(found):
    pairs = zip(found.centres, found.scales, strict=True)
    return [stats.multivariate_t(centre, scale, found.freedom) for centre, scale in pairs]


def test_a_mixture_has_scipy_s_density(rng):
    whole = Mixture.joined([TWO_PARTS, TWO_PARTS.widened(3)], [4, 1])
    points = rng.normal(0, 10, (20, 2))
    logs = [part.logpdf(points) for part in scipy_parts(whole)]
    gaps = whole.log_density(points) - logsumexp(logs, axis=0, b=whole.shares[:, None])
    assert gaps == approx(gaps[0])


@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (1, -1)])
def test_a_mixture_draws_from_its_own_density(direction, rng):
    centres = TWO_PARTS.centres @ direction
    spreads = np.sqrt(TWO_PARTS.scales @ direction @ direction)

    def below(x):
        return stats.t.cdf(x[:, None], TWO_PARTS.freedom, centres, spreads) @ TWO_PARTS.shares

    assert stats.kstest(TWO_PARTS.draw(50_000, rng) @ direction, below).pvalue > 0.001


def test_a_fit_to_weighted_points_finds_their_density(rng):
    wide = Mixture.single(np.zeros(2), 25 * np.eye(2))
    points = wide.draw(20_000, rng)
    sample = WeightedPoints(points, TWO_PARTS.log_density(points) - wide.log_density(points))
    found = mixture.fit(points, sample.shares * sample.effective_size, wide, 8, rng)
    fresh = TWO_PARTS.draw(20_000, rng)
    lost, lost_before = (
        np.mean(TWO_PARTS.log_density(fresh) - x.log_density(fresh)) for x in (found, wide)
    )
    assert 0 < lost < 0.05 < 1 < lost_before


@given(
    logs=st.lists(st.floats(-30, 30) | st.just(-np.inf), max_size=30),
    count=st.integers(1, 200),
    seed=SEEDS,
)
def test_each_point_is_picked_as_often_as_its_weight_earns(logs, count, seed):
    sample = WeightedPoints(np.zeros((len(logs) + 2, 1)), np.array([-np.inf, 0, *logs]))
    picks = sample.picks(count, np.random.default_rng(seed))
    repeats = np.bincount(picks, minlength=len(sample))
    assert np.all(np.abs(repeats - count * sample.shares) <= 1 + 1e-9)
    assert not repeats[sample.shares == 0].any()
    assert np.all(np.diff(picks) >= 0)


@pytest.mark.parametrize("spread", [5, 1e3, 1e200])
def test_tempering_reaches_the_effective_size_asked_for(spread, rng):
    logs = np.append(spread * rng.normal(size=1000), -np.inf)
    assert WeightedPoints(np.zeros((1001, 1)), logs).tempered(100).effective_size == approx(
        100, rel=0.05
    )
