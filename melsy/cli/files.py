"""The commands that write posteriors and examples."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from melsy.cli.app import FILES, NO_FLAGS, Json, SourceFlags, SourceName, answer, app

Output = Annotated[Path, Parameter(alias="-o", help="The NetCDF file to write, FILE.nc.")]


@app.command(group=FILES)
def fit(
    *source: SourceName, output: Output, json: Json = False, flags: SourceFlags = NO_FLAGS
) -> int:
    """Fit a stock, and save the posterior to reuse."""
    return answer("fit", locals())


@app.command(group=FILES)
def pool(
    *source: SourceName, output: Output, json: Json = False, flags: SourceFlags = NO_FLAGS
) -> int:
    """Pool several runs of one stock by --weights, and save them."""
    return answer("pool", locals())


@app.command(group=FILES)
def example(
    name: str | None = None, directory: Path | None = None, /, *, json: Json = False
) -> int:
    """List the examples, or copy one out to edit.

    Parameters
    ----------
    name
        The example to copy.
    directory
        Where to put its files. The default is here.
    """
    return answer("example", locals())
