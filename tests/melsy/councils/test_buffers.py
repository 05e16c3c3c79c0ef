"""`melsy implied` on a council's table. The typed tables are simulated."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

import melsy
from melsy import examples

TABLE = """Stock,Tier,OFL,ABC,CV
A,1a,3162000,2313000,0.20
B,1a,1000,700,0.5
C,3b,200995,167952,0.25
D,5,1000,750,0.5
E,3a,900,950,0.3
F,3a,,40,
"""


def test_tier_1_is_a_mean_and_the_others_medians(implied):
    run = implied(TABLE)
    rows = run.json["rows"]
    assert [row["ara"] for row in rows[:4]] == approx([62.5, 8.467, 26.77, 10.33], rel=1e-3)
    assert (rows[4]["stock"], rows[4]["ara"]) == ("E", None)
    sigma = math.log(1.25) ** 0.5
    expected = norm.cdf([math.log(0.7) / sigma + sigma / 2, math.log(0.75) / sigma])
    assert [rows[1]["p_star"], rows[3]["p_star"]] == approx(expected)
    assert (run.status, run.json["without_ofl"]) == (0, ["F"])
    assert "E: its ABC is above its OFL" in run.err
    assert [(x["tier"], x["stocks"]) for x in run.json["medians"]] == [
        ("1", 2),
        ("3", 1),
        ("5", 1),
        (None, 4),
    ]
    assert implied(TABLE, "--limit median").json["rows"][1]["ara"] > 10.33


@settings(max_examples=12)
@given(
    st.floats(0.6, 0.97),
    st.floats(0.2, 1.2),
    st.sampled_from(["1a", "3a"]),
    st.sampled_from([None, 0.3]),
)
def test_a_row_s_ara_given_to_tradeoff_returns_its_ratio(ratio, cv, tier, extra):
    table = {"stock": ["x"], "tier": [tier], "ofl": [1000], "abc": [1000 * ratio], "cv": [cv]}
    (row,) = melsy.implied(table, extra_cv=extra).rows
    aras = row.ara_beyond or row.ara
    (best,) = melsy.tradeoff(fmsy=0.2, fmsy_cv=cv, ara=aras, extra_cv=extra).rows
    found = 1 - best.buffer_from_ofl if tier == "1a" else best.f_target / 0.2
    if row.ara_beyond:
        assert (found - ratio) * row.ara_beyond > 0
    else:
        assert found == approx(ratio, rel=1e-3)


def test_sharing_one_ara_or_one_p_star_makes_the_buffers_consistent():
    first = melsy.implied("simulated-specifications", ara=5, p_star=0.3)
    for shared, name, value in (("at_shared_ara", "ara", 5), ("at_shared_p_star", "p_star", 0.3)):
        frame = first.to_frame()
        table = frame[["stock", "tier", "ofl", "cv"]].assign(abc=frame[f"{shared}.abc"])
        again, held = melsy.implied(table).to_frame(), frame[f"{shared}.held"]
        assert again[name][~held].tolist() == approx([value] * sum(~held), rel=1e-4)
        assert set(again["tier"][held]) <= {"5", "6"}
        assert again["ratio"][held].tolist() == approx([0.75] * sum(held), abs=1e-3)
    assert [row.stock for row in first.rows if row.stands_out] == ["Simulated turbot"]


def test_the_latest_year_is_the_default_and_every_year_has_its_median():
    table = pd.read_csv(examples.main_file("simulated-specifications"))
    medians = (1 - table["abc"] / table["ofl"]).groupby(table["year"]).median()
    latest, earlier = melsy.implied(table), melsy.implied(table, year=2021)
    assert (latest.year, earlier.year) == (2025, 2021)
    assert [year["buffer"] for year in latest.years] == approx(medians.tolist())
    assert earlier.medians[-1]["ara"] == approx(np.median([row.ara for row in earlier.rows]))
    with pytest.raises(melsy.InputError, match="2020 to 2025"):
        melsy.implied(table, year=1999)


def test_no_cv_is_ever_assumed(implied):
    text = "Species,OFL,ABC\nx,1000,750\n"
    run = implied(text)
    (row,) = run.json["rows"]
    assert (row["cv"], row["p_star"], row["ara"]) == (None, None, None)
    across = {one["cv"]: one["ara"] for one in row["across_cvs"]}
    assert (min(across), max(across), across[0.5]) == approx((0.2, 1, 10.327), rel=1e-4)
    assert "no CV" in run.err
    assert implied(text, "--cv 0.5").json["rows"][0]["ara"] == approx(across[0.5])


@pytest.mark.parametrize(
    "text",
    [
        "stock,ratio,cv\nx,0.75,0.5\n",
        "stock,Buffer (%),CV (%)\nx,25,50\n",
        "stock,buffer,sigma\nx,25%,0.4723807\n",
        'Species,OFL (t),ABC (t),CV\nx,"1,000,000","750,000",0.5\nTotal,1,1,\n',
        "Species,2024 OFL,2024 ABC,2025 OFL,2025 ABC,CV\nx,10,9,100,75,0.5\n",
        "Year,Biomass,OFL,ABC,Catch,CV\n2024,900,10,9,5,0.5\n2025,800,100,75,6,0.5\n",
        "stock;AssessYear;Spec year;ofl;abc;cv\nx;2019;2025;1,0;0,75;0,5\n",
    ],
)
def test_each_form_of_one_buffer(implied, text):
    (row,) = implied(text).json["rows"]
    assert row["ara"] == approx(10.327, rel=1e-4)


def test_repeated_rows_name_the_column_that_tells_them_apart(implied):
    text = "year,lag,id,stock,ofl,abc\n2025,1,1,x,10,8\n2025,2,2,x,10,7\n"
    text += "2025,1,3,y,10,6\n2025,2,4,y,10,5\n"
    assert implied(text).refused("'lag' tells them apart", "--where lag=1")
    assert [row["ratio"] for row in implied(text, "--where lag=2").json["rows"]] == [0.7, 0.5]
    assert len(implied(text, "--where lag=2 --where STOCK=X").json["rows"]) == 1
    assert implied(text, "--where lag=3").refused("'3'", "1, 2")
    assert implied(text, "--where lga=1").refused("Did you mean 'lag'")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("ten,8,0.3", "'OFL' is 'ten'"),
        ("10,-8,0.3", "0 or more"),
        ("10,8,30", "25% as 0.25"),
        ("10,8,0", "above 0"),
    ],
)
def test_a_bad_row_is_named_and_the_others_answered(implied, cells, words):
    run = implied(f"Stock,OFL,ABC,CV\ngood,1000,750,0.5\nbad,{cells}\n")
    assert (run.status, run.json["rows"][0]["ara"]) == (2, approx(10.327, rel=1e-4))
    assert "bad: table.csv, line 3" in run.err
    assert words in run.err


def test_tables_that_cannot_be_answered(implied):
    assert implied("Stock,OFL (t),ABC (kt)\nx,1000,0.7\n").refused("different units")
    assert implied("Stock,OFL,ABC\nx,7,10\n").refused("swapped")
    assert implied("Stock,OFL,TAC\nx,10,7\ny,10,7\n").refused("'ABC'")
    assert implied(TABLE, "--ratio 0.5").refused("its own ratios")


@pytest.mark.parametrize("label", ["Species", "Year"])
@pytest.mark.parametrize("command", ["advise", "advise --column Fmsy", "pstar --p-star 0.4"])
def test_stocks_or_years_are_never_draws(cli, label, command):
    rows = "".join(f"{2000 + i},{100 + i},{80 + i},0.{i + 10}\n" for i in range(24))
    Path("t.csv").write_text(f"{label},OFL,ABC,Fmsy\n{rows}", "utf-8")
    assert cli(command, "t.csv").refused("not draws", "melsy implied")
    assert cli("tradeoff t.csv --ara 1 --cv 0.5 --json").json["totals"]["ofl"] in (123, 2676)
    assert cli("implied t.csv --json").json["rows"][-1]["ratio"] == approx(103 / 123)


def test_the_page_opens_with_the_answer_and_repeats_its_command(cli):
    Path("t.csv").write_text(TABLE.replace("A,1a", "<b>A,1a"), "utf-8")
    cli("implied t.csv --where Tier=1a --where Tier=5 --out out")
    page = Path("out/report.html").read_text("utf-8")
    assert page.index("The 3 buffers run from") < page.index("What ara means")
    assert "--where=Tier=1a --where=Tier=5" in page
    assert "<b>A" not in page


@pytest.mark.parametrize(
    ("name", "options", "answered", "without", "buffer"),
    [
        ("bsai_1986_2026", {"where": "lag=1"}, 24, 15, 0.1745),
        ("bsai_regional_office", {"year": 2017}, 27, 13, 0.1774),
        ("pacific_2020_2024", {}, 130, 35, 0.222),
    ],
)
def test_real_tables(real_data, name, options, answered, without, buffer):
    found = melsy.implied(real_data / "specifications" / f"{name}.csv", **options)
    assert (len(found.rows), len(found.without_ofl)) == (answered, without)
    assert np.median([row.buffer for row in found.rows]) == approx(buffer, abs=1e-4)
    stocks = [row.buffer for row in found.rows if not row.is_total]
    assert found.medians[-1]["buffer"] == approx(np.median(stocks))


def test_a_long_table_is_not_streamed_as_draws(implied):
    rows = "".join(f"a stock with a long name {i},1000.000000,750.000000\n" for i in range(5000))
    assert implied(f"stock,ofl,abc\n{rows}", "--cv 0.5").json["medians"][-1]["stocks"] == 5000
