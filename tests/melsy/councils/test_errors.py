"""Each row's own uncertainty, and its agreement with one stock's. The inputs are simulated."""

import io
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.stats import norm

import melsy
from decision.aversion.lognormal_limit import best_gap
from decision.limits.tier_one import tier1
from melsy.sources import load
from melsy.sources.history import Sigmas
from posteriors.shapes import FOX

POLLOCK = {  # log sd; then P* and ara at the max ABC, and at the ABC that was adopted
    "fmsy": (0.3295, 0.4346, 1.312, 0.2164, 19.74),
    "assessment": (0.3722, 0.4420, -1.238, 0.2438, 15.28),
    "whole": (0.4954, 0.4564, -5.371, 0.3010, 8.093),
}
STD = """index name value std.dev
1 Fmsy2 0.4 0.12
2 lnFmsy2 -0.916291 0.3
3 ABC_biom 1000 150
4 ABC_biom 1100 330
"""


def log_sd(row):
    return math.sqrt(math.log1p((row["cv"] if isinstance(row, dict) else row.cv) ** 2))


def best_catch(ara, sigma):
    """Over the median of the true OFL, by brute force on the Fox curve."""
    scores = np.linspace(-9, 9, 4001)

    def loss(gap):
        pressure = np.exp(gap - sigma * scores)
        return np.log(norm.pdf(scores) @ np.exp(-ara * pressure * np.exp(1 - pressure))) / ara

    return math.exp(minimize_scalar(loss, bounds=(-3, 1), options={"xatol": 1e-8}).x)


@pytest.mark.parametrize("row", POLLOCK)
def test_pollock_as_a_row_on_each_row_of_the_budget(row):
    table = {"stock": ["Pollock"], "tier": ["1a"], "ofl": [3162.06], "max_abc": [2836.82]}
    table |= {"abc": [2313], "sigma": [0.3722]}
    (found,) = melsy.implied(table, uncertainty=row, history_sd=0.37).rows
    most = found.at_max_abc
    assert found.uncertainty == row
    assert (log_sd(found), most.p_star, found.p_star) == approx(
        np.array(POLLOCK[row])[[0, 1, 3]], abs=1e-4
    )
    assert (most.ara, found.ara) == approx(POLLOCK[row][2::2], abs=0.006)


@pytest.mark.parametrize("row", POLLOCK)
def test_a_row_with_a_source_agrees_with_that_source(cli, row):
    Path("in").mkdir()
    Path("in/a.std").write_text(STD, "utf-8")
    flags = f"--uncertainty {row} --region alaska --json"
    advice = vars(tier1(load("in/a.std", melsy.Options())))
    budget = cli("implied in/a.std --abc 300", flags).json["uncertainty"]
    (alone,) = (x for x in budget if x["row"] == row)
    Path("in/t.csv").write_text(
        f"stock,tier,ofl,abc,source\nx,1a,{advice['ofl']},300,a.std\n", "utf-8"
    )
    found = cli("implied in/t.csv", flags).json
    (own,) = found["rows"]
    assert (own["ara"], own["p_star"]) == approx((alone["ara"], alone["p_star"]), rel=2e-3)
    assert own["at_max_abc"]["abc"] == approx(advice["max_abc"])
    assert [x["file"] for x in found["source"]["inputs"]] == ["t.csv", "a.std"]


