"""A season under a hard quota."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from melsy.methods.derby.season import Week
from melsy.results.base import Result
from melsy.text.digits import percent
from melsy.text.notes import source_note
from melsy.text.summary import Grid, Summary
from priors.findings import Finding

ORDERS = {
    "derby": "Weeks are counted with the heaviest first, as in a race for the quota.",
    "calendar": "Weeks are in the table's own order.",
}
AFTER = {"close": "the area closes", "discard": "nothing more may be kept"}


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
    findings: tuple[Finding, ...]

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
            [f"{trips} Every discard dies. {ORDERS[self.order]}", source_note(self.source)],
        )

    def _dates(self) -> str:
        limits = f"Trip limits start in week {self.threshold_week}. "
        closure = f"The quota is reached in week {self.closure_week}, and {AFTER[self.after]}."
        return ("" if self.threshold_week is None else limits) + (
            "The quota is never reached." if self.closure_week is None else closure
        )
