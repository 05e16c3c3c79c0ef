from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from melsy import examples
from melsy.sources.readers.quota_file import read_quota_file
from priors.errors import InputError

HALIBUT = read_quota_file(examples.main_file("halibut-quota")).rule
rules = st.builds(
    lambda **changes: replace(HALIBUT, **changes),
    growth=st.floats(0.2, 1.8),
    quota_effect=st.floats(-2, -0.3),
    stock_curvature=st.floats(1e-4, 0.1),
    discount_rate=st.floats(0.03, 0.3),
)


def revenue(rule, errors):
    """The present value of following the rule, with these errors (year, run) in the estimate."""
    x = total = 0.0
    for year, error in enumerate(errors):
        intercept, slope, _ = rule.feedback[year if rule.horizon else 0]
        u = intercept + slope * (x + error)
        gain = rule.stock_value * x + rule.quota_value * u
        gain -= rule.stock_curvature * x**2 + rule.quota_curvature * u**2
        total += gain / (1 + rule.discount_rate) ** year
        x = rule.growth * x + rule.quota_effect * u
    return total


@pytest.mark.parametrize(
    ("horizon", "intercept", "slope", "rest"),
    [(None, -6018.5, 0.4648, 30203), (15, -6175.2, 0.4637, 31156)],
)
def test_halibut(horizon, intercept, slope, rest):
    rule = replace(HALIBUT, horizon=horizon)
    assert rule.feedback[0].intercept == approx(intercept, abs=0.05)
    assert rule.feedback[0].slope == approx(slope, abs=5e-5)
    assert rule.resting_stock - 30744 == approx(rest, abs=0.5)
    assert rule.quota(30744) == 0
    assert HALIBUT.loss_per_variance == approx(0.0958, abs=5e-5)


@pytest.mark.parametrize("horizon", [None, 15])
@pytest.mark.parametrize("sd", [[5000.0], [8000.0, 4000.0, 1000.0]])
def test_the_loss_agrees_with_simulation(horizon, sd, rng):
    rule, years = replace(HALIBUT, horizon=horizon), horizon or 200
    errors = np.pad(sd, (0, years - len(sd)), "edge")[:, None] * rng.normal(size=(years, 10_000))
    lost = revenue(rule, np.zeros(years)) - revenue(rule, errors)
    assert rule.loss(np.square(sd)) == approx(lost.mean(), abs=4 * lost.std() / 100)


@given(rules)
def test_a_long_horizon_reaches_the_riccati_solution(rule):
    long = replace(rule, horizon=1000)
    assert long.feedback[0] == approx(rule.feedback[0], rel=1e-6)
    assert long.loss_per_variance == approx(rule.loss_per_variance, rel=1e-6)


@given(rules, st.integers(2, 12), st.integers(0, 10))
def test_an_error_in_any_year_loses_revenue(rule, horizon, year):
    rule, year = replace(rule, horizon=horizon), year % (horizon - 1)
    best, over, under = revenue(rule, np.outer(np.arange(horizon) == year, [0, 5000, -5000]))
    assert best > over
    assert best - over == approx(best - under, rel=1e-4)


def test_more_variances_than_years_are_refused():
    with pytest.raises(InputError, match="3 variances"):
        replace(HALIBUT, horizon=2).loss([1, 2, 3])
