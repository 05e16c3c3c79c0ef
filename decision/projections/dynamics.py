"""A posterior's stock, ready to be projected: one biomass-dynamics model for each draw.

The yearly step is the fitted model's, in `posteriors.models.growth`.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from posteriors.arrays import Floats, Sample
from posteriors.draws import Draws, sample_at
from posteriors.models.growth import expected_step, next_score, process_variance, projected_step
from posteriors.shapes import log_depletion_at_msy
from priors.errors import InputError, check_range

LOG_EXTINCT = -300.0  # a collapsed draw rests here, so that it stays a number
_LOG_VAST = 20.0
_SUPPLIED_BY = {
    "biomass": "biomass (give `biomass`)",
    "status": "status, which with biomass gives MSY (give `status`)",
    "process_sd": "process error (give `process_sd`)",
}
_NO_FRACTION = {
    "instantaneous": "an instantaneous rate cannot be projected. Give draws of MSY over "
    "exploitable biomass at MSY, or type that with `fmsy` and `fmsy_cv`.",
    "continuous": "SPiCT's estimates cannot be projected, since its rate is in continuous time. "
    "To fit its data here, give its input list: saveRDS(fit$inp, 'inp.rds').",
}


@dataclass(frozen=True, eq=False)
class Dynamics:
    """Equally weighted draws. The state is ln(biomass/capacity), and `start` the advice year's.

    Each year's process error keeps the share `persistence` of the last. `process_score` is the
    error of the last fitted year, as a standard normal score.
    """

    fmsy: Floats
    process_sd: Floats
    capacity: Floats
    start: Floats
    shape: Floats | float
    persistence: Floats | float = 0.0
    process_score: Floats | float = 0.0

    @classmethod
    def of(cls, draws: Draws, size: int, process_sd: float | None = None) -> Self:
        if reason := why_not_projected(draws, process_sd):
            raise InputError(reason)
        return cls.from_sample(sample_at(draws, draws.picks(size)), draws.shape, process_sd)

    @classmethod
    def from_sample(cls, sample: Sample, shape: float, process_sd: float | None) -> Self:
        """`shape` serves where the sample has none of its own."""
        fmsy, shapes = sample["fmsy"], sample.get("shape", shape)
        start = np.log(sample["status"]) + log_depletion_at_msy(shapes)
        sd = sample["process_sd"] if process_sd is None else np.full(fmsy.size, process_sd)
        autocorrelation = sample.get("process_persistence", 0.0), sample.get("process_score", 0.0)
        return cls(fmsy, sd, sample["biomass"] * np.exp(-start), start, shapes, *autocorrelation)

    def part(self, draws: slice) -> Self:
        values = (getattr(self, field.name) for field in fields(self))
        return type(self)(*(x[draws] if isinstance(x, np.ndarray) else x for x in values))

    def next_process_score(self, process_score: Floats | float, fresh: Floats) -> Floats:
        """The scores for a year's `step`, from the year before's and fresh ones."""
        return next_score(process_score, fresh, self.persistence)

    @cached_property
    def at_msy(self) -> Floats:
        """B_MSY."""
        return self.capacity * np.exp(log_depletion_at_msy(self.shape))

    def biomass(self, state: Floats) -> Floats:
        return self.capacity * np.exp(state)

    def step(self, state: Floats, rate: Any, scores: Any) -> Floats:
        """Next year's state under the fitted model, after catching the share `rate`."""
        return self._with_error(expected_step(state, rate, self.fmsy, self.shape), scores)

    def step_or_collapse(self, state: Floats, rate: Floats, scores: Floats) -> Floats:
        """The same within the mass balance. A catch of the whole stock ends it."""
        after = self._with_error(projected_step(state, rate, self.fmsy, self.shape), scores)
        after[(rate >= 1) | (state <= LOG_EXTINCT)] = LOG_EXTINCT
        return after

    def _with_error(self, expected: Floats, scores: Any) -> Floats:
        after = expected + self._yearly_sd * scores
        return np.clip(after, LOG_EXTINCT, _LOG_VAST, out=after)

    @cached_property
    def _yearly_sd(self) -> Floats:
        return np.sqrt(process_variance(self.fmsy, self.process_sd))


def why_not_projected(draws: Draws, process_sd: float | None) -> str | None:
    if process_sd is not None:
        check_range("`process_sd`", process_sd, at_least=0, at_most=3)
    if draws.rate in _NO_FRACTION:  # first, since no flag would help
        return _NO_FRACTION[draws.rate]
    given = {"process_sd"} if process_sd is not None else set()
    missing = [words for x, words in _SUPPLIED_BY.items() if x not in draws and x not in given]
    if draws.rate is None:
        missing.append("the kind of its rate (give `rate=fraction`, if it is one)")
    if missing:
        return (
            f"to be projected, this source lacks {'; '.join(missing)}. "
            "A fit to catch and index supplies them all."
        )
    if not draws["status"].all():
        return "the status is 0, so there is no stock to project; check `status`."
    return None
