from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import solve_discrete_lyapunov

from decision import CARA, AgeStructured, LifeHistory, best_rate, implied
from decision.age_structured.variance import stationary_parts, variance_curve
from priors import InputError

CVS = {"cv_management": 0.2, "cv_process": 0.1, "cv_recruitment": 0.3}
LIFE = LifeHistory(**CVS, spr_msy=0.4, fmsy=0.2, death_fraction=0.2)


@settings(max_examples=20)
@given(st.floats(0.2, 0.6), st.floats(0.05, 0.6), st.floats(0.02, 0.98), st.floats(0.1, 1.2))
def test_the_variance_equals_a_dense_lyapunov_solve(spr, v, position, ratio):
    life = LifeHistory.at_position(position, **CVS, spr_msy=spr, death_fraction=v)
    stock, f = life.dynamics, ratio * life.fmsy
    x, w = stock.numbers(life.fmsy), stock.fished_weights(f)
    management = np.diag((0.2 * x * stock.is_fished) ** 2)
    process = np.diag((np.r_[0.3, np.full(x.size - 1, 0.1)] * x) ** 2)
    noise = f**2 * stock.after_fishing(f) @ management @ stock.after_fishing(f).T + process
    covariance = solve_discrete_lyapunov(stock.transition(f), noise) + management
    found = AgeStructured(life).relative_yield(np.array([f]))
    assert found.variance == approx(ratio**2 * w @ covariance @ w, rel=1e-5)
    assert found.mean == approx(ratio * w @ stock.numbers(f))


@pytest.mark.parametrize(
    ("rates", "error"), [(np.geomspace(1e-3, 0.99, 200), 1e-7), (np.array([2e-4, 0.995]), 2e-3)]
)
def test_the_tabulated_variance_holds_within_the_table_and_just_beyond(rates, error):
    exact = np.array([stationary_parts(LIFE.dynamics, f) for f in rates])
    assert variance_curve(LIFE.dynamics)(rates) / exact == approx(1, rel=error)


def test_survivorship_that_underflows_leaves_the_variance_finite():
    life = LifeHistory.at_position(0.5, **CVS, spr_msy=0.4, death_fraction=0.01)
    assert np.isfinite(stationary_parts(life.dynamics, 0.99)).all()


def test_the_approach_and_stationarity_match_a_simulated_stock(rng):
    stock, f, count = LIFE.dynamics, 0.12, 4000
    (g, h), w, fished = stock.recruitment, stock.fished_weights(f), np.arange(19) >= 7
    start = stock.numbers(0.2)
    x, yields = np.tile(start, (count, 1)), []
    for _ in range(300):
        catch = f * fished * (x + rng.normal(0, 0.2 * start, x.shape))
        yields.append(catch @ w / 0.2)
        left = x - catch
        x = np.c_[g + h * left @ w, 0.8 * left[:, :-2], 0.8 * left[:, -2:].sum(axis=1)]
        x += rng.normal(0, np.r_[0.3, np.full(18, 0.1)] * start, x.shape)
    model = AgeStructured(LIFE)
    path, settled = model.transition(f, 20), model.relative_yield(np.array([f]))
    cases = [(yields[t], path.mean[t], path.variance[t]) for t in (0, 3, 20)]
    for sample, mean, variance in [*cases, (yields[-1], settled.mean[0], settled.variance[0])]:
        assert sample.mean() == approx(mean, abs=4 * np.sqrt(variance / count))
        assert sample.var() == approx(variance, rel=4 * np.sqrt(2 / count))


@pytest.mark.parametrize("name", ["cv_process", "spr_msy", "fmsy", "death_fraction"])
def test_elasticities_match_solving_again(name):
    model = AgeStructured(LIFE)
    ratio = best_rate(model, CARA(0.5)) / 0.2
    other = AgeStructured(replace(LIFE, **{name: getattr(LIFE, name) * np.exp(1e-4)}))
    found = model.elasticities(ratio, 0.5)
    moved = best_rate(other, CARA(0.5)) / other.limit / ratio
    assert found["ratio"][name] == approx(np.log(moved) / 1e-4, rel=0.01)
    ara = implied(other, ratio * other.limit, kinds=(CARA,)).ara
    assert found["ara"][name] == approx(np.log(ara / 0.5) / 1e-4, rel=0.01)


def test_an_inadmissible_fmsy_is_refused_with_the_range():
    with pytest.raises(InputError, match=r"fmsy is 0.3; .* between 0.17\d+ and 0.23077"):
        replace(LIFE, fmsy=0.3)
