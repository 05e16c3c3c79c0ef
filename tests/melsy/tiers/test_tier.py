"""`melsy tier` on simulated files and typed inputs."""

import math
import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import melsy
from melsy.sources.kinds import from_file

PROJECTION = Path(__file__).with_name("simulated.prj")
AGES = Path(__file__).with_name("simulated_ages.csv")
CRAB = "tier 4 --rule crab --natural-mortality 0.18 --bmsy 9.28"


def changed(tmp_path, source, old, new):
    assert old in source.read_text("utf-8")
    (path := tmp_path / source.name).write_text(
        source.read_text("utf-8").replace(old, new), "utf-8"
    )
    return path


def test_tier_1_is_advise(cli):
    flags = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000 --status 0.8 --json"
    assert cli("tier 1", flags).json == cli("advise", flags).json
    closed = cli("tier 1", flags, "--sea-lion --depletion 0.19").json
    assert (closed["max_abc"], closed["ofl"] > 0) == (0, True)
    old = cli("tier 1 --rule 1990", flags).json
    assert (old["max_abc"], old["p_star"]) == approx((160, 0.5), rel=2e-3)


@pytest.mark.parametrize(
    ("flags", "tier", "f_ofl", "f_abc"),
    [
        ("2 --fmsy 0.2 --f40 0.3 --f35 0.4 --status 0.525", "2b", 0.1, 0.075),
        ("2 --rule 1996 --fmsy 0.2 --f40 0.3 --f30 0.45 --status 2", "2a", 0.3, 0.2),
        ("2 --rule 1990 --fmsy 0.2 --spawning-biomass 30 --bmsy 100", "2b", 0.06, 0.06),
        ("3 --f40 0.3 --f35 0.4 --spawning-biomass 525 --b40 1000", "3b", 0.2, 0.15),
        ("3 --f40 0.3 --f35 0.4 --status 0.05", "3c", 0, 0),
        ("3 --f40 0.3 --f35 0.4 --status 0.43 --sea-lion", "3b", 0.16, 0),
        ("3 --rule 1996 --f40 0.3 --f30 0.5 --status 0.525", "3b", 0.25, 0.15),
        ("3 --rule 1990 --f30 0.5", "3", 0.5, 0.5),
        ("4 --f40 0.3 --f35 0.4", "4", 0.4, 0.3),
        ("5 --natural-mortality 0.2 --biomass 10", "5", 0.2, 0.15),
        ("5 --rule 1990 --natural-mortality 0.2 --biomass 10", "5", 0.2, 0.2),
    ],
)
def test_rates_worked_by_hand(cli, flags, tier, f_ofl, f_abc):
    found = cli("tier", flags, "--json").json
    assert (found["tier"], found["f_ofl"], found["f_abc"]) == (tier, approx(f_ofl), approx(f_abc))
    assert not [warning for warning in found["warnings"] if "was not used" in warning]
    assert max(map(len, cli("tier", flags).out.splitlines())) <= 80


def test_a_table_by_age_agrees_with_its_projection_file():
    one = melsy.tier(3, PROJECTION)
    other = melsy.tier(3, AGES, recruitment=1000, spawning_month=3)
    for name in ("f40", "f35", "b40", "status", "ofl", "max_abc"):
        assert getattr(one, name) == approx(getattr(other, name))
    deaths = 0.25 + one.f_abc * np.array([0.05, 0.3, 0.8, 1, 1])
    numbers = np.array([900, 700, 400, 200, 250])
    caught = numbers * (1 - 0.25 / deaths) * (1 - np.exp(-deaths))
    assert one.max_abc == approx(caught @ [0.3, 0.6, 1, 1.4, 1.9])
    spawners = numbers / 2 * np.exp(-deaths / 6) @ [0, 0.1, 0.54, 1.17, 1.8]
    assert (one.tier, one.status) == ("3b", approx(spawners / one.b40))


def test_the_file_s_f40_and_f35_leave_those_shares_of_a_cohort_s_spawning():
    def spawning(rate):
        ages = np.minimum(np.arange(300), 4)
        deaths = 0.25 + rate * np.array([0.05, 0.3, 0.8, 1, 1])[ages]
        alive_in_march = np.exp(deaths - np.cumsum(deaths) - deaths / 6)
        return alive_in_march @ np.array([0, 0.1, 0.54, 1.17, 1.8])[ages]

    found = melsy.tier(3, PROJECTION)
    assert (spawning(found.f40), spawning(found.f35)) == approx(np.array([0.4, 0.35]) * spawning(0))
    assert found.b40 == approx(0.4 * 500 * spawning(0))


