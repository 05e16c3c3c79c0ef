"""A table of one season's trips on one stock."""

import re
from contextlib import suppress
from datetime import date

import numpy as np

from melsy.methods.derby.season import Accounts, Rules, Trips
from melsy.tables import Table
from melsy.tables.columns import labels, note_unused, numbers_within
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

COLUMNS = ("week", "catch", "days", "cost")
_DAYS = ("days", "days_absent", "days_at_sea", "duration")
_COST = ("cost", "costs", "variable_cost", "trip_cost")
_LAST_WEEK = 53
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]\d.*)?", re.ASCII)


def read_trips(table: Table, rules: Rules, *, price: float | None, scale: float) -> Trips:
    when = table.find("week") or table.find("date") or table.require("week")
    catch = table.find("catch") or table.require("catch", "landings")
    weeks = _weeks(table, when) if table.find("week") else _weeks_of_dates(table, when)
    names = [_one_stock(table), _one_season(table, weeks), _trip_names(table)]
    accounts, used = _accounts(table, rules, price)
    days = table.require(*_DAYS) if accounts or rules.daily_limit is not None else None
    lengths = _days(table, days) if days else np.full(len(table), np.nan)
    trips = Trips(weeks, scale * numbers_within(table, catch, 0), lengths, accounts)
    note_unused(table, when, catch, days, *names, *used)
    return trips


def _weeks(table: Table, column: str) -> Ints:
    weeks = numbers_within(table, column, 0, _LAST_WEEK)
    if (parts := np.flatnonzero(weeks % 1)).size:
        raise table.fault(column, parts[0], "but a week is a whole number. Correct it.")
    return weeks.astype(np.int64)


def _weeks_of_dates(table: Table, column: str) -> Ints:
    dates = [_date(table, column, row, text) for row, text in enumerate(table.texts(column))]
    first = min(dates)
    weeks = np.array([(day - first).days // 7 + 1 for day in dates])
    if weeks.max() > _LAST_WEEK:
        message = f"over a year after the first trip, on {first}. Keep one season."
        raise table.fault(column, int(weeks.argmax()), message)
    table.note(f"counted weeks from the first trip, on {first}.")
    return weeks


def _date(table: Table, column: str, row: int, text: str) -> date:
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            return date(*map(int, match.groups()))
    raise table.fault(column, row, "but a date is written as 2001-05-31. Or add a column 'week'.")


def _days(table: Table, column: str) -> Floats:
    if (unit := table.unit(column)) and unit.casefold() not in ("d", "day", "days"):
        raise InputError(f"{table.name}: {column!r} is in {unit}. Give each trip's length in days.")
    days = numbers_within(table, column, 0, 366)
    if (zeros := np.flatnonzero(days == 0)).size:
        raise table.fault(column, zeros[0], "but a trip takes some time. Write 6 hours as 0.25.")
    return days


def _one_stock(table: Table) -> str | None:
    if column := table.find("stock") or table.find("species"):
        names = labels(table, column)
        if others := [row for row, name in enumerate(names) if name != names[0]]:
            message = f"but the quota is for one stock, and the first is {names[0]!r}. Keep one."
            raise table.fault(column, others[0], message)
    return column


def _one_season(table: Table, weeks: Ints) -> str | None:
    """A season may cross New Year, but two seasons would be summed week by week."""
    if column := table.find("year"):
        years, seen = table.years(column).tolist(), dict[int, int]()
        for row, (week, year) in enumerate(zip(weeks.tolist(), years, strict=True)):
            if table.find("week") and seen.setdefault(week, year) != year:
                message = f"but week {week} is also in {seen[week]}. Keep one season."
                raise table.fault(column, row, message)
    return column


def _trip_names(table: Table) -> str | None:
    if column := table.find("trip") or table.find("trip_id"):
        names = [name for name in table.texts(column) if name]
        if repeats := len(names) - len(set(names)):
            table.note(f"{repeats} of the names in {column!r} are repeats. Each row is a trip.")
    return column


def _accounts(
    table: Table, rules: Rules, price: float | None
) -> tuple[Accounts | None, list[str | None]]:
    """What decides whether a trip pays, and the columns that it came from."""
    if rules.threshold is None and rules.closes:
        return None, []
    if price is None and not table.find(*_COST):
        table.note("there is no column 'cost', so every trip sails, whatever it may keep.")
        return None, []
    cost, other = table.require(*_COST), table.require("other_revenue")
    column = table.find("price") if price is None else None
    if price is None and column is None:
        raise InputError(
            f"{table.name}: whether a trip covers its {cost!r} depends on the stock's price. "
            "Give --price, or a column 'price'."
        )
    prices = numbers_within(table, column, 0) if column else np.full(len(table), price, dtype=float)
    accounts = Accounts(prices, numbers_within(table, other, 0), numbers_within(table, cost, 0))
    return accounts, [cost, other, column]
