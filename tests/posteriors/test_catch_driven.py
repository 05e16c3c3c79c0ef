from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import melsy
from decision import tier1
from decision.limits.means import estimate_order_mean
from posteriors import CatchDriven, Index, Series, diagnose
from posteriors.mcmc.importance.smoother import Smoother
from posteriors.mcmc.target import TargetDensity
from posteriors.models.growth import expected_step
from priors import Priors

pytestmark = pytest.mark.stack


def small_model(shape=1.0, **priors):
    years = np.arange(2000, 2008)
    indices = (
        Index("a", years[[0, 2, 3, 7]], [5.0, 4.0, 4.4, 3.0], [0.1, np.nan, 0.3, 0.2], timing=0.25),
        Index("b", years[1:], np.linspace(900, 500, 7)),
    )
    series = Series(years, np.array([0, 5, 9, 12, 0, 7, 8, 6.0]), indices)
    return CatchDriven(series, shape=shape, priors=Priors(**priors))


def textbook_density(model, found):
    """The model as the manual states it, in the data's units, with q[a] ~ lognormal(-3, 0.4)."""
    log_a, log_s, log_tau = (np.log(found[x]) for x in ("fmsy", "process_sd", "observation_sd"))
    a, msy, p = found["fmsy"], found["msy"], found["log_depletion"]
    n, catch = model.shape, model.series.catch
    k = msy / a / (np.exp(-1) if n == 1 else n ** (1 / (1 - n)))
    growth = -p if n == 1 else n / (n - 1) * (1 - np.exp((n - 1) * p))
    mean = p[:-1] + (1 - np.exp(-a)) * (growth[:-1] - catch / (k * np.exp(p[:-1])) / a)
    sd = np.exp(log_s) * np.sqrt((1 - np.exp(-2 * a)) / (2 * a))
    normal = stats.norm.logpdf
    total = normal(p[1:], mean, sd).sum() + stats.skewnorm.logpdf(p[0], -4, 0.1, 0.7)
    total += normal(log_a, np.log(0.2 / 2**0.5), np.log(2) ** 0.5)
    total += normal([log_s, *log_tau], np.log(0.1), 0.6).sum()
    total += normal(np.log(msy), np.log(catch.max()), 2)
    each = model.series.indices, np.log(found["catchability"]), found["observation_sd"]
    for index, log_q, tau in zip(*each, strict=True):
        log_biomass = np.log(k) + np.interp(index.years + index.timing, model.years, p)
        error = np.hypot(np.nan_to_num(index.log_se), tau)
        total += normal(np.log(index.values), log_q + log_biomass, error).sum()
        total += normal(log_q, -3, 0.4) if index.name == "a" else log_q
    return total


@pytest.mark.parametrize("shape", [1.0, 2.0, 0.6])
def test_the_density_is_the_stated_model(shape, rng):
    stated = {"a": {"log_mean": -3, "log_sd": 0.4}, "b": "uniform"}
    model = small_model(shape, index_catchability=stated)
    bound = TargetDensity(model.problem())
    points = rng.uniform(-0.3, 0.3, (5, bound.size))
    each = ({name: x[i] for name, x in bound.record(points).items()} for i in range(5))
    gaps = bound.log_density(points) - [textbook_density(model, found) for found in each]
    assert gaps == approx([gaps[0]] * 5, abs=1e-4)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"shape": 2, "index_catchability": {"a": {"log_mean": -3, "log_sd": 0.4}, "b": "uniform"}},
        {"initial_depletion": 0.9, "index_catchability": {"b": 10}},
    ],
)
@pytest.mark.long
def test_importance_sampling_agrees_with_nuts(settings):
    quick, slow = (melsy.fit(small_model(**settings), engine=e) for e in ("pymc", "nuts"))
    assert diagnose(quick).pareto_k <= 0.7
    assert diagnose(slow).pareto_k is None
    for name in ("fmsy", "process_sd", "biomass", "status"):
        for order in (-1, 0):
            found, expected = (estimate_order_mean(x, order, of=name) for x in (quick, slow))
            error = np.hypot(found.mcse, expected.mcse)
            assert found.value == approx(expected.value, abs=4 * error), name


def test_the_smoother_all_but_integrates_out_the_states_and_offsets(rng):
    stated = {"a": {"log_mean": -3, "log_sd": 0.4}, "b": "uniform"}
    smoother = Smoother.of(
        bound := TargetDensity(small_model(2, index_catchability=stated).problem())
    )
    points, log_proposal = smoother.complete(np.full((2000, smoother.given), 0.3), rng)
    assert np.std(log_proposal) > 1
    assert np.std(bound.log_density(points) - log_proposal) < 0.1


@pytest.mark.parametrize("shape", [0.5, 1, 2, 3])
def test_fishing_at_fmsy_rests_at_bmsy(shape):
    p = 0.0
    for _ in range(500):
        p = expected_step(p, 0.2, 0.2, shape)
    assert np.exp(p) == approx(np.exp(-1) if shape == 1 else shape ** (1 / (1 - shape)))


def test_fixed_priors_stay_fixed():
    draws = melsy.fit(small_model(initial_depletion=0.9, index_catchability={"b": 10, "a": 0.05}))
    assert draws["biomass_by_year"][:, 0] / draws["capacity"] == approx(0.9)
    assert draws["catchability"] / [0.05, 10] == approx(1)


def test_the_simulated_stock_is_recovered(simulated):
    for name, truth in {"fmsy": 0.25, "msy": 12_000, "process_sd": 0.08}.items():
        assert 0.025 < simulated.chance_below(simulated[name], truth) < 0.975, name
    means = tier1(simulated).fmsy
    assert means.harmonic_mcse <= 0.01 * means.harmonic
    assert diagnose(simulated).r_hat <= 1.01


def test_the_seed_alone_decides_the_draws_whatever_the_units():
    model = small_model()
    indices = tuple(replace(i, values=i.values * 1000) for i in reversed(model.series.indices))
    rescaled = replace(model, series=replace(model.series, indices=indices))
    first = melsy.fit(model)["fmsy"]
    assert np.array_equal(melsy.fit(rescaled)["fmsy"], first)
    assert melsy.fit(model, seed=2)["fmsy"][0] != first[0]
