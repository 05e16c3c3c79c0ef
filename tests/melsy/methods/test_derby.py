import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import melsy
from melsy.methods.derby.season import Accounts, Rules, Trips, replay

SEASON = """week,days,catch,other_revenue,cost
1,1,100,0,80
1,2,200,0,500
2,4,600,0,300
3,1,160,100,80
3,2,240,0,100
4,1,40,90,80
4,1,60,0,80
"""
TRIPS = pd.read_csv(io.StringIO(SEASON))
LIMITED = {"quota": 1100, "daily_limit": 50, "threshold": 8 / 11, "price": 1}


def test_a_season_worked_by_hand():
    """The weeks run 2, 3, 1, 4. The first lands 600, and half the second brings it to 800.

    The other half lands (50 + 100)/2 and discards (110 + 140)/2, for a catch of 1,000. In the
    third, the day trip would earn 50 for a cost of 80, and stays in; the long one sails at a loss,
    and its 200 fills the quota halfway through, with 50 landed and 50 discarded.
    """
    closed = melsy.derby(TRIPS, **LIMITED)
    assert (closed.threshold_week, closed.closure_week) == (2, 3)
    assert [row.table_week for row in closed.rows] == [2, 3, 1, 4]
    assert [row.landings for row in closed.rows] == approx([600, 275, 50, 0])
    assert [row.discards for row in closed.rows] == approx([0, 125, 50, 0])
    assert (closed.mortality_over_quota, closed.trips_not_made) == approx((1, 3.5))

    # Fishing on, the long trip discards its other 100, and one day trip pays on other species.
    on = melsy.derby(TRIPS, **LIMITED, after="discard")
    assert (on.landings, on.discards, on.catch, on.trips_not_made) == approx((925, 315, 1240, 2))
    assert on.mortality_over_quota == approx(1240 / 1100)


@pytest.mark.parametrize(("order", "week"), [("derby", 2), ("calendar", 3)])
def test_a_derby_closes_sooner(order, week):
    assert melsy.derby(TRIPS, quota=1000, order=order).closure_week == week


def test_the_lesser_limit_and_the_scale():
    trips = TRIPS[["week", "days", "catch"]]
    found = melsy.derby(trips, quota=1e4, threshold=0, daily_limit=100, trip_limit=250, scale=2)
    assert (found.landings, found.catch) == (100 + 200 + 250 + 100 + 200 + 80 + 100, 2800)
    assert "every trip sails" in found.warnings[0]


def test_dates_become_weeks():
    days = pd.Timestamp("2001-12-20") + pd.to_timedelta(7 * TRIPS.week, "D")
    dated = TRIPS.drop(columns="week").assign(date=days)
    assert melsy.derby(dated, **LIMITED).rows == melsy.derby(TRIPS, **LIMITED).rows


AMOUNT = st.integers(0, 500)
TRIP = st.tuples(st.integers(1, 5), AMOUNT, st.sampled_from([0.5, 1, 1.5, 3]), AMOUNT, AMOUNT)
SEASONS = st.lists(TRIP, min_size=1, max_size=12)
RULES = st.builds(Rules, st.integers(1, 3000), st.floats(0, 0.99), AMOUNT, AMOUNT, st.booleans())


def trips_of(rows):
    week, catch, days, other, cost = np.array(rows, dtype=float).T
    return Trips(week.astype(int), catch, days, Accounts(np.ones(len(rows)), other, cost))


def totals(season):
    return np.sum([(week.landings, week.discards) for week in season.weeks], axis=0)


@given(SEASONS, RULES)
def test_against_a_season_in_small_steps(rows, rules):
    steps, landed, caught = 400, 0.0, 0.0
    for week in np.repeat(sorted({row[0] for row in rows}), steps):
        before = caught
        for _, catch, days, other, cost in (row for row in rows if row[0] == week):
            kept = catch
            if before >= rules.threshold * rules.quota:
                kept = min(catch, rules.daily_limit * days, rules.trip_limit)
            if before >= rules.quota:
                kept = 0
            stays = kept < catch and days < 1.5 and kept + other < cost
            if not stays and not (rules.closes and before >= rules.quota):
                landed, caught = landed + kept / steps, caught + catch / steps
    landings, discards = totals(replay(trips_of(rows), rules, derby=False))
    two_steps = 2 * sum(row[1] for row in rows) / steps  # one for each change of rule
    assert (landings, landings + discards) == approx((landed, caught), abs=two_steps + 1e-9)


@given(SEASONS, RULES)
def test_what_is_caught_is_landed_or_discarded(rows, rules):
    trips = trips_of(rows)
    landings, discards = totals(replay(Trips(trips.week, trips.catch, trips.days), rules))
    most = min(rules.quota, trips.catch.sum())
    assert landings + discards == approx(most if rules.closes else trips.catch.sum())
    assert landings <= most + 1e-9
    assert replay(trips_of(rows[::-1]), rules) == replay(trips, rules)


@given(SEASONS, st.booleans())
def test_a_quota_that_never_binds_changes_nothing(rows, closes):
    season = replay(trips_of(rows), Rules(1e5, 0.7, 1, 1, closes))
    assert (season.threshold_week, season.closure_week) == (None, None)
    for week in season.weeks:
        assert (week.landings, week.discards, week.trips_not_made) == (
            week.unrestricted_catch,
            0,
            0,
        )


@pytest.mark.parametrize(
    ("table", "flags", "words"),
    [
        (TRIPS.replace({600: -600}), "", ("trips.csv, line 4", "'-600'", "0 or more")),
        (TRIPS.replace({600: None}), "", ("line 4", "'catch' is empty")),
        (TRIPS.assign(week=1.5), "", ("line 2", "whole number")),
        (TRIPS.assign(days=0), "--daily-limit 5 --price 1", ("line 2", "takes some time")),
        (TRIPS.rename(columns={"days": "duration (h)"}), "--after discard --price 1", ("days",)),
        (TRIPS.drop(columns="week").assign(date="01/02/2001"), "", ("2001-05-31",)),
        (TRIPS.assign(species=["cod"] * 6 + ["hake"]), "", ("line 8", "one stock")),
        (TRIPS.assign(year=[2001] * 6 + [2002]), "", ("line 8", "one season")),
        (TRIPS, "--daily-limit 5", ("Give --price",)),
        (TRIPS.drop(columns="cost"), "--daily-limit 5 --price 1", ("'cost'",)),
        (TRIPS, "--price 1", ("there is none",)),
        (TRIPS, "--threshold 0.5", ("--daily-limit",)),
        (TRIPS, "--threshold 70 --trip-limit 5", ("share of the quota", "below 1")),
    ],
)
def test_refusals(cli, table, flags, words):
    table.to_csv("trips.csv", index=False)
    assert cli("derby trips.csv --quota 1000", flags).refused(*words)


def test_a_quota_in_another_unit_is_queried():
    assert "same unit" in melsy.derby(TRIPS, quota=1).warnings[-1]


def test_the_report(cli, tmp_path):
    command = "derby simulated-trips --quota 200000 --daily-limit 300 --after discard"
    found = cli(command, "--json --out report").json
    assert found["catch"] == approx(found["landings"] + found["discards"])
    assert found["warnings"] == []
    assert list(tmp_path.rglob("derby.png"))
    assert max(map(len, cli(command).out.splitlines())) <= 80
