"""An aversion, put as a bet."""

from dataclasses import dataclass

from melsy.results.base import Result
from melsy.text.digits import number, percent
from melsy.text.summary import Grid, Summary
from priors.findings import Finding


@dataclass(frozen=True, repr=False)
class Elicited(Result):
    """An aversion, and how it values double or nothing at `chance`. The sure yield is 1.

    `stake` is a smaller bet, where double or nothing would need odds too long to judge.
    """

    ara: float
    break_even_chance: float
    chance: float
    side_payment: float
    certainty_equivalent: float
    expected_utility: float
    risk_premium: float
    findings: tuple[Finding, ...] = ()
    stake: float = 1.0
    chance_at_stake: float | None = None

    def summary(self) -> Summary:
        rows = [
            ("Expected yield", number(2 * self.chance, digits=3)),
            ("Certainty equivalent", number(self.certainty_equivalent, digits=3)),
            ("Risk premium", number(self.risk_premium, digits=3)),
            ("Side payment to take the bet", number(self.side_payment, digits=3)),
            ("Expected utility", number(self.expected_utility, digits=3)),
        ]
        bet, chance = "bet it, double or nothing", self.break_even_chance
        if self.stake < 1 and self.chance_at_stake is not None:
            bet = f"bet {self.stake:.0%} of it, to win or lose as much"
            chance = self.chance_at_stake
        title = f"Double or nothing at {percent(self.chance)}"
        return Summary(
            f"Absolute risk aversion (ara) {number(self.ara, digits=3)}",
            f"You may keep the fishery's long-run yield, or {bet}. At this ara you would bet only "
            f"if the chance of winning were above {percent(chance)}.",
            [Grid("", (title, "Times the sure yield"), rows)],
        )
