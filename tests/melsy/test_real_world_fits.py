"""Data as they come, and what users know, from the command line. Every series is simulated."""

import typing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import melsy
from melsy import examples
from melsy.options import Options
from melsy.sources.loading import identify
from posteriors.models import MODELS

CASES = Path(__file__).parent / "cases"
BOOM, THIS_YEAR, EARLY = (
    CASES / f"simulated_{name}.csv"
    for name in ("boom_and_bust", "survey_this_year", "index_before_catch")
)
STOCK = examples.files("simulated-stock")[1]


def says(result, words):
    return any(words in warning for warning in result.warnings)


def test_the_flag_offers_every_model():
    offered, _ = typing.get_args(typing.get_type_hints(Options)["model"])
    assert list(typing.get_args(offered)) == list(MODELS)


def test_a_collapse_before_the_survey_is_seen(cli):
    found = cli("advise --json", BOOM).json
    assert found["status"] < 1
    assert found["max_abc"] < 300
    assert found["intervals"]["status"][0] < 0.24 < found["intervals"]["status"][1]
    assert found["intervals"]["biomass"][0] < 1185 < found["intervals"]["biomass"][1]
    assert found["last_catch"] == approx(104.3)


def test_the_catch_driven_model_no_longer_misses_it_in_silence():
    advice = melsy.advise(BOOM, model="catch-driven")
    assert (advice.max_abc, advice.status) == approx((6970, 2.65), rel=0.05)
    for words in ("poor record", "above every past catch", "Catches have fallen to"):
        assert says(advice, words)


def test_the_figures_on_the_page_agree(simulated):
    advice = melsy.advise(simulated)
    last, biomass = advice.last_year, simulated.data["biomass_by_year"].sel(year=2024).to_numpy()
    assert advice.ofl == approx(advice.fmsy.arithmetic * advice.cut * advice.biomass)
    assert advice.status == approx(advice.biomass / advice.bmsy)
    assert advice.msy == approx(advice.fmsy.geometric * advice.bmsy)
    assert advice.msy == approx(np.exp(np.log(simulated["msy"]).mean()))
    assert advice.chance_below_bmsy == approx(np.mean(simulated["status"] < 1))
    assert last.year == 2024
    assert last.status == approx(np.exp(np.log(biomass).mean()) / advice.bmsy, rel=0.01)
    assert last.f_over_fmsy == approx(advice.last_catch / last.status / advice.msy, rel=0.01)
    assert f"a last catch of {advice.last_catch:,.0f} t." in advice.summary().sentence


def test_a_mid_year_survey_with_no_catch_yet_assumes_the_last_catch():
    advice = melsy.advise(THIS_YEAR)
    assert (advice.year, advice.last_year.year) == (2020, 2018)
    assert says(advice, "assumed to stay at 2018's, 478.7")
    written_in = melsy.advise(pd.read_csv(THIS_YEAR).fillna(478.7))
    assert advice.biomass == approx(written_in.biomass, rel=0.1)
    assert melsy.advise(THIS_YEAR, interim_catch=1200).status < 0.95 * advice.status


def test_a_start_of_year_survey_with_no_catch_yet_is_of_the_advice_year():
    advice = melsy.advise(pd.read_csv(THIS_YEAR).drop(columns="timing"))
    assert advice.year == 2019
    assert says(advice, "so it is the advice year")
    assert not says(advice, "Write 0")


def test_an_index_before_the_catches_is_fitted(cli):
    found = cli("advise --json --out report", EARLY).json
    assert "early_rate" in found["source"]["priors"]
    assert any("is unknown" in warning for warning in found["warnings"])
    assert pd.read_csv(next(Path("report").rglob("history.csv")))["year"][0] == 1985


def test_a_saved_posterior_is_projected_as_a_fresh_fit_is(simulated, cli):
    melsy.fit(simulated, "saved.nc")
    flags = "--json --year 2027 --interim-catch 20000,15000"
    saved, fresh = (cli("advise", source, flags).json for source in ("saved.nc", "simulated-stock"))
    assert saved["year"] == 2027
    assert saved["max_abc"] == approx(fresh["max_abc"])
    assert sorted(saved["warnings"]) == sorted(fresh["warnings"])
    rested = melsy.advise(simulated, year=2027, interim_catch=0)
    assert saved["biomass"] < melsy.advise(simulated).biomass < rested.biomass


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("simulated-stock --year 2024", ["--year", "last catch is in 2024"]),
        ("simulated-stock --year 2025 --interim-catch 5", ["there are none"]),
        ("simulated-stock --year 2028 --interim-catch 5,6", ["2 numbers for 2025 to 2027"]),
        ("simulated-stock --interim-catch 12,500", ["two ways"]),
        ("simulated-stock --interim-catch=-1", ["--interim-catch", "-1"]),
        ("flathead-sole --year 1999", ["advises only on 1996"]),
        ("--fmsy 0.2 --fmsy-cv 0.3 --interim-catch 5", ["no fit by melsy"]),
    ],
)
def test_a_later_year_that_cannot_be_is_refused(cli, command, words):
    assert cli("advise", command).refused(*words)


def test_a_batch_takes_no_one_interim_catch(cli):
    run = cli("batch simulated-stock bering-flathead --interim-catch 5 --out all")
    assert run.refused("all 2 stocks")


def stock_file(priors):
    Path("stock.toml").write_text(f'data = "{BOOM.as_posix()}"\n[priors]\n{priors}\n', "utf-8")
    return Path("stock.toml")


def test_a_prior_on_a_year_s_status_and_on_the_shape_are_heeded(cli):
    priors = "status.2019 = { median = 0.6, cv = 0.02 }\nshape = { median = 2, cv = 0.1 }"
    advice = melsy.advise(stock_file(priors))
    assert advice.last_year.status == approx(0.6, rel=0.02)
    assert advice.draws.varies("shape")
    assert advice.draws.shape == approx(2, rel=0.15)


@pytest.mark.parametrize(
    ("priors", "words"),
    [
        ("status.1900 = { median = 1, cv = 0.1 }", ["1900", "runs from 1970 to 2020"]),
        ("depletion.2000 = { median = 40, cv = 0.1 }", ["write 40% as 0.4"]),
        ("status = { median = 1, cv = 0.1 }", ["name the year"]),
        ("depletion.2000 = 0.4", ["give it a spread"]),
        ("rate_persistence = 1", ["priors.rate_persistence"]),
        ("shape = 2", ["move it above"]),
    ],
)
def test_a_prior_that_cannot_be_is_refused(cli, priors, words):
    assert cli("advise", stock_file(priors)).refused("stock.toml", *words)


def test_m_in_a_column_centres_the_prior_unless_a_flag_gives_one():
    table = pd.read_csv(BOOM).assign(M=0.3)

    def median(**options):
        return identify(table, Options(**options)).model.priors_used["fmsy"].prior.median

    assert (median(), median(natural_mortality=0.1)) == approx((0.87 * 0.3, 0.087))
    assert median(model="catch-driven") == approx(0.2 / 2**0.5)


def test_m_is_said_to_move_the_prior_only_where_it_did(simulated):
    assert says(melsy.compare(STOCK, natural_mortality=0.4), "moved the prior on F_MSY")
    assert says(melsy.compare(simulated, natural_mortality=0.4), "did not move the prior")


def test_a_pool_keeps_each_run_s_doubts(flathead, simulated):
    pooled = melsy.advise([simulated, flathead], weights=[1, 1])
    assert says(pooled, "Run 2: The max ABC is above every past catch")
