"""`melsy pool`: several runs of one stock as one posterior."""

from collections.abc import Sequence

from melsy.calling import command
from melsy.commands.fit import fit
from melsy.options import Numbers, Options
from melsy.options.values import Place
from melsy.sources import Source
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from priors.errors import InputError


@command()
def pool(
    sources: Sequence[Source],
    output: Place | None = None,
    *,
    weights: Numbers,
    options: Options,
    progress: Progress = quiet,
) -> Draws:
    """Pool several runs of one stock, each with its weight.

    Parameters
    ----------
    output
        A NetCDF file, FILE.nc, in which to save the pool as well.
    """
    if weights is None:
        raise InputError("give one weight for each run, such as --weights 0.7,0.3.")
    return fit(list(sources), output, weights=weights, options=options, progress=progress)
