"""The command for a season under a hard quota."""

from typing import Annotated, Literal

from cyclopts import Parameter

from melsy.cli.app import METHODS, Json, Out, Sheet, answer, app


@app.command(group=METHODS)
def derby(
    table: Annotated[str, Parameter(name="TRIPS")],
    /,
    *,
    quota: float,
    daily_limit: float | None = None,
    trip_limit: float | None = None,
    threshold: float | None = None,
    after: Literal["close", "discard"] = "close",
    order: Literal["derby", "calendar"] = "derby",
    price: float | None = None,
    scale: float = 1.0,
    sheet: Sheet = None,
    out: Out = None,
    json: Json = False,
) -> int:
    """Closure, landings and discards under a hard quota.

    Try: melsy derby simulated-trips --quota 200000 --daily-limit 300

    Parameters
    ----------
    table
        A row for each trip of a season: week (or date), catch and days. With cost, other_revenue
        and a price, short trips that a limit makes unprofitable are not made.
    quota
        On catch, discards included, in the unit of the table's catch.
    daily_limit
        The most that a trip may keep for each day at sea.
    trip_limit
        The most that a trip may keep in all.
    threshold
        The share of the quota at which limits start. The default is 0.7.
    after
        At the quota, close the area, or fish on and discard the stock.
    order
        derby puts the heaviest weeks first; calendar leaves them as they were.
    price
        For a unit of the stock, in place of a column of prices.
    scale
        Multiplies each trip's catch, for a change in stock size or gear.
    """
    return answer("derby", locals())
