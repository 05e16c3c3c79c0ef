import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from decision.aversion.optima import best_rate
from decision.aversion.utility import CARA
from decision.closed_loop import loop
from decision.closed_loop.ages import AgeStock
from decision.closed_loop.biomass import BiomassStock
from decision.closed_loop.loop import Management
from decision.closed_loop.model import ClosedLoop
from decision.limits.rules import Ramp
from decision.limits.tiers.per_recruit import AgeSchedule
from decision.projections.dynamics import Dynamics

GRID = np.arange(4, 31) / 20
AGES = np.arange(1, 13)


def biomass_stock(shape=1.0, process_sd=0.0, fmsy=(0.3, 0.3)):
    size = len(fmsy)
    parts = np.array(fmsy), np.full(size, process_sd), np.full(size, 1000.0), np.full(size, -0.2)
    return BiomassStock(Dynamics(*parts, shape))


def age_stock(sexes=1, recruitment_sd=0.0):
    weight = (1 - np.exp(-0.3 * AGES)) ** 3
    ages = AgeSchedule(
        mortality=np.outer([0.25, 0.3][:sexes], np.ones(12)),
        selectivity=np.tile(1 / (1 + np.exp(4 - AGES)), (1, sexes, 1)),
        catch_weight=np.tile(weight, (1, sexes, 1)),
        spawning_weight=weight,
        maturity=1 / (1 + np.exp(5 - AGES)),
        numbers=np.full((sexes, 12), 20.0),
        spawning_month=4,
    )
    return AgeStock(ages, 2, recruits=100, recruitment_sd=recruitment_sd)


def settled(stock, fmsy):
    plan = Management(rule=Ramp(fmsy, fmsy, alpha=None), years=600, assessment_cv=0)
    *_, (_, last) = loop.project(stock, plan, GRID, np.random.default_rng(0))
    wealth = loop.simulate(stock, plan, GRID, 0)["mean_catch"] / stock.msy
    assert (last.pressure[GRID == 1], last.status[GRID == 1]) == (approx(1), approx(1))
    assert best_rate(ClosedLoop(GRID, wealth, "", ()), CARA(0.4)) == approx(1, abs=1e-4)
    return wealth[:, 0]


@pytest.mark.parametrize(
    ("shape", "curve"), [(1.0, GRID * np.exp(1 - GRID)), (2.0, GRID * (2 - GRID))]
)
def test_with_no_error_biomass_settles_on_its_equilibrium_curve(shape, curve):
    assert settled(biomass_stock(shape), 0.3) == approx(curve)


@pytest.mark.parametrize("sexes", [1, 2])
def test_with_no_error_ages_settle_on_their_equilibrium_curve(sexes):
    stock = age_stock(sexes)
    ages, h = stock.ages, stock.steepness

    def equilibrium(rate):
        per_recruit = 0
        for sex in range(sexes):
            alive = 1 / sexes
            for age in np.minimum(range(300), 11):
                fishing = rate * ages.selectivity[0, sex, age]
                total = fishing + ages.mortality[sex, age]
                per_recruit += (
                    alive * fishing / total * -math.expm1(-total) * ages.spawning_weight[age]
                )
                alive *= math.exp(-total)
        left = ages.per_recruit(rate) / ages.per_recruit(0)
        return per_recruit * stock.unfished_recruits * (4 * h - (1 - h) / left) / (5 * h - 1)

    expected = [equilibrium(stock.fmsy * x) / stock.msy[0] for x in GRID]
    assert settled(stock, stock.fmsy) == approx(expected, rel=1e-5)


def test_the_fast_loop_equals_a_plain_one():
    stock, multiplier = biomass_stock(2.0, 0.4, (0.1, 0.3, 0.6)), 2.5
    terms = {"assessment_cv": 0.5, "autocorrelation": 0.6, "implementation_cv": 0.2, "interval": 3}
    plan = Management(rule=Ramp(0.3, 0.3, alpha=0.3), years=20, **terms)
    found = loop.simulate(stock, plan, np.array([1, multiplier]), 7)
    rng = loop.stream(7, 0)
    first, scores = rng.standard_normal(3), rng.standard_normal((20, 3, 3))

    def error(score, cv):
        return math.exp(math.sqrt(math.log(1 + cv**2)) * score) / math.sqrt(1 + cv**2)

    for draw, a in enumerate(stock.dynamics.fmsy):
        p, wrong, record, catch = -0.2, first[draw], [], 0
        for year, (fresh, missed, nature) in enumerate(scores[..., draw]):
            biomass, wrong, before = 1000 * math.exp(p), 0.6 * wrong + 0.8 * fresh, catch
            if year % 3 == 0:
                seen = biomass * error(wrong, 0.5)
                quota = multiplier * 0.3 * min(max((seen / 500 - 0.3) / 0.7, 0), 1) * seen
            catch = min(quota * error(missed, 0.2), biomass)
            rate = catch / biomass
            record.append([catch, abs(catch - before), rate > a, biomass < 250, quota == 0])
            growth = 2 * (1 - math.exp(p))
            left = max(1 + a * max(growth, 0) - rate, 1e-300)
            p += min((1 - math.exp(-a)) * (growth - rate / a), math.log(left))
            p += 0.4 * math.sqrt((1 - math.exp(-2 * a)) / (2 * a)) * nature
            p = -300 if rate == 1 or biomass < 1e-100 else p
        assert [x[1, draw] for x in found.values()] == approx(np.mean(record[10:], axis=0))
    assert all(values.any() for values in found.values())


@settings(max_examples=10)
@given(st.floats(1, 20), st.floats(0, 3), st.integers(1, 30), st.booleans())
@pytest.mark.filterwarnings("error")
def test_ruinous_fishing_leaves_numbers_and_takes_no_more_than_there_is(times, cv, gap, by_age):
    stock = age_stock(1, 1.0) if by_age else biomass_stock(2.0, 0.5)
    fish, standing = stock.fish, []

    def weighed_first(state, catch, scores):
        standing.append(state[..., 0, :] @ stock.ages.spawning_weight if by_age else state[1])
        return fish(state, catch, scores)

    stock.fish = weighed_first
    plan = Management(rule=Ramp(1, 1, alpha=None), years=300, assessment_cv=cv, interval=gap)
    for _, year in loop.project(stock, plan, np.array([times]), np.random.default_rng(0)):
        assert np.isfinite(year).all()
        assert np.all((year.catch >= 0) & (year.catch <= standing[-1] * (1 + 1e-12)))
