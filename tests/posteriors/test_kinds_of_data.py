"""Uncertain and missing catches, zeros, effort and two surveys a year, on one simulated stock."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import melsy
from decision.information.plans import survey_plan
from decision.limits.odd_data import odd_index
from decision.limits.standing import last_catch
from melsy import charts
from melsy.options import Options
from melsy.sources import saved
from melsy.sources.job import job_from_series
from posteriors import CatchDriven, ConstantRate, Index, Series, VaryingRate, diagnose, fit
from posteriors.checks.misfit import fit_checks
from posteriors.checks.peels import hindcasts
from posteriors.checks.residuals import drawn_below
from posteriors.history import history
from posteriors.mcmc.importance.catches import drawn_changes, with_errors
from posteriors.mcmc.importance.lines import _add
from posteriors.mcmc.importance.path import NormalPath
from posteriors.mcmc.importance.smoother import Smoother
from posteriors.mcmc.importance.steps import Steps
from posteriors.mcmc.target import TargetDensity
from posteriors.models.production.equations import Line
from priors import InputError, Priors
from priors.findings import texts

YEARS = np.arange(2000, 2024)
MISSING = [11, 12, 21]
LOG_SE = np.r_[np.full(20, 0.3), np.zeros(4)]
PRIORS = Priors(rate_start=0)


def simulate():
    """A Fox stock with F_MSY 0.25 and MSY 100, fished down and let back."""
    rng = np.random.default_rng(0)
    rate = 0.25 * (0.4 + 2 * np.sin(np.pi * np.arange(24) / 24) ** 2) * rng.lognormal(0, 0.15, 24)
    logs = [np.log(900)]
    for one in rate:
        growth = np.log(400 * np.e) - logs[-1] - one / 0.25
        logs.append(logs[-1] + (1 - np.exp(-0.25)) * growth + rng.normal(0, 0.04))

    def seen(times):
        return rng.lognormal(np.interp(times, 2000 + np.arange(25), logs), 0.1)

    catch, timing = rate * np.exp(logs[:-1]), np.tile([0, 0.7], 24)
    survey = 0.01 * seen(YEARS.repeat(2) + timing)
    survey[survey < 2.2] = 0
    indices = (
        Index("days", YEARS, catch / (0.002 * seen(YEARS + 0.5)), is_effort=True),
        Index("survey", YEARS.repeat(2), survey, np.where(survey, 0.05, np.nan), timing),
    )
    stated = catch * rng.lognormal(0, LOG_SE)
    stated[MISSING] = np.nan
    return Series(YEARS, stated, indices, catch_log_se=LOG_SE), catch, np.exp(logs)


SERIES, TRUE_CATCH, TRUE_BIOMASS = simulate()
DAYS, SURVEY = SERIES.indices
MODEL = VaryingRate(SERIES, priors=PRIORS, model_error=False)
PLAIN = Series(YEARS, TRUE_CATCH, (Index("a", YEARS, TRUE_BIOMASS[:-1], np.full(24, 0.2)),))


@pytest.fixture(scope="module")
def draws():
    return fit(MODEL)


def autocorrelated(values, sd, persistence):
    lags = np.abs(np.subtract.outer(range(len(values)), range(len(values))))
    return stats.multivariate_normal.logpdf(values, cov=sd**2 * persistence**lags)


def textbook_density(found):
    """The model as the manual states it, in terms of the true catches."""
    a, s, msy, level, rate_sd = (
        found[name] for name in ("fmsy", "process_sd", "msy", "rate_level", "rate_sd")
    )
    p, tau, q = found["log_depletion"], found["observation_sd"], found["catchability"]
    log_sd = LOG_SE.copy()
    log_sd[MISSING] = 3
    catch, normal = np.interp(YEARS, SERIES.years, SERIES.catch), stats.norm.logpdf
    catch[log_sd > 0] *= np.exp(found["catch_error"])
    total = normal(found["catch_error"], 0, log_sd[log_sd > 0]).sum()

    logs, status = np.log(msy / a) + 1 + p, np.exp(1 + p[:-1])
    pressure = catch / msy / status
    errors = np.diff(p) - (1 - np.exp(-a)) * (-p[:-1] - pressure)
    total += autocorrelated(errors, s * np.sqrt((1 - np.exp(-2 * a)) / (2 * a)), 0.6)
    total += autocorrelated(np.log(pressure / level / status**0.4), rate_sd / 0.19**0.5, 0.9)

    mid_year = (logs[1:] + logs[:-1]) / 2
    total += normal(np.log(DAYS.values), np.log(catch / q[0]) - mid_year, tau[0]).sum()
    expected = np.log(q[1]) + np.interp(SURVEY.years + SURVEY.timing, MODEL.years, logs)
    seen, sd = SURVEY.values > 0, np.hypot(0.05, tau[1])
    total += normal(np.log(SURVEY.values[seen]), expected[seen], sd).sum()
    total += stats.norm.logcdf(np.log(SURVEY.values[seen].min()), expected[~seen], sd).sum()
    priors = (a, s, msy, level, rate_sd, tau, np.exp(p[0]))
    medians = 0.15, 0.07, 1.05 * SERIES.catch.mean(), 0.82, 0.36, 0.1, 0.5
    for x, median, log_sd in zip(priors, medians, (0.7, 0.8, 1, 0.9, 0.55, 0.6, 0.8), strict=True):
        total += normal(np.log(x), np.log(median), log_sd).sum()
    return total


@pytest.mark.stack
def test_the_density_is_the_stated_model(rng):
    assert SURVEY.is_zero.sum() >= 8
    bound = TargetDensity(MODEL.problem())
    points = rng.uniform(-0.3, 0.3, (5, bound.size))
    each = ({name: x[i] for name, x in bound.record(points).items()} for i in range(5))
    gaps = bound.log_density(points) - [textbook_density(found) for found in each]
    assert gaps == approx([gaps[0]] * 5, abs=1e-4)


@given(years=st.integers(3, 7), persistence=st.sampled_from([0, 0.6]), seed=st.integers(0, 2**32))
def test_the_errors_are_drawn_from_the_dense_normal_with_the_path_integrated_out(
    years, persistence, seed
):
    rng, count = np.random.default_rng(seed), 400
    slope, intercept, by_catch, weight, now, value = rng.uniform(0.5, 1.5, (6, years, 1))
    links, t = persistence * (np.arange(years) > 0)[:, np.newaxis], np.arange(years)
    places = np.flatnonzero(rng.permutation(years) < rng.integers(1, years + 1))
    lines = [
        (Line(t + 1, now, 0.5, value, weight, ((1, -1.0),)), 0),
        (Line(t, 1.4, -1.4 * links, value, now, ((0, -1.0), (1, links))), None),
    ]
    seen = NormalPath.blank(years + 1, 1, count)
    for line, offset in lines:
        _add(seen, line, offset)
    lines.append((Line(places, 0.0, 0.0, value[places], 2.0, ((0, 1.0),)), None))
    steps = Steps(np.full(count, 0.3), slope, intercept, links, weight, by_catch=by_catch)
    path = steps.added_to(seen)
    joint = with_errors(path, lines, steps, places)
    found, log_density, _ = drawn_changes(path, joint, places, rng)

    def scores(x):
        p, error = np.r_[0.3, x[1 : years + 1]][:, np.newaxis], np.zeros((years, 1))
        error[places, 0] = x[years + 1 :]
        luck, rate = p[1:] - intercept - slope * p[:-1] - by_catch * error, 1.4 * p[:-1] - error
        return np.vstack([
            weight**0.5 * (now * p[1:] + 0.5 * p[:-1] + x[0] - error - value),
            now**0.5 * (rate - links * np.roll(rate, 1) - value),
            2**0.5 * (error - value)[places],
            weight**0.5 * (luck - links * np.roll(luck, 1)),
        ])  # fmt: skip

    units = np.eye(1 + years + places.size)
    design = np.hstack([scores(x) - scores(0 * x) for x in units])
    covariance, last = np.linalg.inv(design.T @ design), slice(years + 1, None)
    mean = -(covariance @ design.T @ scores(0 * units[0]))[last, 0]
    expected = stats.multivariate_normal.logpdf(found.T, mean, covariance[last, last])
    assert log_density - log_density[0] == approx(expected - expected[0], abs=1e-6)
    exact = (years - places.size) * np.log(1e30) / 2
    assert log_density[0] - exact - places.size * np.log(2 * np.pi) / 2 == approx(expected[0])
    gaps = np.linalg.solve(np.linalg.cholesky(covariance[last, last]), found - mean[:, None])
    assert stats.kstest(gaps.ravel(), "norm").pvalue > 1e-5


def test_the_smoother_all_but_integrates_out_the_catches_and_follows_the_zeros(rng):
    smoother = Smoother.of(bound := TargetDensity(MODEL.problem()))
    given = np.zeros((2000, smoother.given))
    for _ in range(4):
        points, log_proposal = smoother.complete(given, rng)
        smoother = smoother.about(points, np.full(2000, 1 / 2000))
    weights = np.exp((logs := bound.log_density(points) - log_proposal) - logs.max())
    assert np.std(log_proposal) > 4
    assert weights.mean() ** 2 / np.mean(weights**2) > 0.6


@pytest.mark.parametrize("follow", [True, False])
def test_a_second_pass_over_the_errors_leaves_the_mean_weight_as_it_was(rng, follow):
    """Each proposal's mean weight is the same integral, if its density is rightly stated."""
    smoother = Smoother.of(bound := TargetDensity(MODEL.problem()))
    given, even = np.zeros((2000, smoother.given)), np.full(2000, 1 / 2000)
    for _ in range(3):
        smoother = smoother.about(points := smoother.complete(given, rng)[0], even)
    second = replace(smoother, errors_may_stray=True, errors_follow=follow).about(points, even)
    each = (one.complete(given, rng) for one in (smoother, second))
    logs = np.array([bound.log_density(points) - proposed for points, proposed in each])
    weights = np.exp(logs - logs.max())
    error = np.hypot(*weights.std(axis=1)) / 2000**0.5
    assert weights[1].mean() == approx(weights[0].mean(), abs=4 * error)
    assert error < 0.05 * weights.mean()


