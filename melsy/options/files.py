"""The options of the commands that write posteriors and examples."""

from dataclasses import dataclass, field
from typing import ClassVar

from melsy.options.values import Place


@dataclass(frozen=True, kw_only=True)
class FitOptions:
    """Fit a stock, and save the posterior to reuse.

    Try: melsy fit bering-flathead -o flathead.nc

    Parameters
    ----------
    output
        The NetCDF file to write, FILE.nc.
    """

    often_with: ClassVar[tuple[str, ...]] = (
        "use",
        "model",
        "shape",
        "natural_mortality",
        "region",
        "year",
    )

    output: Place = field(metadata={"alias": "-o"})


@dataclass(frozen=True, kw_only=True)
class PoolOptions(FitOptions):
    """Pool several runs of one stock by --weights, and save them.

    Try: melsy pool bering-flathead flathead-sole --weights 0.7,0.3 -o pooled.nc
    """

    often_with = ("weights", "name")


@dataclass(frozen=True, kw_only=True)
class ExampleOptions:
    """List the examples, or copy one out to edit.

    Try: melsy example simulated-stock my-stock

    Parameters
    ----------
    name
        The example to copy.
    directory
        Where to put its files. The default is here.
    """
