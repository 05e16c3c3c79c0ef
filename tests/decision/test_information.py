from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import softmax
from scipy.stats import multivariate_normal

from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import best_rate
from decision.aversion.utility import CARA, CRRA, NEUTRAL
from decision.information.choices import Choices
from decision.information.perfect import median_msy, perfect_information
from decision.information.plans import survey_plan
from decision.information.surveys import SurveyStudy
from decision.limits.tier_one import tier1
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.fitting import Fit, fit
from posteriors.models import CatchDriven
from posteriors.series import Index, Series
from priors.families import Lognormal

utilities = st.floats(0, 8).map(CARA) | st.floats(0, 0.9).map(CRRA)


def typed(cv=0.5, shape=1.0):
    return replace(from_estimate(Lognormal.from_median(0.2, cv)), shape=shape)


def unfished(fmsy, **more):
    """With no catch, a Fox stock's log biomass is jointly normal given F_MSY."""
    return Draws.from_arrays(fmsy, biomass=1000.0, status=0.5, process_sd=0.1, **more)


def study(draws, utility=NEUTRAL, size=400, seed=0, **plan):
    return SurveyStudy(survey_plan(draws, **plan), Choices(draws, utility), size=size, seed=seed)


def gain_by_solver(draws, utility, today):
    model = Equilibrium(draws)
    rates = np.array([today, best_rate(model, utility)])
    return np.diff(utility.certainty_equivalent(model.relative_yield(rates))).item()


def test_perfect_information_has_the_reference_values(flathead):
    for draws, share in ((flathead, 0.14005), (typed(), 0.095348), (typed(shape=2.0), 0.178382)):
        assert perfect_information(Equilibrium(draws), NEUTRAL).value == approx(share, rel=2e-3)


@given(st.floats(0.05, 1.5))
def test_at_log_utility_it_has_a_closed_form(cv):
    found = perfect_information(Equilibrium(typed(cv)), CRRA(1))
    assert found.value == approx(1 - (1 + cv**2) ** -0.5, rel=1e-3)


@pytest.mark.parametrize("utility", [CARA(2), CRRA(0.5)])
def test_its_error_matches_the_spread_of_repeats(utility, rng):
    runs = [Draws.from_arrays(rng.lognormal(-1.6, 0.5, 500)) for _ in range(100)]
    found = [perfect_information(Equilibrium(run), utility) for run in runs]
    assert np.mean([x.mcse for x in found]) == approx(np.std([x.value for x in found]), rel=0.25)


def test_msy_follows_baranov_for_an_instantaneous_rate():
    draws = replace(unfished([0.2, 0.2]), rate="instantaneous", natural_mortality=0.3)
    assert median_msy(draws) == approx(2000 * 0.4 * -np.expm1(-0.5))


@settings(max_examples=20)
@given(utilities, st.sampled_from([1.0, 2.0]), st.floats(-0.6, 0.6))
def test_the_table_of_utilities_agrees_with_the_solver(utility, shape, shift):
    draws = typed(shape=shape)
    choices = Choices(draws, utility)
    weights = softmax(np.log(draws.weights) - (np.log(draws["fmsy"] / 0.2) - shift) ** 2 / 0.2)
    means = weights @ choices.utilities(np.arange(len(draws)))
    gain = choices.as_yield(means[0] + choices.regret(means)) - choices.as_yield(means[0])
    after = replace(draws, data=draws.data.assign(weight=("draw", weights)))
    assert gain == approx(gain_by_solver(after, utility, choices.today), abs=1e-4)


def test_surveys_gain_with_number_and_precision(flathead):
    surveys = study(flathead, CARA(0.4))
    rows = [[surveys.value(count, cv) for count in (1, 4, 10)] for cv in (0.4, 0.1)]
    for name in ("gain", "narrowing"):
        table = np.array([[getattr(cell, name) for cell in row] for row in rows])
        assert min(table.min(), np.diff(table).min(), np.diff(table, axis=0).min()) > 0
    assert rows[-1][-1].gain < perfect_information(surveys.choices, CARA(0.4)).value


def refit(model, logs, cv):
    old = model.survey
    survey = replace(
        old,
        years=np.r_[old.years, model.advice_year + np.arange(logs.size)],
        values=np.r_[old.values, np.exp(logs + np.log(old.values).mean())],
        log_se=np.r_[old.log_se, np.full(logs.size, np.log1p(cv**2) ** 0.5)],
    )
    return fit(replace(model, series=replace(model.series, indices=(survey,))), engine="exact")


def test_reweighting_agrees_with_real_refits(flathead):
    stated = flathead.fit.model.priors
    unscaled = type(stated)(fmsy=stated.fmsy, process_sd=stated.process_sd)
    model = replace(flathead.fit.model, nuisance="integrate", priors=unscaled)
    surveys = study(draws := fit(model, engine="exact"), size=40)
    refits = [refit(model, logs, 0.2) for logs in surveys.simulate(3, 0.2)]
    gains = [gain_by_solver(one, NEUTRAL, surveys.choices.today) for one in refits]
    narrowings = [tier1(draws).buffer - tier1(one).buffer for one in refits]
    found = surveys.update(3, 0.2)
    # 4,000 draws place each gain to about a tenth, and each buffer to about a point.
    assert found.regret[0] == approx(gains, rel=0.15, abs=0.002)
    assert found.regret[0].mean() == approx(np.mean(gains), rel=0.1)
    assert found.narrowing[0] == approx(narrowings, abs=0.02)


