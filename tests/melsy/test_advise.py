import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import melsy
from melsy.text.summary import Grid, Summary
from melsy.text.terminal import as_text

ROWS = [f"{2000 + i},{10 + i},{100 - 3 * i + 4 * (i % 2)},0.1" for i in range(8)]
EXACT = "--model constant-rate --engine exact"


def table(rows=ROWS, header="year,catch,biomass,cv", name="cod.csv"):
    Path(name).write_text("\n".join([header, *rows]) + "\n", "utf-8")
    return name


def changed(row, text):
    return [text if i == row else line for i, line in enumerate(ROWS)]


def test_json_has_the_fixed_keys_and_python_gives_the_same(cli):
    found = cli("advise flathead-sole --engine exact --json").json
    keys = "format stock tier f_ofl f_abc buffer biomass status ofl max_abc warnings"
    assert set(keys.split()) <= set(found)
    assert set(found["fmsy"]) == {"harmonic", "geometric", "arithmetic", "cv", "harmonic_mcse"}
    assert [found["diagnostics"][key] for key in ("r_hat", "ess", "divergences")] == [None] * 3
    assert set(found["source"]["priors"]) == {"fmsy", "process_sd", "catchability", "area"}
    assert found == melsy.advise("flathead-sole", engine="exact").to_dict()


def test_a_person_gets_a_sentence_within_80_columns(cli):
    run = cli("advise flathead-sole --engine exact")
    assert "catch at most 70,590 t" in run.out
    assert max(map(len, run.out.splitlines())) <= 80


def test_the_opening_lines_give_only_the_status_that_is_known():
    def opening(**known):
        return melsy.advise(fmsy=0.2, fmsy_cv=0.5, biomass=1000, **known).summary().sentence

    assert "status is not known" in opening()
    assert "at 0.600 times B_MSY" in opening(status=0.6)
    assert "below B_MSY" not in opening(status=0.6)
    assert "P*" not in opening(status=0.01)


def test_a_catch_is_rounded_one_way_wherever_it_stands(simulated):
    advice = melsy.advise(simulated, ara=1)
    step = advice.max_abc / 1000
    errors = {**advice.mcse, "max_abc": step, "ofl": 20 * step}
    best = replace(advice.optimum, catch_mcse=2.9 * step)
    _, line, scenarios = replace(advice, mcse=errors, optimum=best).headline().grids
    catches = {row[0]: row[2] for row in scenarios.rows}
    assert [row[5] for row in line.rows] == [
        catches[x] for x in ("OFL", "max ABC", "Best at ara 1")
    ]


def test_row_order_and_separate_tables_change_nothing(cli):
    whole = cli("advise", table(), EXACT, "--json").json
    assert cli("advise", table(ROWS[::-1]), EXACT, "--json").json["max_abc"] == whole["max_abc"]
    cells = [row.split(",") for row in ROWS]
    table([f"{c[0]},{c[1]}" for c in cells], "Yr,Catch", "catch.csv")
    table([f"{c[0]},{c[2]}" for c in cells[::-1]], "Yr,biomass", "index.csv")
    table([f"{c[0]},0.09975135" for c in cells[3:] + cells[:3]], "Yr,biomass", "se.csv")
    apart = cli("advise catch.csv --index index.csv --se se.csv --json", EXACT).json
    assert apart["max_abc"] == approx(whole["max_abc"], rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed(3, "2002,13,95,0.1"), ["line 5", "2002", "twice"]),
        (changed(3, "2003,-13,95,0.1"), ["2003", "-13", "0 or more"]),
        (changed(3, "2003,13,-1,0.1"), ["2003", "0 or more"]),
        (changed(0, "1900,13,95,0.1"), ["no catch for 1901 to 2000", "writing 0"]),
        (changed(3, "2003,lots,95,0.1"), ["line 5", "'lots'", "not a number"]),
        (ROWS[:3], ["too few observations", "3 years"]),
    ],
)
def test_a_bad_table_is_refused_with_the_place_and_the_mend(cli, rows, words):
    assert cli("advise", table(rows)).refused("cod.csv", *words)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('modle = "constant-rate"', ["modle", "Did you mean 'model'"]),
        ("[priors]\nfmsy = { mean = -1, cv = 1 }", ["priors.fmsy", "-1", "above 0"]),
        ('[priors]\nmodel = "constant-rate"', ["move it above"]),
        ("natural_mortality = 0,2", ["line 2", "decimal points"]),
        ('natural_mortality = "high"', ["natural_mortality", "'high'"]),
        ("[timing]\ntrawl = 0.5", ["trawl", "biomass"]),
    ],
)
def test_a_bad_stock_file_is_refused(cli, lines, words):
    Path("cod.toml").write_text(f'data = "{table()}"\n{lines}\n', "utf-8")
    assert cli("advise cod.toml").refused("cod.toml", *words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", ["give a SOURCE"]),
        ("flathead", ["Did you mean 'flathead-sole'"]),
        ("--fmsy 0.2", ["--fmsy-cv"]),
        ("--fmsy 0.2 --fmsy-cv 0", ["no buffer"]),
        ("--fmsy nan --fmsy-cv 0.2", ["--fmsy is nan"]),
        ("--fmsy 0.2 --fmsy-cv 0.2 --biomass -5", ["--biomass is -5"]),
        ("flathead-sole --fmsy 0.2 --fmsy-cv 0.2", ["one or the other"]),
        ("flathead-sole --shape schaefer", ["only the Fox shape"]),
        ("simulated-stock --engine exact", ["only the constant-rate model"]),
        ("flathead-sole --sead 1", ["--sead"]),
    ],
)
def test_bad_flags_are_refused(cli, arguments, words):
    assert cli("advise", arguments).refused(*words)


def test_a_stock_file_from_notepad_reads_and_a_flag_overrides_it(cli):
    Path("stocks").mkdir()
    table(name="stocks/cod.csv")
    text = 'name = "Kabeljau, Übersee"\r\ndata = "cod.csv"\r\nmodel = "catch-driven"\r\n'
    Path("stocks/cod.txt").write_bytes(text.encode("utf-16"))
    found = cli("advise stocks/cod.txt --json", EXACT).json
    assert (found["stock"], found["source"]["model"]) == ("Kabeljau, Übersee", "constant-rate")


def test_an_example_copies_out_and_never_over_a_file(cli):
    assert "simulated-stock" in cli("example").out
    assert cli("example flathead-sole mine").status == 0
    found = cli("advise mine/flathead_sole.toml --engine exact --json").json
    assert found["f_abc"] == approx(0.10804, rel=1e-3)
    assert cli("example flathead-sole mine").refused("left alone")


def test_only_a_fit_imports_the_sampler():
    program = (
        "import sys, melsy; melsy.advise('flathead-sole', engine='exact');"
        "print({'pymc', 'nutpie', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_a_table_wider_than_the_terminal_loses_no_digit():
    row = ["a stock", *(f"{n},234,567,890" for n in range(1, 9))]
    shown = as_text(Summary("", "", [Grid("", ["name", *"abcdefgh"], [row])]))
    assert all(cell in shown for cell in row[1:])
