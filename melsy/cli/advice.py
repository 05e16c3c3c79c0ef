"""The commands that fit a stock and advise on it."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

import melsy
from melsy.cli.app import ADVICE, FILES, NO_FLAGS, Json, SourceFlags, SourceName, answer, app


@app.command(group=ADVICE, sort_key=0)
def advise(
    source: SourceName = None, /, *, json: Json = False, flags: SourceFlags = NO_FLAGS
) -> int:
    """Tier 1 limit, target, buffer and tonnes."""
    return answer(lambda bar: melsy.advise(source, progress=bar, **vars(flags)), json)


@app.command(group=FILES)
def fit(
    source: SourceName = None,
    /,
    *,
    output: Annotated[Path, Parameter(alias="-o", help="The NetCDF file to write, FILE.nc.")],
    json: Json = False,
    flags: SourceFlags = NO_FLAGS,
) -> int:
    """Fit a stock, and save the posterior to reuse."""
    from melsy.commands.fit import Saved

    return answer(
        lambda bar: Saved.of(melsy.fit(source, output, progress=bar, **vars(flags)), output), json
    )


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
    return answer(lambda _: melsy.example(name, directory), json)
