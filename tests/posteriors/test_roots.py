import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from posteriors.roots import root_between

RISING = [
    math.sinh,
    math.expm1,
    math.atan,
    math.cbrt,
    lambda x: x + x**9,
    lambda x: math.copysign(1, x),
    lambda x: -math.inf if x < -1 else x,
]


@given(
    st.sampled_from(RISING),
    st.floats(-5, 5),
    st.tuples(st.floats(0.01, 20), st.floats(0.01, 20)),
    st.sampled_from([1, -1, 1e-200, 1e200]),
    st.sampled_from([1e-2, 1e-8, 1e-13]),
)
def test_a_known_root_is_found_as_quickly_as_by_scipy(curve, root, reach, scale, tolerance):
    tried = []

    def function(x):
        tried.append(x)
        return scale * curve(x - root)

    low, high = root - reach[0], root + reach[1]
    assert root_between(function, low, high, tolerance) == approx(root, abs=1.1 * tolerance)
    assert low <= min(tried) <= max(tried) <= high
    reference = brentq(lambda x: curve(x - root), low, high, xtol=tolerance, full_output=True)[1]
    assert len(tried) <= reference.function_calls + 2


@pytest.mark.parametrize("ends", [(0, 1), (-1, 0), (1, -1)])
def test_the_root_may_be_at_an_end_and_the_ends_in_either_order(ends):
    assert root_between(math.sinh, *ends) == 0


@pytest.mark.parametrize(
    "function", [math.cosh, lambda x: math.nan, lambda x: x if abs(x) > 0.5 else math.nan]
)
def test_no_root_is_made_up(function):
    with pytest.raises(ValueError, match="the function is"):
        root_between(function, -1, 2)
