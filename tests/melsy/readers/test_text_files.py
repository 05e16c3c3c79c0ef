"""What other programs' text files mean, on the simulated ones that make_samples.py writes."""

import math
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import melsy
from melsy.options import Options
from melsy.sources.readers.programs.estimates import ReportedEstimate
from melsy.sources.readers.programs.stock_synthesis import from_report
from melsy.sources.readers.programs.stock_synthesis_report import Report

SAMPLES = Path(__file__).parent / "text_samples"
REPORT = SAMPLES / "simulated_forecast_Report.sso"
AMAK, ASAP = SAMPLES / "simulated_amak.std", SAMPLES / "simulated_asap.std"
GMACS, RWOUT = SAMPLES / "simulated_Gmacsall.out", SAMPLES / "simulated_rwout.rep"
WIDE = SAMPLES / "simulated_wide_surveys.csv"
Z = NormalDist().inv_cdf(0.4)


@pytest.fixture
def edited(tmp_path):
    def edited(source, *changes):
        text = source.read_text("utf-8")
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / "edited.txt").write_text(text, "utf-8")
        return path

    return edited


def serious(result):
    return " ".join(warning.text for warning in result.findings if warning.is_serious)


@pytest.mark.parametrize(
    "label", ["F_report_basis:", "F_std_basis:", "F_std_report_basis:", "#_F Basis="]
)
@pytest.mark.parametrize(
    ("words", "rate"), [("Exploit(bio)", "fraction"), ("sum(full_Fs)", "instantaneous")]
)
def test_the_kind_of_rate_in_every_spelling(cli, edited, label, words, rate):
    path = edited(REPORT, "F_std_report_basis:", label, "sum(full_Fs)", f"{words}\nF_Method: 3")
    assert melsy.advise(path).rate == rate
    other = "fraction" if rate == "instantaneous" else "instantaneous"
    assert cli("advise", path, "--rate", other).refused("leave the flag out")


def test_a_rate_in_numbers_is_neither_kind(cli, edited):
    path = edited(REPORT, "sum(full_Fs)", "Exploit(num)")
    assert "fraction of numbers" in str(melsy.advise(path, rate="fraction", biomass=9).warnings)
    assert cli("advise", path, "--rate instantaneous").refused("Exploit(num)")


@pytest.mark.parametrize(
    ("flags", "year", "ofl", "spawning"),
    [
        ({}, 2030, 100, 400),
        ({"year": 2031}, 2031, 150, 600),
        ({"column": "OFLCatch_2031"}, 2031, 150, 600),
        ({"year": 2032}, 2032, 200, 500 + 220),
    ],
)
def test_one_year_gives_the_ofl_status_and_depletion(flags, year, ofl, spawning):
    found = melsy.pstar(REPORT, p_star=0.4, **flags)
    assert (found.year, found.abc) == approx((year, ofl * math.exp(0.2 * Z)), rel=1e-4)
    assert found.draws["depletion"] == approx(spawning / 2000)
    advice = melsy.advise(REPORT, **flags)
    assert (advice.year, advice.status, advice.fmsy.geometric) == approx(
        (year, spawning / 800, 0.25)
    )
    assert ("--year 2031" in serious(advice)) == (year == 2030)


def test_a_year_that_is_not_there_or_is_contradicted(cli):
    assert cli("advise", REPORT, "--year 2033").refused("2030 to 2032")
    assert cli("advise", REPORT, "--year 2030 --column OFLCatch_2031").refused("give one")


@pytest.mark.parametrize(
    "change",
    [("800 400 50", "800 450 50"), ("\nKobe_Plot report:18\nMSY_basis:_calculate_FMSY", "")],
)
def test_a_time_series_that_disagrees_or_is_cut_gives_no_status(edited, change):
    advice = melsy.advise(edited(REPORT, *change), year=2032)
    assert advice.status is None
    assert "needs SSB_2032" in str(advice.warnings)


def test_a_report_with_no_column_of_errors_is_told_so(cli, edited):
    path = edited(REPORT, "annF_MSY 0.25 0.05", "annF_MSY 0.25")
    assert cli("advise", path).refused("line 12", "has no standard error", "no Hessian")


