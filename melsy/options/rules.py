"""The options of the commands that use other rules."""

# ruff: noqa: RUF009 - these calls make fields
from dataclasses import dataclass, field
from typing import Literal

from melsy.options.keywords import ReportOptions, under
from melsy.options.kinds import SourceKind as Kind
from melsy.options.kinds import used_by
from melsy.options.values import Numbers, Rules, Years

MidAtlantic = Literal["mid-atlantic", "mid-atlantic-2019", "mid-atlantic-2019-atypical"]


@dataclass(frozen=True, kw_only=True)
class TierOptions(ReportOptions):
    """Limit and target under a groundfish or crab tier.

    Try: melsy tier 3 --f40 0.2 --f35 0.25 --b40 900 --spawning-biomass 800
    Try: melsy tier 5 --biomass 5000 --natural-mortality 0.2 --cv 0.3

    Parameters
    ----------
    number
        The tier, from 1 to 6.
    source
        Tier 1: any SOURCE. Tiers 2 to 4: a projection-model file or a table by age. Tier 5: a
        table of surveys. Tier 6: of catches. Crab Tier 4: of biomass by year.
    rule
        Groundfish as in force, as proposed in 1996 or by the 1990 rule; or crab Tier 3 or 4.
    f40
        The F that leaves 40% of unfished spawning per recruit.
    f35
        The F that leaves 35%.
    f30
        The F that leaves 30%, for the rules of 1990 and 1996.
    b40
        Tier 3's reference spawning biomass.
    bmsy
        The reference biomass for Tier 2 and for crab.
    spawning_biomass
        With --b40 or --bmsy, in place of --status.
    recruitment
        Mean recruitment of both sexes, for B40 from a table by age.
    spawning_month
        For a table by age. The default is 1, the start of the year.
    sea_lion
        Close directed fishing below 20% of unfished spawning biomass.
    depletion
        For --sea-lion: spawning biomass over unfished, where the tier does not give it.
    group
        The species or group to take, in a table with several.
    years
        The years to average, such as 1997-2007: Tier 6's catch, or a crab's reference biomass.
    mean_catch
        For Tier 6, in place of a table.
    recent_catch
        The last three catches, such as 80,120,95, to test against the allowable incidental catch.
    cv
        The CV of biomass, for the P* and the implied ara.
    p_star
        For crab: the chance that the ABC exceeds the true OFL, at most 0.5.
    gamma
        For crab Tier 4: F_MSY over M. The default is 1.
    mating_delay
        For crab: the years of natural deaths from the fishery to mating. The default is 0.
    draws
        For crab Tier 4: how many draws of the OFL. The default is 200,000.
    """

    often_with = ("biomass", "status", "natural_mortality")

    rule: Literal["current", "1996", "1990", "crab"] = "current"
    f40: float | None = None
    f35: float | None = None
    f30: float | None = under("For the rules of 1990 and 1996")
    b40: float | None = None
    bmsy: float | None = under("For Tier 2 and crab")
    spawning_biomass: float | None = None
    recruitment: float | None = under("For a table by age")
    spawning_month: float | None = under("For a table by age")
    sea_lion: bool = under("For sea lions' prey", default=False)
    depletion: float | None = under("For sea lions' prey")
    group: str | None = under("For Tiers 5 and 6")
    years: Years = under("For Tiers 5 and 6")
    mean_catch: float | None = under("For Tiers 5 and 6")
    recent_catch: Numbers = under("For Tiers 5 and 6")
    cv: float | None = None
    p_star: float | None = under("For crab")
    gamma: float | None = under("For crab")
    mating_delay: float | None = under("For crab")
    draws: int | None = under("For crab")


