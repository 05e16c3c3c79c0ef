"""Posteriors with two modes, whose shares are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from scipy.special import softmax

import melsy
from posteriors import CatchDriven, Index, Series
from priors import Lognormal, Priors


@pytest.mark.parametrize("seed", range(4))
def test_indices_that_mirror_each_other_share_the_posterior_and_earn_a_warning(seed):
    """A barely fished Fox stock is as likely to rise as to fall, so each mode has a half."""
    years = np.arange(1980, 2020)
    walk = np.append(0, np.random.default_rng(seed).normal(0.06, 0.08, 39).cumsum())
    indices = Index("down", years, np.exp(-walk)), Index("up", years, np.exp(walk))
    priors = Priors(msy=1e6, initial_depletion=1)
    draws = melsy.fit(CatchDriven(Series(years, np.ones(40), indices), priors=priors))
    follows_up = np.greater(*draws["observation_sd"].T).astype(float)
    assert draws.mean(follows_up) == approx(0.5, abs=4 * draws.mcse(follows_up))
    assert any("all but ignore 'down', 'up'" in warning for warning in draws.warnings)


def test_indices_that_agree_earn_no_warning(simulated):
    assert not any("ignore" in text or "at odds" in text for text in simulated.warnings)


def share_of_process_error(logs, fmsy, process_prior, extra_prior):
    """The chance that it exceeds the index's error. Unfished, the log index is jointly normal."""
    times = np.arange(logs.size)
    stationary = np.exp(-fmsy * np.abs(times - times[:, None])) / (2 * fmsy)
    spectrum, axes = np.linalg.eigh(stationary - np.outer(*[stationary[0]] * 2) / stationary[0, 0])
    log_s, log_tau = np.meshgrid(*[np.linspace(-7, 0, 200)] * 2)
    variances = np.exp(2 * log_s)[..., None] * spectrum + np.exp(2 * log_tau)[..., None]
    density = stats.norm.logpdf(logs @ axes, 0, np.sqrt(variances)).sum(axis=-1)
    density += stats.norm.logpdf(log_s, *process_prior) + stats.norm.logpdf(log_tau, *extra_prior)
    return softmax(density)[log_s > log_tau].sum()


@pytest.mark.parametrize("seed", range(4))
def test_scatter_that_neither_prior_allows_is_shared_as_it_should_be(seed):
    years, rng = np.arange(1980, 2020), np.random.default_rng(0)
    logs = np.append(0, rng.normal(0, 0.05, 39).cumsum() + rng.normal(0, 0.15, 39))
    extra = (np.log(0.01), 0.3)
    # Move the prior on process error until the two modes are about as likely.
    centre = optimize.brentq(
        lambda x: share_of_process_error(logs, 0.3, (x, 0.3), extra) - 0.6, -6, -3, xtol=1e-3
    )
    priors = Priors(
        fmsy=0.3,
        msy=0.3e9 / np.e,
        initial_depletion=1,
        catchability=1e-9,
        process_sd=Lognormal(centre, 0.3),
        observation_sd=Lognormal(*extra),
    )
    series = Series(years, np.ones(40), (Index("survey", years, np.exp(logs)),))
    draws = melsy.fit(CatchDriven(series, priors=priors), seed=seed)
    blames_process = (draws["process_sd"] > draws["observation_sd"][:, 0]).astype(float)
    assert draws.mean(blames_process) == approx(0.6, abs=0.005 + 4 * draws.mcse(blames_process))
    assert any("at odds with the prior on process_sd" in text for text in draws.warnings)