def test_the_file_s_recruitments_and_spawners_give_its_cvs():
    (stock,) = from_file(PROJECTION, melsy.Options(cv_process=0.1, cv_abundance=0.2)).stocks
    assert stock.life.cv_recruitment == approx(math.sqrt(260_000 / 3) / 1000)
    spawners = np.array([700 * 0.1, 400 * 0.54, 200 * 1.17, 250 * 1.8])
    sd_of_total = math.hypot(*stock.life.cv_management * spawners)
    assert sd_of_total / spawners.sum() == approx(0.2)


def test_the_buffer_beside_catches_is_in_catch_and_the_other_is_named():
    found = melsy.tier(3, PROJECTION, cv=0.17)
    in_catch, in_f = 1 - found.max_abc / found.ofl, 1 - found.f40 / found.f35
    assert found.buffer_from_own_ofl == approx(in_catch)
    assert in_catch < in_f - 0.005
    shown = [("Buffer", f"{in_catch:.1%}"), ("Buffer in F", f"{in_f:.1%}")]
    assert found.summary().grids[1].rows[:2] == shown


def test_two_like_sexes_or_fisheries_give_what_one_does(tmp_path):
    lines, expected = PROJECTION.read_text("utf-8").splitlines(), melsy.tier(3, PROJECTION)
    halves = "450 350 200 100 125\n" * 2
    sexes = {4: "2", 23: halves} | {i: f"{lines[i]}\n{lines[i]}" for i in (13, 15, 19, 21)}
    fleets = {3: "2", 11: "0.3 0.7"} | {i: f"{lines[i]}\n{lines[i]}" for i in (19, 21)}
    for edits in (sexes, fleets):
        (path := tmp_path / "a.dat").write_text(
            "\n".join((dict(enumerate(lines)) | edits).values()), "utf-8"
        )
        found = melsy.tier(3, path)
        assert (found.b40, found.ofl) == approx((expected.b40, expected.ofl))


def test_the_file_s_sea_lion_flag_closes_the_fishery():
    found = melsy.tier(3, PROJECTION, status=0.4)
    assert (found.sea_lion_closure, found.max_abc, found.ofl > 0) == (True, 0, True)


def test_1990_falls_back_on_exploitable_biomass():
    ages = pd.DataFrame({"age": [1, 2], "weight": 1.0, "selectivity": 1.0})
    found = melsy.tier(4, ages, rule=1990, natural_mortality=0.2)
    assert -math.expm1(-0.2) / -math.expm1(-0.2 - found.f_ofl) == approx(0.3)


def test_restated_as_a_p_star_and_an_aversion():
    found = melsy.tier(5, natural_mortality=0.2, biomass=100, cv=0.5)
    assert found.p_star == approx(NormalDist().cdf(math.log(0.75) / math.log(1.25) ** 0.5))
    best = melsy.advise(fmsy=0.2, fmsy_cv=0.5, ara=found.implied.ara).optimum
    assert best.f_target == approx(0.15, rel=1e-3)


def test_without_uncertainty_it_says_why_and_names_idle_flags():
    found = melsy.tier(6, mean_catch=100, gamma=2)
    assert (found.max_abc, found.p_star, found.implied.ara) == (75, None, None)
    assert all(words in str(found.warnings) for words in ("No P*", "No implied ara", "--gamma"))


def test_a_projection_file_is_a_source_for_implied_and_tradeoff(cli):
    cvs = {"cv_process": 0.1, "cv_abundance": 0.1}
    ara = melsy.implied(PROJECTION, **cvs).rows[0].ara
    found = melsy.tier(3, PROJECTION, **cvs)
    assert found.implied.ara == approx(ara)
    assert melsy.tradeoff(PROJECTION, ara=ara, **cvs).rows[0].buffer == approx(found.buffer, 1e-4)
    assert cli("implied", PROJECTION).refused("--cv-process and --cv-abundance")


def test_tier_6_and_the_review_of_incidental_catch():
    catches = pd.DataFrame({"year": range(1977, 1999), "catch": [0] + [10] * 18 + [12, 5, 11]})
    found = melsy.tier(6, catches)
    assert (found.allowable_incidental_catch, found.max_abc, found.review_due) == (10, 7.5, True)
    assert melsy.tier(6, catches, years="1995-1996,1998").review_due is False
    assert melsy.tier(6, catches, rule=1990).max_abc == approx(208 / 22)
    with pytest.raises(melsy.InputError, match="no catch for 1999-2000"):
        melsy.tier(6, catches, years="1990-2000")


