"""A season's trips, replayed under a hard quota.

The fishery is open, then under trip limits from the threshold, then past its quota. A week's trips
are spread evenly through it, so a rule that starts partway applies to that share of each trip.

The rules are those of New England's Amendment 13 (Appendix XVI, 3.0). Landings and discards both
count towards the quota.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from posteriors.arrays import Floats, Ints

SHORT_TRIP = 1.5  # days; a longer trip sails whatever the limit
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Accounts:
    """Each trip's price for the stock, its revenue from all else, and its variable cost."""

    price: Floats
    other_revenue: Floats
    cost: Floats


@dataclass(frozen=True)
class Trips:
    """`days` is NaN where no rule needs it. Without `accounts`, no limit keeps a trip in port."""

    week: Ints
    catch: Floats
    days: Floats
    accounts: Accounts | None = None


@dataclass(frozen=True)
class Rules:
    """Limits start at `threshold`, a share of the quota. At the quota the area closes, or else
    fishing goes on and the stock is discarded.
    """

    quota: float
    threshold: float | None = None
    daily_limit: float | None = None
    trip_limit: float | None = None
    closes: bool = True


@dataclass(frozen=True)
class Week:
    """`week` is its place in the season as run, and `table_week` its number in the table."""

    week: int
    table_week: int
    unrestricted_catch: float
    landings: float
    discards: float
    trips_not_made: float


class Season(NamedTuple):
    weeks: tuple[Week, ...]
    threshold_week: int | None
    closure_week: int | None


class _Phase(NamedTuple):
    """`outcome` has a row for each trip: landings, discards, and 1 if it is not made."""

    ends_at: float
    outcome: Floats


def replay(trips: Trips, rules: Rules, *, derby: bool = True) -> Season:
    phases, ended = _phases(trips, rules), list[int]()
    weeks, caught = list[Week](), 0.0
    for week, table_week in _calendar(trips, derby):
        sailing = trips.week == table_week
        totals, changes = _fish(phases[len(ended) :], sailing, caught)
        ended += [week] * changes
        caught += totals[0] + totals[1]
        weeks.append(Week(week, table_week, float(trips.catch[sailing].sum()), *totals.tolist()))
    threshold, closure = [*ended, None, None][:2]
    return Season(tuple(weeks), None if rules.threshold is None else threshold, closure)


def _calendar(trips: Trips, derby: bool) -> list[tuple[int, int]]:
    """In a derby, the heaviest week comes first."""
    weeks = np.unique(trips.week).tolist()
    if not derby:
        return list(zip(weeks, weeks, strict=True))
    weeks.sort(key=lambda week: -math.fsum(trips.catch[trips.week == week]))
    return list(enumerate(weeks, start=1))


def _fish(phases: list[_Phase], sailing: Ints, caught: float) -> tuple[Floats, int]:
    """One week's totals, and how many of these phases ended in it."""
    totals, left, changes = np.zeros(3), 1.0, 0
    for phase in phases:
        whole = phase.outcome[sailing].sum(axis=0)
        catch, so_far = whole[0] + whole[1], caught + totals[0] + totals[1]
        if so_far + left * catch < phase.ends_at * (1 - _ROUNDING):
            return totals + left * whole, changes
        share = min(max(phase.ends_at - so_far, 0) / catch, left) if catch else 0.0
        totals, left, changes = totals + share * whole, left - share, changes + 1
    raise AssertionError("the last phase never ends")


def _phases(trips: Trips, rules: Rules) -> list[_Phase]:
    threshold = 1 if rules.threshold is None else rules.threshold
    closed = np.tile([0.0, 0.0, 1.0], (trips.catch.size, 1))
    return [
        _Phase(threshold * rules.quota, _under_limit(trips, math.inf)),
        _Phase(rules.quota, _under_limit(trips, _limit(trips, rules))),
        _Phase(math.inf, closed if rules.closes else _under_limit(trips, 0)),
    ]


def _limit(trips: Trips, rules: Rules) -> Floats | float:
    by_trip = math.inf if rules.trip_limit is None else rules.trip_limit
    if rules.daily_limit is None:
        return by_trip
    return np.minimum(rules.daily_limit * trips.days, by_trip)


def _under_limit(trips: Trips, limit: Floats | float) -> Floats:
    """A trip lands min(catch, limit) and discards the rest. A short one at a loss stays in."""
    kept, stays = np.minimum(trips.catch, limit), np.zeros(trips.catch.size, dtype=bool)
    if (accounts := trips.accounts) is not None:
        loses = accounts.price * kept + accounts.other_revenue < accounts.cost
        # A trip that the limit does not touch was made, even if at a loss, and is made again.
        stays = loses & (trips.days < SHORT_TRIP) & (kept < trips.catch)
    return np.column_stack([kept * ~stays, (trips.catch - kept) * ~stays, stays])
