"""Constant absolute (Thompson 2009) and constant relative (Thompson 1996) risk aversion.

For a utility u of wealth w, ara = −u″/u′ and rra = w·ara. Wealth here is yield over MSY.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import scipy
from numpy.typing import ArrayLike

from decision.aversion.lotteries import Lottery, Outcomes
from posteriors.arrays import Floats
from priors.errors import check_range

MOST_AVERSION = 100  # at this ara, no odds would make a manager stake 5% of MSY


@dataclass(frozen=True)
class Utility(ABC):
    """An attitude to risk. An `aversion` of 0 is neutral, and a negative one seeks risk."""

    name: ClassVar[str]
    aversion: float

    def __post_init__(self) -> None:
        check_range(self.name, self.aversion, at_least=-MOST_AVERSION, at_most=MOST_AVERSION)

    def __str__(self) -> str:
        return f"{self.name} {self.aversion:.4g}"

    @abstractmethod
    def __call__(self, wealth: ArrayLike) -> Any:
        """The utility of sure wealth."""

    @abstractmethod
    def merit(self, lottery: Lottery) -> Any:
        """What ranks lotteries: the certainty equivalent, on a scale that cannot underflow."""

    @abstractmethod
    def influence(self, outcomes: Outcomes) -> Floats:
        """How much more weight on each outcome would move `merit`."""

    @abstractmethod
    def certainty_equivalent(self, lottery: Lottery) -> Any:
        """The sure wealth that is liked as much as the lottery."""

    def expected_utility(self, lottery: Lottery) -> Any:
        return self(self.certainty_equivalent(lottery))

    def risk_premium(self, lottery: Lottery) -> Any:
        """The expected wealth that would be given up to be rid of the risk."""
        return lottery.exponential_mean(0) - self.certainty_equivalent(lottery)


class CARA(Utility):
    """u = (1 − e^(−ara·wealth))/(e^ara − 1), which is wealth itself at ara 0.

    The certainty equivalent is −ln E[e^(−ara·wealth)]/ara (Thompson 2009, section 3.2.3).

    Parameters
    ----------
    aversion
        The absolute risk aversion (ara), from −100 to 100. 0 is neutral, and less seeks risk.

    Examples
    --------
    A 55% chance of doubling one's wealth, or else nothing, as in the paper's section 4:
    −ln(0.45 + 0.55·e^(−1.5))/0.75.

    >>> bet = Outcomes.of([0, 2], [0.45, 0.55])
    >>> print(f"{CARA(0.75).certainty_equivalent(bet):.3f}")
    0.743
    """

    name = "ara"

    def __call__(self, wealth: ArrayLike) -> Any:
        amount = np.asarray(wealth, dtype=float)
        return (
            amount
            * scipy.special.exprel(-self.aversion * amount)
            / scipy.special.exprel(self.aversion)
        )

    def merit(self, lottery: Lottery) -> Any:
        return lottery.exponential_mean(-self.aversion)

    def influence(self, outcomes: Outcomes) -> Floats:
        return outcomes.exponential_influence(-self.aversion)

    def certainty_equivalent(self, lottery: Lottery) -> Any:
        return self.merit(lottery)


class CRRA(Utility):
    """u = (wealth^(1 − rra) − 1)/(1 − rra), which is ln(wealth) at rra 1.

    The certainty equivalent is the mean of order 1 − rra (Thompson 1996, Eqs. 35 to 37).

    Parameters
    ----------
    aversion
        The relative risk aversion (rra), from −100 to 100. 0 is neutral, and less seeks risk.

    Examples
    --------
    At rra 1 that is the geometric mean, √(1 × 4).

    >>> print(f"{CRRA(1).certainty_equivalent(Outcomes.of([1, 4])):g}")
    2
    """

    name = "rra"

    def __call__(self, wealth: ArrayLike) -> Any:
        return scipy.special.boxcox(wealth, 1 - self.aversion)

    def merit(self, lottery: Lottery) -> Any:
        return lottery.log_order_mean(1 - self.aversion)

    def influence(self, outcomes: Outcomes) -> Floats:
        return outcomes.log_order_influence(1 - self.aversion)

    def certainty_equivalent(self, lottery: Lottery) -> Any:
        return np.exp(self.merit(lottery))


NEUTRAL = CARA(0.0)
DEFAULT_ARA = 0.4  # the median that Thompson (2009) found in Alaska's Tier 3 buffers
