"""Biomass follows `expected_step` with process error. Each index is lognormal about q × it."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from posteriors.arrays import Floats, Ints, Sample
from posteriors.biomass_model import BiomassModel, History, ProcessErrors, Variant
from posteriors.draws import Draws
from posteriors.models import catches
from posteriors.models.growth import process_variance
from posteriors.models.production import cautions, inputs, projection, remarks, scales
from posteriors.models.production.equations import (
    CatchData,
    DatedPrior,
    ErrorPrior,
    IndexData,
    Inputs,
    LevelData,
    ModelError,
    Stock,
)
from posteriors.models.production.inputs import OPTIONAL, USUAL, YearPrior
from posteriors.models.production.timeline import Timeline
from posteriors.models.variables import Prior
from posteriors.problem import Problem, Trace
from posteriors.series import Series
from posteriors.shapes import (
    ESTIMATE,
    FOX,
    SCHAEFER,
    is_estimate,
    parse_shape,
    shape_name,
)
from priors import defaults
from priors.defaults import Choice
from priors.densities import log_density, pair_log_density
from priors.errors import InputError
from priors.families import Lognormal, LogSkewNormal, Varied, log_ratio
from priors.findings import Finding
from priors.statements import Catchability

_VAGUE_START = Choice(
    Lognormal(math.log(0.5), 2.0), "vague, since the first year has its own prior"
)


@dataclass(frozen=True, eq=False, kw_only=True)
class ProductionModel(BiomassModel):
    """A subclass gives the default priors, and says which catches are evidence.

    The equations are in `equations.py`, and docs/models.md gives their sources.

    Parameters
    ----------
    shape
        A Pella–Tomlinson n (1 is Fox, and 2 Schaefer), or "estimate".
    year
        The advice year. The default is the first after the data.
    interim_catch
        The catch between the last known one and `year`: one for each year, or one for all.
    """

    shape: float | Literal["estimate"] = FOX
    year: int | None = None
    interim_catch: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["shape"] = ESTIMATE if is_estimate(self.shape) else parse_shape(self.shape)
        vars(self)["interim_catch"] = tuple(np.ravel(self.interim_catch).tolist())
        self._check_year_priors(self.years)
        scales.check(self.priors, self.series.index_names)
        self.pair("fmsy", "process_sd")

    @abstractmethod
    def _default_priors(self, *, scale_is_known: bool) -> dict[str, Choice[Any]]: ...

    def _catch_data(self) -> CatchData | None:
        return None

    def _error_and_levels(self) -> tuple[ErrorPrior | None, LevelData | None]:
        return None, None

    @property
    def advice_year(self) -> int:
        return self._timeline.advice_year

    @property
    def years(self) -> Ints:
        """The years with a state in the fit."""
        return self._timeline.years

    @property
    def data_years(self) -> list[int]:
        return self.series.years.tolist()

    @property
    def form(self) -> str:
        return "shape estimated" if isinstance(self.shape, str) else shape_name(self.shape)

    @property
    def remarks(self) -> list[Finding]:
        return [*remarks.on_kinds(self.series), *self._timeline.remarks()]

    @property
    def index_ratios(self) -> list[Catchability]:
        return scales.index_ratios(self.priors, self.series.index_names)

    @cached_property
    def priors_used(self) -> dict[str, Choice[Any]]:
        scale = scales.priors_used(self.priors, self.series.index_names)
        usual = self._default_priors(scale_is_known=self._has_scale)
        if any(one.year == self.years[0] for one in self._year_priors):
            usual["initial_depletion"] = _VAGUE_START
        if self.shape == ESTIMATE:
            usual["shape"] = defaults.SHAPE
        if self._timeline.early_years.size:
            first = catches.first_catch(self.series.catch)
            usual["early_rate"] = defaults.early_rate(first, usual["msy"].prior)
        return {
            **{name: choice.unless(getattr(self.priors, name)) for name, choice in usual.items()},
            **{
                f"{kind}[{year}]": Choice(x, defaults.STATED) for kind, year, x in self._year_priors
            },
            **scale,
            **self.stated_correlations(),
        }

    def problem(self) -> Problem:
        return inputs.problem(self.sampler_inputs, self._timeline, self.natural_mortality)

    def to_draws(self, trace: Trace, rng: np.random.Generator) -> Draws:
        draws = inputs.to_draws(self.sampler_inputs, self._timeline, trace)
        if isinstance(self.shape, str):
            typical = draws.get("shape", self.priors_used["shape"].prior.median)
            return draws.replace(shape=float(np.median(typical)))
        return draws.replace(shape=self.shape)

    def for_advice(self, draws: Draws, seed: int) -> Draws:
        return projection.in_advice_year(draws, self._timeline, seed).with_warnings(*self.remarks)

    def advising_on(self, year: int | None, interim_catch: tuple[float, ...]) -> Self:
        later = replace(self, year=year, interim_catch=interim_catch or self.interim_catch)
        if not np.array_equal(later._timeline.catch, self._timeline.catch):
            raise InputError(
                f"this posterior's last index values were fitted under another catch for "
                f"{self.data_years[-1] + 1}; fit the data again with this `interim_catch`."
            )
        return later

    def until(self, end: int) -> Self:
        series = self.series.until(end)
        priors = self.priors.within(series.index_names, end)
        return replace(self, series=series, priors=priors, year=None, interim_catch=())

    def strains(self, draws: Draws) -> list[Finding]:
        watched = self.priors_and_values(draws)
        del watched["initial_depletion"]  # the first year's stock says little of today's
        return [
            *scales.unused_levels(self.series, self.index_ratios),
            *cautions.extremes(
                draws, self._as_fitted(draws), self.series, has_scale=self._has_scale
            ),
            *cautions.ignored_indices(draws, self.series),
            *cautions.priors_at_odds(draws, watched, self._stated),
        ]

    def size_from_data(self, draws: Draws) -> float | None:
        """1 less the change in ln(F_MSY × biomass), as the priors make the stock e times as large.

        Moving a prior moves any posterior mean by its covariance with the change in the log prior.
        A larger stock has a larger MSY, and is fished at a lower rate, as is its region.
        """
        if self.priors_used["msy"].prior.is_fixed:
            return None
        values = {"msy": self._as_its_prior_has_it("msy", draws)}
        values |= {"rate_level": 1 / draws["rate_level"]} if "rate_level" in draws else {}
        change = sum(np.log(x) / self.priors_used[k].prior.log_sd ** 2 for k, x in values.items())
        if levels := self.sampler_inputs.levels:
            lighter = levels._replace(log_pressure=levels.log_pressure - 1)
            stock = draws["msy"], _log_status(draws)
            change += lighter.log_likelihood(*stock) - levels.log_likelihood(*stock)
        tonnes = np.log(draws["fmsy"] * draws["biomass"])
        return 1 - draws.mean((tonnes - draws.mean(tonnes)) * change)

    def history(self, sample: Sample) -> History:
        true = {name: np.asarray(values) for name, values in sample.items()}
        biomass, fitted = true["biomass_by_year"], inputs.as_fitted(self.sampler_inputs, true)
        logs, expected, spread = np.log(fitted["biomass_by_year"]), {}, {}
        errors, log_q = fitted.get("catch_errors"), np.log(fitted["catchability"])
        for position, index in enumerate(self.series.abundance):
            is_effort = self.series.indices[position].is_effort
            seen = inputs.index_data(index, self.years[0], is_effort=is_effort)
            expected[index.name] = seen.expected_log(log_q[:, [position]], logs, errors)
            spread[index.name] = seen.log_sd(true["observation_sd"][:, [position]])
        fmsy = true["fmsy"]
        status = biomass / (true["msy"] / fmsy)[:, np.newaxis]
        stated = self._timeline.catch
        catch = None if errors is None else stated * np.exp(errors[:, : stated.size])
        return History(self.series, self.years, fmsy, biomass, status, expected, spread, catch)

    def process_errors(self, sample: Sample) -> ProcessErrors:
        """p[t+1] − `expected_step`(p[t]), where p is the fitted stock's ln(biomass/capacity)."""
        given = self.sampler_inputs
        size = np.shape(sample["fmsy"])
        fixed = {name: np.full(size, np.exp(x.log_mean)) for name, x in given.priors.items()}
        fitted = inputs.as_fitted(given, fixed | {k: np.asarray(x) for k, x in sample.items()})
        fitted = {"early_rate": np.ones(size), **fitted}  # any rate serves, with no early years
        stock = Stock(*(fitted[name][:, np.newaxis] for name in Stock._fields))
        years = given.years.at(given.fitted)
        if given.uncertain:
            errors = fitted["catch_errors"][:, given.fitted]
            years = years._replace(catch=years.catch * np.exp(errors))
        path = np.log(fitted["biomass_by_year"] / stock.capacity)
        logs = path[:, 1:] - stock.expected(path[:, :-1], years)
        sd = np.sqrt(process_variance(fitted["fmsy"], fitted["process_sd"]))
        return ProcessErrors(self.years[:-1], logs, sd)

    def catchabilities(self, draws: Draws) -> dict[str, tuple[Catchability, Floats]]:
        names, ratios = self.series.index_names, draws["catchability"].T
        priors = [self.priors_used[f"catchability[{name}]"].prior for name in names]
        if area := self.priors.area:  # which only a lone index may have
            correlation = self.priors.catchability_area_correlation or 0
            ratios = _catchability_given(ratios, priors[0], area, correlation)
        return dict(zip(names, zip(priors, ratios, strict=True), strict=True))

    def log_prior(self, draws: Draws) -> Floats:
        single = self.priors_and_values(draws)
        growth = single.pop("fmsy")[1], single.pop("process_sd")[1]
        terms = [*single.values(), *zip(self.index_ratios, draws["catchability"].T, strict=True)]
        each = (log_density(prior, values).reshape(len(draws), -1) for prior, values in terms)
        others = sum(densities.sum(axis=1) for densities in each)
        others += self._log_prior_of_error(draws)
        return pair_log_density(self.pair("fmsy", "process_sd"), *growth) + others

    def other_forms(self) -> list[Variant]:
        return [self._other_catchability(), *self._other_shapes(), *self._without_year_priors()]

    def next_index(self, draws: Draws, position: int, year: int, later: Series) -> Floats:
        """A mid-year index follows part of that year's catch, and of its process error."""
        draws = self._as_fitted(draws)
        biomass = projection.biomass_in(draws, year)
        catch = float(np.interp(year, later.years, later.catch))
        change = projection.expected_change(draws, biomass, catch)
        carried = draws.get("process_persistence", 0.0) * draws.get("process_score", 0.0)
        change += carried * np.sqrt(process_variance(draws["fmsy"], draws["process_sd"]))
        logs = np.column_stack([np.log(biomass), np.log(biomass) + change])
        own = self.series.abundance[position]
        due = (t for x in later.abundance if x.name == own.name for t in x.timings[x.years == year])
        survey = IndexData.planned(1, next(due, own.timings[-1]))
        return survey.expected_log(np.log(draws["catchability"][:, [position]]), logs)[:, 0]

    def next_surveys(
        self, sample: Sample, index: str, log_biomass: Floats, count: int, log_se: float
    ) -> tuple[Floats, Floats]:
        """The index keeps the catchability that it last had, with any recent model error in it."""
        position, error = self.series.index_names.index(index), self.sampler_inputs.error
        recent = sample["recent_error"][:, np.newaxis] * error.recency[-1] if error else 0.0
        log_catchability = np.log(sample["catchability"][:, [position]]) - recent
        surveys = IndexData.planned(count, self.series.abundance[position].timings[-1], log_se)
        variance = surveys.log_sd(sample["observation_sd"][:, [position]])[:, 0] ** 2
        return surveys.expected_log(log_catchability, log_biomass), variance

    def _as_fitted(self, draws: Draws) -> Draws:
        """The stock that the data saw: the draws without their model error."""
        true = {str(name): draws[str(name)] for name in draws.data}
        fitted = inputs.as_fitted(self.sampler_inputs, true)
        return draws.replace(data=draws.data.copy(data={name: fitted[name] for name in true}))

    @property
    def _has_scale(self) -> bool:
        return any(isinstance(ratio, Lognormal) for ratio in self.index_ratios)

    @property
    def _stated(self) -> tuple[str, ...]:
        """The priors that are the user's own, and no defaults that a check has moved."""
        return tuple(k for k, x in self.priors.stated().items() if not isinstance(x, Varied))

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(self.series, self.year, self.interim_catch)

    @property
    def _year_priors(self) -> list[YearPrior]:
        by_kind = {"status": self.priors.status, "depletion": self.priors.depletion}
        return [YearPrior(kind, *one) for kind, stated in by_kind.items() for one in stated.items()]

    @cached_property
    def sampler_inputs(self) -> Inputs:
        """The data and the priors in force, as the equations take them."""
        used = {name: choice.prior for name, choice in self.priors_used.items()}
        if not isinstance(self.shape, str):
            used["shape"] = Lognormal.fixed(self.shape)
        if (catches := self._catch_data()) is None:
            used = {name: x for name, x in used.items() if name not in ("rate_level", "rate_sd")}
        error, levels = self._error_and_levels()
        first = LogSkewNormal.of(used["initial_depletion"])
        return Inputs(
            priors={name: Prior.of(used[name]) for name in (*USUAL, *OPTIONAL) if name in used},
            growth_correlation=float(self.pair("fmsy", "process_sd").correlation) or None,
            first_year=Prior.of(Lognormal(first.location, first.scale)),
            first_year_skew=float(first.skew),
            persistence=float(used.get("process_persistence", 0)),
            years=inputs.years_of(self._timeline),
            years_ahead=max(self.advice_year - int(self.years[-1]), 0),
            **inputs.seen_and_zeros(self._timeline),
            catchabilities=tuple(
                x if isinstance(x, str) else Prior.of(x) for x in self.index_ratios
            ),
            reference=int(np.argmax([np.count_nonzero(x.values) for x in self._timeline.indices])),
            catches=catches,
            dated_priors=tuple(
                DatedPrior(kind, np.array([year - self.years[0]]), Prior.of(prior))
                for kind, year, prior in self._year_priors
            ),
            error=error,
            levels=levels,
            uncertain=inputs.uncertain_catch(self._timeline, catches),
        )

    def priors_and_values(self, draws: Draws) -> dict[str, tuple[Any, Floats]]:
        values = {name: draws[name] for name in (*USUAL, *OPTIONAL) if name in draws}
        values |= {k: self._as_its_prior_has_it(k, draws) for k in ("msy", "initial_depletion")}
        for kind, year, _ in self._year_priors:
            unit = projection.at_msy(draws) if kind == "status" else draws["capacity"]
            values[f"{kind}[{year}]"] = draws["biomass_by_year"][:, year - self.years[0]] / unit
        return {name: (self.priors_used[name].prior, x) for name, x in values.items()}

    def _as_its_prior_has_it(self, name: str, draws: Draws) -> Floats:
        """MSY or the first depletion: of the fitted stock, if its prior is a default."""
        true = draws["msy"] if name == "msy" else draws["biomass_by_year"][:, 0] / draws["capacity"]
        if (prior := self.sampler_inputs.error) is None or name in prior.stated:
            return true
        error = ModelError.held_in(draws)
        return true / np.exp(
            error.of(name) if name == "msy" else error.of_depletion(prior.recency[0])
        )

    def _log_prior_of_error(self, draws: Draws) -> Any:
        """The terms that another prior on F_MSY, or another region, would change."""
        error, levels = self.sampler_inputs.error, self.sampler_inputs.levels
        if error is None or levels is None:
            return 0.0
        mean, sd = error.of_fmsy(self.sampler_inputs.priors["fmsy"], draws["fmsy"])
        of_fmsy = -(((draws["fmsy_error"] - mean) / sd) ** 2) / 2 if sd else 0.0
        return levels.log_likelihood(draws["msy"], _log_status(draws)) + of_fmsy

    def _other_catchability(self) -> Variant:
        """JABBA's prior on every index; or ours, if the model already has JABBA's."""
        ratios = self.index_ratios
        kind: Any = "flat" if all(ratio == "uniform" for ratio in ratios) else "uniform"
        priors = replace(
            self.priors,
            catchability=kind,
            index_catchability={},
            area=None,
            catchability_area_correlation=None,
            msy=self.priors.msy or Varied.of(self.priors_used["msy"].prior),  # or it would change
        )
        value = "uniform for every index, as in JABBA" if kind == "uniform" else "flat in log"
        # Draws made under a lognormal never visit most of what a uniform prior allows.
        covered = all(isinstance(ratio, str) for ratio in ratios)
        return Variant("catchability", kind, value, replace(self, priors=priors), covered)

    def _other_shapes(self) -> Iterator[Variant]:
        for shape in (FOX, SCHAEFER):
            if shape != self.shape:
                other = replace(self, shape=shape)
                yield Variant("shape", shape_name(shape), f"n = {shape:g}", other, False)

    def _without_year_priors(self) -> Iterator[Variant]:
        """Moving a tight prior by its own sd would hide how much rests on it."""
        for kind, year, _ in self._year_priors:
            rest: dict[str, Any] = {kind: dict(getattr(self.priors, kind))}
            del rest[kind][year]
            other = replace(self, priors=replace(self.priors, **rest))
            yield Variant(f"{kind}[{year}]", "left out", "no prior", other, reweighable=False)

    def _check_year_priors(self, years: Ints) -> None:
        for kind, year, _ in self._year_priors:
            if year not in years:
                raise InputError(
                    f"priors.{kind} names {year}, and the fit runs from {years[0]} to {years[-1]}; "
                    "name one of those years."
                )


def _catchability_given(ratio: Floats, prior: Lognormal, area: Lognormal, rho: float) -> Floats:
    """Draws of q from those of r = q/area, which is all that the data see. By the joint prior:

    ln q given r is normal, with mean E(ln q) + β·(ln r − E(ln r)) and variance var(ln q) − β·c,
    where c = cov(ln q, ln r) and β = c/var(ln r).
    """
    of_ratio = log_ratio(prior, area, rho)
    covariance = prior.log_sd * (prior.log_sd - rho * area.log_sd)
    slope = covariance / of_ratio.log_sd**2 if of_ratio.log_sd else 0.0
    sd = math.sqrt(max(prior.log_sd**2 - slope * covariance, 0))
    mean = prior.log_mean + slope * (np.log(ratio) - of_ratio.log_mean)
    return np.exp(np.random.default_rng(0).normal(mean, sd))


def _log_status(draws: Draws) -> Floats:
    return np.log(draws["biomass_by_year"] / projection.at_msy(draws)[:, np.newaxis])
