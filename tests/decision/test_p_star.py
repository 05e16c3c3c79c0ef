import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from decision.limits import policies
from decision.limits.p_star import LognormalOFL, NormalOFL, SampledOFL, reachable
from decision.limits.rules import Ramp
from decision.projections import multiyear
from posteriors import Draws, Index
from posteriors.random_walk import smooth

cvs, chances = st.floats(0.01, 2), st.floats(0.001, 0.5)
SAMPLED = SampledOFL(Draws.from_arrays(np.ones(2000), ofl=np.geomspace(1, 9, 2000)))


@given(cvs, chances)
def test_p_star_to_abc_and_back(cv, p_star):
    for ofl in (LognormalOFL(7, cv), NormalOFL(7, cv), SAMPLED):
        abc, reached, warnings = reachable(ofl, p_star)
        assert ofl.p_star(abc) == approx(reached, abs=1 / 2000 if ofl is SAMPLED else 1e-9)
        assert (reached == p_star) == (not warnings)
        assert 0 <= abc <= ofl.ofl


@given(cvs, chances, st.floats(0, 2), st.floats(0, 1))
def test_every_rule_keeps_under_its_limit_and_never_falls_as_status_rises(cv, p, target, closure):
    ofl, status = LognormalOFL(1, cv), np.linspace(0, 3, 301)
    rules = [Ramp(1, target, alpha, closure) for alpha in (None, 0, 0.05)]
    rules += [policies.MidAtlantic(x, v) for v in policies.MID_ATLANTIC for x in (ofl, SAMPLED)]
    rules += [policies.Pacific(ofl, p, rule) for rule in policies.PACIFIC_RULES]
    for rule in rules:
        limit, abc = rule(status)
        assert np.all((abc >= 0) & (abc <= limit * (1 + 1e-12)))
        assert min(np.diff(limit).min(), np.diff(abc).min()) > -1e-12


def test_an_ofl_that_is_often_zero_gives_the_least_p_star():
    ofl = SampledOFL(Draws.from_arrays(np.ones(10), ofl=[0, 0, 0, 2, 3, 4, 5, 6, 7, 8]))
    abc, p_star, (warning,) = reachable(ofl, 0.2)
    assert (abc, p_star) == approx((2, 0.3))
    assert "cannot be reached" in warning.text


def test_the_error_of_a_quantile_matches_its_closed_form(rng):
    ofl = SampledOFL(Draws.from_arrays(np.ones(40_000), ofl=10 + rng.standard_normal(40_000)))
    expected = np.sqrt(0.3 * 0.7 / 40_000) / stats.norm.pdf(stats.norm.ppf(0.3))
    assert ofl.abc_mcse(0.3) == approx(expected, rel=0.2)


@pytest.mark.parametrize(
    ("method", "expected"), [("last", 0.4), ("mean", 0.25), ("last3", 0.3), ("series", 0.516398)]
)
def test_survey_cvs_worked_by_hand(method, expected):
    log_se = np.sqrt(np.log1p(np.array([0.1, 0.2, 0.3, 0.4]) ** 2))
    survey = Index("a", np.arange(4), np.array([1.0, 2, 3, 4]), log_se)
    assert policies.survey_cv([survey], method)[0] == approx(expected, rel=1e-5)


def test_the_random_walk_maximises_the_likelihood_of_its_differences(rng):
    years, se = np.array([0, 1, 4, 5, 7, 11, 12, 15]), rng.uniform(0.05, 0.2, 8)
    logs = rng.normal(0, 0.5, 8).cumsum()
    found, steps = smooth([Index("a", years, np.exp(logs), se)]), np.diff(np.eye(8), axis=0)

    def likelihood(sd):
        covariance = sd**2 * np.diag(np.diff(years)) + steps @ np.diag(se**2) @ steps.T
        return stats.multivariate_normal(cov=covariance).logpdf(np.diff(logs))

    assert found.process_sd == approx(max(np.arange(0.05, 1, 0.001), key=likelihood), abs=0.001)
    mean, variance = logs[0], se[0] ** 2
    for gap, value, error in zip(np.diff(years), logs[1:], se[1:], strict=True):
        gain = 1 / (1 + error**2 / (variance + gap * found.process_sd**2))
        mean, variance = mean + gain * (value - mean), gain * error**2
    assert (found.biomass[-1], found.cv[-1] ** 2) == approx((np.exp(mean), np.expm1(variance)))


@given(st.floats(0.5, 2), st.integers(1, 6))
def test_the_largest_constant_catch_has_a_closed_form(growth, years):
    stock = multiyear.MassBalance(500, 250, 0.4, 0.2, growth, [0.6] * years)
    caught, died = np.array([0.4, 0.2]) / 0.6 * (1 - np.exp(-0.6))
    powers = (growth - died) ** np.arange(years)
    expected = min(caught * 500 * powers / (1 + caught * (powers.cumsum() - powers)))
    assert multiyear.largest_constant_catch(stock, years) == approx(expected, rel=1e-7)
