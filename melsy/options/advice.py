"""The options of the commands that weigh a buffer against risk aversion."""

# ruff: noqa: RUF009 - these calls make fields
from dataclasses import dataclass
from typing import Literal

from melsy.options.keywords import ReportOptions
from melsy.options.kinds import SourceKind as Kind
from melsy.options.kinds import used_by
from melsy.options.values import Names, Numbers, Place, Rules


@dataclass(frozen=True, kw_only=True)
class AdviseOptions(ReportOptions):
    """Tier 1 limit, target, buffer and tonnes.

    Try: melsy advise bering-flathead
    Try: melsy advise --fmsy 0.2 --fmsy-cv 0.5 --biomass 50000 --status 1.2

    Parameters
    ----------
    ara
        Show the best catch at this absolute risk aversion. --json has it at 0.4 by default.
    rra
        A relative risk aversion, in place of --ara.
    p_star
        A cap on the best catch: the most chance that it may have of exceeding the true OFL.
    """

    often_with = (
        "fmsy",
        "fmsy_cv",
        "biomass",
        "status",
        "year",
        "natural_mortality",
        "region",
        "use",
        "uncertainty",
    )

    ara: float | None = None
    rra: float | None = None
    p_star: float | None = None


@dataclass(frozen=True, kw_only=True)
class ScenariosOptions(ReportOptions):
    """The decision table: each catch's P*, and what follows it.

    It gives the stock's status and risks after each catch.

    Try: melsy scenarios bering-flathead --catch 20000,30000

    Parameters
    ----------
    catch
        More catches to try, such as 9000,12000.
    max_change
        Add rows that hold the advice within this share of the last catch: 0.2 for 20%.
    years
        For how many years each catch is held, for the later risks.
    ara
        The absolute risk aversion for the row of the best catch. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    process_sd
        Process error, for a SOURCE that has none.
    rule
        A further rule to give a row, such as ices or pacific. It may be given again. In Python it
        may be your own function of (status, stock), which returns F.
    """

    often_with = ("year", "last_catch")

    catch: Numbers = None
    max_change: float | None = None
    years: int = 5
    ara: float | None = None
    rra: float | None = None
    process_sd: float | None = None
    rule: Rules = None


@dataclass(frozen=True, kw_only=True)
class TradeoffOptions(ReportOptions):
    """Target F and buffer at each risk aversion.

    For a council's table: the total ABC, if all its stocks shared each one.

    Try: melsy tradeoff bering-flathead --uncertainty whole

    Parameters
    ----------
    source
        Any SOURCE of melsy advise; a table of life histories; or tables of stocks with their OFL
        and ABC.
    ara
        Absolute risk aversions, such as 0,0.4,1. The default spans those that move the buffer.
    rra
        Relative risk aversions, in place of --ara.
    years
        For life histories: also give the yield in each of this many years after the change.
    cv
        For a council's table: the CV of every OFL, in place of each stock's own.
    where
        Keep a table's rows with COLUMN=VALUE, such as lag=1. It may be given more than once.
    cap
        For a council's table: the most that all its stocks may take together, in tonnes.
    """

    often_with = ("fmsy", "fmsy_cv", "uncertainty", "region")

    ara: Numbers = None
    rra: Numbers = None
    years: int | None = None
    cv: float | None = used_by(Kind.COUNCIL)
    where: Names = used_by(Kind.COUNCIL)
    cap: float | None = used_by(Kind.COUNCIL)


@dataclass(frozen=True, kw_only=True)
class ImpliedOptions(ReportOptions):
    """The risk aversion that a buffer implies.

    For a council's table, it shows whether the buffers are consistent.

    Try: melsy implied simulated-specifications --uncertainty whole
    Try: melsy implied --abc 80 --ofl 100 --cv 0.4

    Parameters
    ----------
    source
        Tables of stocks with their OFL and ABC; a table of life histories; or any SOURCE of melsy
        advise.
    ratio
        The target over the limit: 0.75 for a 25% buffer. The default is Tier 1's, or each row's.
    abc
        The catch that was set, in place of --ratio.
    ofl
        The limit on catch that --abc lies below. The default is the SOURCE's, by Tier 1.
    limit
        What the OFL is: the mean or the median of the true one, or the best rate at ara 0
        (neutral). ofl takes Tier 1's and a SOURCE's as the mean, and any other as the median.
    cv
        The CV of the OFL. For a table, it takes the place of each stock's own.
    where
        Keep a table's rows with COLUMN=VALUE, such as lag=1. It may be given more than once.
    ara
        For a table: the aversion that all stocks might share. The default is their median.
    p_star
        For a table: the P* that all stocks might share. The default is their median.
    elasticities
        How much each input moves the ratio and the implied ara.
    cap
        For a table: the most that all its stocks may take together, in tonnes.
    """

    often_with = ("uncertainty", "region")

    ratio: float | None = None
    abc: float | None = None
    ofl: float | None = None
    limit: Literal["ofl", "mean", "median", "neutral"] = used_by(
        Kind.DRAWS | Kind.OFLS, default="ofl"
    )
    cv: float | None = used_by(Kind.OFLS)
    where: Names = used_by(Kind.COUNCIL)
    ara: float | None = used_by(Kind.COUNCIL)
    p_star: float | None = used_by(Kind.COUNCIL)
    elasticities: bool = used_by(Kind.LIVES, default=False, heading="For life histories")
    cap: float | None = used_by(Kind.COUNCIL)


@dataclass(frozen=True, kw_only=True)
class CheckOptions(ReportOptions):
    """How far priors, model form and the last years move the advice.

    Try: melsy check bering-flathead --peels 2

    Parameters
    ----------
    source
        A table of catch and index, a stock file that names one, or a posterior that melsy fitted.
    peels
        How many years to peel off, one at a time, in the retrospective.
    ara
        The absolute risk aversion for the advice in the report. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    """

    often_with = ("use", "model", "shape", "natural_mortality", "region")

    peels: int = 5
    ara: float | None = None
    rra: float | None = None


@dataclass(frozen=True, kw_only=True)
class ElicitOptions:
    """Find a manager's ara from a bet, or put an ara in words.

    The bet: keep the fishery's long-run yield, or stake it, double or nothing.

    Try: melsy elicit --chance 0.6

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

    Try: melsy batch bering-flathead simulated-stock --out advice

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

    often_with = ("year", "use", "region")

    out: Place
    ara: float | None = None
    rra: float | None = None
    figures: bool = False
    workers: int | None = None
    scheduler: str | None = None
