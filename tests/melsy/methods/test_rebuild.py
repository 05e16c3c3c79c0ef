import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import melsy
from melsy import examples
from melsy.methods.rebuild import projection
from melsy.methods.rebuild.projection import Goal
from melsy.methods.rebuild.regression import (
    FittedLine,
    IndexHistory,
    Regression,
    regress,
    shuffled_p,
)

EXAMPLE = pd.read_csv(examples.main_file("simulated-index"))


def stock(rng, years=40, sd=0.1, b=-0.4):
    """The regression's own model, with replacement at a relative F of 2."""
    rates, index = rng.lognormal(math.log(2), 0.5, years), [10.0] * 5
    for rate in rates:
        index.append(np.mean(index[-5:]) * (rate / 2) ** b * rng.lognormal(0, sd))
    return IndexHistory(np.arange(1900, 1900 + years), rates * index[5:], np.array(index[5:]))


def frame(history):
    return pd.DataFrame({"year": history.years, "catch": history.catch, "index": history.index})


def changed(year, column, value):
    table = EXAMPLE.astype(float)
    table.loc[table.year == year, column] = value
    return table


def test_a_stock_without_noise_is_recovered_exactly(rng):
    found = melsy.rebuild(frame(stock(rng, sd=0)), target=100)
    assert (found.regression.b, found.replacement_f) == approx((-0.4, 2))
    assert found.replacement_f_interval == approx((2, 2))


def test_noisy_stocks_are_recovered_and_covered(rng):
    fits = [regress(stock(rng)) for _ in range(400)]
    assert np.mean([fit.line.b for fit in fits]) == approx(-0.4, abs=0.01)
    covered = [low < 2 < high for low, high in (fit.replacement_interval() for fit in fits)]
    assert np.mean(covered) == approx(0.9, abs=0.045)  # three standard errors


def test_steady_growth_is_overstated_threefold():
    years = np.arange(10)
    assert math.log(IndexHistory(years, years, 1.02**years).ratio[-1]) / math.log(1.02) == approx(
        3, abs=0.03
    )


def test_against_pandas_and_scipy():
    index = EXAMPLE["index"]
    x, y = np.log(EXAMPLE.catch / index), np.log(index / index.rolling(5).mean().shift())
    line, found = stats.linregress(x[5:], y[5:]), melsy.rebuild(EXAMPLE, target=14)
    fit = found.regression
    assert (fit.a, fit.b, fit.r_squared) == approx((line.intercept, line.slope, line.rvalue**2))
    assert fit.autocorrelation < 0  # so nothing widens the errors
    assert (fit.a_se, fit.b_se) == approx((line.intercept_stderr, line.stderr))
    growth = math.exp(line.intercept) * np.exp(x[-3:]).mean() ** line.slope
    assert found.rows[0].index == approx(index[-3:].mean() * growth)


def test_survey_noise_alone_does_not_pass_for_fishing(rng):
    noise = (IndexHistory(np.arange(30), *rng.lognormal(0, 0.3, (2, 30))) for _ in range(100))
    assert np.mean([shuffled_p(history, rng) < 0.05 for history in noise]) < 0.115  # 5% + 3 se


def test_the_worked_case():
    line, goal = FittedLine(0, -0.3), Goal(5, 10, 7)
    *_, rebuild, quota = (
        projection.planned(line, goal, policy) for policy in projection.policies(line, goal, 1)
    )
    assert rebuild.index[1] / 5 == approx(1.10409, abs=5e-6)
    assert rebuild.relative_f[0] == approx(0.718873, abs=5e-7)
    assert quota.catch == approx([4.38431] * 7 + [10], abs=5e-6)


LINES = st.builds(FittedLine, st.floats(-2, 2), st.floats(-0.9, -0.1))


@given(LINES, st.floats(0.1, 20), st.integers(1, 12), st.floats(0.05, 5))
def test_the_closed_forms_are_the_recursion(line, start, years, current):
    goal, exact = Goal(start, 10, years), Regression(line, np.zeros((2, 2)), 0, 0, 1, 30)
    for policy in projection.policies(line, goal, current):
        plan = projection.planned(line, goal, policy)
        steps = projection.simulated(exact, goal, policy, most_f=1e99, draws=1, seed=0)
        assert plan.index == approx(steps.index[0])
        assert plan.catch == approx(steps.catch[0])