def test_a_source_gives_the_error_of_the_row_s_own_year(cli, implied):
    Path("a.std").write_text(STD, "utf-8")
    ofls = [1000 * tier1(load("a.std", melsy.Options(years_ahead=n))).ofl for n in (0, 1)]
    sds = [math.hypot(0.3, sd) for sd in (0.15, 0.3)]
    rows = (f"{2026 + i},x,{ofl:.0f},3e5,a.std,1a\n" for i, ofl in enumerate([*ofls, 5e5]))
    text = "year,stock,ofl,abc,source,tier\n" + "".join(rows)
    for year, sd in zip((2026, 2027), sds, strict=True):
        run = implied(text, f"--year {year}")
        assert (log_sd(run.json["rows"][0]), "no dates" in run.err) == (approx(sd, rel=1e-4), False)
        assert [x["year"] for x in run.json["years"] if x["cv"]] == [year]
        assert run.json["rows"][0]["at_max_abc"]["buffer"] == approx(1 - math.exp(-0.09))
    run = implied(text)
    assert "Warning: x: a.std has no dates" in run.err
    assert run.json["rows"][0]["at_max_abc"] is None
    assert log_sd(implied(text, "--years-ahead 1").json["rows"][0]) == approx(sds[1], rel=1e-4)


def test_a_source_that_is_missing_is_named_and_never_replaced(implied):
    run = implied("stock,ofl,abc,source\nx,100,80,b.std\ny,50,30,\n", "--region alaska")
    assert (run.status, run.json["totals"]["abc"]) == (2, 110)
    assert [row["cv_from"] for row in run.json["rows"]] == [None, "region"]
    assert "Error: x: b.std: there is no such file" in run.err


def test_a_source_that_needs_a_flag_can_be_a_stock_file(implied):
    Path("a.std").write_text(STD.replace("Fmsy2", "Fmsy").replace("-0.916291", "-1.6"), "utf-8")
    Path("a.toml").write_text('data = "a.std"\ncolumn = "lnFmsy"', "utf-8")
    run = implied("stock,ofl,abc,source\nx,100,80,a.std\ny,50,30,a.toml\n", "--column lnFmsy")
    assert "name a stock file there" in run.err
    assert [row["cv_from"] for row in run.json["rows"]] == [None, "source"]


def test_each_row_takes_the_first_that_it_has(tmp_path):
    (source := tmp_path / "a.std").write_text(STD, "utf-8")
    table = {"stock": ["own", "file", "pacific", "cod", "dab", "Cod"], "year": 2024}
    table |= {"ofl": [100, 210, 430, 870, 1750, 3510], "abc": [80, 170, 300, 700, 1400, 2800]}
    table |= {"sigma": [0.2, *[None] * 5], "source": [source] * 2 + [None] * 4}
    table |= {"category": ["2 (Year Based)(d)"] * 3 + [None] * 3, "assess_year": 2019}
    table["history"] = [None] * 4 + ["Dab - North", None]
    sigmas = Sigmas({"pacific": 0.9, "cod": 0.6, "Dab - North": 0.7}, 0.55, "past")
    found = melsy.implied(table, history=sigmas, region="alaska")
    whence = ["table", "source", "category", "history", "history", "region"]
    assert [row.cv_from for row in found.rows] == whence
    of_file = math.hypot(0.3, 0.15)
    assert list(map(log_sd, found.rows)) == approx([0.2, of_file, 1.3, 0.6, 0.7, 0.37], rel=1e-4)
    assert [x for x in found.warnings if x.startswith("Cod has no match") and "'cod'" in x]
    assert log_sd(melsy.implied(table, history=sigmas).rows[-1]) == approx(0.55)
    typed = melsy.implied(table, history=sigmas, cv=0.4)
    assert {(row.cv, row.cv_from) for row in typed.rows} == {(0.4, "--cv")}


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", [0.45, None, 0.2, None]),
        ("--history-sd 0.4", [0.45, 0.5, 0.2, 0.4]),
        ("--uncertainty fmsy", [0.3, 0.3, 0.2, None]),
        ("--uncertainty whole --history-sd 0.25", [0.45, math.hypot(0.3, 0.25), 0.25, 0.25]),
        ("--uncertainty whole", [math.hypot(0.3, 0.48)] * 2 + [0.48] * 2),
    ],
)
def test_the_rows_of_the_budget(cli, implied, flags, expected):
    most = 1000 * math.exp(-0.09)
    text = f"stock,tier,ofl,max_abc,abc,sigma\na,1a,1000,{most},800,0.45\nb,1a,1000,{most},700,\n"
    run = implied(f"{text}c,3a,900,,750,0.2\nd,3a,800,,600,\n", flags)
    rows = run.json["rows"]
    assert [row["cv"] and log_sd(row) for row in rows] == approx(expected)
    assert ("does not hold for c" in run.err) == ("fmsy" in flags)
    assert rows[0]["p_star"] == approx(norm.cdf(math.log(800 / (1000 * most) ** 0.5) / expected[0]))
    for row, typed in ((rows[2], f"--cv {math.expm1(0.04) ** 0.5}"), (rows[3], "")):
        (pair,) = cli(f"implied --abc {row['abc']} --ofl {row['ofl']} --json", typed, flags).json[
            "rows"
        ]
        assert (pair["ara"], pair["uncertainty"]) == (approx(row["ara"]), row["uncertainty"])