def test_the_truth_is_recovered(draws):
    past = history(draws)
    assert diagnose(draws).pareto_k <= 0.7
    for found, truth in (
        (draws["catchability"], [0.002, 0.01]),
        (past.catch[:, MISSING], TRUE_CATCH[MISSING]),
        (past.status, TRUE_BIOMASS / 400),
    ):
        gaps = np.log(found / truth)
        assert np.abs(gaps.mean(axis=0) / gaps.std(axis=0)).max() < 3.6, "1%, over 30 figures"
    known = SERIES.years - 2000
    fitted, stated = np.median(past.catch, axis=0)[known], SERIES.catch
    assert np.std(np.log(fitted / TRUE_CATCH[known])) < 0.6 * np.std(
        np.log(stated / TRUE_CATCH[known])
    )
    assert past.rate[:, 3] == approx(past.catch[:, 3] / past.biomass[:, 3])
    assert np.all(past.catch[:, -1] == last_catch(draws))


def test_each_kind_is_named_and_a_guess_is_a_warning(draws):
    warned, noted = (" ".join(x.text for x in draws.findings if x.is_note == b) for b in (0, 1))
    assert "no catch figure for 2011 to 2012, 2021" in warned
    assert f"under {SURVEY.values[SURVEY.values > 0].min():.6g}" in warned
    for words in ("CV of 0.31 in 18 of its 21 years", "fitted as effort", "more than once a year"):
        assert words in noted