@given(LINES, st.floats(0.1, 9.9), st.integers(1, 100))
def test_rebuilding_ends_in_the_stated_year_and_no_sooner(line, start, years):
    goal = Goal(start, 10, years)
    for policy in projection.policies(line, goal, 1)[2:]:
        assert list(projection.planned(line, goal, policy).rebuilt) == [0] * years + [1]


def test_the_scenarios(cli):
    found = cli("rebuild simulated-index --target 14 --years 10 --json").json
    no_action, status_quo, *rebuilding = found["scenarios"]
    assert found["target_year"] == 2035
    assert [(one["year_rebuilt"], one["final_index"]) for one in rebuilding] == [(2035, 14)] * 2
    assert no_action["relative_f"] == approx(found["current_f"])
    assert status_quo["relative_f"] == approx(0.85 * found["current_f"])
    assert no_action["chance"] < status_quo["chance"] < rebuilding[0]["chance"]
    low, high = found["replacement_f_interval"]
    assert low < 400 < high


def test_a_year_ahead_the_interval_is_the_prediction_interval():
    found = melsy.rebuild(EXAMPLE, target=1000, draws=100_000)
    fit, row = found.regression, found.rows[1]
    x = np.log(EXAMPLE.catch / EXAMPLE["index"])[5:]
    leverage = 1 / 30 + (math.log(found.current_f) - x.mean()) ** 2 / (29 * x.var())
    half = stats.t.ppf(0.95, 28) * fit.residual_sd * math.sqrt(1 + leverage)
    assert np.log([row.index_low, row.index_high]) - math.log(row.index) == approx(
        [-half, half], rel=0.02
    )


def test_a_rebuilt_stock_is_held_at_its_target():
    found = melsy.rebuild(EXAMPLE, target=5)
    assert [row.catch for row in found.rows] == approx([found.msy_proxy] * 32)
    assert "already reaches" in found.warnings[0]


def test_gaps_and_order():
    whole = melsy.rebuild(EXAMPLE).regression
    assert melsy.rebuild(EXAMPLE[::-1]).regression == whole
    gap = melsy.rebuild(EXAMPLE[EXAMPLE.year != 2005])
    assert gap.regression.points == whole.points - 6
    assert "2005, 2006, 2007, 2008, 2009, 2010" in gap.warnings[0]
    assert "did not use 2024" in melsy.rebuild(changed(2024, "catch", np.nan)).warnings[0]
    assert "left 2000 out" in melsy.rebuild(changed(2000, "catch", 0)).warnings[0]


def test_logs_and_a_chosen_index():
    logs = np.log(EXAMPLE[["catch", "index"]]).add_prefix("log_").assign(year=EXAMPLE.year, cpue=1)
    found = melsy.rebuild(logs, column="log_index")
    assert found.replacement_f == approx(melsy.rebuild(EXAMPLE).replacement_f)


@pytest.mark.parametrize(
    ("table", "flags", "words"),
    [
        (EXAMPLE[:9], "", ("stock.csv", "too few years", "at least 10")),
        (frame(stock(np.random.default_rng(0), b=0.4)), "--target 9", ("must be negative",)),
        (frame(stock(np.random.default_rng(0))).eval("catch = 2 * `index`"), "", ("the same",)),
        (changed(1991, "index", -1), "", ("line 3", "0 or more")),
        (changed(1991, "year", 1990), "", ("line 3", "line 2", "one row for each year")),
        (changed(2023, "index", np.nan), "--target 14", ("2022 to 2024", "in 2023")),
        (EXAMPLE.assign(cpue=2), "", ("--column",)),
        (EXAMPLE, "--years 5", ("--target",)),
        (EXAMPLE, "--target 0", ("--target is 0",)),
        (EXAMPLE, "--target 14 --years 2032", ("at most 100",)),
    ],
)
def test_refusals(cli, table, flags, words):
    table.to_csv("stock.csv", index=False)
    assert cli("rebuild stock.csv", flags).refused(*words)


def test_the_report(cli, tmp_path):
    assert "--target" in cli("rebuild simulated-index").out
    run = cli("rebuild simulated-index --target 14 --out report")
    assert max(map(len, run.out.splitlines())) <= 80
    assert {f.stem for f in tmp_path.rglob("*.png")} == {"replacement", "index", "catch"}
