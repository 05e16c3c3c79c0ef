"""The options of the commands that weigh a buffer against risk aversion."""

from dataclasses import dataclass
from typing import Literal

from melsy.options.keywords import Reported
from melsy.options.values import Numbers, Place


@dataclass(frozen=True, kw_only=True)
class AdviseOptions(Reported):
    """Tier 1 limit, target, buffer and tonnes.

    Parameters
    ----------
    ara
        The absolute risk aversion at which to find the best rate. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    p_star
        A cap on the best rate: the most chance that it may have of exceeding F_MSY.
    """

    ara: float | None = None
    rra: float | None = None
    p_star: float | None = None


@dataclass(frozen=True, kw_only=True)
class TradeoffOptions(Reported):
    """Target F and buffer at each risk aversion.

    Parameters
    ----------
    ara
        Absolute risk aversions, such as 0,0.4,1.
    rra
        Relative risk aversions, in place of --ara.
    years
        For life histories: also give the yield in each of this many years after the change.
    """

    ara: Numbers = None
    rra: Numbers = None
    years: int | None = None


@dataclass(frozen=True, kw_only=True)
class ImpliedOptions(Reported):
    """The risk aversion that a buffer implies.

    Parameters
    ----------
    ratio
        The target over the limit: 0.75 for a 25% buffer. The default is Tier 1's, or each row's.
    abc
        With --ofl, in place of --ratio.
    ofl
        The limit on catch that --abc lies below.
    limit
        What the ratio multiplies: Tier 1's F_OFL, or the best rate at ara 0.
    elasticities
        For life histories: how much each input moves the ratio and the implied ara.
    """

    ratio: float | None = None
    abc: float | None = None
    ofl: float | None = None
    limit: Literal["ofl", "neutral"] = "ofl"
    elasticities: bool = False


@dataclass(frozen=True, kw_only=True)
class CheckOptions(Reported):
    """How far priors, model form and the last years move the advice.

    Parameters
    ----------
    peels
        How many years to peel off, one at a time, in the retrospective.
    ara
        The absolute risk aversion for the advice in the report. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    """

    peels: int = 5
    ara: float | None = None
    rra: float | None = None


@dataclass(frozen=True, kw_only=True)
class ElicitOptions:
    """Find a manager's ara from a bet, or put an ara in words.

    The bet: keep the fishery's long-run yield, or stake it, double or nothing.

    Parameters
    ----------
    chance
        Alone, the chance of winning that just makes the bet worth taking, such as 0.6. With
        --payment or --ara, the chance on offer; the default is 0.5.
    payment
        The side payment, as a share of the sure yield, that just makes the bet worth taking.
    ara
        An aversion to put in words.
    """

    chance: float | None = None
    payment: float | None = None
    ara: float | None = None


@dataclass(frozen=True, kw_only=True)
class BatchOptions:
    """Advice for many stocks. A second run does only what has changed.

    Parameters
    ----------
    source
        Files, folders, or a table with a column 'stock'.
    out
        A folder for the summary, and for each stock's own folder.
    ara
        The absolute risk aversion at which to find the best rate. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    figures
        Also write each figure as PNG and PDF.
    workers
        How many stocks to work on at once. The default is one for each core.
    scheduler
        The address of a dask.distributed scheduler, to work on its cluster.
    """

    out: Place
    ara: float | None = None
    rra: float | None = None
    figures: bool = False
    workers: int | None = None
    scheduler: str | None = None
