"""`melsy elicit`: ara from a manager's answer about a bet, and any ara as that bet."""

from dataclasses import dataclass

from decision import gamble
from decision.utility import CARA
from melsy.output.digits import number, percent
from melsy.output.result import Grid, Result, Summary
from priors.errors import InputError, check_range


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


def elicit(
    *, chance: float | None = None, payment: float | None = None, ara: float | None = None
) -> Elicited:
    """The ara that goes with a break-even `chance`, or with a side `payment`; or `ara` in words.

    Beside `payment` or `ara`, `chance` is that of the bet on offer, by default 0.5.
    """
    if chance is not None:
        check_range("--chance (a fraction: 0.6 for 60%)", chance, above=0, below=1)
    if payment is not None and ara is not None:
        raise InputError("give --payment or --ara, not both.")
    offered = 0.5 if chance is None else chance
    if payment is not None:
        ara = gamble.ara_from_payment(payment, offered)
    elif ara is None:
        if chance is None:
            raise InputError(
                "ask: at what chance of winning would you stake the fishery's yield, double or "
                "nothing? Give the answer as --chance 0.6. Or give --payment, or --ara."
            )
        ara = gamble.ara_from_chance(chance)
    utility, bet = CARA(ara), gamble.double_or_nothing(offered)
    return Elicited(
        ara=ara,
        break_even_chance=gamble.break_even_chance(ara),
        chance=offered,
        side_payment=round(gamble.side_payment(ara, offered), 12) + 0.0,
        certainty_equivalent=float(utility.certainty_equivalent(bet)),
        expected_utility=float(utility.expected_utility(bet)),
        risk_premium=float(utility.risk_premium(bet)),
        warnings=("This ara is negative: the answer seeks risk.",) * (ara < -1e-9),
    )
