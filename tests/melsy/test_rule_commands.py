from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import melsy
from posteriors import Draws

RAGO = "multiyear --biomass 500 --bmsy 250 --fmsy 0.422 --natural-mortality 0.2"
SIGMA = np.sqrt(np.log(1.25))  # of a CV of 0.5


@pytest.mark.parametrize(
    ("flags", "abc"),
    [
        ("--cv 0.5 --p-star 0.3", 100 * np.exp(SIGMA * norm.ppf(0.3))),
        ("--cv 0.5 --p-star 0.3 --distribution normal", 100 + 50 * norm.ppf(0.3)),
        ("--cv 0.5 --policy mid-atlantic --status 1.25", 100 * np.exp(SIGMA * norm.ppf(0.47))),
        ("--cv 0.5 --policy mid-atlantic --status 0.1", 0),
        ("--cv 0.5 --policy mid-atlantic-2019 --status 2", 100 * np.exp(SIGMA * norm.ppf(0.4))),
        ("--policy pacific --p-star 0.5 --depletion 0.25", 80),
        ("--policy pacific --p-star 0.5 --depletion 0.1 --rule 25-5", 62.5),
        ("--policy pacific --category 3 --years-since 9", 100 * np.exp(2 * norm.ppf(0.45))),
        (
            "--policy pacific --years-since 2 --natural-mortality 0.5",
            100 * np.exp(0.63 * norm.ppf(0.45)),
        ),
        (
            "--cv 0.5 --policy hanselman --overages 2 --years 4 --margin 0.1 --years-since 4",
            100 * np.exp(2 * SIGMA * norm.ppf(0.2)),
        ),
    ],
)
def test_abc_from_an_ofl(cli, flags, abc):
    answer = cli("pstar --ofl 100", flags, "--json").json
    assert (answer["abc"], answer["ratio"]) == approx((abc, abc / 100))
    assert "P*" in cli("pstar --ofl 100", flags).out


def test_hanselmans_decay_runs_both_ways():
    stated = {"ofl": 100, "cv": 0.4, "policy": "hanselman", "years_since": 3}
    assert melsy.pstar(abc=melsy.pstar(p_star=0.2, **stated).abc, **stated).p_star == approx(0.2)


def test_draws_of_the_ofl_alone_pool_by_weight(cli):
    for name, start in (("a.csv", 0), ("b.csv", 1000)):
        Path(name).write_text("OFL\n" + "".join(f"{start + i}\n" for i in range(500)), "utf-8")
    assert cli("pstar a.csv --abc 100 --json").json["p_star"] == approx(0.2)
    pooled = cli("pstar a.csv b.csv --weights 0.25,0.75 --p-star 0.4 --json").json
    assert pooled["abc"] == approx(1099.5)
    assert cli("advise a.csv").refused("F_MSY")


def test_a_survey_table_gives_the_cv(cli):
    rows = "year,group,biomass,cv\n2001,a,5,0.2\n2002,a,0,\n2003,a,7,0.5\n2003,b,9,0.1\n"
    Path("s.csv").write_text(rows, "utf-8")
    run = cli("pstar s.csv --policy hanselman --group a --p-star 0.25 --json")
    assert (run.json["ratio"], run.json["abc"]) == (approx(np.exp(SIGMA * norm.ppf(0.25))), None)
    assert "zeros of 'biomass' in 2002" in run.err
    assert cli("pstar s.csv --policy hanselman --p-star 0.25").refused("s.csv", "a, b", "--group")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("pstar --ofl 100 --cv 0.5 --p-star 0.6", ("0.6", "at most 0.5")),
        ("pstar --ofl 100 --cv -0.5 --p-star 0.4", ("--cv is -0.5",)),
        ("pstar --ofl 100 --p-star 0.4", ("--cv",)),
        ("pstar --ofl 100 --cv 0.5", ("--p-star", "--abc")),
        ("pstar --ofl 100 --cv 0.5 --policy mid-atlantic", ("--status",)),
        ("pstar --ofl 100 --distribution normal --policy pacific", ["--distribution", "pacific"]),
        ("pstar --ofl 100 --cv 0.5 --p-star 0.4 --status 0.5", ("--status has no meaning",)),
        ("pstar --ofl 100 --cv 0.5 --p-star 0.4 --cv-method kalman", ("survey table",)),
        ("pstar --fmsy 0.2 --fmsy-cv 0.3 --p-star 0.4", ("--biomass",)),
        ("advise --fmsy 0.2 --fmsy-cv 0.3 --p-star 0.7", ("at most 0.5",)),
        (RAGO, ("--growth, --cv",)),
        (f"{RAGO} --growth 1 --cv 0.6,1", ("2 values", "3 years")),
        ("multiyear --fmsy 0.2 --fmsy-cv 0.3", ("--biomass", "--status", "--process-sd")),
    ],
)
def test_bad_input(cli, command, words):
    assert cli(command).refused(*words)


def test_a_cap_on_p_star_says_which_bound():
    free = melsy.advise(fmsy=0.2, fmsy_cv=0.5, p_star=0.45).optimum
    assert (free.bound_by, free.f_target) == ("utility", approx(0.181881, rel=1e-3))
    held = melsy.advise(fmsy=0.2, fmsy_cv=0.5, p_star=0.2).optimum
    assert (held.bound_by, held.p_star) == ("p_star", approx(0.2))
    assert held.f_target == approx(0.2 * np.exp(SIGMA * norm.ppf(0.2)), rel=1e-5)


