"""All series here are simulated or made up."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import melsy
import posteriors
from decision import tier1
from posteriors import CatchDriven, ConstantRate, Draws, Index, Series
from posteriors.checks.peels import Hindcast, hindcasts, mase, mohns_rho
from posteriors.checks.residuals import Residuals, drift_test, holm_cutoff, runs_test
from posteriors.checks.reweighting import reweight, share_from_data
from posteriors.checks.variants import altered, variants, with_prior
from priors import Lognormal, LogSkewNormal, Priors

YEARS = np.arange(2000, 2012)


def made_up(**priors):
    indices = (
        Index("late]", YEARS[-2:], [3.0, 4.0]),
        Index("survey", YEARS, np.linspace(9, 5, 12), timing=0.5),
    )
    return CatchDriven(Series(YEARS, np.arange(1.0, 13), indices), priors=Priors(**priors))


def variant(model, label):
    return next(one for one in variants(model) if f"{one.setting} {one.change}" == label)


@pytest.mark.stack
@pytest.mark.parametrize("label", ["initial_depletion lower", "catchability[survey] lower"])
def test_reweighting_agrees_with_a_refit(simulated, label):
    model = variant(simulated.fit.model, label).model
    moved = reweight(simulated, model)
    assert moved.is_reliable
    base, cheap, dear = tier1(simulated), tier1(moved.draws), tier1(melsy.fit(model))
    for name in ("f_abc", "max_abc", "status"):
        error = np.hypot(cheap.mcse[name], dear.mcse[name])
        assert getattr(cheap, name) == approx(getattr(dear, name), abs=3 * error)
    assert abs(dear.f_abc - base.f_abc) > 5 * dear.mcse["f_abc"], "the case must matter"


def test_reweighting_a_grid_gives_the_exact_answer_with_correlated_priors(flathead):
    priors = replace(flathead.fit.model.priors, fmsy_process_sd_correlation=0.5)
    model = replace(flathead.fit.model, priors=priors)
    draws = posteriors.fit(model, engine="exact")
    for label in ("fmsy higher", "process_sd narrower"):  # the grid has these two axes only
        other = variant(model, label).model
        expected = tier1(posteriors.fit(other, engine="exact")).max_abc
        assert tier1(reweight(draws, other).draws).max_abc == approx(expected, rel=0.001)


def test_the_tail_is_judged_with_the_inverse_of_fmsy(flathead, rng):
    # Draws of a wide prior. The weights are tame, and weight/F_MSY is not.
    model = with_prior(flathead.fit.model, "fmsy", Lognormal(-2, 4))
    rates = np.exp(rng.normal(-2, 4, 10_000))
    draws = Draws.from_arrays(rates, process_sd=0.1, catchability=1, area=1)
    draws = replace(draws, fit=replace(flathead.fit, model=model))
    moved = reweight(draws, with_prior(model, "fmsy", Lognormal(-2.4, 4)))
    assert moved.draws.weights.max() < 2 / len(draws)
    assert moved.pareto_k > 0.7
    assert not moved.is_reliable
    assert share_from_data(draws) == approx(0, abs=0.05)


@pytest.mark.stack
def test_a_uniform_catchability_weighs_each_draw_by_its_catchabilities(simulated):
    flat = replace(simulated.fit.model, priors=Priors())
    other = variant(flat, "catchability uniform")
    ratio = other.model.log_prior(simulated) - flat.log_prior(simulated)
    assert ratio == approx(np.log(simulated["catchability"]).sum(axis=1))
    assert other.reweighable
    assert not variant(simulated.fit.model, "catchability uniform").reweighable


def test_a_variant_changes_one_prior_only():
    model = made_up(index_catchability={"late]": {"median": 1, "cv": 0.2}}, process_sd=0.1)
    for one in variants(model):
        before, after = model.priors_used, one.model.priors_used
        changed = {name for name in before if str(before[name].prior) != str(after[name].prior)}
        both = {"catchability[late]]", "catchability[survey]"}
        assert changed == {"shape": set(), "catchability": both}.get(one.setting, {one.setting})
        assert one.setting != "process_sd"


def test_a_shift_is_one_sd_of_the_log():
    higher = altered(LogSkewNormal(0.1, 0.7, -4))["higher"]
    assert higher.location - 0.1 == approx(stats.skewnorm(-4, scale=0.7).std())


def test_a_peel_sees_nothing_later():
    model = made_up(index_catchability={"late]": {"median": 1, "cv": 0.2}}).until(2008)
    assert model.series.index_names == ["survey"]
    assert model.series.indices[0].years[-1] == model.series.years[-1] == 2008
    assert model.priors_used["msy"].prior == Lognormal(np.log(9), 1)


def test_constant_rate_hindcast_is_the_gaussian_conditional_mean(rng):
    years = np.array([2000, 2001, 2003, 2004, 2006, 2007, 2010])
    survey = Index("s", years, np.exp(rng.normal(3, 0.3, 7)), np.full(7, 0.1), timing=0.5)
    # Catches this vague say nothing, which leaves the survey alone.
    whole = ConstantRate(
        Series(years, np.ones(7), (survey,)),
        priors=Priors(fmsy=0.3, process_sd=0.4),
        catch_log_sd=1e3,
    )
    assert whole.data_years[-2] == 2007
    [found] = hindcasts(posteriors.fit(whole.until(2007), engine="exact"), whole)
    # A diffuse start: the first state has a vast variance, which decays.
    t = years - 2000.0
    decay, gap = np.exp(-0.3 * t), np.exp(-0.3 * abs(t - t[:, None]))
    start = np.outer(decay, decay)
    cov = 0.4**2 / 0.6 * (gap - start) + 1e7 * start + 1e7
    seen = np.linalg.solve(cov[:6, :6] + 0.01 * np.eye(6), np.log(survey.values[:6]))
    assert (found.year, found.naive) == (2010, survey.values[5])
    assert np.log(found.predicted) == approx(cov[6, :6] @ seen, abs=1e-3)


def test_a_mid_year_hindcast_follows_half_of_the_years_catch(flathead):
    whole = made_up()
    draws = Draws.from_arrays([0.2], capacity=100.0)
    data = draws.data.assign(
        biomass_by_year=(("draw", "year"), np.full((1, 10), 50.0)),
        catchability=(("draw", "index"), [[0.1]]),
        process_sd=("draw", [0.1]),
        year=np.arange(2000, 2010),
    )
    draws = replace(draws, data=data, fit=replace(flathead.fit, model=whole.until(2008)))
    [found] = hindcasts(draws, whole)
    change = (1 - np.exp(-0.2)) * (np.log(2) - 10 / 50 / 0.2)
    assert (found.year, found.predicted) == (2009, approx(5 * np.exp(change / 2)))


def test_rho_and_mase_by_hand():
    assert mohns_rho([(12, 10), (9, 10), (None, 3), (1, 0)]) == approx(0.05)
    assert mase([Hindcast("a", 1, 8, 4, 2), Hindcast("a", 2, 1, 2, 8)]) == approx(2 / 5)
    assert mohns_rho([]) is mase([]) is None


def test_the_runs_test_against_every_ordering():
    orders = np.array(sorted(set(permutations([1, 1, 1, -1, -1, -1, -1, -1]))))
    changes = np.count_nonzero(np.diff(orders), axis=1)
    assert [runs_test(x) for x in orders] == approx([np.mean(changes <= n) for n in changes])


def test_predictive_checks_against_simulated_replicates(rng):
    logs = rng.normal(0.03 * np.arange(12), 0.2, (40_000, 12))
    found = Residuals("a", YEARS, logs, np.full(logs.shape, 0.25)).p_values()
    again = rng.normal(0, 0.25, logs.shape)
    slope, size = (lambda x: np.polyfit(YEARS, x.T, 1)[0]), (lambda x: np.sum(x**2, axis=1))
    for name, statistic in {"trend": slope, "spread": size}.items():
        above = np.mean(statistic(again) > statistic(logs))
        assert found[name] == approx(2 * min(above, 1 - above), abs=0.015)


def test_drift_is_a_regression_of_the_contrast_and_ignores_a_shared_trend(rng):
    logs = rng.normal(0.1 * np.arange(12), 0.2, (2, 1, 12))
    one = Residuals("a", YEARS, logs[0], np.full((1, 12), 0.2))
    other = Residuals("b", YEARS[::2], logs[1][:, ::2], np.full((1, 6), 0.3))
    expected = stats.linregress(YEARS[::2], (logs[0] - logs[1])[0, ::2]).pvalue
    assert drift_test(one, [other]) == approx(expected)
    assert drift_test(one, []) is None


def test_holm_steps_down_and_stops():
    p = np.array([0.04, 0.012, 0.016, 0.03])
    assert list(p < holm_cutoff(p)) == [False, True, True, False]
    assert holm_cutoff([0.02, 0.5, 0.6]) < 0.02
