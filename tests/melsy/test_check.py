from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import melsy
import posteriors
from decision import tier1
from decision.checks import retrospective, sensitivity
from decision.checks.refits import refit
from decision.checks.retrospective import Peel
from melsy.results.check import findings
from posteriors import CatchDriven, ConstantRate, Index, Series
from posteriors.checks.misfit import fit_checks
from posteriors.checks.variants import variants
from posteriors.fitting import quiet
from priors import Priors
from priors.findings import texts


def simulated_stock(seed, drift):
    """A simulated Fox stock, with a survey and a CPUE whose catchability grows by `drift`."""
    rng, years = np.random.default_rng(seed), np.arange(1990, 2020)
    rates, p = np.interp(years, [1990, 2003, 2019], [0.03, 0.4, 0.15]), [0.0]
    for rate in rates[:-1]:
        p.append(p[-1] + (1 - np.exp(-0.25)) * (-p[-1] - rate / 0.25) + rng.normal(0, 0.06))
    biomass, errors = 1000 * np.exp(p), np.exp(rng.normal(0, 0.12, (2, 30)))
    cpue = Index("cpue", years, biomass * errors[0] * np.exp(drift * np.arange(30)) / 500)
    survey = Index("survey", years, biomass * errors[1], np.full(30, 0.12))
    priors = Priors(index_catchability={"survey": {"median": 1, "cv": 0.2}})
    return CatchDriven(Series(years, rates * biomass, (cpue, survey)), priors=priors)


def unscaled(years=9):
    """A simulated survey too noisy to say anything, of a stock of unknown size."""
    rng, when = np.random.default_rng(0), 2000 + np.arange(years)
    index = Index("=1+1 <b>cod", when, np.exp(rng.normal(0, 0.5, years)), np.full(years, 0.5))
    series = Series(when, np.exp(rng.normal(0, 0.5, years)), (index,))
    return ConstantRate(series, priors=Priors(process_sd=0.1))


@pytest.fixture(scope="module")
def checked(flathead):
    return melsy.check(flathead)


@pytest.mark.stack
@pytest.mark.parametrize("drift", [0, 0.03])
def test_drifting_catchability_is_flagged_and_steady_is_not(drift):
    draws = melsy.fit(simulated_stock(0, drift))
    (cpue, survey), _ = fit_checks(draws)
    warned = [x.text for x in melsy.advise(draws).findings if x.code == "misfit" and not x.is_note]
    assert ["'cpue', 'survey' drift against" in text for text in warned] == (
        [True] if drift else []
    )
    assert set(warned) <= set(melsy.tradeoff(draws, ara=1).warnings)
    assert ("drift" in cpue.failed) if drift else not (cpue.failed or survey.failed)
    assert cpue.trend - survey.trend == approx(drift, abs=0.011)  # three standard errors


def test_cases_are_ranked_and_match_the_reference(checked):
    effects = [abs(case.effect) for case in checked.sensitivity]
    assert effects == sorted(effects, reverse=True)
    cases = {case.label: case for case in checked.sensitivity}
    assert cases["area higher"].effect == approx(np.expm1(0.2429), abs=1e-4)
    assert cases["nuisance integrate"].f_abc == approx(0.06616 * (0.91 - 0.05) / 0.95, rel=0.01)
    assert max(map(len, repr(checked).splitlines())) <= 80


def test_the_table_s_first_row_has_the_digits_of_the_advice(checked):
    advice = replace(checked.advice, mcse={**checked.advice.mcse, "max_abc": 2000})
    summary = replace(checked, advice=advice).summary()
    assert "max ABC of 71,000" in summary.sentence
    assert summary.grids[0].rows[0][3:5] == ("71,000", advice.shown("buffer"))


def test_a_peel_gives_the_advice_of_the_shorter_series(checked, flathead):
    assert [one.last_year for one in checked.peels] == [1994, 1993, 1992, 1991, 1990]
    then = melsy.advise(flathead.fit.model.until(1992), engine="exact")
    assert checked.peels[2].max_abc == approx(then.max_abc, rel=0.02)
    whole = retrospective.Track.of(flathead)
    assert whole.max_abc[1996] == approx(tier1(flathead).max_abc, rel=0.02)