def test_a_later_table_by_year_is_not_added_to_the_time_series(edited):
    last = "MSY_basis:_calculate_FMSY"
    path = edited(REPORT, last, f"{last}\n1 2032 FORE 1 950 850 9999 50")
    assert melsy.fit(path, year=2032)["status"] == approx((500 + 220) / 800)


@pytest.mark.parametrize(
    "change",
    [
        ("0.25 0.05", "0.15 0.001"),
        ("0.25 0.05", "0.17 0.002"),
        ("calculate_FMSY", "set_Fmsy_using_Fmult=1.0"),
    ],
)
def test_a_proxy_is_no_fmsy_but_its_ofl_serves(cli, edited, change):
    path = edited(REPORT, *change)
    assert cli("advise", path).refused("line 12", "not estimated", "Tier 3", "melsy pstar")
    assert melsy.pstar(path, p_star=0.4).abc == approx(100 * math.exp(0.2 * Z), rel=1e-4)
    assert cli("tier 3", path).refused("Stock Synthesis", "leave it out")


def test_a_run_with_no_hessian_serves_a_policy_that_needs_no_cv(cli, edited):
    path = edited(REPORT, "0.25 0.05", "0.25 0", "2030 100 20", "2030 100 0")
    found = melsy.pstar(path, policy="pacific", p_star=0.4)
    assert found.acl == approx(100 * math.exp(0.5 * Z) * (0.4 / 0.2) * (0.1 / 0.3))
    assert melsy.pstar(path, p_star=0.4, cv=0.3).ratio == approx(
        math.exp(Z * math.log(1.09) ** 0.5)
    )
    assert cli("pstar", path, "--p-star 0.4").refused("no error", "--cv")
    assert cli("advise", path).refused("Hessian", "melsy pstar")


def test_the_25_5_rule_takes_the_file_s_own_depletion_and_year():
    found = melsy.pstar(REPORT, policy="pacific", rule="25-5", p_star=0.4)
    abc = 100 * math.exp(0.5 * Z)
    assert (found.abc_before_rule, found.acl) == approx((abc, abc * 0.25 / 0.2 * 0.15 / 0.2))
    later = melsy.pstar(REPORT, policy="pacific", rule="25-5", p_star=0.4, year=2032)
    assert later.acl == approx(200 * math.exp(0.5 * 1.075 * Z))


def test_a_depleted_stock_is_closed_by_one_rule_and_cut_by_another(edited):
    path = edited(REPORT, "SSB_2030 400", "SSB_2030 160")  # 0.2 of B_MSY, and 0.08 of unfished
    (pacific,) = (row for row in melsy.compare(path).rows if row.rule.startswith("Pacific"))
    assert (pacific.abc, pacific.buffer_from_own_ofl) == (0, 1)
    for year, ofl, status in ((2030, 100, 0.2), (2031, 150, 0.75)):
        found = melsy.pstar(path, policy="mid-atlantic", cv=0.6, column=f"OFLCatch_{year}")
        score = NormalDist().inv_cdf(0.45 * (status - 0.1) / 0.9)
        assert found.abc == approx(ofl * math.exp(score * math.log(1.36) ** 0.5))


def test_tier_1_cuts_a_depleted_stock_s_own_ofl(edited):
    """The cut falls on both sides, so P* is that of the same stock at B_MSY."""
    path = edited(REPORT, "sum(full_Fs)", "Exploit(bio)")
    low, healthy = melsy.advise(path), melsy.advise(path, status=1)
    assert low.cut == approx(0.45 / 0.95)
    assert low.p_star_ofl == approx(healthy.p_star_ofl, abs=1e-3)
    assert low.p_star_ofl == approx(NormalDist().cdf(-0.1), abs=2e-3)


