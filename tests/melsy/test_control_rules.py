"""One list of rules for every command, and a user's own function in its place."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import melsy
from decision import CARA, Equilibrium, best_rate
from decision.advice.catalogue import RULES
from decision.advice.estimates import Estimates
from decision.advice.targets import Targets
from posteriors import Draws

SHORT = {"draws": 20, "years": 10, "multipliers": [0.5, 0.75, 1.5]}


@pytest.fixture(scope="module")
def draws():
    """Simulated, and below B_MSY, so that every rule makes its cut."""
    rate, size = np.random.default_rng(0).standard_normal((2, 400))
    size = np.exp(0.2 * (size - size.mean()))  # the status is then one that a loop tabulates
    found = Draws.from_arrays(0.2 * np.exp(0.5 * rate), biomass=1000 * size, status=0.8 * size)
    return found.replace(natural_mortality=0.2)


def test_each_rule_is_the_same_in_every_command(draws):
    rows = {row.rule: row for row in melsy.compare(draws, rule=list(RULES)).rows}
    catches = {row.basis: row.catch for row in melsy.scenarios(draws, rule=list(RULES)).rows}
    status = draws.geometric_mean(draws["status"])
    for name, rule in RULES.items():
        row, loop = rows[rule.title], melsy.simulate(draws, rule=name, process_sd=0.1, **SHORT)
        assert catches[rule.title] == row.abc
        in_loop = loop.plan.rule(np.array(status)).f_abc * loop.at_target.multiplier
        assert in_loop == approx(row.f_abc, rel=1e-3)
        assert pickle.loads(pickle.dumps(loop)).f_rule == loop.f_rule


@pytest.mark.parametrize("rule", RULES.values(), ids=list(RULES))
def test_a_rule_s_slope_is_that_of_its_limit(draws, rule):
    known, statuses = Estimates.of(Targets(Equilibrium(draws))), np.linspace(0, 2, 41)
    limits, targets = rule.function(statuses, known)
    assert limits == approx(limits[-1] * rule.slope(statuses))
    assert np.all(targets <= limits)


def test_the_ara_shown_makes_the_buffer_beside_it_the_best(draws):
    rows = {row.rule: row for row in melsy.compare(draws.assign(status=0.93)).rows}
    for name in ("Mid-Atlantic P*", "Pacific P*"):
        row = rows[name]
        rate = row.f_ofl * (1 - row.buffer_from_own_ofl)
        assert best_rate(Equilibrium(draws), CARA(row.ara_of_buffer)) == approx(rate, rel=3e-3)
        assert rate < row.f_full
    assert rows["Tier 1"].ara_of_buffer == rows["Tier 1"].ara


def test_each_rule_has_its_own_ofl_so_one_s_abc_may_pass_another_s_limit():
    found = melsy.compare(fmsy=0.2, fmsy_cv=0.3, biomass=1000, status=0.6)
    rows = {row.rule: row for row in found.rows}
    assert rows["Tier 1"].ofl == approx(200 * 1.09**0.5 * 0.55 / 0.95, rel=1e-4)
    assert rows["Mid-Atlantic P*"].ofl == approx(200, rel=1e-3)
    assert rows["Tier 1"].ofl < rows["Mid-Atlantic P*"].abc < 200
    assert all(row.buffer_from_own_ofl == approx(1 - row.abc / row.ofl) for row in found.rows)


def test_a_null_ara_before_the_cut_has_its_own_reason():
    """With so small a CV, no aversion asks for the Pacific's buffer."""
    rows = melsy.compare(fmsy=0.2, fmsy_cv=0.1, biomass=1000, status=0.6).rows
    (pacific,) = (row for row in rows if row.rule == "Pacific P*")
    assert pacific.ara is None
    assert "Before the cut for a low status: No ara" in " ".join(pacific.warnings)


def test_ices_s_rule_is_not_closed_by_the_draws_below_its_limit(cli):
    """Over 35% of these simulated draws have a status under 0.3, but their median is 0.35."""
    size = np.exp(0.4 * norm.ppf((np.arange(999) + 0.5) / 999))
    fmsy = np.random.default_rng(0).permutation(0.2 * size)
    pd.DataFrame({"Fmsy": fmsy, "biomass": 350 * size, "status": 0.35 * size}).to_csv("a.csv")
    ices = cli("compare a.csv --rate fraction --json").json["rows"][-1]
    assert ices["abc"] == approx(0.2 * 0.7 * 350 * math.exp(0.4 * norm.ppf(0.35)), rel=1e-3)


def test_aras_rise_with_the_buffers_on_spict_s_albacore(real_data):
    rows = melsy.compare(real_data / "r_fits" / "spict_albacore.rds", year=1990).rows[-3:]
    aras = [row.ara_of_buffer for row in sorted(rows, key=lambda row: row.buffer_from_own_ofl)]
    assert aras == sorted(aras)


