import numpy as np
import pytest
from arviz_stats.base import array_stats
from pytest import approx
from scipy.signal import lfilter

from posteriors import Draws, chains


@pytest.mark.parametrize("correlation", [-0.3, 0, 0.5, 0.95])
@pytest.mark.parametrize(("count", "apart"), [(1, 0), (4, 0), (4, 0.5)])
def test_effective_size_and_r_hat_match_arviz(rng, correlation, count, apart):
    noise = lfilter(
        [(1 - correlation**2) ** 0.5], [1, -correlation], rng.normal(size=(count, 3001))
    )
    block = np.exp(noise / 2 + apart * np.arange(count)[:, np.newaxis]).round(3)
    for method in ("mean", "bulk"):
        expected = array_stats.ess(block, method=method)
        assert chains.effective_size(list(block), method) == approx(expected, rel=0.03)
    if count > 1:
        assert chains.r_hat(list(block)) == approx(array_stats.rhat(block))


def test_a_lone_chain_is_judged_by_its_halves(rng):
    assert chains.r_hat([rng.normal(size=2000)]) < 1.01
    assert chains.r_hat([rng.normal(size=2000) + np.linspace(0, 1, 2000)]) > 1.03
    assert chains.r_hat([np.zeros(50), np.ones(50)]) > 1.01


@pytest.mark.parametrize("k", [0.2, 0.7, 1.2])
def test_pareto_k_matches_arviz_and_the_truth(rng, k):
    values = rng.random(40_000) ** -k
    expected = array_stats.pareto_khat(values[np.newaxis], r_eff=1.0, tail="right")
    assert chains.pareto_k(values) == approx(expected, abs=0.01)
    assert chains.pareto_k(values) == approx(k, abs=3 * (1 + k) / 600**0.5)


def test_a_draw_that_repeats_the_one_before_is_known_for_it():
    draws = Draws.from_arrays([1, 1, 1, 2, 1, 1], biomass=[5, 5, 6, 6, 5, 5], weight=range(1, 7))
    assert draws.originals.tolist() == [0, 0, 2, 3, 4, 4]
