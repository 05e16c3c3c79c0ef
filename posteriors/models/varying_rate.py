"""The varying-rate model's default priors. Its equations are in `production/equations.py`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from posteriors.biomass_model import Variant
from posteriors.models import catches
from posteriors.models.production.equations import CatchData
from posteriors.models.production.inputs import catch_data
from posteriors.models.production.model import ProductionModel
from priors import defaults, evidence
from priors.defaults import Choice

# The values that a check tries for each setting that is one number.
_TRIED = {
    "process_persistence": (0.0, 0.8),
    "rate_persistence": (0.8, 0.95),
    "rate_response": (0.0, 0.8),
    "rate_start": (0.05, 0.5),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class VaryingRate(ProductionModel):
    """A production model whose catches also tell of the stock. It is the default."""

    name: ClassVar[str] = "varying-rate"
    track_record: ClassVar[str] = (
        "On 43 real stocks this model's status was typically within a factor of 1.4 of the "
        "official one, and it called 4 of 10 overfished stocks healthy."
    )

    def other_forms(self) -> list[Variant]:
        return [*super().other_forms(), *self._other_settings()]

    def _default_priors(self, *, scale_is_known: bool) -> dict[str, Choice[Any]]:
        catch = self.series.catch
        is_new = catches.is_new_fishery(catch)
        developed = catch[catches.developed_from(catch, evidence.RATE_START.prior) :]
        return {
            "fmsy": evidence.fmsy(self.natural_mortality),
            "msy": evidence.msy(developed.mean(), scale_is_known=scale_is_known),
            "process_sd": evidence.PROCESS_SD,
            "process_persistence": evidence.PROCESS_PERSISTENCE,
            "observation_sd": defaults.OBSERVATION_SD,
            "initial_depletion": evidence.initial_depletion(is_new=is_new),
            "rate_level": evidence.rate_level(is_new=is_new),
            "rate_sd": evidence.RATE_SD,
            "rate_persistence": evidence.RATE_PERSISTENCE,
            "rate_response": evidence.RATE_RESPONSE,
            "rate_start": evidence.RATE_START,
        }

    def _catch_data(self) -> CatchData | None:
        """It waits for the fishery to develop, and starts afresh after each closure."""
        catch, used = self.series.catch, self.priors_used
        is_evidence = catch > evidence.CLOSED * catches.peak_catch(catch)
        is_evidence[: catches.developed_from(catch, used["rate_start"].prior)] = False
        persistence, response = used["rate_persistence"].prior, used["rate_response"].prior
        return catch_data(self._timeline, is_evidence, persistence, response)

    def _other_settings(self) -> Iterator[Variant]:
        for name, values in _TRIED.items():
            for value in values:
                if value != self.priors_used[name].prior:
                    stated: dict[str, Any] = {name: value}
                    other = replace(self, priors=replace(self.priors, **stated))
                    yield Variant(name, f"{value:g}", f"{value:g}", other, reweighable=False)