def test_tier_5_says_what_it_did_with_a_zero():
    biomass = [90, 0, 160, 70, 110]
    surveys = pd.DataFrame({"year": range(2000, 2005), "biomass": biomass, "cv": 0.1})
    found = melsy.tier(5, surveys, natural_mortality=0.1)
    assert (found.year, found.ofl) == (2004, approx(0.1 * found.biomass))
    assert 0 < found.p_star < 0.5
    assert any("zero" in warning.lower() or " 0" in warning for warning in found.warnings)


def test_tier_5_sums_the_surveys_of_one_group_alone():
    """Surveys with almost no error leave the random walk at their last values."""
    last = {("north", "a"): 300, ("south", "a"): 50, ("north", "b"): 9000}
    rows = [
        (survey, group, 2020 + 2 * i, size * times, 0.001)
        for (survey, group), size in last.items()
        for i, times in enumerate([0.6, 1.3, 0.8, 1])
    ]
    table = pd.DataFrame(rows, columns=["survey", "group", "year", "biomass", "cv"])
    found = melsy.tier(5, table, group="a", natural_mortality=0.1)
    assert (found.biomass, found.ofl, found.max_abc) == approx((350, 35, 26.25), rel=1e-4)
    steps = np.diff(np.log([0.6, 1.3, 0.8, 1]))
    assert found.process_sd == approx(np.sqrt(np.mean(steps**2) / 2), rel=1e-3)


def test_a_p_star_out_of_reach_gives_the_least_there_is(cli):
    found = cli(CRAB, "--biomass 4 --cv 0.8 --p-star 0.12 --json").json
    sd = math.log(1.64) ** 0.5
    closed = NormalDist(math.log(4) - sd**2 / 2, sd).cdf(math.log(0.25 * 9.28))
    assert found["p_star"] == approx(closed, abs=0.004)
    assert found["warnings"]


def test_crab_from_files():
    years = pd.DataFrame({"year": [2000, 2001, 2002], "biomass": [150, 250, 900]})
    flags = {"rule": "crab", "biomass": 100, "natural_mortality": 0.2, "mating_delay": 0.5}
    four = melsy.tier(4, years, years="2000-2001", p_star=0.4, draws=2000, **flags)
    assert four.ofl == approx(melsy.tier(3, f35=0.2, bmsy=200, **flags).ofl)
    assert four.status == approx(0.5 * math.exp(-0.1 - four.f_ofl))
    three = melsy.tier(3, PROJECTION, rule="crab", bmsy=900, cv=0.3, p_star=0.4)
    assert three.f_ofl == approx(three.f35 * (three.status - 0.1) / 0.9)
    assert three.max_abc < three.ofl


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("tier 7", "from 1 to 6"),
        ("tier 2", "--fmsy and --f40 and --f35"),
        ("tier 3 --f40 0.4 --f35 0.3", "the lower of the two"),
        ("tier 4 --f40 0.3 --f35 0.4 --sea-lion", "--depletion"),
        ("tier 5", "--natural-mortality and --biomass"),
        ("tier 6", "--mean-catch"),
        ("tier 6 --mean-catch 5 --cv -0.1", "--cv is -0.1"),
        ("tier 5 --rule crab", "3 or 4"),
        (f"{CRAB} --biomass 5 --cv 0.2 --p-star 0.6", "at most 0.5"),
        (f"{CRAB} --biomass 5 --p-star 0.4", "give --cv"),
    ],
)
def test_bad_flags(cli, flags, words):
    assert cli(flags).refused(words)


@pytest.mark.parametrize(
    ("source", "old", "new", "words"),
    [
        (PROJECTION, " 700 1200\n# spawning biomass\n500 480 510 450", "", "ends in recruitment"),
        (PROJECTION, "0 0.2 0.6 0.9 1", "0 0.2 0.6 1", "line 16: maturity needs 5"),
        (PROJECTION, "0.05 0.3", "0.05 0,3", "selectivity is '0,3'"),
        (PROJECTION, "800 1300 700", "800 700", "recruitment needs 4"),
        (AGES, "4,0.25", "6,0.25", "4 is due"),
        (AGES, "0.25,0.6", "0.25,60", "line 4: 'maturity' is '60'"),
    ],
)
def test_bad_files(cli, tmp_path, source, old, new, words):
    assert cli("tier 3", changed(tmp_path, source, old, new)).refused(words)


def test_it_does_not_import_pymc():
    code = f"import melsy, sys; melsy.tier(3, {str(PROJECTION)!r}); exit('pymc' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_an_ara_that_only_reflects_a_small_cv_says_so(cli):
    def warnings(cv):
        return " ".join(cli(f"tier 3 --f40 0.3 --f35 0.36 --cv {cv} --json").json["warnings"])

    assert "says more of the CV" in warnings(0.2)
    assert "says more of the CV" not in warnings(0.8)
