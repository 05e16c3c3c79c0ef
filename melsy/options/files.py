"""The options of the commands that write posteriors and examples."""

from dataclasses import dataclass, field

from melsy.options.values import Place


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """Fit a stock, and save the posterior to reuse.

    Parameters
    ----------
    output
        The NetCDF file to write, FILE.nc.
    """

    output: Place = field(metadata={"alias": "-o"})


@dataclass(frozen=True, kw_only=True)
class PoolOptions(FitOptions):
    """Pool several runs of one stock by --weights, and save them."""


@dataclass(frozen=True, kw_only=True)
class ExampleOptions:
    """List the examples, or copy one out to edit.

    Parameters
    ----------
    name
        The example to copy.
    directory
        Where to put its files. The default is here.
    """
