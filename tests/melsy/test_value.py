import pytest
from pytest import approx

import melsy
from melsy import examples

TYPED = "value --fmsy 0.2 --fmsy-cv 0.5"
STOCK = f"{TYPED} --biomass 1000 --status 0.8 --process-sd 0.1"
HALIBUT = examples.main_file("halibut-quota").read_text("utf-8")


def test_perfect_information_in_catch_and_money(cli):
    found = cli(TYPED, "--ara 0 --biomass 1000 --status 0.5 --price 3 --json").json
    assert found["perfect_information"] == approx(0.095348, rel=2e-3)
    assert (found["msy"], found["money"]) == approx((400, 1200 * 0.095348), rel=2e-3)


def test_what_is_unknown_or_unused_is_said(cli):
    found = cli(TYPED, "--price 3 --catch 0 --horizon 4 --json").json
    assert (found["ara"], found["tonnes"], found["money"]) == (0.4, None, None)
    for flag in ("--price", "--catch", "--horizon"):
        assert f"{flag} was not used" in " ".join(found["warnings"])
    assert "--ara was not used" in cli("value halibut-quota --ara 0").err


def test_no_optimum_gives_null(cli):
    found = cli(STOCK, "--rra 2 --surveys 2 --json").json
    assert (found["perfect_information"], found["surveys"]) == (None, [])
    assert "No value at rra 2" in " ".join(found["warnings"])


def test_surveys_fit_the_terminal_and_fill_a_report(cli, tmp_path):
    run = cli(STOCK, "--surveys 3 --price 1e6 --out report")
    assert run.status == 0
    assert "catchability 1" in " ".join(run.out.split())
    assert max(map(len, run.out.splitlines())) <= 80
    assert (tmp_path / "report/figures/survey_gain.png").exists()
    assert (tmp_path / "report/tables/surveys.csv").exists()


def test_flags_override_a_quota_file(cli):
    found = cli("value halibut-quota --horizon 15 --biomass 50000 --stock-sd 10 --json").json
    assert found["quota"] == approx(5430 - 6175.2 + 0.4637 * (50000 - 30744), abs=1)
    assert found["loss"] == approx(100 * found["loss_per_variance"])
    assert melsy.charts.quota_rule(melsy.value("halibut-quota")).to_dict()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{TYPED} --surveys 3", ["--biomass", "--status", "--process-sd", "A fit"]),
        (f"{STOCK} --surveys 2.5", ["2.5", "whole"]),
        (f"{STOCK} --surveys 1000", ["1000", "at most 30"]),
        (f"{STOCK} --survey-cv 20", ["20", "fraction"]),
        (f"{STOCK} --surveys {'1,' * 60}1", ["61 cases", "60"]),
        (f"{STOCK} --surveys 1 --catch -1", ["--catch is -1"]),
        (f"{STOCK} --surveys 1 --survey-index a", ["no index"]),
        (f"{TYPED} --price 0", ["--price is 0"]),
        ("value flathead-sole --engine exact --surveys 1 --catch 5", ["leave out --catch"]),
        ("value halibut-quota --horizon 0", ["horizon is 0"]),
    ],
)
def test_bad_flags(cli, command, words):
    assert cli(command).refused(*words)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("growth =", "grwth =", ["Did you mean 'growth'"]),
        ("growth = 1.3", "", ["lacks growth"]),
        ("= 1.3", '= "1.3"', ["growth is '1.3'"]),
        ("= 1.3", "= 1,3", ["decimal points"]),
        ("= -1.13", "= 1.13", ["quota_effect is 1.13", "below 0"]),
        ("= 0.07", "= 1.07", ["discount_rate is 1.07"]),
        ("= 0.07", "= 0", ["give a horizon"]),
    ],
)
def test_bad_quota_files(cli, tmp_path, old, new, words):
    (tmp_path / "rule.toml").write_text(HALIBUT.replace(old, new), "utf-8")
    assert cli("value rule.toml").refused("rule.toml", *words)
