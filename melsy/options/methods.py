"""The options of the commands that use the papers' other methods."""

from dataclasses import dataclass
from typing import Literal

from melsy.options.keywords import ReportOptions
from melsy.options.values import Names, Tabular


@dataclass(frozen=True, kw_only=True)
class VulnerabilityOptions(ReportOptions):
    """Rank stocks by productivity and susceptibility.

    Try: melsy vulnerability vulnerability-2009

    Parameters
    ----------
    table
        A row for each stock (stock, productivity, susceptibility), or for each of its attributes
        (stock, axis, attribute, score, and any weight and quality). Scores run from 1 to 3.
    sheet
        The sheet to read, in a workbook with several.
    """

    sheet: str | None = None


@dataclass(frozen=True, kw_only=True)
class RebuildOptions(ReportOptions):
    """Rebuilding scenarios for a stock with only an index.

    The four scenarios begin in the year after the data.

    Try: melsy rebuild simulated-index --target 14

    Parameters
    ----------
    table
        A table of year, catch and index, for ten years or more.
    target
        The index to rebuild to. Without it, only the regression is given.
    years
        Years to rebuild in, counted from the year after the data. The default is 7.
    column
        The index, in a table with several.
    draws
        How many futures, for the intervals. The default is 10000.
    seed
        For the futures, and for the test of the slope.
    sheet
        The sheet to read, in a workbook with several.
    """

    target: float | None = None
    years: int | None = None
    column: str | None = None
    draws: int | None = None
    seed: int = 0
    sheet: str | None = None


@dataclass(frozen=True, kw_only=True)
class PricesOptions(ReportOptions):
    """Prices, revenue and consumer surplus from landings.

    Fits each species' price to its landings and the year, with AR(1) errors, as one system.

    Try: melsy prices simulated-market --lead cod --independent redfish

    Parameters
    ----------
    table
        Columns year, species, landings and price, and optionally scenario. Rows with an empty
        price are predicted.
    lead
        The species whose price the others follow, in place of the year.
    independent
        Species that do not follow the lead, such as redfish,skate.
    instrument
        Allow for shocks that move both the lead's price and the others'.
    coefficients
        A table of coefficients, in place of a fit. The paper's are the examples nefmc-demand-a
        and nefmc-demand-b, in dollars and pounds.
    base_year
        The year whose observed prices set the level. The default is the last with prices.
    sheet
        The sheet to read, in a workbook with several.
    """

    lead: str | None = None
    independent: Names = None
    instrument: bool = False
    coefficients: Tabular = None
    base_year: int | None = None
    sheet: str | None = None


@dataclass(frozen=True, kw_only=True)
class DerbyOptions(ReportOptions):
    """Closure, landings and discards under a hard quota.

    Try: melsy derby simulated-trips --quota 200000 --daily-limit 300

    Parameters
    ----------
    table
        A row for each trip of a season: week (or date), catch and days. With cost, other_revenue
        and a price, short trips that a limit makes unprofitable are not made.
    quota
        On catch, discards included, in the unit of the table's catch.
    daily_limit
        The most that a trip may keep for each day at sea.
    trip_limit
        The most that a trip may keep in all.
    threshold
        The share of the quota at which limits start. The default is 0.7.
    after
        At the quota, close the area, or fish on and discard the stock.
    order
        derby puts the heaviest weeks first; calendar leaves them as they were.
    price
        For a unit of the stock, in place of a column of prices.
    scale
        Multiplies each trip's catch, for a change in stock size or gear.
    sheet
        The sheet to read, in a workbook with several.
    """

    quota: float
    daily_limit: float | None = None
    trip_limit: float | None = None
    threshold: float | None = None
    after: Literal["close", "discard"] = "close"
    order: Literal["derby", "calendar"] = "derby"
    price: float | None = None
    scale: float = 1.0
    sheet: str | None = None


@dataclass(frozen=True, kw_only=True)
class HalibutOptions(ReportOptions):
    """A stock and its variance from catch, effort and price.

    Fits Berck and Johns's extended Kalman filter to any fishery under a quota, and gives the
    revenue lost by setting quotas from the estimate.

    Try: melsy halibut simulated-halibut

    Parameters
    ----------
    table
        Columns year, catch, effort, price and quota; one or more of income, holdings and
        other_catch; and optionally season, and surveys as biomass and cv.
    elasticity
        Fix catch's exponent on stock, to help set the scale. At 1, catch is proportional to stock.
    cv
        The CV of every survey, for a table with no column cv.
    discount_rate
        The yearly rate for the present value of the loss.
    sheet
        The sheet to read, in a workbook with several.
    """

    elasticity: float | None = None
    cv: float | None = None
    discount_rate: float = 0.07
    sheet: str | None = None
