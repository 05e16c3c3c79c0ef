import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from decision import CARA, CRRA, Horizon, Outcomes
from decision.aversion import gamble
from priors import Lognormal

BET = Outcomes.of([0.4, 1.5], [0.3, 0.7])


@pytest.mark.parametrize("utility", [CARA(-1), CARA(0), CARA(2), CRRA(0.5), CRRA(1), CRRA(3)])
def test_expected_utility_is_the_mean_of_the_utilities(utility):
    assert utility.expected_utility(BET) == approx(0.3 * utility(0.4) + 0.7 * utility(1.5))
    assert utility.risk_premium(BET) == approx(1.17 - utility.certainty_equivalent(BET))


@given(st.floats(-1e-9, 1e-9))
def test_nothing_jumps_at_ara_0_or_rra_1(nudge):
    assert CARA(nudge).expected_utility(BET) == approx(1.17)
    assert CRRA(1 + nudge).expected_utility(BET) == approx(0.3 * np.log(0.4) + 0.7 * np.log(1.5))


def test_great_aversion_and_wealth_do_not_overflow():
    assert CARA(100).certainty_equivalent(Outcomes.of([50, 900])) == approx(50 + np.log(2) / 100)


@given(st.floats(-5, 5), st.floats(0.05, 0.95))
def test_either_answer_about_the_bet_gives_back_the_ara(ara, chance):
    assert gamble.ara_from_chance(gamble.break_even_chance(ara)) == approx(ara, abs=1e-9)
    assert gamble.side_payment(ara, gamble.break_even_chance(ara)) == approx(0, abs=1e-9)
    assert gamble.ara_from_payment(gamble.side_payment(ara, chance), chance) == approx(
        ara, abs=1e-6
    )


def test_the_horizon_matches_a_simulated_stock(rng):
    today = Lognormal(np.log(600), 0.2)
    horizon = Horizon(fmsy=0.2, process_sd=0.15, capacity=1000, biomass=today, years=4)
    x, step = rng.normal(today.log_mean, today.log_sd, 20_000), 0.02
    for _ in range(200):
        x += (0.2 * (np.log(1000) - x) - 0.1) * step + 0.15 * step**0.5 * rng.standard_normal(
            x.size
        )
    assert horizon.future_biomass(0.1).order_mean(-1) == approx(1 / np.exp(-x).mean(), rel=0.006)
    rates = np.linspace(0.01, 1, 991)
    for order in (-1, 2):
        best = rates[np.argmax([horizon.future_catch(f).order_mean(order) for f in rates])]
        assert best == approx(horizon.best_rate, abs=1e-3)
