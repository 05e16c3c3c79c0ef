"""The command that prices better information."""

from melsy.cli.app import NO_FLAGS, TESTING, Json, Out, SourceFlags, SourceName, answer, app


@app.command(group=TESTING, sort_key=2)
def value(
    *source: SourceName,
    ara: float | None = None,
    rra: float | None = None,
    price: float | None = None,
    msy: float | None = None,
    surveys: str | None = None,
    survey_cv: str | None = None,
    survey_index: str | None = None,
    catch: float | None = None,
    process_sd: float | None = None,
    horizon: int | None = None,
    stock_sd: float | None = None,
    out: Out = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """What knowing F_MSY, or more surveys, would be worth.

    For a quota file, such as the example halibut-quota, it gives the linear-quadratic quota rule
    at --biomass, and the cost of estimating the stock with error.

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
        The yearly catch meanwhile. The default is a fit's last catch, or else Tier 1's ABC.
    process_sd
        Process error between the surveys, for a SOURCE that has none.
    horizon
        Quota file: the years of revenue. The default is for ever.
    stock_sd
        Quota file: the standard deviation of the stock's estimate.
    """
    return answer("value", locals())
