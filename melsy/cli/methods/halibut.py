"""The command for Berck and Johns's filter."""

from melsy.cli.app import METHODS, Json, Out, Sheet, answer, app


@app.command(group=METHODS, sort_key=4)
def halibut(
    table: str,
    /,
    *,
    elasticity: float | None = None,
    cv: float | None = None,
    discount_rate: float = 0.07,
    sheet: Sheet = None,
    out: Out = None,
    json: Json = False,
) -> int:
    """A stock and its variance from catch, effort and price.

    Fits Berck and Johns's extended Kalman filter to any fishery under a quota, and gives the
    revenue lost by setting quotas from the estimate. Try: melsy halibut simulated-halibut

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
    """
    return answer("halibut", locals())