def test_an_instantaneous_fmsy_gives_tonnes_by_baranov(edited):
    path = edited(REPORT, "sum(full_Fs)", "sum(full_Fs)\nF_Method: 3")
    advice = melsy.advise(path, biomass=1000, natural_mortality=0.1)
    rate = 0.25 * math.exp(-0.02) * 0.45 / 0.95
    assert advice.max_abc == approx(1000 * rate / (rate + 0.1) * -math.expm1(-rate - 0.1), 1e-5)


def test_a_summary_file_gives_its_rate_its_proxy_and_its_missing_hessian(cli, edited):
    summary = SAMPLES.with_name("samples") / "simulated_ss_summary.sso"
    path = edited(summary, "annF_MSY", "#_F Basis= _abs_F;_with_F=Exploit(bio)\nannF_MSY")
    assert melsy.fit(path).rate == "fraction"
    for row, words in (
        ("annF_SPR 0.25 0.05\nannF_MSY 0.25 0.05", "SPR proxy"),
        ("annF_MSY 0.25 0", "Hessian"),
    ):
        path = edited(summary, "annF_MSY 0.25 0.05", row)
        assert cli("advise", path).refused(words)
        assert melsy.pstar(path, policy="pacific").ofl == approx(100)


def test_depletion_follows_a_typed_status_and_is_never_guessed_in_silence(edited):
    assert melsy.fit(REPORT, status=0.2)["depletion"] == approx(0.2 * 800 / 2000)
    path = edited(REPORT, "SSB_Virgin 2000 90\n", "", "SSB_unfished 2000 90\n", "")
    assert "no unfished biomass" in str(melsy.compare(path).warnings)
    path = edited(REPORT, "SSB_Virgin 2000", "SSB_Virgin 4000")
    assert "0.1 of SSB_Virgin" in str(melsy.advise(path).warnings)


def test_rows_alone_show_a_proxy():
    rows = {name: ReportedEstimate(name, 1, ("0.2", "0.01")) for name in ("annF_SPR", "annF_MSY")}
    with pytest.raises(melsy.InputError, match="SPR proxy"):
        from_report(Report(rows), "fit.rds", Options())


def test_derived_posteriors_by_year_and_with_a_proxy(rng):
    size, fmsy = rng.lognormal(0, 0.2, (2, 200)) * [[1], [0.2]]
    table = {"Iter": np.arange(200), "annF_MSY": fmsy, "annF_SPR": fmsy / 2, "SSB_MSY": size * 8}
    table |= {"SSB_2030": size * 4, "SSB_2031": size * 6, "SSB_unfished": size * 20}
    table |= {"OFLCatch_2030": size, "OFLCatch_2031": 2 * size}
    frame = pd.DataFrame(table | {"ForeCatch_2030": 0.5, "ForeCatch_2031": 1.8 * size})
    assert "--year 2031" in serious(melsy.advise(frame))
    draws = melsy.fit(frame, year=2031)
    assert (draws.year, draws["status"][0], draws["depletion"][0]) == approx((2031, 0.75, 0.3))
    assert draws["ofl"] == approx(2 * size)
    assert melsy.fit(frame, status=0.2)["depletion"] == approx(0.2 * 8 / 20)
    assert "status" not in melsy.fit(frame, column="SSB_2030")
    proxy = frame.assign(annF_SPR=fmsy)
    with pytest.raises(melsy.InputError, match="Tier 3"):
        melsy.advise(proxy)
    for source in (proxy, frame.drop(columns="annF_MSY")):
        assert melsy.pstar(source, p_star=0.4, year=2031).ofl == approx(2 * np.median(size), 1e-2)


@pytest.mark.parametrize("name", ["lnFmsy2", "logFmsyr"])
def test_tier_1_from_an_admb_file_against_its_closed_form(cli, edited, name):
    path = edited(SAMPLES.with_name("samples") / "simulated.std", "lnFmsy2", name)
    found, biomass = cli("advise --json", path).json, 1000 * math.exp(-(0.2**2) / 2)
    means = np.exp(-1.5 + np.array([-1, 1]) * 0.4**2 / 2)
    assert [found["max_abc"], found["ofl"]] == approx(means * biomass, rel=1e-5)


