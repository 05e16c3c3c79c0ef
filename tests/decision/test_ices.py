"""ICES's rule, against closed forms, brute force and SPiCT's own figures."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

import melsy
from posteriors import Draws

SCORES = norm.ppf((np.arange(2000) + 0.5) / 2000)


def stock(status, fmsy_sd=0.3):
    """Simulated. Biomass is lognormal about 1000, with a log sd of 0.4."""
    size, rate = np.exp(0.4 * SCORES), np.random.default_rng(1).permutation(SCORES)
    return Draws.from_arrays(
        0.2 * np.exp(fmsy_sd * rate), biomass=1000 * size, status=status * size
    )


@settings(max_examples=6)
@given(
    st.floats(0.1, 1.5).filter(lambda x: abs(x - 0.3) > 1e-3),
    st.floats(0.05, 0.8),
    st.integers(5, 50),
)
def test_the_cut_is_made_once_and_fmsy_s_error_stays_out(status, fmsy_sd, percentile):
    found = melsy.pstar(stock(status, fmsy_sd), policy="ices", percentile=percentile)
    ofl = 200 * min(status / 0.5, 1) * (status >= 0.3)
    expected = ofl, ofl * math.exp(0.4 * norm.ppf(percentile / 100))
    assert (found.ofl, found.abc) == approx(expected, rel=1e-3)
    assert any("no present F" in warning for warning in found.warnings)


def test_every_command_gives_one_catch():
    draws = stock(0.35)  # over 35% of these draws lie below 0.3
    own, row = melsy.pstar(draws, policy="ices"), melsy.compare(draws).rows[-1]
    assert (own.abc, own.p_star, own.ara) == (row.abc, row.p_star_ofl, row.ara)
    assert melsy.scenarios(draws, rule="ices").rows[-1].catch == own.abc > 0
    loop = melsy.simulate(draws, rule="ices", process_sd=0.1, draws=2, years=4)
    assert loop.f_rule == approx(row.f_full)
    assert loop.plan.rule(np.array([0.29, 0.35])).f_abc == approx([0, row.f_abc])


@pytest.mark.parametrize(("status", "cut"), [(None, 1), (0.4, 0.8), (0.29, 0)])
def test_a_typed_catch(cli, status, cut):
    flag = f"--status {status}" if status else ""
    found = cli(f"pstar --ofl 1000 --cv 0.25 --policy ices --json {flag}").json
    spread = math.log1p(0.25**2) ** 0.5
    assert found["abc"] == approx(1000 * cut * math.exp(spread * norm.ppf(0.35)))
    assert any("No status" in warning for warning in found["warnings"]) == (status is None)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--policy ices --percentile 0.35", "as 35"),
        ("--policy ices --percentile 60", "50"),
        ("--policy ices --p-star 0.3", "--percentile"),
        ("--p-star 0.3 --percentile 30", "--policy"),
    ],
)
def test_a_bad_percentile(cli, flags, said):
    assert cli(f"pstar --ofl 1000 --cv 0.25 {flags}").refused(said)


def test_no_error_in_size_is_no_buffer_and_is_said():
    found = melsy.pstar(fmsy=0.2, fmsy_cv=0.5, biomass=1000, status=1, policy="ices")
    assert found.abc == approx(200, rel=1e-4)
    assert any("no buffer" in warning for warning in found.warnings)


def test_a_fit_goes_on_from_its_present_f(simulated):
    draws, rng = simulated, np.random.default_rng(2)
    picks = rng.choice(len(draws), 400_000, p=draws.weights)
    present = draws.past_catches[-1] / draws["biomass_by_year"][picks, -2]
    multiple = 1 / np.median(present / draws["fmsy"][picks])
    step = np.exp(draws["rate_sd"][picks] * rng.standard_normal(picks.size))
    catches = present * step * draws["biomass"][picks]
    rows = {row.basis: row.catch for row in melsy.scenarios(draws, rule="ices").rows}
    expected = np.median(catches), *np.quantile(multiple * catches, [0.5, 0.35])
    assert (rows["present F"], rows["F_MSY"], rows["ICES 35%"]) == approx(expected, rel=0.01)


def test_spict_s_own_advice(real_data):
    path = real_data / "r_fits" / "spict_albacore.rds"
    rows = {row.basis: row.catch for row in melsy.scenarios(path, year=1990, rule="ices").rows}
    found = rows["F_MSY"], rows["ICES 35%"], rows["present F"]
    assert found == approx((21.25, 19.28, 24.736), rel=0.01)


def test_the_depleted_case(real_data):
    path = real_data.parent / "cases" / "ices_depleted.csv"
    assert melsy.pstar(path, rate="fraction", policy="ices").abc == approx(40.8, abs=0.05)


def test_a_typed_cv_leaves_the_cut_in_f_and_not_in_catch():
    stock = {"fmsy": 1.0, "fmsy_cv": 0.3, "biomass": 1000, "natural_mortality": 0.2}
    found = melsy.pstar(policy="ices", cv=0.3, status=0.35, rate="instantaneous", **stock)
    assert found.ofl == approx(1000 * 0.7 / 0.9 * (1 - math.exp(-0.9)), rel=1e-3)
    assert found.belief.p_star(found.abc) == approx(0.35)


def test_an_error_that_the_percentile_leaves_out_is_named():
    present = {"over_fmsy": 1.1, "catch_log_sd": 0.2, "is_of_advice_year": True}
    draws = stock(0.9).replace(origin={"present_f": present})
    plain, wide = (melsy.pstar(draws, policy="ices", extra_cv=cv) for cv in (None, 0.5))
    assert plain.abc == wide.abc
    assert ["do not move" in " ".join(x.warnings) for x in (plain, wide)] == [False, True]
