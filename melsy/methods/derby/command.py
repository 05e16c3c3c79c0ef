"""`melsy derby`: a season under a hard quota, with trip limits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from melsy.methods.derby.reader import COLUMNS, read_trips
from melsy.methods.derby.season import Rules, Week, replay
from melsy.output.digits import percent
from melsy.output.result import Figure, Grid, Result, Section, Summary, plain
from melsy.provenance import source_note
from melsy.report.destination import Destination, Folder
from melsy.sources.tables import TableSource, open_table
from priors.errors import InputError, check_choice, check_range

THRESHOLD = 0.7
_ORDERS = {
    "derby": "Weeks are counted with the heaviest first, as in a race for the quota.",
    "calendar": "Weeks are in the table's own order.",
}
_AFTER = {"close": "the area closes", "discard": "nothing more may be kept"}


@dataclass(frozen=True, repr=False)
class Derby(Result):
    """Every discard dies, so `catch` is also the mortality. Weights are in the table's unit."""

    quota: float
    threshold: float | None
    after: str
    order: str
    threshold_week: int | None
    closure_week: int | None
    unrestricted_catch: float
    landings: float
    discards: float
    catch: float
    mortality_over_quota: float
    trips: int
    trips_not_made: float
    rows: tuple[Week, ...]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]

    def summary(self) -> Summary:
        weights = {
            "Catch with no quota": self.unrestricted_catch,
            "Quota": self.quota,
            "Landings": self.landings,
            "Discards": self.discards,
            "Mortality (landings and discards)": self.catch,
        }
        places = max(3 - math.floor(math.log10(self.quota)), 0)
        rows = [(name, f"{x:,.{places}f}", percent(x / self.quota)) for name, x in weights.items()]
        trips = f"Of {self.trips:,} trips, {self.trips_not_made:,.0f} are not made."
        return Summary(
            "A season under a hard quota",
            f"{self._dates()} Mortality is {percent(self.mortality_over_quota)} of the quota.",
            [Grid("", ("", "Weight", "Of quota"), rows)],
            [f"{trips} Every discard dies. {_ORDERS[self.order]}", source_note(self.source)],
        )

    def sections(self) -> Sequence[Section]:
        from melsy.methods.derby.chart import cumulative

        caption = "Totals to the end of each week. Discards are the gap from landings to catch."
        figure = Figure("derby", caption, cumulative(self))
        return [Section("Week by week", figures=[figure], tables={"weeks": plain(self.rows)})]

    def _dates(self) -> str:
        limits = f"Trip limits start in week {self.threshold_week}. "
        closure = f"The quota is reached in week {self.closure_week}, and {_AFTER[self.after]}."
        return limits * (self.threshold_week is not None) + (
            "The quota is never reached." if self.closure_week is None else closure
        )


def derby(
    table: TableSource,
    *,
    quota: float,
    daily_limit: float | None = None,
    trip_limit: float | None = None,
    threshold: float | None = None,
    after: str = "close",
    order: str = "derby",
    price: float | None = None,
    scale: float = 1.0,
    sheet: str | None = None,
    out: Folder = None,
) -> Derby:
    """Replay a season's trips under `quota`, with limits from `threshold`, a share of it."""
    destination = Destination.of("derby", locals())
    rules = _rules(quota, threshold, daily_limit, trip_limit, after)
    check_choice("--order", order, _ORDERS)
    check_range("--scale", scale, above=0)
    _check_price(price, rules)
    opened, source = open_table(table, sheet=sheet, expect=COLUMNS)
    trips = read_trips(opened, rules, price=price, scale=scale)
    season = replay(trips, rules, derby=order == "derby")
    names = ("unrestricted_catch", "landings", "discards", "trips_not_made")
    totals = {name: math.fsum(getattr(week, name) for week in season.weeks) for name in names}
    catch = totals["landings"] + totals["discards"]
    result = Derby(
        quota=rules.quota,
        threshold=rules.threshold,
        after=after,
        order=order,
        threshold_week=season.threshold_week,
        closure_week=season.closure_week,
        **totals,
        catch=catch,
        mortality_over_quota=catch / rules.quota,
        trips=len(opened),
        rows=season.weeks,
        source=source,
        warnings=(*opened.notes, *_unit_doubts(rules.quota, totals["unrestricted_catch"])),
    )
    return destination.write(result)


def _rules(
    quota: float, threshold: float | None, daily: float | None, trip: float | None, after: str
) -> Rules:
    check_choice("--after", after, _AFTER)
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


def _unit_doubts(quota: float, catch: float) -> list[str]:
    """A quota in tonnes beside trips in pounds is the likely slip."""
    if catch < 100 * quota:
        return []
    return [f"the trips catch {catch / quota:,.0f} times the quota. Are both in the same unit?"]