def test_amak(cli, edited):
    assert cli("advise", AMAK).refused("25, which is no fishing rate", "MSY over total biomass")
    usual = cli("advise", edited(AMAK, "2.5000e+01", "6.0000e-01"))
    assert usual.refused("Fmsy, lnFmsy", "--column", "ABCBiom", "here 0.6. ", "here 0.135")
    advice = melsy.advise(AMAK, column="lnFmsy")
    assert advice.max_abc == approx(math.exp(-2 - 0.3**2 / 2) * 5000 * math.exp(-0.02), rel=1e-5)
    assert "Bcur_Bmsy, 0.7" in serious(advice)
    other = melsy.advise(AMAK, column="Fmsy")
    assert (other.rate, other.ofl, "no fishing rate" in serious(other)) == (
        "instantaneous",
        None,
        True,
    )


def test_asap(cli, edited):
    advice = melsy.advise(ASAP)
    assert (advice.fmsy.geometric, advice.rate) == (approx(0.4), "instantaneous")
    assert "too small" in serious(advice)
    assert "SSBmsy_ratio, 1.2" in str(advice.warnings)
    assert cli("advise", edited(ASAP, "2.0000e-02", "5.0000e-18")).refused("no buffer", "--fmsy-cv")
    never_found = edited(ASAP, "4.0000e-01 2.0000e-02", "3.0000e+00 5.0000e-18")
    assert cli("advise", never_found).refused("top of that search", "melsy tier 3")


def test_gmacs(cli, edited):
    assert melsy.pstar(GMACS, p_star=0.4).abc == approx(50 * math.exp(0.2 * Z), rel=1e-4)
    assert melsy.pstar(GMACS, p_star=0.4, column="Ofl (1)").ofl == approx(45)
    for command in ("advise", "tier 3 --rule crab", "tradeoff"):
        assert cli(command, GMACS).refused("GMACS", "melsy pstar")
    assert cli("pstar --p-star 0.4", edited(GMACS, "50.0 10.0", "0.0 0.0")).refused(
        "line 5", "Hessian"
    )


def test_the_random_effects_report(cli, edited):
    found = melsy.tier(5, RWOUT, natural_mortality=0.1)
    assert (found.year, found.ofl, found.cv) == approx((2030, 108, math.expm1(0.2**2) ** 0.5))
    assert melsy.pstar(RWOUT, policy="hanselman", p_star=0.4).ratio == approx(math.exp(0.3 * Z))
    assert cli("pstar --p-star 0.4", RWOUT).refused("--policy hanselman")
    assert cli("advise", RWOUT).refused("random-effects", "melsy tier 5")
    command = "tier 5 --natural-mortality 0.1"
    assert cli(command, edited(RWOUT, " 1120 ", " ")).refused("line 11", "3 values for 4 years")
    assert cli(command, edited(RWOUT, " 1120 ", "\n1120 ")).refused("several strata")