def test_a_saved_posterior_keeps_them(draws, tmp_path):
    saved.save(draws, tmp_path / "fit.nc")
    back = saved.load(tmp_path / "fit.nc")
    series = back.fit.model.series
    for one, other in zip((series, *series.indices), (SERIES, *SERIES.indices), strict=True):
        for name in vars(other).keys() - {"indices", "abundance"}:
            np.testing.assert_array_equal(getattr(one, name), getattr(other, name))
    assert np.array_equal(history(back).catch, history(draws).catch)


def test_a_right_model_passes_its_checks_and_a_false_zero_is_doubted(draws):
    checks, rows = fit_checks(draws)
    assert [(x.observations, x.failed) for x in checks] == [(21, ()), (48, ())]
    assert np.isfinite([row.residual for row in rows]).all()
    past = history(draws)
    assert not list(odd_index(past, np.exp))
    false = replace(SURVEY, values=np.r_[SURVEY.values[:-1], 0])
    (said,) = texts(odd_index(replace(past, series=replace(SERIES, indices=(DAYS, false))), np.exp))
    assert "'survey' in 2023: 0 stands for under" in said


def test_the_residuals_of_zeros_complete_a_normal_sample(rng):
    errors, sd = rng.normal(0, 2, 4000), np.full(4000, 2.0)
    whole = np.where(errors < 1, drawn_below(np.ones(4000), sd), errors)
    assert stats.kstest(whole / 2, "norm").pvalue > 0.001