def test_a_collapse_is_named_and_biomass_is_never_negative(cli):
    run = cli(RAGO, "--growth 0.5 --cv 0.6 --abc 150 --json")
    assert [row["biomass_constant"] for row in run.json["rows"]][2] == 0
    assert "collapses in year 2" in run.err


def test_draws_at_equilibrium_keep_their_ofl():
    fmsy = np.geomspace(0.199, 0.201, 101)
    draws = Draws.from_arrays(fmsy, biomass=200 / fmsy, status=1, process_sd=0)
    plan = melsy.multiyear(draws, abc=200, cv=0.5, years=4)
    assert [row.ofl_constant for row in plan.rows] == approx([200] * 4)
    assert plan.constant_catch == approx(200)


def test_a_fitted_stocks_largest_catch_just_reaches_a_half(flathead):
    plan = melsy.multiyear(flathead)
    held = melsy.multiyear(flathead, abc=plan.constant_catch)
    assert max(row.p_star_constant for row in held.rows) == approx(0.5, abs=1e-3)
    assert plan.rows[0].abc == approx(melsy.pstar(flathead, policy="mid-atlantic").abc, rel=0.01)


def test_compare_agrees_with_closed_forms_and_the_other_commands():
    stock = {"fmsy": 0.2, "fmsy_cv": 0.5, "biomass": 1000, "status": 0.8, "natural_mortality": 0.2}
    rows, advice = {row.rule: row for row in melsy.compare(**stock).rows}, melsy.advise(**stock)
    assert (rows["Tier 1"].abc, rows["Tier 1"].ara) == approx((advice.max_abc, advice.implied.ara))
    assert rows["Flat 25%"].abc == approx(0.75 * advice.ofl)
    assert rows["Tier 5"].abc == approx(150)
    assert rows["Mid-Atlantic P*"].abc == approx(melsy.pstar(policy="mid-atlantic", **stock).abc)
    assert rows["Pacific P*"].abc == approx(
        melsy.pstar(policy="pacific", depletion=0.8 / np.e, **stock).abc
    )
    assert rows["Best at ara 0.4"].ara == approx(0.4, abs=1e-3)

    def expected_yield(rate):
        return norm.expect(
            lambda z: (x := rate / 0.2 * np.exp(SIGMA * z)) * np.exp(1 - x), lb=-9, ub=9
        )

    for row in rows.values():
        assert row.p_star == approx(norm.cdf(np.log(row.f_full / 0.2) / SIGMA), abs=1e-5)
        loss = 1 - expected_yield(row.f_full) / expected_yield(0.182696)
        assert row.yield_given_up == approx(loss, abs=1e-5)


def test_a_misspelt_stratum_is_not_counted_twice(cli):
    Path("s.csv").write_text(
        "stratum,year,biomass,cv\nNorth,2001,5,0.2\nnorth,2002,6,0.2\n", "utf-8"
    )
    assert cli("pstar s.csv --cv-method last --p-star 0.3").refused("line 3", "'north'", "'North'")


def test_a_projected_stock_that_is_caught_whole_stays_gone(cli):
    typed = "--fmsy 0.2 --fmsy-cv 0.3 --biomass 1000 --status 1 --process-sd 0.1"
    run = cli("multiyear", typed, "--abc 600 --years 10 --json")
    assert "by year 3" in run.err
    assert [row["biomass_constant"] for row in run.json["rows"][3:]] == [0] * 7


def test_a_files_own_ofl_serves_pstar_and_compare_alike():
    path = Path(__file__).parent / "readers" / "samples" / "simulated_derived_posteriors.sso"
    plain, named = (
        melsy.pstar(path, policy="mid-atlantic", column=c) for c in (None, "OFLCatch_2030")
    )
    row = {row.rule: row for row in melsy.compare(path).rows}["Mid-Atlantic P*"]
    assert (named.abc, named.ara) == approx((plain.abc, plain.ara))
    assert (row.abc, row.ara) == approx((plain.abc, plain.ara))
    with pytest.raises(melsy.InputError, match="leave out --biomass"):
        melsy.pstar(path, p_star=0.4, biomass=5)


def test_a_run_with_no_fmsy_lends_none_to_its_pool(rng):
    ofl, fmsy = rng.lognormal([5, -1.6], 0.3, (500, 2)).T
    found = melsy.pstar([{"ofl": ofl}, {"ofl": ofl, "fmsy": fmsy}], weights=[9, 1], p_star=0.4)
    assert found.ara == approx(melsy.pstar({"ofl": ofl}, p_star=0.4).ara, rel=0.05)


@pytest.mark.parametrize(
    ("flags", "words"),
    [({}, "'assessment' row"), ({"uncertainty": "whole"}, "'whole' row"), ({"cv": 0.6}, "--cv")],
)
def test_multiyear_names_the_uncertainty_of_its_p_star(flags, words):
    fmsy = 0.2 * np.exp(0.3 * norm.ppf((np.arange(200) + 0.5) / 200))
    draws = Draws.from_arrays(fmsy, biomass=np.full(200, 1000.0), status=np.ones(200))
    assert words in melsy.multiyear(draws, years=1, process_sd=0.1, **flags).rests_on