def test_only_the_pacific_s_categories_give_a_sigma():
    table = {"stock": ["x", "y"], "year": 2020, "ofl": [100, 57], "abc": [80, 40]}
    found = melsy.implied(table | {"category": ["1", "3(d)"]})
    assert list(map(log_sd, found.rows)) == approx([0.36, 1.44])
    assert [row.cv for row in melsy.implied(table | {"category": [1, 5]}).rows] == [None, None]


def test_a_category_that_gives_no_sigma_leaves_it_to_the_stated_p_star_and_buffer():
    sigmas, p_star = np.array([0.43, 1.2]), np.array([0.45, 0.4])
    ratios = np.exp(sigmas * norm.ppf(p_star))
    table = {"stock": ["x", "y"], "year": 2024, "category": ["Its own", "2"], "ofl": [1000, 570]}
    table |= {"probability": p_star, "abc_buffer_fraction": 1 - ratios}
    found = melsy.implied(table | {"abc": ratios * [1000, 400]})  # y's ABC was cut further
    assert list(map(log_sd, found.rows)) == approx(sigmas)
    assert [row.ratio for row in found.rows] == approx(ratios * [1, 400 / 570])
    for words in ("behind the table's own P* and buffer for x, y", "own ratio or buffer differs"):
        assert words in " ".join(found.warnings)


def test_the_screen_marks_totals_and_odd_stocks_and_calls_a_region_s_sigma_a_floor(with_totals):
    def shown(source, **flags):
        return " ".join(repr(melsy.implied(source, **flags)).split())

    table = pd.read_csv(io.StringIO(with_totals))
    assert "Stock B (All) [not counted]" in shown(table)
    assert "is a floor" in shown(table, region="alaska")
    assert "is a floor" not in shown(table)
    assert "marks a stock that stands out" in shown("simulated-specifications")


def test_a_sigma_measured_on_the_ofl_holds_the_error_in_fmsy():
    table = {"stock": ["x"], "tier": [1], "ofl": [1000], "max_abc": [900], "abc": [800]}
    sigmas = Sigmas({"x": 0.5}, 0.4, "past", of_ofl=frozenset("x"))
    assert log_sd(melsy.implied(table, history=sigmas).rows[0]) == approx(0.5)


def test_the_rule_s_part_and_the_committee_s(implied, with_totals):
    found = implied(with_totals, "--ara 8").json
    a, _, south, _, c, d = found["rows"]
    most = a["at_max_abc"]
    figures = a["ara"], a["p_star"], most["ara"], most["p_star"]
    assert figures == approx((7.414, 0.320, -2.709, 0.444), abs=5e-4)
    assert (d["at_max_abc"]["buffer"], d["at_max_abc"]["committee_buffer"]) == (0.25, 0.125)
    assert (c["at_shared_ara"]["abc"], c["at_shared_ara"]["held"]) == (60, True)
    free = [
        (2400 * 2100) ** 0.5 * best_catch(8, log_sd(a)),
        16 * best_catch(8, log_sd(south)),
    ]
    assert found["totals"]["at_shared_ara"] == approx(sum(free) + 142 + 60 + 5, rel=1e-6)
    assert not a["at_shared_ara"]["held"]