def test_a_peel_that_did_not_converge_is_left_out(checked, flathead, monkeypatch):
    def failing(fit, model, *others):
        problems = ("The chains disagree.",) * (model.advice_year == 1994)
        return replace(refit(fit, model, *others), problems=problems)

    monkeypatch.setattr(retrospective, "refit", failing)
    found = retrospective.retrospective(flathead, 2, posteriors.fit, quiet)
    assert found.rho()["biomass"] == approx(np.divide(*checked.peels[0].pair("biomass")) - 1)
    assert [one.year for one in found.hindcasts] == [1995]
    assert "1993 is left out" in " ".join(texts(findings(replace(checked, peels=found.peels))))


def test_a_short_series_without_tonnes():
    stages = []
    found = melsy.check(unscaled(7), engine="exact", progress=lambda stage, _: stages.append(stage))
    assert (found.measure, found.rho["max_abc"]) == ("f_abc", None)
    assert [bool(one.problem) for one in found.peels] == [False, False, True, True, True]
    assert "hardly inform F_MSY" in " ".join(found.warnings)
    assert stages[-1] == "Peel 5 of 5"


def test_a_typed_size_holds_in_every_case():
    found = melsy.check(unscaled(), engine="exact", biomass=100, status=0.5, peels=0)
    for case in found.sensitivity:
        assert (case.status, case.max_abc) == approx((0.5, 100 * case.f_abc))


@pytest.mark.stack
@pytest.mark.long
def test_sampled_cases_agree_with_exact_ones(checked, monkeypatch):
    def quick(model):  # the cases left out take many draws to refit
        return [x for x in variants(model) if x.change in ("narrower", "higher", "integrate")]

    monkeypatch.setattr(sensitivity, "variants", quick)
    exact = {case.label: case.effect for case in checked.sensitivity}
    cases = sensitivity.sensitivity(melsy.fit("flathead-sole"), posteriors.fit, quiet)
    assert {case.method for case in cases} == {"reweighted", "refit"}
    for case in (case for case in cases if not case.problem):
        assert case.effect == approx(exact[case.label], abs=3 * case.effect_mcse), case.label


@pytest.mark.stack
def test_a_saved_posterior_gives_the_whole_folder(cli, tmp_path):
    melsy.fit(unscaled(), "saved.nc", engine="exact")
    run = cli("check saved.nc --peels 2 --out report --json")
    assert (run.status, len(run.json["peels"])) == (0, 2)
    names = {path.name for path in (tmp_path / "report").rglob("*")}
    assert {"advice.json", "posterior.nc", "sensitivity.csv", "retrospective.png"} <= names
    page = (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    assert "Peels against hindsight" in page
    assert "<b>cod" not in page


def test_refusals(cli):
    assert cli("check --fmsy 0.2 --fmsy-cv 0.3").refused("no single fit", "melsy fit")
    assert cli("check groundfish-2009").refused("no single fit")
    assert cli("check flathead-sole --peels=-1").refused("--peels is -1")


def test_a_prior_on_a_year_is_left_out_in_turn_and_its_loss_in_a_peel_is_said(simulated):
    model = simulated.fit.model
    last, tight = int(model.series.years[-1]), {"median": 0.3, "cv": 0.05}
    stated = replace(model, priors=replace(model.priors, status={last: tight}))
    (without,) = (one for one in variants(stated) if one.change == "left out")
    assert (without.setting, without.model.priors) == (f"status[{last}]", model.priors)

    def said(draws, end):
        check = SimpleNamespace(
            draws=draws, peels=[Peel(end)], share_from_data=None, rho={"biomass": None}
        )
        check.sensitivity = ()
        return [f"before {last} lack the stated prior" in x for x in texts(findings(check))]

    draws = simulated.replace(fit=replace(simulated.fit, model=stated))
    assert (said(draws, last - 1), said(draws, last), said(simulated, last - 1)) == ([True], [], [])
