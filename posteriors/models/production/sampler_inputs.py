"""A production model's numbers, on their way into the sampler and out of it.

Catch is scaled by its maximum and each index by its geometric mean, so units reach no chain.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.biomass_model import unitless
from posteriors.draws import Draws
from posteriors.models.growth import expected_step, process_variance
from posteriors.models.production.timeline import Timeline
from posteriors.problem import Problem, Trace
from posteriors.shapes import log_depletion_at_msy
from priors.families import Lognormal, LogSkewNormal
from priors.pairs import LognormalPair
from priors.statements import Catchability

# Parameters that not every fit has, in the graph's order. Only one with a spread is sampled.
OPTIONAL = ("shape", "early_rate", "rate_level", "rate_sd")


class RateProcess(NamedTuple):
    """`is_evidence` marks the years whose catch tells of the stock. See `varying_rate`."""

    is_evidence: np.ndarray
    persistence: float = 0.0
    response: float = 0.0


class YearPrior(NamedTuple):
    """A prior on one year's "status" or "depletion"."""

    kind: str
    year: int
    prior: Lognormal


class Recorded(NamedTuple):
    """What the graph records, by draw. `levels` are ln(q·k), and `path` is ln depletion."""

    log_fmsy: Floats
    log_process_sd: Floats
    log_msy: Floats
    log_capacity: Floats
    log_shape: Floats
    log_early_rate: Floats
    log_rate_level: Floats
    log_rate_sd: Floats
    log_extra_sd: Floats
    levels: Floats
    path: Floats

    @classmethod
    def of(cls, rows: Floats, indices: int) -> Self:
        scalars, *vectors = np.split(rows, _SCALARS + indices * np.arange(3), axis=1)
        return cls(*scalars.T.copy(), *vectors)


_SCALARS = Recorded._fields.index("log_extra_sd")


