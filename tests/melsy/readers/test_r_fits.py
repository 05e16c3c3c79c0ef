"""Fits saved from R: simulated ones, from make_r_samples.R, and real ones."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

import melsy
from melsy.options import Options
from melsy.sources.readers.programs.r import fits
from melsy.sources.readers.programs.r_data import RFile, read_r_file

SAMPLES = Path(__file__).parent / "r_samples"
FMSY = 0.2 * np.exp(0.4 * np.sin(np.arange(1, 121) * 2.4))
STOCK = 0.8 * np.exp(0.2 * np.cos(np.arange(1, 121) * 1.7))
BMSY = 100 / FMSY
LOGNORMAL = 0.3 * np.exp([-0.08, 0.08])  # the two means, for a median of 0.3 and a log sd of 0.4


def sample(name):
    return SAMPLES / f"simulated_{name}{'' if '.' in name else '.rds'}"


def content(name):
    return read_r_file(sample(name)).content


def read(changed, **flags):
    return fits.Held.of(RFile(changed, {}), "a.rds").read(Options(**flags))


def means(advice):
    return advice.fmsy.harmonic, advice.fmsy.arithmetic


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize("name", ["jabba", "old_jabba.rdata"])
def test_jabba_old_and_new(name):
    draws = melsy.advise(sample(name)).draws
    assert (draws["fmsy"], draws["msy"]) == (pytest.approx(FMSY), pytest.approx(100))
    assert (draws.shape, draws.rate, draws.year, "biomass" in draws) == (2, "fraction", None, False)


def test_jabbas_status_is_dated_and_its_hint_leads_to_tonnes():
    advice = melsy.advise(sample("jabba"))
    assert advice.draws["status"] == pytest.approx(STOCK)
    assert "last data year, 2020" in said(advice)
    assert "give --year 2021" in said(advice)
    later = melsy.advise(sample("jabba"), year=2021)
    assert (later.year, means(later)) == (2021, means(advice))
    assert np.median(later.draws["status"]) == pytest.approx(0.9)
    assert later.max_abc
    assert "scaled" in said(later)


@pytest.mark.parametrize(("year", "times"), [(2020, 1), (2022, 1.5)])
def test_jabbas_draws_stay_aligned(year, times):
    draws = melsy.advise(sample("jabba"), year=year, burn_in=10).draws
    assert draws["fmsy"] == pytest.approx(FMSY[10:])
    assert draws["biomass"] == pytest.approx((times * STOCK * BMSY)[10:])


def test_jabba_gives_no_tonnes_for_a_year_with_several_projections():
    advice = melsy.advise(sample("jabba"), year=2023)
    assert advice.ofl is None
    assert "2020" in said(advice)
    assert "--biomass and --status" in said(advice)
    typed = melsy.advise(sample("jabba"), year=2023, biomass=500, status=1.2)
    assert typed.ofl == pytest.approx(500 * FMSY.mean())
    assert "2020" not in said(typed)


def test_a_kobe_table_of_another_length_is_named_and_not_used():
    fit = content("jabba")
    draws = read(fit | {"kobe": fit["kobe"][:50]})
    assert "status" not in draws
    assert "kobe$stock was not taken" in said(draws)
    assert "BBmsy in timeseries" in said(read(fit | {"kobe": None, "timeseries": STOCK}))


@pytest.mark.parametrize("name", ["r2jags", "adnuts", "array", "draws_list"])
def test_samplers_keep_their_chains_in_order(name):
    advice = melsy.advise(sample(name))
    assert advice.draws["fmsy"] == pytest.approx(FMSY)
    assert advice.draws["chain"].tolist() == [0] * 60 + [1] * 60
    assert ("BtoBmsy" in said(advice)) == (name != "draws_list")


def test_adnuts_loses_its_warm_up_and_the_divergences_in_it():
    advice = melsy.advise(sample("adnuts"))
    assert advice.source["divergences"] == 2
    assert "left out 30" in said(advice)
    with pytest.raises(melsy.InputError, match=r"warmup is \[90"):
        read(content("adnuts") | {"warmup": np.array([90.0])})


def test_an_array_by_year_is_not_draws():
    by_year = content("array").assign_coords(dim_0=[str(x) for x in range(1961, 2021)])
    with pytest.raises(melsy.InputError, match="holds no data frame"):
        read(by_year)


def test_stans_generated_quantities():
    advice = melsy.advise(sample("stan_generated.csv"))
    assert advice.draws["fmsy"] == pytest.approx(FMSY)
    assert "--burn-in" in said(advice)
    assert "did not finish" not in said(advice)


@pytest.mark.parametrize(
    ("name", "rate", "words"),
    [
        ("tmb", None, "B_Bmsy looks like a status"),
        ("tmb_ascii", None, "B_Bmsy looks like a status"),
        ("summary", None, "B_Bmsy looks like a status"),
        ("wham", "instantaneous", "log_SSB over log_SSB_MSY was not taken"),
        ("refpoints.csv", "continuous", "95%"),
        ("spict", "continuous", "--year 2021"),
        ("spict.csv", "continuous", "--biomass 700 --status 0.7"),
        ("r4ss", "fraction", "No tonnes"),
    ],
)
def test_estimates(name, rate, words):
    advice = melsy.advise(sample(name))
    assert means(advice) == pytest.approx(LOGNORMAL, rel=1e-6)
    assert advice.rate == rate
    assert words in said(advice)


def test_a_spreadsheets_error_in_stans_first_column_is_no_comment(cli):
    text = sample("stan_generated.csv").read_text("utf-8")
    Path("a.csv").write_text(re.sub(r"K\n[\d.]+", "K\n#DIV/0!", text), "utf-8")
    assert cli("advise a.csv").refused("line 4", "#DIV/0!")


def test_r4ss_has_its_year_and_status_or_else_its_draws():
    advice = melsy.advise(sample("r4ss"))
    assert (advice.year, advice.status) == (2025, 0.75)
    draws = read(content("r4ss") | {"mcmc": pd.DataFrame({"annF_MSY": FMSY})})
    assert draws["fmsy"] == pytest.approx(FMSY)


def test_a_log_row_serves_as_an_ofl(cli):
    found = cli("pstar", sample("tmb"), "--column logofl --p-star 0.4 --json").json
    assert found["abc"] == pytest.approx(500 * np.exp(-0.253347 * 0.2), rel=1e-3)


def test_a_fit_that_did_not_converge():
    report = content("tmb")["sdr"]
    with pytest.raises(melsy.InputError, match="pdHess is FALSE"):
        read(report | {"pdHess": np.array([False])})
    with pytest.raises(melsy.InputError, match="logFmsy has a standard error of 0"):
        read(report | {"sd": 0 * report["sd"]})
    steep = read(report | {"gradient.fixed": np.array([-3.0])})
    assert [x.is_serious for x in steep.findings if "gradient is 3" in x.text] == [True]


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("jabba", "--column pfunc$Hmsy", ("production curve", "leave --column out")),
        ("old_jabba.rdata", "--column Hmsy", ("production curve",)),
        ("wham_rep", "", ("over years", "fit$sdrep")),
        ("wham_rep", "--column log_FXSPR", ("over years", "proxy")),
        ("wham", "--column log_FXSPR_static", ("proxy", "Tier 3")),
        ("wham", "--column log_FMSY", ("log_FMSY[1], log_FMSY[2]",)),
        ("sam", "", ("SAM", "--fmsy-cv")),
        ("refpoints.csv", "--column estimate", ("not draws",)),
        ("refpoints.csv", "--column MSYs", ("'MSYs' is no row",)),
        ("spict.csv", "--column Estimate", ("not draws",)),
        ("spict", "--year 2025", ("2021", "2022", "inp$maneval")),
        ("spict", "--rate instantaneous", ("continuous",)),
    ],
)
def test_refusals(cli, name, flags, words):
    place = () if "--rate" in flags else (sample(name).name,)
    assert cli("advise", sample(name), flags).refused(*place, *words)


def test_what_bams_refusal_says_to_type_gives_an_answer(cli):
    refusal = cli("advise", sample("bam"))
    assert refusal.refused("has no error", "for 2020")
    flags = re.search(r"give (--fmsy .*?), with", " ".join(refusal.err.split()))[1]
    found = cli("advise", flags.replace("CV", "0.3"), "--json").json
    assert (found["rate"], found["status"]) == ("instantaneous", 0.6)


def test_one_of_several_fits_is_named():
    both = {"base": content("jabba"), "others": [content("spict")]}
    with pytest.raises(melsy.InputError, match=r"others\$1 \(an sdreport\).*--column 'base'"):
        read(both)
    for column in ("base", "base$Fmsy", "base$refpts_posterior$Fmsy"):
        assert read(both, column=column)["fmsy"] == pytest.approx(FMSY)
    assert read(both, column="others$1").rate == "continuous"


def test_draws_beside_a_fit_are_taken_and_the_fit_is_named(tmp_path):
    fit = {"pars_posterior": pd.DataFrame({"K": 2 * BMSY, "r": 4 * FMSY, "m": 2.0})}
    rdata.write_rda(path := tmp_path / "a.rda", {"fit": fit, "own": pd.DataFrame({"Fmsy": FMSY})})
    advice = melsy.advise(path)
    assert advice.draws["fmsy"] == pytest.approx(FMSY)
    assert "--column 'fit'" in said(advice)
    assert melsy.advise(path, column="fit").draws["fmsy"] == pytest.approx(2 * FMSY)


@pytest.mark.parametrize(
    ("name", "expected", "digits"),
    [
        ("r_fits/jabba_swordfish.rds", (0.250480, 0.268280), 6),
        ("r_fits/spict_albacore.rds", (0.26222, 0.52712), 5),
        ("r_fits/spict_albacore_sdreport.csv", (0.26222, 0.52712), 5),
        ("r_fits/spict_albacore_refpoints.csv", (0.26222, 0.52712), 5),
        ("r_fits/r2jags.rds", (0.192197, 0.209034), 6),
        ("r_fits/with_bytecode.rds", (0.189753, 0.209032), 6),
        ("r_fits/draws_array.rds", (0.189753, 0.209032), 6),
    ],
)
def test_real_means(real_file, name, expected, digits):
    assert means(melsy.advise(real_file(name))) == pytest.approx(expected, abs=10**-digits)


def test_real_jabba_adnuts_and_r4ss(real_data):
    jabba = melsy.advise(real_data / "r_fits/jabba_swordfish.rds")
    assert (jabba.tier, jabba.status) == ("1b", pytest.approx(0.8097, abs=1e-4))
    assert "2015" in jabba.source["taken"]["status"]
    assert jabba.draws.shape == 2
    assert len(melsy.advise(real_data / "r_fits/adnuts_fit.rds", column="a").draws) == 1500
    half = (0.0186836 / 0.197529) ** 2 / 2
    r4ss = melsy.advise(real_data / "r_fits/r4ss_SS_output.rds")
    assert means(r4ss) == pytest.approx(0.197529 * np.exp([-half, half]), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("r_fits/wham_rep.rds", "", ("over years", "proxy", "log_FMSY_static")),
        ("r_fits/bam_red_porgy.RData", "", ("--fmsy 0.18 --fmsy-cv",)),
        ("r_fits/spict_albacore_refpoints.csv", "--column estimate", ("not draws",)),
        # Its draws are read, and are of coin tosses.
        ("other/stan_generated_quantities.csv", "--column y_rep.2", ("of 5 draws", "0 or below")),
    ],
)
def test_real_refusals(cli, real_data, name, flags, words):
    assert cli("advise", real_data / name, flags).refused(*words)
