"""One limit, one buffer and one P*, whichever command prints them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

import melsy
from posteriors import Draws, pool

AS_MEDIAN_AND_MEAN = approx(3.5248, abs=5e-5), approx(-13.7, abs=0.05)  # to the digits given
TYPED = "--fmsy 0.2 --fmsy-cv 0.5"


def one_run(seed, status, fmsy):
    """Rate and biomass trade off against each other, and status moves with biomass."""
    rate, size, own = np.random.default_rng(seed).standard_normal((3, 4000))
    biomass = 200 / fmsy * np.exp(0.25 * size - 0.2 * rate)
    status = status * np.exp(0.25 * size + 0.1 * own)
    sd = np.full(rate.size, 0.1)
    return Draws.from_arrays(
        fmsy * np.exp(0.4 * rate), biomass=biomass, status=status, process_sd=sd
    )


@st.composite
def stocks(draw):
    runs = [
        one_run(seed, draw(st.floats(0.3, 2)), draw(st.floats(0.1, 0.3)))
        for seed in range(draw(st.integers(1, 2)))
    ]
    found = pool(runs, [0.7, 0.3]) if runs[1:] else runs[0]
    return replace(found, extra_cv=draw(st.sampled_from([0, 0, 0.3])))


def chance_of_exceeding(draws, catch, slope):
    """The rule, applied to each draw in turn."""
    total, sigma = 0.0, math.log1p(draws.extra_cv**2) ** 0.5
    columns = (draws[name].tolist() for name in ("fmsy", "biomass", "status", "weight"))
    for fmsy, biomass, status, weight in zip(*columns, strict=True):
        ofl = fmsy * slope(status) * biomass
        score = math.log(catch / ofl) / sigma if sigma and ofl else math.copysign(99, catch - ofl)
        total += weight * math.erfc(-score / 2**0.5) / 2
    return total


def alaska(status):
    return min(max((status - 0.05) / 0.95, 0), 1)


def words(text):
    return " ".join(text.split())


@settings(max_examples=8)
@given(stocks(), st.floats(0.1, 0.45))
def test_commands_agree_with_each_other_and_with_brute_force(draws, p_star):
    advice = melsy.advise(draws, ara=2)
    rules = {row.rule: row for row in melsy.compare(draws, ara=2).rows}
    first, best, (row,) = rules["Tier 1"], rules["Best at ara 2"], melsy.tradeoff(draws, ara=2).rows
    back, (asked,) = melsy.pstar(draws, abc=advice.max_abc), melsy.implied(draws).rows
    assert (first.ofl, first.abc, first.buffer_from_own_ofl) == approx(
        (advice.ofl, advice.max_abc, advice.buffer)
    )
    assert [first.p_star_ofl, back.p_star, asked.p_star] == approx([advice.p_star_ofl] * 3)
    assert [first.ara, back.ara, asked.ara] == approx([advice.implied.ara] * 3)
    assert (best.abc, best.p_star_ofl, best.buffer_from_own_ofl) == approx(
        (row.catch, row.p_star_ofl, row.buffer_from_ofl)
    )
    assert (advice.optimum.catch, advice.optimum.f_after_cut) == approx((row.catch, best.f_abc))
    assert advice.buffer_parts.uncertainty + row.buffer_from_aversion == approx(row.buffer_from_ofl)
    assert advice.p_star_ofl == approx(chance_of_exceeding(draws, advice.max_abc, alaska))

    abc = melsy.pstar(draws, p_star=p_star).abc
    assert chance_of_exceeding(draws, abc, alaska) == approx(p_star, abs=1e-3)
    assert melsy.advise(draws, ara=2, p_star=p_star).optimum.catch == approx(min(abc, row.catch))

    for policy, name in (("mid-atlantic", "Mid-Atlantic P*"), ("pacific", "Pacific P*")):
        own, judged = melsy.pstar(draws, policy=policy), rules[name]
        assert (own.abc, own.ofl, own.ara) == approx((judged.abc, judged.ofl, judged.ara))
        assert own.ara_of_buffer == approx(judged.ara_of_buffer)
        assert melsy.simulate(draws, rule=policy, draws=2, years=4).f_rule == approx(judged.f_full)
    assert melsy.multiyear(draws, years=1).rows[0].abc == approx(rules["Mid-Atlantic P*"].abc)
    if (ices := rules["ICES 35%"]).abc:
        found = chance_of_exceeding(draws, ices.abc, lambda x: min(2 * x, 1) * (x >= 0.3))
        assert found == approx(ices.p_star_ofl, abs=1e-3)


@settings(max_examples=8)
@given(stocks(), st.floats(-30, 5))
def test_no_target_is_above_its_own_limit_without_a_warning(draws, ara):
    draws = replace(draws, data=draws.data.drop_vars("process_sd"))  # so that ara may be negative
    advice, rules = melsy.advise(draws, ara=ara), melsy.compare(draws, ara=ara)
    is_above = (advice.optimum.catch or 0) > advice.ofl * (1 + 1e-5)
    assert is_above == any("above the limit" in warning for warning in advice.warnings)
    for row in rules.rows:
        assert row.abc <= row.ofl * (1 + 1e-5) or "above the limit" in " ".join(row.warnings)


def test_a_risk_seeker_s_target_above_the_limit_is_flagged():
    draws = Draws.from_arrays([0.05] * 40 + [0.3] * 60)
    assert "above the limit" in " ".join(melsy.advise(draws, ara=-5).warnings)


def test_flathead_s_buffer_in_two_parts(flathead):
    advice, asked = melsy.advise(flathead), melsy.advise(flathead, ara=0.4)
    parts = advice.buffer_parts
    assert (parts.uncertainty, advice.buffer) == approx((0.217, 0.299), abs=1e-3)
    assert parts.yield_given_up == approx(0.004, abs=1e-3)
    assert "ara 0.4" not in repr(advice)
    assert "22.5%" in repr(asked)
    rows = melsy.tradeoff(flathead).rows
    (own,) = (row for row in rows if row.is_tier1)
    assert (own.ara, own.catch) == approx((2.757, advice.max_abc), rel=1e-3)
    assert rows[-1].buffer_from_ofl > advice.buffer + 0.15


def test_the_default_tradeoff_reaches_further_for_a_precise_stock():
    rows = melsy.tradeoff(fmsy=0.2, fmsy_cv=0.2).rows
    assert rows[-1].ara == 64
    assert {0, 0.1, 0.25, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4} < {row.ara for row in rows}


@pytest.mark.parametrize(("status", "cut"), [(0.03, 0), (0.525, 0.5)])
def test_the_best_rate_is_shown_after_the_cut(cli, status, cut):
    run = cli("advise", TYPED, f"--status {status} --biomass 1000 --ara 0.4")
    (line,) = (line for line in run.out.splitlines() if "Best at" in line and "1,000" in line)
    assert float(line.split()[4]) == approx(0.181881 * cut, abs=1e-4)
    assert "0.1819" not in run.out


def test_a_capped_catch_is_printed(cli):
    expected = 0.2 * 50_000 * math.exp(math.log(1.25) ** 0.5 * norm.ppf(0.2))
    assert (
        f"{expected:,.0f}" in cli("advise", TYPED, "--biomass 50000 --status 1.2 --p-star 0.2").out
    )


def test_an_extra_cv_moves_p_star_and_the_optimum_but_not_tier_1(cli):
    stock = "advise --fmsy 0.2 --biomass 1000 --status 1.5 --json --fmsy-cv"
    plain, extra = cli(stock, "0.3").json, cli(stock, "0.3 --extra-cv 0.4").json
    wide = cli(stock, math.sqrt(1.09 * 1.16 - 1)).json
    assert [extra[key] for key in ("ofl", "max_abc", "buffer")] == [
        plain[key] for key in ("ofl", "max_abc", "buffer")
    ]
    assert extra["optimum"]["f_target"] == approx(wide["optimum"]["f_target"], rel=1e-4)
    sigma = math.log(1.09 * 1.16) ** 0.5
    assert extra["p_star_ofl"] == approx(norm.cdf(math.log(plain["max_abc"] / 200) / sigma))
    typed = cli("pstar --ofl 200 --cv 0.3 --extra-cv 0.4 --json --abc", plain["max_abc"]).json
    assert typed["p_star"] == approx(extra["p_star_ofl"])
    cli("fit --fmsy 0.2 --biomass 1000 --status 1.5 --fmsy-cv 0.3 --extra-cv 0.4 -o saved.nc")
    assert cli("advise saved.nc --json").json == extra


@pytest.mark.parametrize("status", [0.6, 1.05, 3])
def test_tier_3_s_p_star_goes_through_the_slope(cli, status):
    answer = cli(
        f"tier 3 --f40 .3 --f35 .38 --status {status} --cv .2 --biomass 1000 --rate fraction --json"
    ).json
    error = brentq(lambda x: 0.38 * alaska(status * x) * x - 0.3 * alaska(status), 0.2, 2)
    assert answer["p_star"] == approx(norm.cdf(math.log(error) / math.log(1.04) ** 0.5), abs=2e-4)
    assert status != 0.6 or answer["p_star"] == approx(0.285, abs=1e-3)


def test_crab_tiers_3_and_4_share_their_ofl(cli):
    stock = "--rule crab --biomass 143 --bmsy 189.9 --cv 0.15 --p-star 0.12 --json"
    three, four = (
        cli(x, stock).json["max_abc"]
        for x in ("tier 3 --f35 0.23", "tier 4 --natural-mortality 0.23")
    )
    sigma = math.log(1.0225) ** 0.5
    biomass = 143 * math.exp(sigma * norm.ppf(0.12) - sigma**2 / 2)
    rate = brentq(lambda f: 0.23 * (biomass * math.exp(-f) / 189.9 - 0.1) / 0.9 - f, 0, 0.23)
    assert three == approx(biomass * -math.expm1(-rate), rel=1e-3)
    assert (three, four) == approx((13.06, 13.06), abs=0.05)


def test_a_crab_s_table_by_age_is_all_males(cli):
    ages = np.arange(1, 9)
    weight, grown, numbers = 0.3 * ages, (ages > 3) * 1.0, 1000 * np.exp(-0.2 * ages)
    table = {
        "age": ages,
        "weight": weight,
        "selectivity": grown,
        "maturity": grown,
        "numbers": numbers,
    }
    pd.DataFrame(table).to_csv("males.csv", index=False)
    command, mature = (
        "tier 3 males.csv --rule crab --natural-mortality 0.2 --f35 0.4 --json",
        numbers @ (weight * grown),
    )
    now = cli(command, "--bmsy 100").json
    assert (now["spawning_biomass"], now["ofl"]) == approx(
        (mature, mature * 0.4 / 0.6 * -math.expm1(-0.6))
    )
    later = cli(command, "--bmsy 100 --mating-delay 0.5").json
    assert later["spawning_biomass"] == approx(mature * math.exp(-0.3))


def test_the_pacific_policy_in_its_own_words(cli):
    command = "pstar --ofl 1000 --policy pacific --depletion 0.3"
    answer = cli(command, "--json").json
    abc = 1000 * math.exp(0.5 * norm.ppf(0.45))
    assert (answer["abc_before_rule"], answer["acl"], answer["abc"]) == approx(
        (abc, abc * 8 / 9, abc * 8 / 9)
    )
    assert "ABC 939.1 ACL 834.8" in words(cli(command).out)
    own = [
        cli(command, x, "--json").json["abc_before_rule"]
        for x in ("--sigma 0.7", f"--cv {math.expm1(0.49) ** 0.5}")
    ]
    assert own == approx([1000 * math.exp(0.7 * norm.ppf(0.45))] * 2)
    assert cli(command, "--sigma 0.7 --category 2").refused("give one")


def test_a_pool_whose_ofl_is_above_each_run_s_says_so(cli, rng):
    for name, fmsy in (("low", 0.1), ("high", 0.3)):
        noise = rng.lognormal(0, 0.01, (2, 500))
        pd.DataFrame({"fmsy": fmsy * noise[0], "biomass": 300 / fmsy * noise[1]}).to_csv(
            f"{name}.csv", index=False
        )
    run = cli("advise low.csv high.csv --weights .5,.5 --rate fraction --status 1.5 --json")
    assert (run.json["ofl"], run.json["pooled_ofl"]) == approx((0.2 * 3e6**0.5, 300), rel=0.005)
    assert "own OFLs are 300, 300" in run.err


def test_a_typed_pair_says_how_it_read_the_ofl(cli):
    pair = "--abc 869 --ofl 1000"
    answer = cli("pstar", pair, "--cv 0.5 --json").json
    assert (answer["ara"], answer["if_ofl_is_mean"]["ara"]) == AS_MEDIAN_AND_MEAN
    assert "is a mean" in words(cli("pstar", pair, "--cv 0.5").out)
    for source in (TYPED, "--cv 0.5"):
        (row,) = cli("implied", pair, source, "--limit median --json").json["rows"]
        assert (row["ara"], row["ara_from"]["mean"]) == AS_MEDIAN_AND_MEAN
    assert "below the mean of F_MSY implies ara -13.7" in words(cli("implied", pair, TYPED).out)
    (row,) = cli("implied", pair, "--json").json["rows"]
    assert (row["cv"], row["ara"], row["across_cvs"][2]["ara"]) == (
        None,
        None,
        approx(3.5248, rel=1e-4),
    )


def test_a_buffer_that_uncertainty_alone_exceeds(flathead):
    found = melsy.implied(flathead, ratio=0.83)
    (row,) = found.rows
    assert row.ara is None
    assert "it is narrower than the" in words(repr(found))
    (best,) = melsy.tradeoff(flathead, ara=row.ara_from["neutral"]).rows
    assert best.buffer == approx(0.17, abs=1e-4)


def test_life_histories_on_the_fox_scale():
    rows = [row for row in melsy.implied("groundfish-2009").rows if row.tier == "3"]
    assert np.median([row.ara_fox for row in rows]) == approx(3.9, abs=0.1)
    (back,) = (
        x
        for x in melsy.tradeoff("groundfish-2009", ara=rows[0].ara_fox).rows
        if x.stock == rows[0].stock
    )
    assert back.buffer_fox == approx(1 - rows[0].ratio, abs=1e-4)
    buffers = [
        row.buffer_fox for row in melsy.tradeoff("groundfish-2009", ara=0.4).rows if row.tier == "3"
    ]
    assert np.median(buffers) == approx(0.025, abs=0.003)


@pytest.fixture(scope="module")
def albacore(real_data):
    catch, index = (real_data / "series" / f"polacheck_albacore_{x}.csv" for x in ("catch", "cpue"))
    return melsy.fit(catch, index=index, model="catch-driven")


def test_albacore_below_bmsy(albacore):
    advice = melsy.advise(albacore)
    assert advice.optimum.f_after_cut == approx(0.128, rel=0.03)
    assert advice.p_star_ofl == approx(0.35, abs=0.02)
    assert melsy.pstar(albacore, p_star=0.4).abc == approx(10.7, rel=0.03)
    assert melsy.simulate(albacore).multiplier == approx(0.90, abs=0.05)
    assert melsy.value(albacore, surveys=5).surveys[0].gain == approx(0.046, abs=0.005)


def test_each_rule_has_its_own_ofl(real_data):
    rows = melsy.compare(Path(real_data, "admb", "pollock_2023_pm.std"), status=0.6).rows
    rules = {row.rule: row for row in rows}
    assert rules["Tier 1"].ofl == approx(1831, abs=1)
    assert rules["Tier 1"].ofl < rules["Mid-Atlantic P*"].abc < rules["Mid-Atlantic P*"].ofl
    assert all(row.buffer_from_own_ofl == approx(1 - row.abc / row.ofl) for row in rows)


def test_a_warning_that_many_aversions_share_is_given_once():
    draws = Draws.from_arrays([0.05] * 40 + [0.3] * 60)
    found = melsy.tradeoff(draws, ara=[-5, -6, -7])
    assert all("above the limit" in " ".join(row.warnings) for row in found.rows)
    (said,) = (text for text in found.warnings if "above the limit" in text)
    assert said.endswith("The like holds at -6, -7.")