@pytest.mark.parametrize("row", ["fmsy", "whole"])
def test_tier_1_written_by_a_user_is_tier_1(draws, row):
    def mine(status, stock):
        cut = 1 if status > 1 else max(status - 0.05, 0) / 0.95
        return cut * stock.f_ofl, cut * stock.f_abc

    ours, *_, theirs = melsy.compare(draws, rule=mine, uncertainty=row).rows
    assert theirs.rule == "mine"
    for key in ("ofl", "abc", "f_full", "p_star_ofl", "ara", "ara_of_buffer"):
        assert getattr(theirs, key) == approx(getattr(ours, key))
    assert melsy.scenarios(draws, rule=mine).rows[-1].catch == approx(ours.abc)
    loops = (
        melsy.simulate(draws, rule=x, process_sd=0.1, uncertainty=row, **SHORT)
        for x in ("tier", mine)
    )
    first, second = (loop.at_target.mean_catch for loop in loops)
    assert first == approx(second)


def test_one_number_is_the_target_under_the_median_fmsy(draws):
    row = melsy.compare(draws, rule=lambda status, stock: 0.1 / status).rows[-1]
    biomass, status = (np.exp(np.log(draws[x]).mean()) for x in ("biomass", "status"))
    assert row.rule == "your rule"
    assert (row.ofl, row.abc) == approx(
        (np.median(draws["fmsy"]) * biomass, 0.1 / status * biomass)
    )
    assert row.p_star_ofl == approx(np.mean(draws["fmsy"] * draws["biomass"] < row.abc))


def test_a_rule_above_fmsy_is_warned_of(draws):
    for run in (melsy.compare, melsy.scenarios):
        assert any("stock.fmsy" in x for x in run(draws, rule=lambda s, x: 0.8).warnings)


def test_a_rule_that_fishes_only_above_bmsy_runs_in_a_loop(draws):
    def surplus(status, stock):
        return stock.fmsy * np.clip(status - 1, 0, 1)

    loop = melsy.simulate(draws, rule=surplus, process_sd=0.1, **SHORT)
    assert loop.f_rule == approx(np.median(draws["fmsy"]))
    assert loop.to_dict()["settings"]["rule"] == "surplus"


@pytest.mark.parametrize("run", [melsy.compare, melsy.scenarios, melsy.simulate])
@pytest.mark.parametrize(
    ("rule", "said"),
    [
        (lambda status, stock: 0.1 if status > 0.2 else None, "status of 0, returned None"),
        (lambda status, stock: status - 0.5, "returned -0.4"),
        (lambda status, stock: math.nan, "returned nan"),
        (lambda status, stock: status > 1, "returned False"),
        (lambda status, stock: "0.1", "returned '0.1'"),
        (lambda status, stock: (0.1, 0.2), "above its limit"),
        (lambda status, stock: 150, "not a catch"),
        (lambda status, stock: stock.bmsy, "raised AttributeError"),
        (lambda status: 0.1, r"raised TypeError.*\(status, stock\)"),
        ("icse", "Did you mean 'ices'"),
        (0.1, "or a function"),
    ],
)
def test_nonsense_is_refused(draws, run, rule, said):
    with pytest.raises(melsy.InputError, match=said):
        run(draws.assign(process_sd=0.1), rule=rule)


def test_the_flag(cli):
    typed = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000 --status 0.2 --json"
    rows = cli(f"scenarios {typed} --rule 1990 --rule crab").json["rows"]
    assert [row["catch"] for row in rows[-2:]] == approx([0.2 * 200 / 1.25**0.5, 0], rel=1e-4)
    assert cli(f"scenarios {typed} --rule tier-5").refused("Tier 5", "--natural-mortality")


@pytest.mark.parametrize("name", ["status", "median_status"])
def test_a_rule_that_reads_the_stock_s_status_follows_it_in_a_loop(draws, name):
    def rule(_, stock):
        return 0.1 * min(getattr(stock, name), 1)

    loop = melsy.simulate(draws.assign(status=0.8), rule=rule, process_sd=0.1, **SHORT)
    assert loop.plan.rule(np.array([0.2, 0.8, 2])).f_abc == approx([0.02, 0.08, 0.1])


def test_a_rule_may_return_an_array_but_not_a_catch_for_today(draws):
    row = melsy.compare(draws, rule=lambda status, _: np.array([0.2, 0.1])).rows[-1]
    assert (row.f_ofl, row.f_abc) == approx((0.2, 0.1))
    with pytest.raises(melsy.InputError, match="returned 30 for today's stock"):
        melsy.scenarios(draws, rule=lambda status, _: 0.1 if status > 0.9 else 30)


def test_a_rate_that_leaves_no_stock_is_not_called_the_optimum(draws):
    certain = draws.assign(fmsy=np.clip(draws["fmsy"], 0.01, 0.03)).replace(shape=2.0)
    said = " ".join(melsy.compare(certain, rule=lambda status, _: 0.9).rows[-1].warnings)
    assert "that optimum" not in said
    assert "no stock is left" in said or "no yield" in said
