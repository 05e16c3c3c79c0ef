"""A council's bottom line: its total ABC today, and if all its stocks shared one thing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from decision.advice.councils import known
from decision.aversion.lotteries import Outcomes
from decision.aversion.utility import CARA, MOST_AVERSION
from posteriors.arrays import Floats

STAKE = 0.1  # small enough that no ara makes the bet a foregone matter
_SAME = 1e-9


@dataclass(frozen=True)
class Shared:
    """What a stock would get if all shared one thing. It may be `held` at its legal maximum."""

    buffer: float | None = None
    abc: float | None = None
    change: float | None = None
    held: bool = False


@dataclass(frozen=True)
class SharedTotal:
    """The same for all the stocks. `change` is what some have `gained`, less what others `lost`.

    `catch` is the total within any cap, and `tac_cut` how far TACs would stand above their ABCs.
    Of the stocks that gain, `unchecked` have no known max ABC.
    """

    abc: float | None
    buffer: float | None
    change: float | None
    gained: float | None
    lost: float | None
    catch: float | None
    tac_cut: float | None
    held: int
    unchecked: int

    def buffer_from(self, other: "SharedTotal") -> float | None:
        return 1 - self.abc / other.abc if self.abc is not None and other.abc else None


@dataclass(frozen=True, eq=False)
class Catches:
    """One year's stocks, with NaN for what is not known. `most` is the max ABC over the OFL."""

    ofl: Floats
    ratio: Floats
    most: Floats
    tac: Floats
    cap: float | None = None

    def each(self, wanted: Floats) -> list[Shared | None]:
        """`wanted` is each stock's ABC over its OFL, or NaN for one that must stay as it is."""
        ratio = self._lawful(wanted)
        figures = 1 - ratio, ratio * self.ofl, (ratio - self.ratio) * self.ofl, wanted - ratio
        return [
            None if known(over) is None else Shared(buffer, known(abc), known(change), over > _SAME)
            for buffer, abc, change, over in np.column_stack(figures).tolist()
        ]

    def total(self, wanted: Floats) -> SharedTotal:
        ratio = self._lawful(wanted)
        abc, changes = self._sum(ratio * self.ofl), (ratio - self.ratio) * self.ofl
        cuts = np.minimum(self.tac, self.ratio * self.ofl) - ratio * self.ofl
        return SharedTotal(
            abc=abc,
            buffer=None if abc is None else 1 - abc / float(self.ofl.sum()),
            change=self._sum(changes),
            gained=self._sum(changes.clip(min=0)),
            lost=self._sum((-changes).clip(min=0)),
            catch=None if abc is None else min(abc, self.cap or abc),
            tac_cut=None if np.isnan(cuts).all() else float(np.nansum(cuts.clip(min=0))),
            held=int(np.sum(wanted - ratio > _SAME)),
            unchecked=int(np.sum((ratio - self.ratio > _SAME) & np.isnan(self.most))),
        )

    def today(self) -> SharedTotal:
        return self.total(np.full(self.ofl.size, np.nan))

    def ara_of_today(self, ratio_at: Callable[[float], Floats]) -> float | None:
        """The one ara for all that leaves the total ABC as it is. The total falls with ara.

        Where every stock would be held at its maximum, many do, and none is given.
        """

        def change(ara: float) -> float:
            return self.total(ratio_at(ara)).change or 0.0

        if not change(-MOST_AVERSION) > _SAME * self.ofl.sum() or change(MOST_AVERSION) > 0:
            return None
        return float(brentq(change, -MOST_AVERSION, MOST_AVERSION, xtol=1e-4))

    def _lawful(self, wanted: Floats) -> Floats:
        """No ABC may pass its max ABC, nor its OFL."""
        return np.where(np.isnan(wanted), self.ratio, np.fmin(wanted, np.fmin(self.most, 1)))

    @staticmethod
    def _sum(values: Floats) -> float | None:
        return known(float(values.sum()))


def price_of_certainty(ara: float) -> float:
    """The share of yield given up to be rid of even odds of a tenth more or a tenth less.

    It is 1 less the bet's certainty equivalent: ln(cosh(0.1·ara))/ara.
    """
    bet = Outcomes.of([1 - STAKE, 1 + STAKE], [0.5, 0.5])
    return 1 - float(CARA(ara).certainty_equivalent(bet))
