"""`melsy pool`: several runs of one stock as one posterior."""

import os
from collections.abc import Sequence
from typing import Any

from melsy.commands.fit import fit
from melsy.options import Numbers
from melsy.sources import Source
from posteriors.draws import Draws
from priors.errors import InputError


def pool(
    sources: Sequence[Source],
    output: str | os.PathLike[str] | None = None,
    *,
    weights: Numbers,
    **options: Any,
) -> Draws:
    """The mixture of `sources` with these `weights`, saved at `output` if that is given."""
    if weights is None:
        raise InputError("give one weight for each run, such as --weights 0.7,0.3.")
    return fit(list(sources), output, weights=weights, **options)
