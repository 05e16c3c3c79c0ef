"""The command for many stocks."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from melsy.cli.app import ADVICE, NO_FLAGS, Json, SourceFlags, answer, app


@app.command(group=ADVICE, sort_key=4)
def batch(
    *source: Annotated[str, Parameter(help="Files, folders, or a table with a column 'stock'.")],
    out: Path,
    ara: float | None = None,
    rra: float | None = None,
    figures: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """Advice for many stocks. A second run does only what has changed.

    Parameters
    ----------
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
    return answer("batch", locals())
