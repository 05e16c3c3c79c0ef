"""The tiers' numerics against plain loops and root-finders. All data here are simulated."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.optimize import brentq

from decision.limits.tiers import groundfish
from decision.limits.tiers.crab import Crab, Tier4, crab_rate
from decision.limits.tiers.per_recruit import AgeSchedule
from priors.errors import InputError

rates, shares, statuses = st.floats(0.01, 3), st.floats(0.1, 1), st.floats(0, 3)


def schedule(selectivity=(0.1, 0.6, 1.4), month=4):
    return AgeSchedule(
        mortality=np.array([[0.5, 0.3, 0.2]]),
        selectivity=np.array([[selectivity]]),
        catch_weight=np.array([[[1.5, 2.5, 3.5]]]),
        spawning_weight=np.array([1.0, 2, 3]),
        maturity=np.array([0.1, 0.5, 1]),
        numbers=np.array([[100.0, 50, 40]]),
        spawning_month=month,
    )


@given(rates, shares, statuses, statuses)
def test_no_target_passes_its_limit_and_no_rate_falls_as_status_rises(f, share, one, other):
    for rule in (
        groundfish.tier2(f, share, 1),
        groundfish.tier2_of_1996(f, share, 1),
        groundfish.tier3(share * f, f),
        groundfish.sea_lion_closure(groundfish.tier3(share * f, f)),
        groundfish.tier4(share * f, f),
        groundfish.tier5(f),
        groundfish.tier6(f),
        groundfish.rule_of_1990(f),
        groundfish.fallback_of_1990(f),
        Crab(f, share),
    ):
        f_ofl, f_abc = rule(np.sort([one, other]))
        assert np.all((f_abc >= 0) & (f_abc <= f_ofl))
        assert min(np.diff(f_ofl), np.diff(f_abc)) >= -1e-15


@given(rates, rates)
def test_catch_rises_with_the_rate(one, other):
    assert schedule().catch(min(one, other)) <= schedule().catch(max(one, other)) + 1e-12


def test_the_closure_is_at_half_of_b40_and_leaves_the_limit():
    f_ofl, f_abc = groundfish.sea_lion_closure(groundfish.tier3(0.3, 0.4))(np.array([0.49, 0.5]))
    assert (f_abc[0], f_ofl[0] > 0, f_abc[1]) == (0, True, approx(0.3 * 0.45 / 0.95))


@pytest.mark.parametrize("rate", [0, 0.3])
def test_the_plus_group_matches_a_cohort_followed_for_500_years(rate):
    alive, total = 1.0, 0.0
    for age in np.minimum(np.arange(500), 2):
        deaths = (0.5, 0.3, 0.2)[age] + rate * (0.1, 0.6, 1.4)[age]
        total += alive * (0.1, 1.0, 3.0)[age] * math.exp(-deaths / 4)
        alive *= math.exp(-deaths)
    assert schedule().per_recruit(rate) == approx(total, rel=1e-12)


def test_a_share_that_no_rate_reaches_is_refused():
    with pytest.raises(InputError, match="no F35"):
        schedule(selectivity=(0, 0, 1e-4)).rate_at(0.35)


@given(rates, statuses)
def test_the_closed_form_for_crab_is_the_fixed_point(fmsy, status):
    def excess(f):
        return fmsy * min((status * math.exp(-f) - 0.1) / 0.9, 1) - f

    expected = brentq(excess, 0, fmsy) if status > 0.25 else 0
    assert Crab(fmsy)(status).f_ofl == approx(expected, abs=1e-10)
    assert crab_rate(fmsy, lambda f: status * math.exp(-f)) == approx(expected, abs=1e-10)


def test_beta_is_tested_before_fishing():
    rate = Crab(0.5)(0.255).f_ofl
    assert (Crab(0.5)(0.25).f_ofl, rate > 0, 0.255 * math.exp(-rate) < 0.25) == (0, True, True)


def test_m_is_a_normal_kept_positive(rng):
    stock = Tier4(biomass=1, natural_mortality=0.2, reference=np.array([0.01]), cv_mortality=0.8)
    mortality = -np.log1p(-stock.ofl_draws(20_000, rng))
    assert stats.kstest(mortality, stats.truncnorm(-1.25, np.inf, 0.2, 0.16).cdf).pvalue > 1e-3


def test_the_bootstrap_of_two_years_has_three_outcomes(rng):
    stock = Tier4(biomass=100, natural_mortality=0.2, reference=np.array([150.0, 250]))
    values, counts = np.unique(stock.ofl_draws(40_000, rng), return_counts=True)
    assert values == approx(100 * -np.expm1(-Crab(0.2)(100 / np.array([250, 200, 150])).f_ofl))
    assert counts / 40_000 == approx([0.25, 0.5, 0.25], abs=0.01)
