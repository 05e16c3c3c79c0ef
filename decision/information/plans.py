"""What a future survey observes, under what fishing, for each kind of source."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from decision.information.forecasts import NormalForecast, PathForecast, SurveyForecast
from decision.limits.tier_one import tier1_figures
from decision.projections.dynamics import Dynamics
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws, sample_at
from posteriors.models import Model
from posteriors.origin import typed_over_fit
from posteriors.series import Index
from priors.errors import InputError, check_choice, check_range


@dataclass(frozen=True, eq=False)
class ConstantRatePlan:
    """The fitted survey goes on, and so does the historical rate. Later catches are not used."""

    draws: Draws
    model: Model
    particles: ClassVar[int] = 4000
    catch: ClassVar[None] = None

    @property
    def description(self) -> str:
        return (
            f"One survey a year from {self.model.advice_year} continues "
            f"{self.model.series.index_names[0]!r} with the same catchability, "
            "while fishing goes on at the historical rate."
        )

    def forecast(self, picks: Ints, count: int, variance: float, seed: int) -> SurveyForecast:
        fmsy, sd = self.draws["fmsy"][picks], self.draws["process_sd"][picks]
        mean, covariance = self.model.survey_forecast(fmsy, sd, count)
        return NormalForecast(mean, covariance + variance * np.eye(count))


@dataclass(frozen=True, eq=False)
class CatchPlan:
    """A fixed catch is taken each year. With no fitted `index`, surveys see biomass itself."""

    draws: Draws
    catch: float
    index: Index | None = None
    process_sd: float | None = None
    particles: ClassVar[int] = 16000

    @property
    def description(self) -> str:
        fishing = f"while {self.catch:,.6g} is caught each year (by default the ABC; see `catch`)."
        if self.index is None:
            return f"One survey a year measures biomass itself, with catchability 1, {fishing}"
        first = max(self.draws.year or 0, self.index.years[-1] + 1)
        return (
            f"One survey a year from {first} continues {self.index.name!r} (`survey_index`), with "
            f"each draw's catchability, and its extra error on top of the CV, {fishing}"
        )

    def forecast(self, picks: Ints, count: int, variance: float, seed: int) -> SurveyForecast:
        logs = self._log_biomass(picks, count + 2, np.random.default_rng(seed))
        if (index := self.index) is None:
            return PathForecast(logs[:, :count], np.full(picks.size, variance))
        assert self.draws.fit is not None
        skip = 1 if index.years[-1] == self.draws.year else 0  # the advice year is surveyed already
        sample, model = sample_at(self.draws, picks), self.draws.fit.model
        return PathForecast(
            *model.next_surveys(sample, index.name, logs[:, skip:], count, variance**0.5)
        )

    def _log_biomass(self, picks: Ints, years: int, rng: np.random.Generator) -> Floats:
        picked = sample_at(self.draws, picks)
        stock = Dynamics.from_sample(picked, self.draws.shape, self.process_sd)
        states, process_score = [stock.start], stock.process_score
        for scores in rng.standard_normal((years - 1, picks.size)):
            rate = np.minimum(self.catch / stock.biomass(states[-1]), 1)
            process_score = stock.next_process_score(process_score, scores)
            states.append(stock.step(states[-1], rate, process_score))
        return (np.array(states) + np.log(stock.capacity)).T


Plan = ConstantRatePlan | CatchPlan


def survey_plan(
    draws: Draws,
    *,
    catch: float | None = None,
    index: str | None = None,
    process_sd: float | None = None,
) -> Plan:
    """Continue a fit's index, or else survey biomass itself. By default Tier 1's ABC is caught."""
    model = draws.fit.model if draws.fit else None
    if model is not None and index is not None:
        check_choice("index", index, model.series.index_names)
    if model is not None and model.keeps_its_rate:
        if catch is not None or process_sd is not None:
            raise InputError(
                f"the {model.name} model projects with its own fishing rate and process error; "
                "leave out `catch` and `process_sd`, or use `model=varying-rate`."
            )
        return ConstantRatePlan(draws, model)
    Dynamics.of(draws, 1, process_sd)  # says what the source lacks
    if catch is not None:
        check_range("`catch`", catch, at_least=0)
    elif (catch := tier1_figures(draws).max_abc) is None:
        raise InputError("this source gives no ABC to take between the surveys; give `catch`.")
    if model is not None:
        return CatchPlan(draws, catch, _fitted_index(draws, model, index), process_sd)
    if index is not None:
        raise InputError(f"`survey_index` is {index}, but this source has no index; leave it out.")
    return CatchPlan(draws, catch, None, process_sd)


def _fitted_index(draws: Draws, model: Model, name: str | None) -> Index:
    """The index named. Or else one with stated errors, as a survey has; then the latest."""
    if typed_over_fit(draws.origin).keys() & {"biomass", "status"}:
        raise InputError(
            "`biomass` and `status` would part this fit's stock from its catchability; "
            "leave them out to value surveys."
        )
    named = (index for index in model.series.abundance if name in (None, index.name))
    return max(named, key=lambda i: (np.isfinite(i.log_se).any(), i.years[-1], i.years.size))
