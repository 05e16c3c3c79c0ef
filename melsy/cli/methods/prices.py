"""The command for dockside prices."""

from melsy.cli.app import METHODS, Json, Out, Sheet, answer, app


@app.command(group=METHODS, sort_key=2)
def prices(
    table: str,
    /,
    *,
    lead: str | None = None,
    independent: list[str] | None = None,
    instrument: bool = False,
    coefficients: str | None = None,
    base_year: int | None = None,
    sheet: Sheet = None,
    out: Out = None,
    json: Json = False,
) -> int:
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
    """
    return answer("prices", locals())
