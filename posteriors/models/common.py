"""What the two biomass-dynamics models share."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar

import numpy as np

from posteriors.arrays import Floats
from posteriors.series import Series
from priors import defaults
from priors.defaults import Choice
from priors.errors import InputError, check_choice, check_range, located
from priors.pairs import LognormalPair
from priors.statements import Priors

FEWEST_OBSERVATIONS = 5
FEWEST_CATCHES = 3
LONGEST_SPAN = 1000  # years
LIKELY = 0.25  # the posterior chance past which an extreme earns a warning


@dataclass(frozen=True, eq=False)
class BiomassModel(ABC):
    """A series, with the priors and settings to fit it under."""

    name: ClassVar[str]
    series: Series
    _: KW_ONLY
    priors: Priors = field(default_factory=Priors)
    natural_mortality: float | None = None

    def __post_init__(self) -> None:
        if self.natural_mortality is not None:
            check_range("natural mortality", self.natural_mortality, above=0)
        self._check_enough_data()
        with located("priors.index_catchability"):
            for name in self.priors.index_catchability:
                check_choice("index", name, self.series.index_names)

    @property
    @abstractmethod
    def priors_used(self) -> dict[str, Choice[Any]]:
        """Every prior in force, by name, each with its reason."""

    def pair(self, first: str, second: str) -> LognormalPair:
        """Two of the priors in force, with the correlation stated between them."""
        used, key = self.priors_used, f"{first}_{second}_correlation"
        with located(f"priors.{key}"):
            return LognormalPair(
                used[first].prior, used[second].prior, self.priors.stated().get(key, 0)
            )

    def stated_correlations(self) -> dict[str, Choice[float]]:
        stated = self.priors.stated().items()
        return {k: Choice(v, defaults.STATED) for k, v in stated if k.endswith("correlation")}

    def _check_enough_data(self) -> None:
        series = self.series
        for index in series.indices:
            if not index.years.size:
                raise InputError(f"index {index.name!r} has no values; fill it in or remove it.")
        observed = {int(year) for index in series.indices for year in index.years}
        for what, count, fewest in (
            ("an index value", len(observed), FEWEST_OBSERVATIONS),
            ("a catch", series.years.size, FEWEST_CATCHES),
        ):
            if count < fewest:
                raise InputError(
                    f"too few observations: {count} years have {what}, and a fit needs {fewest}. "
                    "Add years, or give an estimate with --fmsy and --fmsy-cv."
                )
        first, last = min(*observed, series.years[0]), max(*observed, series.years[-1])
        if last - first > LONGEST_SPAN:
            raise InputError(
                f"the years run from {first} to {last}, more than the limit of {LONGEST_SPAN}; "
                "look for a mistyped year."
            )


def process_variance(fmsy: Any, process_sd: Any, years: Any = 1.0, xp: Any = np) -> Any:
    """What process error adds to the variance of ln biomass: s²(1 − e^(−2aτ))/(2a).

    `xp` is NumPy or pytensor.tensor, so that one formula serves both.
    """
    return process_sd**2 * -xp.expm1(-2 * fmsy * years) / (2 * fmsy)


def unitless(logs: Floats, level: float) -> Floats:
    """Logs less their level, rounded: a sampler would blow up the last bit that units change."""
    return np.round(logs - level, 8) + 0.0
