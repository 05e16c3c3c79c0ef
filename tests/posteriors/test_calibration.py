"""A small version of benchmarks/calibration.py, on the same simulated stocks."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from posteriors.draws import NODE, Draws
from posteriors.models import CatchDriven, kalman

FALSE_ALARM = 0.001  # for each quantity, should the sampler's draws change


@pytest.fixture
def benchmark_module(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return lambda name: import_module(f"calibration_{name}")


@pytest.fixture
def miscalibrated(benchmark_module):
    """The quantities whose ranks are not uniform, over the first stocks of a study."""

    def run(name, size):
        study = benchmark_module("studies").STUDIES[name]
        ranks = [study.trial(number)["ranks"] for number in range(size)]
        p_value = benchmark_module("ranks").p_value
        return {key for key in ranks[0] if p_value([r[key] for r in ranks]) < FALSE_ALARM}

    return run


def test_the_band_holds_uniform_ranks_as_often_as_it_says(benchmark_module, rng):
    ranks = benchmark_module("ranks")
    low, high = ranks.band(300)
    excess = np.array([ranks.excess(row) for row in rng.uniform(size=(4000, 300))])
    assert np.all((low <= excess) & (excess <= high), axis=1).mean() == approx(0.95, abs=0.015)


def test_a_coarse_grid_does_not_widen_intervals():
    scores = np.arange(-7, 7, 0.5) + 0.1  # about as far apart as the nodes of process error
    draws = Draws.from_arrays(np.exp(scores / 5), weight=norm.pdf(scores), chain=NODE)
    chances = np.array([0.05, 0.25, 0.75, 0.95])
    found = norm.cdf(5 * np.log(draws.quantile(draws["fmsy"], chances)))
    assert found == approx(chances, abs=0.005)
    below = [draws.chance_below(draws["fmsy"], x) for x in np.exp(norm.ppf(chances) / 5)]
    assert below == approx(chances, abs=0.005)


def test_integrate_shows_no_gross_error_where_the_start_is_unknown(miscalibrated):
    assert miscalibrated("integrate, any start", 30) == set()


def test_a_filter_with_twice_the_process_variance_is_caught(miscalibrated, monkeypatch):
    right = kalman.process_variance
    monkeypatch.setattr(kalman, "process_variance", lambda *args: 2 * right(*args))
    assert "process_sd" in miscalibrated("integrate, any start", 30)


@pytest.mark.stack
@pytest.mark.parametrize(("study", "size"), [("catch-driven", 30), ("varying-rate", 15)])
@pytest.mark.long
def test_each_production_model_is_calibrated(miscalibrated, study, size):
    assert miscalibrated(study, size) == set()


@pytest.mark.stack
@pytest.mark.long
def test_a_likelihood_that_takes_each_catch_a_year_late_is_caught(miscalibrated, monkeypatch):
    right = CatchDriven.problem

    def late(model):
        problem = right(model)
        years = problem.data.years._replace(catch=np.roll(problem.data.years.catch, 1))
        return replace(problem, data=problem.data._replace(years=years))

    monkeypatch.setattr(CatchDriven, "problem", late)
    assert miscalibrated("catch-driven", 30)
