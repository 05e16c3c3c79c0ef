"""`melsy derby`: a season under a hard quota, with trip limits."""

import math
from typing import Any

from melsy.calling import command
from melsy.methods.derby.reader import COLUMNS, read_trips
from melsy.methods.derby.result import AFTER, ORDERS, Derby
from melsy.methods.derby.season import Rules, replay
from melsy.options.methods import DerbyOptions
from melsy.report.parts import Section
from melsy.sources.tables import TableSource, open_table
from priors.errors import InputError, check_choice, check_range
from priors.findings import Finding

THRESHOLD = 0.7


def _sections(result: Derby) -> list[Section]:
    from melsy.methods.derby.chart import sections  # charts are slow to import

    return sections(result)


@command(DerbyOptions, _sections)
def derby(table: TableSource, *, asked: DerbyOptions) -> Derby:
    rules = _rules(asked.quota, asked.threshold, asked.daily_limit, asked.trip_limit, asked.after)
    check_choice("--order", asked.order, ORDERS)
    check_range("--scale", asked.scale, above=0)
    _check_price(asked.price, rules)
    opened, source = open_table(table, sheet=asked.sheet, expect=COLUMNS)
    trips = read_trips(opened, rules, price=asked.price, scale=asked.scale)
    season = replay(trips, rules, derby=asked.order == "derby")
    names = ("unrestricted_catch", "landings", "discards", "trips_not_made")
    totals: dict[str, Any] = {
        name: math.fsum(getattr(week, name) for week in season.weeks) for name in names
    }
    catch = totals["landings"] + totals["discards"]
    return Derby(
        quota=rules.quota,
        threshold=rules.threshold,
        after=asked.after,
        order=asked.order,
        threshold_week=season.threshold_week,
        closure_week=season.closure_week,
        **totals,
        catch=catch,
        mortality_over_quota=catch / rules.quota,
        trips=len(opened),
        rows=season.weeks,
        source=source,
        findings=(*opened.notes, *_unit_doubts(rules.quota, totals["unrestricted_catch"])),
    )


def _rules(
    quota: float, threshold: float | None, daily: float | None, trip: float | None, after: str
) -> Rules:
    check_choice("--after", after, AFTER)
    limits = {"--daily-limit": daily, "--trip-limit": trip}
    given = [check_range(name, x, at_least=0) for name, x in limits.items() if x is not None]
    if given:
        share = THRESHOLD if threshold is None else threshold
        threshold = check_range("--threshold, a share of the quota,", share, at_least=0, below=1)
    elif threshold is not None:
        raise InputError("--threshold is where limits start. Give --daily-limit or --trip-limit.")
    return Rules(check_range("--quota", quota, above=0), threshold, daily, trip, after == "close")


def _check_price(price: float | None, rules: Rules) -> None:
    if price is None:
        return
    check_range("--price", price, at_least=0)
    if rules.threshold is None and rules.closes:
        raise InputError(
            "--price decides which trips pay under a limit, and there is none. Leave it out, or "
            "give --daily-limit, --trip-limit or --after discard."
        )


def _unit_doubts(quota: float, catch: float) -> list[Finding]:
    """A quota in tonnes beside trips in pounds is the likely slip."""
    if catch < 100 * quota:
        return []
    return [
        Finding.warning(
            "odd_input",
            f"the trips catch {catch / quota:,.0f} times the quota. Are both in the same unit?",
        )
    ]
