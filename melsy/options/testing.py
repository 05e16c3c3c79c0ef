"""The options of the commands that test a buffer."""

# ruff: noqa: RUF009 - these calls make fields
from dataclasses import dataclass
from typing import Literal

from melsy.options.keywords import ReportOptions, under
from melsy.options.kinds import SourceKind as Kind
from melsy.options.kinds import used_by
from melsy.options.values import Numbers, Rule


@dataclass(frozen=True, kw_only=True)
class SimulateOptions(ReportOptions):
    """The best multiple of a rule's F, with the stock measured wrongly.

    A posterior is projected as biomass, and any other SOURCE by age.

    Try: melsy simulate bering-flathead --draws 1000 --years 50

    Parameters
    ----------
    source
        Any SOURCE of melsy advise; a projection-model file; a table by age; or a table of life
        histories.
    ara
        The absolute risk aversion at which to find the best multiplier. --json has it at 0.4 by
        default.
    rra
        A relative risk aversion, in place of --ara.
    rule
        tier is F_OFL with its slope below status 1; constant has no slope; sea-lion closes
        below status 0.5. Others include 1990, crab, mid-atlantic, pacific and ices. In Python it
        may be your own function of (status, stock), which returns F.
    multipliers
        Those to try, such as 0.5,0.75,1,1.25. The default is 0.05 to 2.
    years
        How long to project. The last half is judged.
    draws
        How many futures. The default is 5000, or 250 by age.
    assessment_cv
        The CV of each year's estimate of the stock, beyond today's lasting error of scale.
    autocorrelation
        Of the assessment's error, from one year to the next.
    implementation_cv
        The CV of the catch taken, about the catch set.
    interval
        Years between assessments. The catch is held in between.
    relative_to
        What each draw's catch is a share of: its MSY, or its catch at multiplier 1 (Punt's).
    process_sd
        Process error, for a SOURCE that has none.
    recruitment_sd
        The log sd of recruitment, for a stock by age. The default is its own, or else 0.5.
    stock
        The row to take from a table of life histories.
    """

    ara: float | None = None
    rra: float | None = None
    rule: Rule = "tier"
    multipliers: Numbers = None
    years: int = 100
    draws: int | None = None
    assessment_cv: float = 0.2
    autocorrelation: float = under("For more kinds of error", default=0.0)
    implementation_cv: float = under("For more kinds of error", default=0.0)
    interval: int = 1
    relative_to: Literal["msy", "rule"] = under("For judging the catch", default="msy")
    process_sd: float | None = used_by(Kind.DRAWS, heading="For more kinds of error")
    recruitment_sd: float | None = used_by(Kind.LOOP, heading="For a stock by age")
    stock: str | None = used_by(Kind.LIVES, heading="For a stock by age")


@dataclass(frozen=True, kw_only=True)
class ValueOptions(ReportOptions):
    """What knowing F_MSY, or more surveys, would be worth.

    For a quota file, such as the example halibut-quota, it gives the linear-quadratic quota rule
    at --biomass, and the cost of estimating the stock with error.

    Try: melsy value bering-flathead --surveys 2
    Try: melsy value halibut-quota

    Parameters
    ----------
    ara
        The absolute risk aversion. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    price
        Money for each unit of catch.
    msy
        MSY, in place of the source's median.
    surveys
        Numbers of further yearly surveys to value, up to 30, such as 1,5,10.
    survey_cv
        Their CVs, as fractions, such as 0.1,0.3. The default is 0.2.
    survey_index
        The fitted index that the surveys continue. The default is the latest with errors.
    catch
        The yearly catch meanwhile. The default is Tier 1's ABC.
    process_sd
        Process error between the surveys, for a SOURCE that has none.
    horizon
        Quota file: the years of revenue. The default is for ever.
    stock_sd
        Quota file: the standard deviation of the stock's estimate.
    """

    often_with = ("biomass",)

    ara: float | None = used_by(Kind.DRAWS)
    rra: float | None = used_by(Kind.DRAWS)
    price: float | None = used_by(Kind.DRAWS)
    msy: float | None = used_by(Kind.DRAWS)
    surveys: Numbers = used_by(Kind.DRAWS)
    survey_cv: Numbers = used_by(Kind.DRAWS)
    survey_index: str | None = used_by(Kind.DRAWS, heading="With --surveys")
    catch: float | None = used_by(Kind.DRAWS, heading="With --surveys")
    process_sd: float | None = used_by(Kind.DRAWS, heading="With --surveys")
    horizon: int | None = used_by(Kind.QUOTA, heading="For a quota file")
    stock_sd: float | None = used_by(Kind.QUOTA, heading="For a quota file")
