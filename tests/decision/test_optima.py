from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize_scalar

from decision import CARA, CRRA, Equilibrium, best_rate, implied, optimum, order_mean, tradeoff
from decision.aversion.aversions import implied_by_tier1
from posteriors import Draws, from_estimate, pool
from priors import Lognormal

samples = st.lists(st.floats(0.01, 1.5), min_size=2, max_size=40)


def lognormal(median=0.2, cv=0.5, shape=1.0):
    return replace(from_estimate(Lognormal.from_median(median, cv)), shape=shape)


@given(samples, st.booleans())
def test_fox_at_rra_1_gives_the_harmonic_mean(values, with_process_error):
    extra = {"process_sd": np.linspace(0.05, 0.3, len(values))} if with_process_error else {}
    model = Equilibrium(Draws.from_arrays(values, **extra))
    assert best_rate(model, CRRA(1)) == approx(order_mean(values, -1), rel=1e-7)


@given(st.floats(0.15, 0.9), st.floats(0.5, 0.99), st.sampled_from([0.6, 1, 2]))
def test_the_optimum_at_an_implied_aversion_is_the_rate_put_in(cv, place, shape):
    model = Equilibrium(lognormal(cv=cv, shape=shape))
    rate = best_rate(model, CARA(0)) ** place * best_rate(model, CARA(12)) ** (1 - place)
    found = implied(model, rate, kinds=(CARA,))
    assert best_rate(model, CARA(found.ara)) == approx(rate, rel=1e-3 if shape > 1 else 1e-6)


@pytest.mark.parametrize("shape", [0.5, 1, 2, 3])
@pytest.mark.parametrize("ara", [-2, 0, 1, 8])
def test_the_highest_of_several_peaks_is_found(shape, ara, rng):
    fmsy = np.r_[rng.lognormal(np.log(0.04), 0.1, 200), rng.lognormal(np.log(0.4), 0.1, 260)]
    rates = np.geomspace(0.01, 1, 4000)
    x, n = rates[:, None] / fmsy, shape
    yields = x * np.exp(1 - x) if n == 1 else x * np.maximum(n - (n - 1) * x, 0) ** (1 / (n - 1))
    utility = (-np.exp(-ara * yields) / ara if ara else yields).mean(axis=1)
    model = Equilibrium(replace(Draws.from_arrays(fmsy), shape=shape))
    assert best_rate(model, CARA(ara)) == approx(rates[utility.argmax()], rel=2e-3)


@pytest.mark.parametrize(
    ("shape", "utility", "reason"),
    [(1, CRRA(1.5), "would shrink"), (2, CRRA(1), "yield can be 0")],
)
def test_an_optimum_that_does_not_exist_is_null_with_the_reason(shape, utility, reason):
    found = optimum(Equilibrium(lognormal(shape=shape)), utility)
    assert (found.f_target, found.buffer) == (None, None)
    assert reason in found.warnings[0]


@pytest.mark.parametrize("ara", [0.4, 4])
def test_merging_draws_moves_the_optimum_by_little_of_its_error(ara, rng):
    fmsy, sd = rng.lognormal(-2, 0.6, 5000), rng.lognormal(-2.3, 0.4, 5000)
    spread, scores = sd / np.sqrt(2 * fmsy), np.linspace(-8, 8, 161)[:, None]
    error, mass = np.exp(spread * scores - spread**2 / 2), np.exp(-(scores**2) / 2)

    def loss(rate):
        return np.sum(mass * np.exp(-ara * error * rate / fmsy * np.exp(1 - rate / fmsy)))

    draw_by_draw = minimize_scalar(loss, bounds=(0.05, 0.3), options={"xatol": 1e-8}).x
    found = optimum(Equilibrium(Draws.from_arrays(fmsy, process_sd=sd)), CARA(ara))
    assert found.f_target == approx(draw_by_draw, abs=0.05 * found.f_target_mcse)


def test_process_error_rules_out_risk_seeking(flathead):
    model = Equilibrium(flathead)
    assert "infinite" in optimum(model, CARA(-0.1)).warnings[0]
    assert optimum(Equilibrium(flathead, process_error=False), CARA(-0.1)).f_target > 0.12
    found = implied(model, 0.9 * model.limit)
    assert found.ara is None
    assert "above the optimum" in found.warnings[0]


def test_a_rate_out_of_reach_is_not_the_edge_of_the_search():
    found = implied(Equilibrium(lognormal(cv=0.1)), 0.01)
    assert (found.ara, found.rra) == (None, None)


def test_the_neutral_optimum_implies_no_aversion_at_all():
    model = Equilibrium(lognormal())
    assert implied(model, best_rate(model, CARA(0))).ara == 0


def test_a_small_cv_keeps_its_implied_ara():
    small, tiny = (implied_by_tier1(Equilibrium(lognormal(cv=cv))).ara for cv in (0.05, 0.01))
    assert (small, tiny) == approx((1, 1), abs=0.02)  # near the peak, ln ry and CARA 1 agree


def test_an_optimum_that_rises_gives_a_negative_buffer_and_two_aversions():
    model = Equilibrium(pool([lognormal(0.04, 0.3), lognormal(0.4, 0.3)], [0.62, 0.38]))
    rows = tradeoff(model, [CARA(ara) for ara in (0, 3)])
    assert rows[1].buffer < 0
    assert "negative" in rows[1].warnings[0]
    found = implied(model, rows[1].f_target, kinds=(CARA,))
    assert found.ara > 3.1
    assert "More than one" in found.warnings[0]


def test_under_schaefer_tier_1_is_said_not_to_be_cautious():
    assert "not cautious" in implied_by_tier1(Equilibrium(lognormal(shape=2))).warnings[0]


def test_monte_carlo_errors_match_the_spread_of_repeated_runs(rng):
    models = [Equilibrium(Draws.from_arrays(x)) for x in rng.lognormal(-1.6, 0.4, (80, 1000))]
    best = [optimum(model, CARA(2)) for model in models]
    aversions = [implied_by_tier1(model) for model in models]
    for results, name in [(best, "f_target"), (best, "buffer"), (aversions, "ara")]:
        values, errors = ([getattr(r, key) for r in results] for key in (name, f"{name}_mcse"))
        assert np.sqrt(np.mean(np.square(errors))) == approx(np.std(values), rel=0.25), name
