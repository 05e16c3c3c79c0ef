import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal

from decision import estimate_order_mean, order_mean
from posteriors import Draws, from_estimate
from priors import InputError, Lognormal

samples = st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=30)
orders = st.floats(-50, 50)


def test_the_papers_prizes():
    assert [order_mean([72, 24], j) for j in (1, -1)] == approx([48, 36])
    assert [order_mean([72, 24], j, weights=[1, 5]) for j in (1, -1)] == approx([32, 27])


@given(samples, orders, orders)
def test_means_rise_with_the_order(values, one, other):
    low, high = sorted((one, other))
    assert order_mean(values, low) <= order_mean(values, high) * (1 + 1e-12)


@given(samples, orders, st.floats(1e-100, 1e100))
def test_means_scale_with_the_data(values, order, scale):
    scaled = order_mean(np.multiply(values, scale), order)
    assert scaled / scale == approx(order_mean(values, order), rel=1e-9)


@given(samples, st.floats(-1e-10, 1e-10))
def test_means_are_continuous_through_zero(values, order):
    assert order_mean(values, order) == approx(np.exp(np.log(values).mean()), rel=1e-7)


@pytest.mark.parametrize("order", [-2, -1, 0, 0.5, 2])
def test_a_lognormal_has_its_closed_form(order):
    found = estimate_order_mean(from_estimate(Lognormal(-1.5, 0.9)), order)
    assert (found.value, found.mcse) == approx((np.exp(-1.5 + order * 0.81 / 2), 0))


def test_the_error_matches_the_spread_of_repeated_autocorrelated_runs(rng):
    logs = signal.lfilter([0.3 * 0.6], [1, -0.8], rng.standard_normal((200, 2, 1100)))[..., 100:]
    found = [estimate_order_mean(Draws.from_arrays(np.exp(run)), -1) for run in logs]
    spread = np.std([one.value for one in found])
    assert np.mean([one.mcse for one in found]) == approx(spread, rel=0.15)


def test_only_a_heavy_tail_is_warned_of(rng):
    heavy, light = rng.uniform(0, 1, 4000), rng.lognormal(0, 0.4, 4000)
    assert "too heavy" in estimate_order_mean(Draws.from_arrays(heavy), -1).warnings[0]
    assert estimate_order_mean(Draws.from_arrays(light), -1).warnings == ()


def test_draws_of_zero_or_below_are_counted_and_refused():
    with pytest.raises(InputError, match="2 of 4 draws of F_MSY are 0 or below"):
        Draws.from_arrays([0.1, 0, -0.2, 0.3])
