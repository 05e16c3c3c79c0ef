"""`melsy elicit`: ara from a manager's answer about a bet, and any ara as that bet."""

from decision.aversion import gamble
from decision.aversion.utility import CARA
from melsy.calling import command
from melsy.options.advice import ElicitOptions
from melsy.results.elicit import Elicited
from priors.errors import InputError, check_range
from priors.findings import Finding


@command(ElicitOptions)
def elicit(*, asked: ElicitOptions) -> Elicited:
    ara = asked.ara
    if asked.chance is not None:
        check_range("--chance (a fraction: 0.6 for 60%)", asked.chance, above=0, below=1)
    if asked.payment is not None and ara is not None:
        raise InputError("give --payment or --ara, not both.")
    offered = 0.5 if asked.chance is None else asked.chance
    if asked.payment is not None:
        ara = gamble.ara_from_payment(asked.payment, offered)
    elif ara is None:
        if asked.chance is None:
            raise InputError(
                "ask: at what chance of winning would you stake the fishery's yield, double or "
                "nothing? Give the answer as --chance 0.6. Or give --payment, or --ara."
            )
        ara = gamble.ara_from_chance(asked.chance)
    utility, bet = CARA(ara), gamble.double_or_nothing(offered)
    warnings = (
        (Finding.warning("seeks_risk", "This ara is negative: the answer seeks risk."),)
        if ara < -1e-9
        else ()
    )
    stake, chance_at_stake = gamble.stake_to_judge(ara)
    return Elicited(
        ara=ara,
        break_even_chance=gamble.break_even_chance(ara),
        chance=offered,
        stake=stake,
        chance_at_stake=chance_at_stake,
        side_payment=round(gamble.side_payment(ara, offered), 12) + 0.0,
        certainty_equivalent=float(utility.certainty_equivalent(bet)),
        expected_utility=float(utility.expected_utility(bet)),
        risk_premium=float(utility.risk_premium(bet)),
        findings=warnings,
    )
