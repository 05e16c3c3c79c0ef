"""Absolute risk aversion as a bet: a sure 1, or double or nothing (Thompson 2009, section 4)."""

import math

from scipy.optimize import brentq
from scipy.special import expit, logit

from decision.aversion.lotteries import Outcomes
from decision.aversion.utility import CARA, MOST_AVERSION
from priors.errors import InputError, check_range

_STAKES = (1, 0.5, 0.2, 0.1, 0.05, 0.02)
_LONGEST_ODDS = 10  # to 1; nobody can tell 99% from 99.9%


def double_or_nothing(chance: float) -> Outcomes:
    check_range("the chance of winning", chance, above=0, below=1)
    return Outcomes.of([0, 2], [1 - chance, chance])


def break_even_chance(ara: float) -> float:
    """The chance of doubling that makes the bet as good as not betting: 1/(1 + e^(−ara)).

    That is the paper's (e^(−ara) − 1)/(e^(−2·ara) − 1), simplified.
    """
    return float(expit(CARA(ara).aversion))


def stake_to_judge(ara: float) -> tuple[float, float]:
    """A share of the sure yield to win or lose, and its break-even chance: 1/(1 + e^(−ara·stake)).

    It is the largest round share whose odds a person can judge. The paper stakes only the whole.
    """
    stake = next(x for x in _STAKES if abs(CARA(ara).aversion) * x < math.log(_LONGEST_ODDS))
    return stake, break_even_chance(ara * stake)


def side_payment(ara: float, chance: float) -> float:
    """What must be paid, win or lose, to make the bet as good as not betting.

    At a chance P of winning, it is ln((1 − P)·e^ara + P·e^(−ara))/ara.
    """
    return 1 - float(CARA(ara).certainty_equivalent(double_or_nothing(chance)))


def ara_from_chance(chance: float) -> float:
    """The inverse of `break_even_chance`: ara = ln(P/(1 − P))."""
    return float(logit(check_range("the break-even chance", chance, above=0, below=1)))


def ara_from_payment(payment: float, chance: float) -> float:
    least, most = (side_payment(ara, chance) for ara in (-MOST_AVERSION, MOST_AVERSION))
    if not (math.isfinite(payment) and least <= payment <= most):
        raise InputError(
            f"the side payment is {payment:g}; it is a share of the sure yield, and at a chance "
            f"of {chance:g} it must lie between {least:.3f} and {most:.3f}."
        )
    return brentq(lambda ara: side_payment(ara, chance) - payment, -MOST_AVERSION, MOST_AVERSION)
