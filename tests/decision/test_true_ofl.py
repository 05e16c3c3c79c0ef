"""P* through the rule, and a lasting error, against brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize_scalar

from decision import CARA, CRRA, Equilibrium, best_rate, implied, optimum
from decision.aversion.lognormal_limit import best_gap, implied_aversion, model_of
from decision.limits.p_star import LognormalOFL, SampledOFL, combined_cv
from posteriors import Draws, from_estimate
from priors import Lognormal


def test_an_extra_error_on_a_lognormal_is_a_wider_lognormal():
    narrow = replace(from_estimate(Lognormal.from_median(0.2, 0.3)), extra_cv=0.4)
    cv = combined_cv(0.3, 0.4)
    found, exact = SampledOFL(narrow, narrow["fmsy"]), LognormalOFL(0.2, cv)
    chances = np.array([0.01, 0.2, 0.5, 0.9])
    assert found.quantile(chances) == approx(exact.abc(chances), rel=1e-4)
    assert (found.p_star(0.15), found.cv) == approx((exact.p_star(0.15), cv), rel=1e-4)
    for shape in (1.0, 2.0):
        wide = replace(from_estimate(Lognormal.from_median(0.2, cv)), shape=shape)
        rates = [best_rate(Equilibrium(x), CARA(3)) for x in (replace(narrow, shape=shape), wide)]
        assert rates[0] == approx(rates[1], rel=1e-3)


def test_an_extra_error_on_draws_matches_drawing_it(rng):
    fmsy = rng.gamma(4, 0.05, 3000)
    values = np.where(rng.random(fmsy.size) < 0.1, 0, fmsy)  # some OFLs are 0
    draws = replace(Draws.from_arrays(fmsy), extra_cv=0.5)
    errors = rng.lognormal(0, np.log(1.25) ** 0.5, (300, fmsy.size))
    found = SampledOFL(draws, values)
    for chance in (0.15, 0.4):
        assert np.mean(values * errors < found.abc(chance)) == approx(chance, abs=0.002)
    assert found.abc(0.05) == 0

    def loss(rate):
        x = rate / (fmsy * errors)
        return np.mean(np.exp(-2 * x * np.exp(1 - x)))

    brute = minimize_scalar(loss, bounds=(0.05, 0.4)).x
    assert best_rate(Equilibrium(draws), CARA(2)) == approx(brute, rel=0.005)


def test_the_error_of_an_optimum_with_an_extra_cv_is_its_spread_over_samples(rng):
    samples = (Draws.from_arrays(rng.lognormal(-1.6, 0.4, 400)) for _ in range(60))
    found = [optimum(Equilibrium(replace(x, extra_cv=0.4)), CARA(2)) for x in samples]
    spread = np.std([one.f_target for one in found], ddof=1)
    assert np.mean([one.f_target_mcse for one in found]) == approx(spread, rel=0.3)


@pytest.mark.parametrize(
    ("ratio", "cv", "as_median", "as_mean"),
    [(0.869, 0.5, 3.5248, -13.7), (0.75, 0.5, 10.327, 5.3733)],
)
def test_reference_aversions_of_a_lognormal_limit(ratio, cv, as_median, as_mean):
    sigma = np.full(2, np.log1p(cv**2) ** 0.5)
    found = implied_aversion(CARA, np.log(ratio) + np.array([0, 0.5]) * sigma**2, sigma, 1.0)
    assert found == approx([as_median, as_mean], rel=0.05 / 13.7)  # the fewest digits given


@settings(max_examples=15)
@given(st.floats(0.08, 2), st.floats(-4, 60), st.sampled_from([CARA, CRRA]))
def test_the_solver_for_tables_agrees_with_the_general_one(sigma, ara, kind):
    model, sigmas = model_of(sigma), np.array([sigma])
    gap = best_gap(ara, sigmas, 1.0)
    assert np.exp(gap[0]) == approx(best_rate(model, CARA(ara)), rel=1e-3)
    general = getattr(implied(model, float(np.exp(gap[0])), kinds=(kind,)), kind.name)
    quick = implied_aversion(kind, gap, sigmas, 1.0)[0]
    assert quick == (np.inf if general is None else approx(general, rel=1e-3, abs=0.01))