def test_a_peel_before_a_gap_forecasts_each_season():
    found = list(hindcasts(fit(MODEL.until(2020)), MODEL))
    assert [(x.year, x.observed) for x in found] == [(2021, x) for x in SURVEY.values[42:44]]
    assert found[0].predicted < found[1].predicted, "the stock is growing"
    assert [x.predicted for x in found] == approx([x.observed for x in found], rel=0.4)


def test_future_surveys_continue_either_kind(draws):
    for name, q, timing in (("days", 0.002, 0.5), ("survey", 0.01, 0.7)):
        plan = survey_plan(draws, catch=50, index=name)
        assert plan.index.timings[-1] == timing
        logs = plan.forecast(draws.picks(500), 2, 0.04, seed=0).mean
        assert np.exp(logs[:, 0].mean()) == approx(q * TRUE_BIOMASS[-1], rel=0.3)


def test_the_charts_mark_zeros_and_missing_catches(draws):
    (rows,) = charts.indices(draws).to_dict()["datasets"].values()
    assert sum(row.get("is_zero", 0) and row["value"] == 0 for row in rows) == SURVEY.is_zero.sum()
    assert rows[0]["panel"] == "Catch per unit of days"
    chart = charts.catch(draws).to_dict()
    (hollow,) = (x for x in chart["layer"] if x["mark"].get("filled") is False)
    shown = chart["datasets"][hollow["data"]["name"]]
    assert [row["year"] for row in shown] == [2011, 2012, 2021]
    assert "is_zero" in json.dumps(charts.index_fit(draws, "survey").to_dict())


def test_a_missing_catch_that_is_no_evidence_lies_near_its_neighbours():
    inputs = CatchDriven(replace(SERIES, catch_log_se=None)).sampler_inputs
    assert (inputs.uncertain.place.tolist(), inputs.uncertain.log_sd.tolist()) == (
        MISSING,
        [0.5] * 3,
    )
    assert inputs.years.catch[21] == approx(SERIES.catch[-3:-1].mean())


def test_effort_with_no_catch_is_left_out_aloud():
    effort = Index("days", np.arange(1998, 2025), np.ones(27), is_effort=True)
    model = VaryingRate(replace(PLAIN, indices=(effort,)))
    assert "in 1998 to 1999, 2024 was not used" in model.notes[-1]
    assert (model.years[0], model.advice_year) == (2000, 2024)


def test_a_cv_for_all_years():
    def series(given, cv):
        return job_from_series(given, Options(catch_cv=cv)).model.series

    assert series(PLAIN, 0.5).catch_log_se == approx(np.full(24, np.log(1.25) ** 0.5))
    assert series(SERIES, 0).catch_log_se is None
    assert job_from_series(SERIES, Options(catch_cv=0.1)).findings[0].code == "replaced"
    with pytest.raises(InputError, match="is 20%"):
        melsy.fit(PLAIN, catch_cv=20)
    assert "CV was not used" in ConstantRate(series(PLAIN, 0.5)).notes[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Index("a", [1, 2], [0, 0]), "0 in every year"),
        (lambda: Index("a", [1, 1], [1, 2], timing=[0.5, 0.5]), "year 1 twice"),
        (lambda: Index("a", [1, 1], [1, 2], timing=[0, 0.5], is_effort=True), "year 1 twice"),
        (lambda: replace(PLAIN, catch_log_se=np.full(24, 20)), "20% as 0.2"),
        (lambda: SERIES.with_timing({"survey": 0.5}), "more than once a year"),
        (lambda: VaryingRate(replace(PLAIN, years=np.r_[1900, YEARS[1:]])), "1901 to 2000"),
        (
            lambda: VaryingRate(replace(PLAIN, indices=(replace(DAYS, values=np.arange(24)),))),
            "is 0 in 2000, but the catch",
        ),
        (lambda: ConstantRate(replace(PLAIN, indices=(DAYS,))), "is effort"),
        (lambda: ConstantRate(replace(PLAIN, indices=(SURVEY,))), "is 0 in 20"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(InputError, match=words):
        make()
