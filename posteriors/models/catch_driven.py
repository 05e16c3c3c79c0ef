"""The catch-driven model: each catch sets its year's rate, and says nothing of the stock."""

from dataclasses import dataclass
from typing import Any, ClassVar

from posteriors.models.production.model import ProductionModel
from priors import defaults
from priors.defaults import Choice


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchDriven(ProductionModel):
    """A production model that takes catches as given, as JABBA's does.

    Its equations are the first two in `production/equations.py`, and its priors in
    `priors.defaults`.
    """

    name: ClassVar[str] = "catch-driven"
    record: ClassVar[tuple[str, ...]] = (
        "The catch-driven model has a poor record: on 43 real stocks its OFL was about "
        "twice the official one, and it called 7 of 10 overfished stocks healthy. For "
        "advice, use `model=varying-rate`.",
    )
    track_record: ClassVar[str] = ""

    def _default_priors(self, *, scale_is_known: bool) -> dict[str, Choice[Any]]:
        return {
            "fmsy": defaults.fmsy(self.natural_mortality),
            "msy": defaults.msy(self.series.catch.max(), scale_is_known=scale_is_known),
            "process_sd": defaults.PROCESS_SD,
            "observation_sd": defaults.OBSERVATION_SD,
            "initial_depletion": defaults.INITIAL_DEPLETION,
        }
