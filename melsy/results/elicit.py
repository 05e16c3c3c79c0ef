"""An aversion, put as a bet."""

from dataclasses import dataclass

from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.summary import Grid, Summary


@dataclass(frozen=True, repr=False)
class Elicited(Result):
    """An aversion, and how it values double or nothing at `chance`. The sure yield is 1."""

    ara: float
    break_even_chance: float
    chance: float
    side_payment: float
    certainty_equivalent: float
    expected_utility: float
    risk_premium: float
    warnings: tuple[str, ...] = ()

    def summary(self) -> Summary:
        rows = [
            ("Expected yield", number(2 * self.chance, digits=3)),
            ("Certainty equivalent", number(self.certainty_equivalent, digits=3)),
            ("Risk premium", number(self.risk_premium, digits=3)),
            ("Side payment to take the bet", number(self.side_payment, digits=3)),
            ("Expected utility", number(self.expected_utility, digits=3)),
        ]
        return Summary(
            f"Absolute risk aversion (ara) {number(self.ara, digits=3)}",
            "You may keep the fishery's long-run yield, or bet it, double or nothing. At this ara "
            "you would bet only if the chance of doubling were above "
            f"{percent(self.break_even_chance)}.",
            [Grid("", (f"The bet at {percent(self.chance)}", "Times the sure yield"), rows)],
        )
