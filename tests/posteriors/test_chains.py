import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from posteriors import Draws, chains


@pytest.mark.parametrize("correlation", [-0.3, 0, 0.5, 0.9])
@pytest.mark.parametrize(("lengths", "unit"), [([80_000], 1), ([20_000, 30_001, 25_000], 1e-30)])
def test_the_effective_size_is_that_of_an_autoregression(rng, correlation, lengths, unit):
    noise = [unit * lfilter([1], [1, -correlation], rng.normal(size=n)) for n in lengths]
    expected = sum(lengths) * (1 - correlation) / (1 + correlation)
    for method in ("mean", "bulk"):
        assert chains.effective_size(noise, method) == approx(expected, rel=0.15)


@pytest.mark.parametrize("given", [[np.arange(5.0)], [np.ones(50), np.ones(60)]])
def test_chains_too_short_or_constant_count_in_full_and_have_no_r_hat(given):
    assert (chains.effective_size(given), chains.r_hat(given)) == (sum(map(len, given)), None)


def test_values_that_meet_a_ceiling_have_no_tail(rng):
    assert chains.pareto_k(np.minimum(rng.random(1000), 0.5)) is None


def test_a_lone_chain_is_judged_by_its_halves(rng):
    assert chains.r_hat([rng.normal(size=2000)]) < 1.01
    assert chains.r_hat([rng.normal(size=2000) + np.linspace(0, 1, 2000)]) > 1.03
    assert chains.r_hat([np.zeros(50), np.ones(50)]) > 1.01


@pytest.mark.parametrize("k", [0.2, 0.7, 1.2])
def test_pareto_k_is_that_of_a_pareto_tail(rng, k):
    values = rng.random(40_000) ** -k
    assert chains.pareto_k(values) == approx(k, abs=3 * (1 + k) / 600**0.5)


def test_a_draw_that_repeats_the_one_before_is_known_for_it():
    draws = Draws.from_arrays([1, 1, 1, 2, 1, 1], biomass=[5, 5, 6, 6, 5, 5], weight=range(1, 7))
    assert draws.originals.tolist() == [0, 0, 2, 3, 4, 4]