@dataclass(frozen=True, eq=False)
class SamplerInputs:
    """`priors` holds those in force by name, and the shape even where it is fixed."""

    timeline: Timeline
    priors: Mapping[str, Any]
    growth: LognormalPair
    index_ratios: Sequence[Catchability]
    year_priors: Sequence[YearPrior]
    rates: RateProcess

    def problem(self) -> Problem:
        msy, extra_sd = self.priors["msy"], self.priors["observation_sd"]
        first = LogSkewNormal.of(self.priors["initial_depletion"])
        indices, steps = len(self.index_ratios), self.timeline.years.size - 1
        data = {
            "catch": np.round(self.timeline.catch / self.largest_catch, 10),
            "is_early": 1.0 * np.isin(self.timeline.years[:-1], self.timeline.early_years),
            "growth_prior": self.growth.transform,
            "msy_prior": (
                unitless(np.array(msy.log_mean), np.log(self.largest_catch)),
                1.0 * msy.log_sd,
            ),
            "observation_prior": (float(extra_sd.log_mean), float(extra_sd.log_sd)),
            "first_prior": (float(first.location), float(first.scale), float(first.skew)),
            "process_links": np.append(0.0, np.full(steps - 1, self.persistence)),
            **self._optional_priors(),
            **self._observations(),
            **self._catchability_priors(),
            **self._year_priors(),
            **self._rate_process(),
        }
        sizes = {"extra_scores": indices, "optional_scores": len(self._sampled)}
        sizes |= {"offsets": indices, "states": steps}
        return Problem("production", data, sizes, recorded=_SCALARS + 2 * indices + steps + 1)

    def to_draws(self, trace: Trace) -> Draws:
        """Undo the scaling. That uses up the trace, whose paths are most of a fit's memory."""
        chains, length, _ = trace.recorded.shape
        found = Recorded.of(trace.recorded.reshape(chains * length, -1), len(self.index_ratios))
        capacity = self.largest_catch * np.exp(found.log_capacity)
        others = {name: np.exp(getattr(found, f"log_{name}")) for name in self._sampled}
        status = np.exp(found.path[:, -1] - log_depletion_at_msy(np.exp(found.log_shape)))
        others |= self._persistent_error(found)
        biomass = np.exp(found.path, out=found.path)
        biomass *= capacity[:, np.newaxis]
        draws = Draws.from_arrays(
            np.exp(found.log_fmsy),
            chain=np.repeat(np.arange(chains), length),
            process_sd=np.exp(found.log_process_sd),
            msy=self.largest_catch * np.exp(found.log_msy),
            capacity=capacity,
            biomass=biomass[:, -1],
            status=status,
            **others,
        )
        ratio = np.exp(found.levels + self.index_levels) / capacity[:, np.newaxis]
        by_index = {"catchability": ratio, "observation_sd": np.exp(found.log_extra_sd)}
        data = draws.data.assign(
            {k: (("draw", "index"), x) for k, x in by_index.items()},
            biomass_by_year=(("draw", "year"), biomass),
        )
        return Draws(
            data.assign_coords(year=self.timeline.years, index=self.timeline.series.index_names)
        )

    @property
    def largest_catch(self) -> float:
        return self.timeline.series.catch.max()

    @property
    def persistence(self) -> float:
        return self.priors.get("process_persistence", 0.0)

    @property
    def _sampled(self) -> list[str]:
        return [name for name in OPTIONAL if name in self.priors and self.priors[name].log_sd]

    @property
    def index_levels(self) -> Floats:
        return np.array([np.log(index.values).mean() for index in self.timeline.series.indices])

    @property
    def reference(self) -> int:
        """The index that lends the states its units. The longest pins them down best."""
        return int(np.argmax([index.years.size for index in self.timeline.series.indices]))

    def _persistent_error(self, found: Recorded) -> dict[str, Floats]:
        """A projection goes on from the last year's process error, as a standard score."""
        if not self.persistence:
            return {}
        fmsy, (now, after) = np.exp(found.log_fmsy), found.path[:, -2:].T
        rate = self.timeline.catch[-1] / self.largest_catch * np.exp(-now - found.log_capacity)
        error = after - expected_step(now, rate, fmsy, np.exp(found.log_shape))
        return {
            "process_persistence": np.full(fmsy.size, self.persistence),
            "process_score": error / np.sqrt(process_variance(fmsy, np.exp(found.log_process_sd))),
        }

    def _optional_priors(self) -> dict[str, Any]:
        """Each one's log mean, log sd, and place among the scores, counted from 1."""
        priors = [self.priors.get(name, Lognormal.fixed(1)) for name in OPTIONAL]
        log_mean, log_sd = np.array([(x.log_mean, x.log_sd) for x in priors], dtype=float).T
        return {"optional_priors": (np.round(log_mean, 12), log_sd, np.cumsum(log_sd > 0))}

    def _observations(self) -> dict[str, Any]:
        """Every index value in one long column, with where it falls among the states."""
        rows = []
        for position, index in enumerate(self.timeline.series.indices):
            before = index.years - self.timeline.years[0]
            rows.append(
                {
                    "log_index": unitless(np.log(index.values), np.log(index.values).mean()),
                    "variance": np.round(np.nan_to_num(index.log_se), 10) ** 2,
                    "timing": np.full(before.size, float(index.timing)),
                    "index": np.full(before.size, position),
                    "before": before,
                    "after": before + (index.timing > 0),
                }
            )
        return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}

    def _catchability_priors(self) -> dict[str, Any]:
        priors = self.index_ratios
        is_free, precision, log_mean = np.ones(len(priors)), *np.zeros((2, len(priors)))
        units = self.index_levels - np.log(self.largest_catch)
        for position, prior in enumerate(priors):
            if isinstance(prior, Lognormal):
                is_free[position] = not prior.is_fixed
                precision[position] = 0 if prior.is_fixed else prior.log_sd**-2
                log_mean[position] = unitless(np.array(prior.log_mean), units[position])
        reference = self.reference
        return {
            "reference_q": (is_free[reference], log_mean[reference]),
            "q_is_free": is_free,
            "q_is_offset": is_free * (np.arange(len(priors)) != reference),
            "q_is_uniform": np.array([prior == "uniform" for prior in priors], dtype=float),
            "q_precision": precision,
            "q_log_mean": log_mean,
        }

    def _year_priors(self) -> dict[str, Any]:
        stated, first = self.year_priors, self.timeline.years[0]
        return {
            "stated_year": np.array([one.year - first for one in stated], dtype=np.int64),
            "stated_is_status": np.array([one.kind == "status" for one in stated], dtype=float),
            "stated_log_mean": np.array([one.prior.log_mean for one in stated], dtype=float),
            "stated_precision": np.array([one.prior.log_sd**-2 for one in stated], dtype=float),
        }

    def _rate_process(self) -> dict[str, Any]:
        """A year that follows none in the process has no link, and the stationary variance."""
        is_evidence, persistence, response = self.rates
        follows = is_evidence & np.append(False, is_evidence[:-1])
        catch = np.where(is_evidence, self.timeline.catch, self.largest_catch)
        return {
            "rate_log_catch": unitless(np.log(catch), np.log(self.largest_catch)),
            "rate_links": float(persistence) * follows,
            "rate_weights": is_evidence * np.where(follows, 1.0, 1 - persistence**2),
            "rate_count": float(is_evidence.sum()),
            "rate_response": float(response),
        }
