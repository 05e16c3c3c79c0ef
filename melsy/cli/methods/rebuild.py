"""The command for rebuilding an index stock."""

from melsy.cli.app import METHODS, Json, Out, Sheet, answer, app


@app.command(group=METHODS)
def rebuild(
    table: str,
    /,
    *,
    target: float | None = None,
    years: int | None = None,
    column: str | None = None,
    draws: int | None = None,
    seed: int = 0,
    sheet: Sheet = None,
    out: Out = None,
    json: Json = False,
) -> int:
    """Rebuilding scenarios for a stock with only an index.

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
    """
    return answer("rebuild", locals())
