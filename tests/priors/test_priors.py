import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from priors import InputError, Lognormal, Priors, defaults
from priors.pairs import LognormalPair, correlated_logs

centres, cvs = st.floats(1e-3, 1e4), st.floats(0.01, 3)


def scipy_form(prior):
    return stats.lognorm(prior.log_sd, scale=prior.median)


@given(centres, cvs)
def test_a_mean_or_median_with_a_cv_has_them(centre, cv):
    by_mean = scipy_form(Lognormal.from_mean(centre, cv))
    by_median = scipy_form(Lognormal.from_median(centre, cv))
    assert (by_mean.mean(), by_mean.std()) == approx((centre, centre * cv))
    assert (by_median.median(), by_median.std() / by_median.mean()) == approx((centre, cv))


def test_a_range_holds_95_percent():
    assert scipy_form(Lognormal.from_range(0.05, 0.4)).cdf([0.05, 0.4]) == approx([0.025, 0.975])


def test_the_default_first_year_is_as_its_reason_says():
    prior = defaults.INITIAL_DEPLETION.prior
    ends = stats.skewnorm.ppf([0.025, 0.975], prior.skew, prior.location, prior.scale)
    assert np.exp(ends) == approx([0.23, 1.26], abs=0.005)


def test_a_pair_has_the_stated_covariance():
    pair = LognormalPair(Lognormal(1, 0.5), Lognormal(-2, 0.8), -0.6)
    factor = np.array(correlated_logs(pair.transform, *np.eye(2))) - [[1], [-2]]
    assert factor @ factor.T == approx(np.array([[0.25, -0.24], [-0.24, 0.64]]))


def test_statements_come_back_as_they_went():
    priors = Priors(
        fmsy={"low": 0.1, "high": 0.4},
        area=12,
        initial_depletion={"location": 0, "scale": 0.3, "skew": -2},
        index_catchability={"a": "uniform", "b": {"mean": 1, "cv": 0.2}},
    )
    assert priors.area == Lognormal.fixed(12)
    assert Priors.from_statements(priors.to_statements()) == priors


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ({"fmsy": {"mean": -0.2, "cv": 1}}, "priors.fmsy: mean is -0.2.*above 0"),
        ({"fmsy": {"mean": 0.2, "cv": -1}}, "cv is -1"),
        ({"fmsy": {"low": 0.4, "high": 0.1}}, "high is 0.1.*above 0.4"),
        ({"fmsy": {"mean": 0.2}}, "does not state a prior"),
        ({"fmsy": {"meen": 0.2, "cv": 1}}, "Did you mean 'mean'"),
        ({"fmsy": "0.2"}, "got '0.2'"),
        ({"fmsy": {"mean": float("nan"), "cv": 1}}, "mean is nan"),
        ({"fsmy": 0.2}, "Did you mean 'fmsy'"),
        ({"fmsy_process_sd_correlation": 1}, "below 1"),
    ],
)
def test_an_impossible_prior_is_named(statements, message):
    with pytest.raises(InputError, match=message):
        Priors.from_statements(statements)
