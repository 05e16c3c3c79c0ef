"""An ABC with its chance of overfishing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from melsy.results.base import Result
from melsy.text.digits import number, percent, plus_minus
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws


@dataclass(frozen=True, kw_only=True, repr=False)
class PStar(Result):
    """`ofl` is the median, and `p_star` the chance that `abc` exceeds the true OFL.

    `abc` and `ofl` are None where only their `ratio` is known.
    """

    p_star: float
    abc: float | None
    ofl: float | None
    ratio: float
    buffer: float
    cv: float | None
    abc_mcse: float | None
    ara: float | None
    policy: str | None
    notes: tuple[str, ...]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]
    draws: Draws | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        abc = number(self.abc, self.abc_mcse)
        rows = [
            ("P*", number(self.p_star, digits=3), ""),
            ("ABC", abc, plus_minus(self.abc_mcse)),
            ("OFL (median)", number(self.ofl, self.abc_mcse), ""),
            ("Ratio", number(self.ratio, digits=3), ""),
            ("CV of the OFL", number(self.cv, digits=3), ""),
            ("Implied ara", number(self.ara, digits=2), ""),
        ]
        gap = f"{percent(abs(self.buffer))} {'above' if self.buffer < 0 else 'below'} the OFL"
        target = f"An ABC {gap}" if self.abc is None else f"An ABC of {abc}, {gap},"
        return Summary(
            f"P* under the {self.policy} policy" if self.policy else "P*",
            f"{target} has a {percent(self.p_star)} chance of exceeding it.",
            [
                Grid(
                    "",
                    ("", "Value", "Monte Carlo error"),
                    [r for r in rows if r[1] != number(None)],
                )
            ],
            self.notes,
        )