def test_a_tier_fixes_the_maximum_and_no_abc_passes_its_ofl(implied):
    text = "stock,tier,ofl,abc,cv\nx,5,631,473,0.1\ny,6,1000,900,0.1\nz,3a,400,300,0.3\n"
    run = implied(text, "--ara=-100")
    shared = [row["at_shared_ara"] for row in run.json["rows"]]
    assert [(x["abc"], x["held"]) for x in shared[:2]] == [(approx(473), True), (750, True)]
    assert shared[2]["abc"] <= 400
    assert "The ABC is above its maximum for y." in run.err
    (row,) = implied("stock,ofl,abc,cv\nx,100,80,0.5\n", "--p-star 0.5 --limit neutral").json[
        "rows"
    ]
    assert (row["at_shared_p_star"]["abc"], row["at_shared_p_star"]["held"]) == (100, True)


def test_a_median_off_the_scale_says_only_what_is_known(implied):
    found = implied("stock,tier,OFL,ABC,sigma\nA,1a,3000,2640,0.4\nB,1a,1600,1520,0.05\n").json
    median = found["medians"][-1]
    assert (median["ara"], median["ara_beyond"]) == (None, approx((100 - 3.99) / 2, abs=0.01))
    assert "a median of >48." in melsy.implied("table.csv").summary().sentence
    assert found["totals"]["at_shared_ara"] is None


@pytest.mark.parametrize("ara", [-5, 0.5, 20])
def test_many_sigmas_at_once_give_what_each_gives(ara):
    sigmas = np.geomspace(0.15, 1.5, 400)
    expected = [best_catch(ara, sigma) for sigma in sigmas[::57]]
    assert np.exp(best_gap(ara, sigmas, FOX))[::57] == approx(expected, rel=1e-5)


def test_the_total_abc_against_ara(cli, with_totals):
    Path("t.csv").write_text(with_totals, "utf-8")
    found = cli("tradeoff t.csv --cap 1500 --json").json
    totals = [row["abc"] for row in found["rows"]]
    assert totals == sorted(totals, reverse=True)
    assert [row["catch"] for row in found["rows"]] == [min(abc, 1500) for abc in totals]
    (at_8,) = (row for row in found["rows"] if row["ara"] == 8)
    assert at_8["abc"] == approx(
        cli("implied t.csv --ara 8 --json").json["totals"]["at_shared_ara"]
    )
    (today,) = found["today"]
    assert melsy.tradeoff("t.csv", ara=today["ara"]).rows[0].abc == approx(2019, abs=0.01)
    assert cli("tradeoff t.csv --rra 1").refused("--ara")
    Path("u.csv").write_text("stock,ofl,abc\nx,100,80\ny,70,50\n", "utf-8")
    assert [x["cv"] for x in cli("tradeoff u.csv --json").json["today"]] == [0.2, 0.5, 1]
    (both,) = melsy.tradeoff(["t.csv", "u.csv"], ara=8, cv=0.5).rows
    each = [melsy.tradeoff(name, ara=8, cv=0.5).rows[0].abc for name in ("t.csv", "u.csv")]
    assert (both.abc, each[1]) == approx((sum(each), 170 * best_catch(8, math.log(1.25) ** 0.5)))


@pytest.mark.parametrize(
    ("unit", "cap", "said"),
    [
        ("t", 100, "would not change: the ABCs would still pass the cap of 100 t"),
        ("kt", 200_000, "would stay within the cap of 200 kt"),
        ("t", 125, "Under the cap of 125 t, 125 t can be caught today, and 108 t at ara 20"),
    ],
)
def test_whether_a_cap_binds(unit, cap, said):
    table = {"stock": ["x", "y"], f"ofl ({unit})": [100, 72], "abc": [80, 50], "cv": 0.5}
    assert said in melsy.implied(table, ara=20, cap=cap).summary().sentence
