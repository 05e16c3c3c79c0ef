"""The varying-rate model's default priors. Its equations are in `production/equations.py`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from posteriors.biomass_model import Variant
from posteriors.models import catches
from posteriors.models.production.equations import CatchData, ErrorPrior, LevelData
from posteriors.models.production.inputs import catch_data, error_prior, level_data
from posteriors.models.production.model import ProductionModel
from priors import defaults, evidence
from priors.defaults import Choice
from priors.families import Lognormal
from priors.regions import REGIONS, WORLD, Region, region_named

_OF_EITHER_STOCK = ("msy", "initial_depletion", "rate_level", "early_rate")
_RECORD_WITHOUT_ERROR = (
    "These figures leave out model error. On 80 real stocks, such a fit's catch at P* 0.25 was "
    "over the official limit for 52%."
)
# The values that a check tries for each setting that is one number.
_TRIED = {
    "process_persistence": (0.0, 0.8),
    "rate_persistence": (0.8, 0.95),
    "rate_response": (0.0, 0.8),
    "rate_start": (0.05, 0.5),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class VaryingRate(ProductionModel):
    """A production model whose catches also tell of the stock. It is the default.

    In Thompson (1996), ln catch = ln biomass + ln f at one rate f. This model, which is melsy's
    own, keeps that and lets f wander. `production/equations.py` has all its equations.

    Parameters
    ----------
    model_error
        Whether the draws allow for the model's own error, as measured on real stocks.
    region
        The region whose assessed stocks give a prior on the levels of fishing and status. The
        default is the world. It is a part of the model error.

    Examples
    --------
    With M given, the prior on F_MSY has a median of 0.87·M (Zhou et al. 2012). The data are
    simulated.

    >>> from posteriors import Index, Series
    >>> years = range(2001, 2006)
    >>> series = Series(years, [40, 60, 80, 70, 50], (Index("cpue", years, [9, 8, 6, 5, 5]),))
    >>> model = VaryingRate(series, natural_mortality=0.2)
    >>> model.advice_year, round(model.priors_used["fmsy"].prior.median, 6)
    (2006, 0.174)
    """

    name: ClassVar[str] = "varying-rate"
    track_record: ClassVar[str] = (
        "On 80 real stocks, this model's catch at P* 0.25 was over the official limit for 22% "
        "with the region, and 34% without."
    )

    model_error: bool = True
    region: Region | str = WORLD

    def __post_init__(self) -> None:
        """The region is held as its figures, so that a saved posterior keeps those it had."""
        given = self.region
        if not isinstance(given, Region):
            vars(self)["region"] = (
                Region(**given) if isinstance(given, dict) else region_named(given)
            )
        if not self.model_error:
            vars(self)["track_record"] = _RECORD_WITHOUT_ERROR
        super().__post_init__()

    def other_forms(self) -> list[Variant]:
        return [*super().other_forms(), *self._other_settings(), *self._other_regions()]

    def _error_and_levels(self) -> tuple[ErrorPrior | None, LevelData | None]:
        if self.region_in_force is None:
            return None, None
        scaled = zip(self._timeline.indices, self.index_ratios, strict=True)
        ends = [int(index.years[-1]) + 1 for index, q in scaled if isinstance(q, Lognormal)]
        stated = tuple(name for name in _OF_EITHER_STOCK if name in self._stated)
        error = error_prior(
            self._timeline, self.priors_used["fmsy"].prior, max(ends, default=0), stated
        )
        return error, level_data(self._timeline, self.region_in_force)

    @property
    def region_in_force(self) -> Region | None:
        return self.region if self.model_error and isinstance(self.region, Region) else None

    def _other_regions(self) -> Iterator[Variant]:
        """The world, and the regions that fish most lightly and most heavily."""
        if self.region_in_force is None:
            return
        ranked = sorted(REGIONS.values(), key=lambda region: region.log_pressure)
        for region in (REGIONS[WORLD], ranked[0], ranked[-1]):
            if region.name != self.region_in_force.name:
                yield Variant("region", region.name, region.name, replace(self, region=region))

    def _default_priors(self, *, scale_is_known: bool) -> dict[str, Choice[Any]]:
        catch = self.series.catch
        is_new = catches.is_new_fishery(catch)
        developed = catch[catches.developed_from(catch, evidence.RATE_START.prior) :]
        return {
            "fmsy": evidence.fmsy(self.natural_mortality, with_error=self.model_error),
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
        used = self.priors_used
        is_evidence = catches.is_fished(self._timeline.filled.catch, used["rate_start"].prior)
        persistence, response = used["rate_persistence"].prior, used["rate_response"].prior
        return catch_data(self._timeline, is_evidence, persistence, response)

    def _other_settings(self) -> Iterator[Variant]:
        for name, values in _TRIED.items():
            for value in values:
                if value != self.priors_used[name].prior:
                    stated: dict[str, Any] = {name: value}
                    other = replace(self, priors=replace(self.priors, **stated))
                    yield Variant(name, f"{value:g}", f"{value:g}", other, reweighable=False)
