"""An ABC with its chance of overfishing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision.limits.p_star import OFL
from melsy.results.base import Result
from melsy.text.digits import UNKNOWN, amount, number, percent, plus_minus
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary, titled
from posteriors.draws import Draws
from priors.findings import Finding


@dataclass(frozen=True, kw_only=True, repr=False)
class PStar(Result):
    """`ofl` is the median, and `p_star` the chance that `abc` exceeds the true OFL.

    `abc` and `ofl` are None where only their `ratio` is known. Under the Pacific policy, `abc` is
    the catch that is allowed: that council calls it the `acl`, and `abc_before_rule` the ABC.
    `ara` is that of the rate before any cut for a low status, and `ara_of_buffer` of `buffer`.
    """

    stock: str | None
    year: int | None
    units: str | None
    p_star: float
    abc: float | None
    ofl: float | None
    ratio: float
    buffer: float
    cv: float | None
    abc_mcse: float | None
    ara: float | None
    ara_of_buffer: float | None
    if_ofl_is_mean: Mapping[str, float | None] | None
    policy: str | None
    abc_before_rule: float | None = None
    acl: float | None = None
    percentile: float | None = None
    notes: tuple[str, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    belief: OFL = field(metadata=NOT_IN_JSON)
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        catch, name = self._shown(self.abc), "ACL" if self.policy == "pacific" else "ABC"
        rows = [
            ("OFL (median)", self._shown(self.ofl), ""),
            ("ABC", self._shown(self.abc_before_rule), ""),
            (name, catch, plus_minus(self.abc_mcse)),
            ("P*", number(self.p_star, digits=3), ""),
            ("Ratio", number(self.ratio, digits=3), ""),
            ("CV of the OFL", number(self.cv, digits=3), ""),
            ("Implied ara", number(self.ara_of_buffer, digits=2), ""),
        ]
        gap = f"{percent(abs(self.buffer))} {'above' if self.buffer < 0 else 'below'} the OFL"
        target = f"An {name} {gap}" if self.abc is None else f"An {name} of {catch}, {gap},"
        what = f"P* under the {self.policy} policy" if self.policy else "P*"
        said = f"{target} has a {percent(self.p_star)} chance of exceeding the true OFL."
        return Summary(
            titled(self.stock, what, self.year),
            "The rule allows no catch." if self.ofl == 0 else said,
            [Grid("", ("", "Value", "Monte Carlo error"), [r for r in rows if r[1] != UNKNOWN])],
            [*self._other_reading(), *self.notes],
        )

    def _shown(self, catch: float | None) -> str:
        return amount(number(catch, self.abc_mcse), self.units)

    def _other_reading(self) -> list[str]:
        if (other := self.if_ofl_is_mean) is None:
            return []
        ara = "no ara" if other["ara"] is None else f"ara {number(other['ara'], digits=3)}"
        return [
            f"If this OFL is a mean, as Tier 1's is, the same ABC has a P* of "
            f"{number(other['p_star'], digits=3)} and implies {ara}."
        ]
