"""A fitted stock's past, year by year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.series import Series
from priors.errors import InputError


@dataclass(frozen=True, eq=False)
class History:
    """Equally weighted draws along each first axis, and `years` or observations along the second.

    `expected_log` and `log_sd` describe each index's observations. Where the stock's size is
    unknown, `biomass` is in the index's units and `status` is None.
    """

    series: Series
    years: Ints
    fmsy: Floats
    biomass: Floats
    status: Floats | None
    expected_log: Mapping[str, Floats]
    log_sd: Mapping[str, Floats]

    @property
    def rate(self) -> Floats:
        """Catch over biomass, in each of `series.years`."""
        return self.series.catch / self.biomass[:, np.searchsorted(self.years, self.series.years)]


def history(draws: Draws, size: int = 2000) -> History:
    if draws.fit is None:
        raise InputError("these draws hold no time series; give a table of catch and index.")
    return draws.fit.model.history(draws.resample(size))