def test_wide_surveys_and_variances_give_what_a_long_table_does(cli, edited):
    years = [2026, 2027, 2028, 2030, 2026, 2028, 2030]
    biomass = [1000, 1500, 900, 1400, 400, 700, 500]
    long = pd.DataFrame({"stratum": list("nnnnsss"), "year": years, "biomass": biomass})
    cv = np.array([0.1, 0.2, 0.1, 0.15, 0.2, 0.1, 0.2])
    expected = melsy.tier(5, long.assign(cv=cv), natural_mortality=0.1).ofl
    variances = [long.assign(**{name: (cv * biomass) ** 2}) for name in ("var", "biomass_var")]
    for source in (WIDE, edited(WIDE, "north,north_cv", "Biomass (north),CV (north)"), *variances):
        assert melsy.tier(5, source, natural_mortality=0.1).ofl == approx(expected)
    command = "tier 5 --natural-mortality 0.1"
    assert cli(command, edited(WIDE, "south_var", "notes")).refused("'south' has no column")
    assert cli(command, edited(WIDE, "north_cv", "north_var")).refused("would be a CV of")


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("name,value\nFmsy,0.2\nBmsy,900\nMSY,180", "value", "different quantities"),
        ('"","x"\n"Fmsy",0.2\n"Bmsy",900\n"MSY",180', "x", "different quantities"),
        ("par,est,se\nr,0.2,0.1\nK,900,50\nq,0.1,0.01", "est", "estimates"),
        ("mean,lower,upper\n0.2,0.1,0.3\n0.3,0.2,0.5", "mean", "their errors"),
        ("Fmsy,Fmsy_sd\n0.2,0.1\n0.3,0.2", "Fmsy", "their errors"),
        ("stat,Fmsy\nmean,0.2\nsd,0.05\n2.5%,0.1", "Fmsy", "a summary"),
        ("FishStock,Fmsy\ncod.27,0.2\nhad.27,0.3", "Fmsy", "one stock"),
        ("fish,Fmsy\ncod,0.2\nhaddock,0.3\nling,0.1", "Fmsy", "stocks"),
        ("Jahr,Fmsy\n2020,0.2\n2021,0.3\n2022,0.1", "Fmsy", "years"),
        ('"","Fmsy","K"\n"2020",0.2,9\n"2021",0.3,8\n"2022",0.1,7', "Fmsy", "years"),
    ],
)
def test_other_rows_are_never_draws(cli, text, column, words):
    Path("table.csv").write_text(text + "\n", "utf-8")
    assert cli("advise table.csv --column", column).refused("table.csv", words, "not draws")


@pytest.mark.parametrize(
    "first",
    [
        {"label": "base"},
        {"model": [f"{a}{b}" for a in "abcdefghij" for b in "klmnopqrstuv"]},
        {"name": [f"draw{i}" for i in range(120)]},
        {"iteration": np.arange(1901, 2021)},
        {"rebuilt_year": 2030 + np.arange(120) % 7},
        {"mean": 0.1, "sd": 0.2},
    ],
)
def test_real_draws_are_still_draws(rng, first):
    fmsy = rng.lognormal(-2, 0.2, 120)
    assert melsy.fit(pd.DataFrame({**first, "Fmsy": fmsy}))["fmsy"] == approx(fmsy)


def test_a_column_of_draw_numbers_overrules_the_look_of_estimates():
    table = pd.DataFrame({"Fmsy": [0.2, 0.3, 0.1], "Fmsy_sd": 0.1, "draw": [1, 2, 3]})
    assert melsy.fit(table)["fmsy"] == approx([0.2, 0.3, 0.1])


@pytest.mark.parametrize("name", ["B_Bmsy_2030", "SSB/SSBmsy", "Bcur_Bmsy", "SSBmsy", "Bmsy"])
def test_a_status_that_was_not_used_is_named(rng, name):
    advice = melsy.advise(dict(zip(("Fmsy", name), rng.lognormal(-1, 0.2, (2, 120)), strict=True)))
    assert (f"{name} was not taken" in str(advice.warnings)) == (name not in ("SSBmsy", "Bmsy"))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("path", "command"),
    [
        (REPORT, "pstar --policy pacific --year 2032"),
        (AMAK, "advise --column lnFmsy"),
        (ASAP, "advise"),
        (GMACS, "pstar --p-star 0.4"),
        (RWOUT, "tier 5 --natural-mortality 0.1"),
        (WIDE, "tier 5 --natural-mortality 0.1"),
        (SAMPLES / "simulated_two_sexes.prj", "tier 3"),
    ],
    ids=lambda given: getattr(given, "name", ""),
)
def test_damaged_files_give_an_answer_or_a_refusal(cli, rng, path, command):
    content, statuses = path.read_bytes(), set()
    junk = [b"", b"nan", b"1e999", b"0", b"\n", b"-", b" ", b"\0", b"9e99", content[:60]]
    for _ in range(30):
        start = rng.integers(len(content))
        tail = content[start + rng.integers(12) :] if rng.random() < 0.85 else b""
        Path("damaged").write_bytes(content[:start] + junk[rng.integers(len(junk))] + tail)
        statuses.add(cli(command, "damaged").status)
    assert statuses == {0, 2}