def test_simulated_surveys_leave_the_expected_posterior_unchanged(flathead):
    drift = study(flathead, size=2000).update(5, 0.2).drift[0]
    assert abs(drift.mean()) < 4 * drift.std() / drift.size**0.5


def exact_gain(prior, count, cv, size=20_000):
    """By Bayes' rule on a grid of F_MSY, with no simulated paths and no reweighted sample."""
    rng, years = np.random.default_rng(1), np.arange(count)
    fmsy = np.exp(prior.log_mean + prior.log_sd * (scores := np.linspace(-4.5, 4.5, 61)))
    weights, early = softmax(-(scores**2) / 2), np.minimum.outer(years, years)
    gaps, noise = abs(years - years[:, None]), np.log1p(cv**2) * np.eye(count)
    laws = [
        multivariate_normal(
            (np.log(0.5) - 1) * np.exp(-a * years),
            0.01 * -np.expm1(-2 * a * early) / (2 * a) * np.exp(-a * gaps) + noise,
        )
        for a in fmsy
    ]
    counts = rng.multinomial(size, weights)
    seen = np.vstack([law.rvs(n, rng) for law, n in zip(laws, counts, strict=True) if n])
    after = softmax([law.logpdf(seen) for law in laws] + np.log(weights)[:, None], axis=0)
    x = np.geomspace(0.03, 1, 300)[:, None] / fmsy
    yields = x * np.exp(1 - x)
    expected = yields @ after
    return np.mean(expected.max(axis=0) - expected[(yields @ weights).argmax()])


def test_projected_surveys_agree_with_bayes_rule_and_few_draws_add_no_bias(rng):
    prior = Lognormal.from_median(0.2, 0.5)
    runs = [unfished(rng.lognormal(prior.log_mean, prior.log_sd, 400)) for _ in range(16)]
    found = [study(run, size=150, seed=i, catch=0).value(3, 0.4) for i, run in enumerate(runs)]
    gains, error = [x.gain for x in found], np.mean([x.gain_mcse for x in found])
    assert np.mean(gains) == approx(exact_gain(prior, 3, 0.4), abs=3 * error / 4)
    assert np.std(gains, ddof=1) == approx(error, rel=0.5)


def test_surveys_that_say_nothing_of_fmsy_gain_nothing_from_noise(rng):
    """Biomass is independent of F_MSY, so all that the first survey picks out is noise."""
    sizes, rates = rng.lognormal(7, 1, (12, 2000)), rng.lognormal(-1.6, 0.5, (12, 2000))
    runs = [
        Draws.from_arrays(fmsy, biomass=size, status=1.0, process_sd=0.1)
        for fmsy, size in zip(rates, sizes, strict=True)
    ]
    found = [study(run, size=150).value(1, 0.1) for run in runs]
    assert 0 <= np.mean([x.gain for x in found]) < np.mean([x.bias for x in found]) / 2


def test_a_fitted_index_keeps_its_catchability_timing_and_extra_error():
    years = np.arange(2000, 2006)
    model = CatchDriven(Series(years, np.full(6, 50.0), (Index("a", years, years, timing=0.5),)))
    draws = unfished([0.2])
    fitted = {"catchability": 0.01, "observation_sd": 0.3}
    data = draws.data.assign({k: (("draw", "index"), [[x]]) for k, x in fitted.items()})
    draws = replace(draws, data=data.assign_coords(index=["a"]), fit=Fit(model, "pymc"), year=2006)
    found = survey_plan(draws, catch=50, process_sd=0).forecast(np.array([0]), 1, 0.04, 0)
    assert survey_plan(draws, process_sd=0).catch == approx(0.2 * 1000 * 0.45 / 0.95)  # the ABC
    step = -np.expm1(-0.2) * (1 - np.log(0.5) - 0.05 / 0.2)
    assert (found.mean.item(), found.variance.item()) == approx((np.log(10) + step / 2, 0.13))


def test_too_few_effective_draws_give_no_figure(rng):
    found = study(unfished(rng.lognormal(-1.6, 0.5, 2000)), size=100).value(20, 0.01)
    assert (found.gain, found.narrowing) == (None, None)
    assert "larger CV" in found.warnings[0]


def test_a_collapsed_stock_still_gives_numbers(rng):
    found = study(unfished(rng.lognormal(-1.6, 0.5, 4000)), size=100, catch=1e9).value(4, 0.5)
    assert np.isfinite([found.gain, found.narrowing]).all()


def test_an_aversion_that_hangs_on_rare_outcomes_gives_no_figure(flathead):
    found = study(flathead, CARA(100)).value(2, 0.2)
    assert found.gain is None
    assert "too rare" in found.warnings[0]
