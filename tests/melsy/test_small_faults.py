"""Small slips that a user makes, and what they are told."""

from pathlib import Path

import pytest

from melsy.options import Options
from melsy.sources.loading import identify

ROWS = "".join(f"200{i},1{i},2{i},0.2\n" for i in range(9))
RAGO = "multiyear --bmsy 250 --natural-mortality 0.2 --cv 0.6"


@pytest.mark.parametrize("dashes", ["-,-,-,-", "----,-----,-----,--", "(-),–,,-"])
def test_a_row_of_dashes_under_the_header_is_skipped(tmp_path, dashes):
    (path := tmp_path / "t.csv").write_text(f"year,catch,index,cv\n{dashes}\n{ROWS}", "utf-8")
    job = identify(path, Options())
    assert job.model.series.catch.tolist() == list(range(10, 19))
    assert "a row of dashes" in job.findings[0].text


def test_a_stock_file_may_shout_and_quote_its_numbers(tmp_path):
    (tmp_path / "t.csv").write_text(f"year,catch,index,cv\n{ROWS}", "utf-8")
    lines = (
        'data = "t.csv"',
        'model = "Constant-Rate"',
        'engine = "EXACT"',
        'natural_mortality = "0.25"',
    )
    (tmp_path / "s.toml").write_text("\n".join(lines), "utf-8")
    job = identify(tmp_path / "s.toml", Options())
    assert (job.engine, job.model.natural_mortality) == ("exact", 0.25)


def test_each_refusal_names_the_cause(cli):
    assert cli(RAGO, "--biomass 500 --fmsy 0.4 --growth 1,25").refused("--growth", "1.25")
    assert cli("advise --fmsy 0.2 --fmsy-cv 0.3 --biomass 1e308").refused("--biomass is 1e+308")
    Path("surveys.csv").write_text(f"year,biomass,other,cv\n{ROWS}", "utf-8")
    assert cli("pstar surveys.csv --p-star 0.4").refused("--policy hanselman")
    assert cli("pstar surveys.csv --p-star 0.4 --policy hanselman").status == 0
    assert "life histories" not in " ".join(cli("check --help").out.split()).partition("Options")[0]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("advise --fmsy 0.2 --fmsy-cv 0.3 --status 1446", "percentage or a biomass"),
        ("tradeoff --fmsy 25 --fmsy-cv 0.3 --ara 1", "25% as 0.25"),
        ("tier 3 --f40 0.3 --f35 0.38 --spawning-biomass 90000 --b40 60", "different units"),
        ("tier 4 --f40 12 --f35 15", "no fishing rate"),
        ("tier 4 --rule crab --biomass 0.1 --bmsy 190 --natural-mortality 0.2", "different units"),
        ("pstar --ofl 100 --cv 0.5 --policy mid-atlantic --status 120", "percentage"),
        (f"{RAGO} --biomass 500000 --fmsy 0.4 --growth 1.2", "different units"),
    ],
)
def test_an_implausible_figure_comes_with_its_likely_cause(cli, command, words):
    assert words in cli(command).err


def test_an_answer_given_as_a_source_points_to_its_posterior(cli):
    cli("advise --fmsy 0.2 --fmsy-cv 0.3 --out out")
    for name in ("advice.json", "report.html"):
        assert cli(f"advise out/{name}").refused("holds no draws", str(Path("out/posterior.nc")))
    Path("other.json").write_text('{"fmsy": [0.1, 0.2]}', "utf-8")
    assert cli("advise other.json").refused("JSON", "CSV")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,weight,selectivity,maturity\n1,1,0,0\n2,2,1,1\n", ("table by age", "melsy tier 3")),
        ("stock,msy\ncod,10\nsole,3\n", ("2 stocks", "not draws")),
        ("stock,year,catch,index\ncod,2001,1,1\nsole,2001,1,1\n", ("2 stocks", "melsy batch")),
        ("year,biomass,cv\n2001,10,0.2\n2002,9,0.2\n", ("surveys", "melsy tier 5")),
    ],
)
def test_a_table_is_told_what_it_resembles(cli, text, words):
    Path("t.csv").write_text(text, "utf-8")
    assert cli("advise t.csv").refused(*words)
