from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import melsy
from posteriors import Draws

TYPED = "--fmsy 0.2 --fmsy-cv 0.5"
LIVES = """stock,cv_management,cv_process,cv_recruitment,spr_msy,natural_mortality,fmsy,ratio
good,0.2,0.1,0.3,0.4,0.22314355,0.2,0.616148
too fast,0.2,0.1,0.3,0.4,0.22314355,0.5,0.8
wordy,0.2,some,0.3,0.4,0.22314355,0.2,0.8
"""


def test_advise_gives_the_optimum_and_what_the_buffer_implies(cli):
    found = cli("advise flathead-sole --engine exact --rra 0.5 --json").json
    best = found["optimum"]
    assert (best["ara"], best["rra"]) == (None, 0.5)
    assert (best["f_target"], best["f_neutral"]) == approx((0.11642, 0.12074), rel=1e-3)
    assert best["buffer"] == approx(1 - best["f_target"] / best["f_neutral"])
    assert (found["implied"]["ara"], found["implied"]["rra"]) == approx((2.757, 1), rel=1e-3)
    assert found["p_star"] == approx(0.337, abs=1e-3)
    expected = {"fmsy": 0.10804, "process_sd": 0.12792, "catchability": 1, "area": 43_673}
    assert found["point_estimates"] == approx(expected, rel=1e-3)


def test_tradeoff_and_implied_undo_each_other(cli):
    rows = cli("tradeoff --ara=-1,0,2 --biomass 1000 --status 0.525 --json", TYPED).json["rows"]
    assert [row["ara"] for row in rows] == [-1, 0, 2]
    assert rows[2]["catch"] == approx(500 * 0.178128, rel=1e-4)
    for limit, key in (("ofl", "buffer_from_ofl"), ("neutral", "buffer")):
        run = cli("implied --json --limit", limit, "--ratio", 1 - rows[2][key], TYPED)
        assert run.json["rows"][0]["ara"] == approx(2, rel=1e-4)


def test_with_no_ratio_the_target_is_the_harmonic_mean_whatever_the_limit():
    rows = [melsy.implied(fmsy=0.2, fmsy_cv=0.5, limit=x).rows[0] for x in ("ofl", "neutral")]
    assert [row.ara for row in rows] == approx([1.7032] * 2, rel=1e-3)
    assert [row.ratio for row in rows] == approx([0.8, 0.178885 / 0.182696], rel=1e-4)


def test_a_ratio_of_catches_becomes_a_ratio_of_instantaneous_rates():
    flags = {"fmsy": 0.4, "fmsy_cv": 0.5, "rate": "instantaneous", "natural_mortality": 0.3}
    advice = melsy.advise(biomass=1000, **flags)
    assert melsy.implied(abc=advice.max_abc, ofl=advice.ofl, **flags).rows[0].ratio == approx(0.8)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("implied --ratio 0", ["--ratio is 0", "above 0 and at most 1"]),
        ("implied --abc 120 --ofl 100", ["120", "at most the OFL, 100"]),
        ("implied --abc 120", ["--abc needs an OFL", "--ofl"]),
        ("advise --ara 1 --rra 1", ["not both"]),
        ("tradeoff --ara 0,much", ["'0,much'"]),
        ("tradeoff --ara 1e9", ["at most 100"]),
    ],
)
def test_bad_flags_are_refused(cli, command, words):
    assert cli(command, TYPED).refused(*words)


@pytest.mark.parametrize(
    ("command", "key", "value"),
    [("implied", "ara", 0.5), ("tradeoff --ara 0.5", "buffer", 0.383852)],
)
def test_a_bad_row_is_named_and_the_others_are_answered(cli, command, key, value):
    Path("lives.csv").write_text(LIVES, "utf-8")
    run = cli(command, "lives.csv --json")
    assert run.status == 2
    assert [row[key] for row in run.json["rows"]] == [approx(value, abs=1e-5), None, None]
    assert "too fast: lives.csv, line 3: fmsy is 0.5" in run.err
    assert "wordy: lives.csv, line 4" in run.json["warnings"][1]


@pytest.mark.parametrize(
    "command",
    [
        "implied groundfish-2009",
        "tradeoff groundfish-2009 --ara 0.4 --years 5",
        f"tradeoff {TYPED} --biomass 1234567",
        f"tradeoff {TYPED} --rra 0.5,2",
        f"implied {TYPED}",
        "elicit --payment 0.1",
    ],
)
def test_output_fits_80_columns(cli, command):
    run = cli(command)
    assert run.status == 0
    assert 40 < max(map(len, run.out.splitlines())) <= 80


def test_elicit_turns_either_answer_into_ara(cli):
    assert cli("elicit --chance 0.6 --json").json["ara"] == approx(np.log(1.5))
    payment = np.log(0.45 * np.exp(0.75) + 0.55 * np.exp(-0.75)) / 0.75
    assert cli("elicit --chance 0.55 --json --payment", payment).json["ara"] == approx(0.75)
    assert cli("elicit --chance 60").refused("0.6 for 60%")
    assert cli("elicit --payment 1.5").refused("must lie between")


@pytest.mark.stack
def test_runs_pool_by_weight_not_by_their_number_of_draws(cli, rng):
    few = Draws.from_arrays(rng.lognormal(-1, 0.2, (2, 100)), biomass=50)
    melsy.fit(few, "few.nc")
    cli("fit -o many.nc", TYPED)
    assert cli("pool few.nc many.nc --weights 1,3 -o both.nc").status == 0
    found = cli("advise both.nc --json").json
    inverse = 0.25 * np.mean(1 / few["fmsy"]) + 0.75 * 1.25**0.5 / 0.2
    assert found["fmsy"]["harmonic"] == approx(1 / inverse)
    assert "Only some of the pooled runs hold biomass" in found["warnings"][0]
    assert cli("advise few.nc many.nc --weights 1,3 --json").json["f_abc"] == approx(found["f_abc"])
    assert cli("pool few.nc many.nc --weights 1 -o x.nc").refused("1 numbers for 2 sources")
    assert cli("pool few.nc many.nc --weights 1,-1 -o x.nc").refused("a weight is -1")


def test_pooled_runs_keep_their_own_shapes():
    fox, schaefer = (melsy.fit(fmsy=0.2, fmsy_cv=0.5, shape=shape) for shape in (1, 2))
    row = melsy.tradeoff([fox, schaefer], weights=[1, 1], ara=0).rows[0]
    assert 0.1575 < row.f_target < 0.1827
    assert "Fox and Schaefer" in row.model