@dataclass(frozen=True, kw_only=True)
class PstarOptions(ReportOptions):
    """The ABC at a chance of overfishing, P*; or the P* of an ABC.

    Try: melsy pstar --ofl 1000 --cv 0.6 --p-star 0.4
    Try: melsy pstar --ofl 1000 --policy pacific --category 2 --depletion 0.3

    Parameters
    ----------
    p_star
        The chance that the ABC exceeds the true OFL, up to 0.5.
    abc
        A catch, to find its P*.
    ofl
        The median OFL, with --cv, in place of a SOURCE.
    cv
        The CV of the OFL, as a fraction: 0.6 for 60%.
    distribution
        That of the OFL, with --cv. The default is lognormal.
    policy
        Whose policy to follow. mid-atlantic sets P* by --status. ices takes a --percentile of the
        catch. hanselman is for a survey table as SOURCE.
    percentile
        ICES: the percentile of the catch at the rule's F. The default is 35.
    category
        Pacific: the assessment's category, 1 (the default), 2 or 3.
    sigma
        Pacific: the log sd of the OFL in the first year, in place of the category's.
    years_since
        Years since the assessment (Pacific) or the survey (Hanselman). The default is 1, or what
        a SOURCE's own dates show.
    depletion
        Pacific: spawning biomass over its unfished level. The default is a SOURCE's own.
    rule
        Pacific: 40-10 (the default), or 25-5 for flatfish.
    cv_method
        Hanselman: how the surveys give the CV. The default is last.
    group
        Hanselman: the rows to use, by the table's column 'group'.
    overages
        Hanselman: in how many of the last --years the limit was exceeded. It sets P*.
    years
        Hanselman: the years in which --overages were counted.
    margin
        Hanselman: more to take off P*, for management uncertainty.
    """

    often_with = ("status",)

    p_star: float | None = field(default=None, metadata={"alias": "--pstar"})
    abc: float | None = None
    ofl: float | None = None
    cv: float | None = None
    distribution: Literal["lognormal", "normal"] | None = None
    policy: Literal[MidAtlantic, "pacific", "ices", "hanselman"] | None = None
    category: int | None = under("With --policy pacific")
    sigma: float | None = under("With --policy pacific")
    years_since: float | None = under("With pacific or hanselman")
    depletion: float | None = under("With --policy pacific")
    rule: Literal["40-10", "25-5"] | None = under("With --policy pacific")
    cv_method: Literal["last", "mean", "last3", "series", "kalman"] | None = under(
        "With --policy hanselman"
    )
    group: str | None = under("With --policy hanselman")
    overages: int | None = under("With --policy hanselman")
    years: int | None = under("With --policy hanselman")
    margin: float | None = under("With --policy hanselman")
    percentile: float | None = under("With --policy ices")


@dataclass(frozen=True, kw_only=True)
class MultiyearOptions(ReportOptions):
    """What holding an ABC constant for some years does to P*.

    Give a fitted SOURCE; or --biomass, --bmsy, --fmsy, --natural-mortality, --growth and --cv.
    Lists for --status (in place of --biomass) and --growth give a table of violations.

    Try: melsy multiyear bering-flathead --years 3

    Parameters
    ----------
    years
        How many years the ABC is set for.
    abc
        A catch to hold constant. The default is the average of the years' ABCs.
    bmsy
        B_MSY, in the units of --biomass.
    growth
        Next year's biomass over this year's, before any deaths: 1.25 for 25%.
    cv
        The CV of the OFL: one value, or one a year, such as 0.6,1,1.
    process_sd
        Process error, for a SOURCE that has none.
    policy
        The policy that sets each year's P*.
    status
        Biomass over B_MSY, in the first year. With no SOURCE, it may be a list.
    """

    often_with = ("biomass", "fmsy", "natural_mortality")

    years: int = 3
    abc: float | None = None
    bmsy: float | None = None
    growth: Numbers = None
    cv: Numbers = None
    process_sd: float | None = used_by(Kind.DRAWS)
    policy: MidAtlantic = "mid-atlantic"
    status: Numbers = None


@dataclass(frozen=True, kw_only=True)
class CompareOptions(ReportOptions):
    """Every rule's ABC, buffer, P* and implied ara, for one stock.

    Try: melsy compare bering-flathead

    Parameters
    ----------
    ara
        The absolute risk aversion for the row of the best rate. The default is 0.4.
    rra
        A relative risk aversion, in place of --ara.
    rule
        A further rule to give a row, such as crab or sea-lion. It may be given again. In Python it
        may be your own function of (status, stock), which returns F.
    """

    often_with = ("fmsy", "fmsy_cv", "biomass", "status", "natural_mortality", "uncertainty")

    ara: float | None = None
    rra: float | None = None
    rule: Rules = None
