from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import melsy
from posteriors import Draws

TYPED = "--fmsy 0.2 --fmsy-cv 0.5 --biomass 1000 --status 1"
STOCK = {"fmsy": 0.2, "fmsy_cv": 0.3, "biomass": 1000, "status": 1, "process_sd": 0.1}
NO_ERROR = {"assessment_cv": 0, "recruitment_sd": 0, "rule": "constant", "draws": 2, "years": 400}


def test_with_no_error_the_loop_finds_the_equilibrium_optimum(cli):
    flags = "--process-sd 0 --assessment-cv 0 --rule constant --relative-to msy --years 400"
    answer = cli("simulate", TYPED, flags, "--ara 2 --draws 4000 --json").json
    error = 3 * answer["multiplier_mcse"] * answer["f_rule"]
    assert error < 0.005
    assert answer["multiplier"] * answer["f_rule"] == approx(0.178128, abs=error)


def test_a_multipliers_figures_do_not_depend_on_the_others_tried():
    few, many = (melsy.simulate(multipliers=x, draws=300, **STOCK) for x in ("0.5", None))
    assert few.rows[0].mean_catch == many.rows[9].mean_catch
    assert few.multiplier is None
    assert "at least 4 multipliers" in " ".join(few.warnings)
    assert "no yield" not in " ".join(few.warnings)


def test_the_monte_carlo_error_covers_the_spread_between_seeds():
    stock = STOCK | {"fmsy_cv": 0.001, "draws": 200, "years": 40, "multipliers": "0.5,1.5"}
    rows = [melsy.simulate(seed=seed, **stock).rows[-1] for seed in range(40)]
    for name in ("mean_catch", "overfishing", "certainty_equivalent"):
        spread = np.std([getattr(row, name) for row in rows], ddof=1)
        assert np.mean([row.mcse[name] for row in rows]) == approx(spread, rel=0.35)


def test_a_flat_curve_is_named():
    assert "too flat" in " ".join(melsy.simulate(draws=10, **STOCK).warnings)


@pytest.mark.parametrize("rule", ["tier", "1990", "sea-lion", "crab", "mid-atlantic", "pacific"])
def test_each_rule_protects_the_stock_better_than_no_slope(rule):
    sloped, level = (
        melsy.simulate(rule=name, multipliers=2, draws=250, **STOCK).rows[-1].overfished
        for name in (rule, "constant")
    )
    assert sloped < level


def test_a_life_history_runs_by_age_and_draws_its_figures(cli):
    assert cli("simulate groundfish-2009").refused("24 stocks", "--stock")
    found = melsy.simulate("groundfish-2009", stock="BS walleye pollock", draws=20, out="out")
    assert found.ratio == approx(0.83)
    assert "age-structured" in found.optimum.model
    assert len(list(Path("out/figures").glob("*.png"))) == 3


def test_a_projection_file_settles_at_its_f35():
    path = Path(__file__).parent / "tiers" / "simulated.prj"
    found = melsy.simulate(path, **NO_ERROR)
    assert (found.f_rule, found.multiplier) == approx((melsy.tier(3, path).f35, 1), abs=1e-3)


def test_a_real_projection_file_settles_at_its_published_f35(real_data):
    found = melsy.simulate(real_data / "projection" / "atka.prj", **NO_ERROR)
    assert (found.f_rule, found.multiplier) == approx((0.762079, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--fmsy 0.2 --fmsy-cv 0.5", ("--biomass", "--status", "--process-sd", "A fit")),
        ("flathead-sole --draws 100000 --years 1000", ("4,000,000,000 steps", "--draws")),
        ("flathead-sole --autocorrelation 1", ("--autocorrelation is 1",)),
        (f"{TYPED} --recruitment-sd 0.3", ("--recruitment-sd has no meaning",)),
    ],
)
def test_bad_input(cli, flags, words):
    assert cli("simulate", flags).refused(*words)


def test_one_multiplier_gives_its_row(cli):
    run = cli("simulate", TYPED, "--process-sd 0.1 --draws 20 --multipliers 1 --json")
    assert (len(run.json["rows"]), run.json["multiplier"]) == (1, None)
    assert "Widen --multipliers" in run.err


def test_a_catch_of_the_whole_stock_ends_it():
    found = melsy.simulate(rule="constant", multipliers=9, draws=20, **STOCK).rows[-1]
    assert (found.mean_catch, found.overfished) == approx((0, 1))


def test_aversion_lowers_flathead_s_multiplier_against_msy(flathead):
    found = melsy.simulate(flathead, rule="constant")
    neutral, *_, averse = (one.f_target for one in found.tradeoff)
    assert (neutral, averse) == approx((0.77, 0.68), abs=0.04)
    assert found.at_target.multiplier == approx(1 - melsy.advise(flathead).buffer)
    assert found.at_target.overfished < found.at_limit.overfished
    assert "the rule's own buffer of 29.9%" in " ".join(repr(found).split()[:30])


def test_the_manager_keeps_today_s_error_of_scale():
    """Two stocks that look alike: each is fished as if it were their geometric mean."""
    draws = Draws.from_arrays([0.2, 0.2], biomass=[500, 2000], status=1, process_sd=0)
    flags = {"rule": "constant", "assessment_cv": 0, "years": 400, "draws": 2, "multipliers": 1}
    (row,) = melsy.simulate(draws, **flags).rows
    assert row.share_of_msy == approx(np.mean([x * np.exp(1 - x) for x in (2, 0.5)]), rel=1e-4)


def test_a_life_history_has_its_own_rate_and_errors():
    flags = {"stock": "BSAI flathead sole", "draws": 40, "multipliers": 1}
    found = melsy.simulate("groundfish-2009", **flags)
    assert found.f_rule == approx(0.215, abs=5e-4)
    assert {"recruitment", "survival", "stock size"} < set(found.optimum.includes)
    assert "σ_R 0.447" in found.source["description"]


@pytest.mark.parametrize(("rule", "share"), [("crab", 1), ("tier", (0.35 / 0.4 - 0.05) / 0.95)])
def test_a_crab_s_status_is_against_b35_and_a_groundfish_s_b40(rule, share):
    source = Path(__file__).parent / "tiers" / "simulated.prj"
    found = melsy.simulate(source, rule=rule, draws=2, multipliers=1, years=4)
    assert found.plan.rule(1.0).f_abc == approx(share * found.f_rule)
