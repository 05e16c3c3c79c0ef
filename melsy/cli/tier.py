"""The command for the North Pacific's tiers."""

from typing import Literal

from melsy.cli.app import NO_FLAGS, RULES, Json, SourceFlags, answer, app


@app.command(group=RULES, sort_key=0)
def tier(
    number: int,
    /,
    *source: str,
    rule: Literal["current", "1996", "1990", "crab"] = "current",
    f40: float | None = None,
    f35: float | None = None,
    f30: float | None = None,
    b40: float | None = None,
    bmsy: float | None = None,
    spawning_biomass: float | None = None,
    recruitment: float | None = None,
    spawning_month: float | None = None,
    sea_lion: bool = False,
    depletion: float | None = None,
    group: str | None = None,
    years: str | None = None,
    mean_catch: float | None = None,
    recent_catch: str | None = None,
    cv: float | None = None,
    p_star: float | None = None,
    gamma: float | None = None,
    mating_delay: float | None = None,
    draws: int | None = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """Limit and target under a groundfish or crab tier.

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
        The CV of biomass, and so of the OFL. It gives the P* and the implied ara.
    p_star
        For crab: the chance that the ABC exceeds the true OFL, at most 0.5.
    gamma
        For crab Tier 4: F_MSY over M. The default is 1.
    mating_delay
        For crab: the years of natural deaths from the fishery to mating. The default is 0.
    draws
        For crab Tier 4: how many draws of the OFL. The default is 200,000.
    """
    return answer("tier", locals())
