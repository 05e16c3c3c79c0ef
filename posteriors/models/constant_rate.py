"""The constant-rate model: a Gompertz stock fished at one rate (Thompson 1996, Appendix B)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np

from posteriors import exact
from posteriors.arrays import Floats, Ints, Sample
from posteriors.biomass_model import LIKELY, BiomassModel, History, ProcessErrors, Variant
from posteriors.draws import NODE, Draws
from posteriors.models import constant_rate_pymc, kalman
from posteriors.models.constant_rate_pymc import scaled_stock
from posteriors.models.variables import Prior
from posteriors.problem import Problem, Trace, Values
from posteriors.series import Index, Series
from posteriors.shapes import FOX, log_depletion_at_msy
from priors import defaults
from priors.defaults import Choice
from priors.densities import pair_log_density
from priors.errors import InputError, check_choice, check_range
from priors.families import log_ratio
from priors.findings import Finding
from priors.pairs import correlated_logs
from priors.statements import Catchability

SCORES = 5  # standard normals that complete a draw: catchability, area, C, D and the state
PAIRS = 4  # mirrored pairs of scores at each node of the exact grid


@dataclass(frozen=True, eq=False, kw_only=True)
class ConstantRate(BiomassModel):
    """ln biomass X follows dX = a(ln k − f/a − X)dt + s·dW, and the growth rate a is F_MSY.

    The survey and the catch both measure X with noise (Thompson 1996, Appendix B).

    Parameters
    ----------
    nuisance
        The two levels (C, D) that hold f and k are set to their best values ("profile"), or
        integrated out ("integrate").
    catch_log_sd
        The sd of ln catch about the constant rate times biomass.
    """

    name: ClassVar[str] = "constant-rate"
    keeps_its_rate: ClassVar[bool] = True
    shape: ClassVar[float] = FOX
    nuisance: Literal["profile", "integrate"] = "profile"
    catch_log_sd: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("nuisance", self.nuisance, ("profile", "integrate"))
        check_range("catch_log_sd", self.catch_log_sd, above=0)
        self._check_series()
        if isinstance(self._catchability, str):
            raise InputError(
                f"priors.catchability is {self._catchability!r}, and this model cannot learn it; "
                "state a lognormal, or remove it to get rates without tonnes."
            )
        self.pair("fmsy", "process_sd")
        if self.has_scale:
            self.pair("catchability", "area")

    @property
    def survey(self) -> Index:
        return self.series.indices[0]

    @property
    def advice_year(self) -> int:
        return int(max(self.series.years[-1], self.survey.years[-1])) + 1

    @property
    def form(self) -> str:
        return self.nuisance

    @property
    def remarks(self) -> list[Finding]:
        unused = Finding.warning(
            "left_out",
            "The catch's CV was not used: the constant-rate model takes only `catch_log_sd`.",
        )
        return [] if self.series.catch_log_se is None else [unused]

    @property
    def data_years(self) -> list[int]:
        return np.union1d(self.series.years, self.survey.years).tolist()

    @property
    def index_ratios(self) -> list[Catchability]:
        if not self.has_scale:
            return ["flat"]
        pair = self.pair("catchability", "area")
        return [log_ratio(pair.first, pair.second, pair.correlation)]

    @property
    def has_scale(self) -> bool:
        """Whether the survey can be turned into biomass."""
        stated = self._catchability is not None or self.priors.area is not None
        return stated or self.survey.absolute

    @cached_property
    def priors_used(self) -> dict[str, Choice[Any]]:
        mortality = self.natural_mortality
        fmsy = defaults.FMSY_1996 if mortality is None else defaults.fmsy(mortality)
        used = {
            "fmsy": fmsy.unless(self.priors.fmsy),
            "process_sd": defaults.PROCESS_SD_1996.unless(self.priors.process_sd),
        }
        if self.has_scale:
            used["catchability"] = defaults.UNIT_SCALE.unless(self._catchability)
            used["area"] = defaults.UNIT_SCALE.unless(self.priors.area)
        return used | self.stated_correlations()

    @cached_property
    def times(self) -> Floats:
        """When each of `observations` was made, in years."""
        return np.sort(self._times)

    @cached_property
    def observations(self) -> kalman.Observation:
        """Surveys and catches in time order, each less its own mean log."""
        survey, catch = self.survey, self.series.catch
        years = np.r_[survey.years, self.series.years]
        survey_level, catch_level = self._levels
        values = np.log(survey.values) - survey_level, np.log(catch) - catch_level
        columns: tuple[Any, ...] = (
            np.round(np.concatenate(values), 8) + 0.0,  # so that units cannot reach the last bits
            np.round(np.r_[survey.log_se, np.full(catch.size, self.catch_log_sd)], 10) ** 2,
            np.r_[np.zeros(survey.years.size), np.ones(catch.size)],
            (years > years.min()).astype(float),
        )
        order = np.argsort(self._times, kind="stable")
        gaps = np.diff(self.times, prepend=self.times[0])
        return kalman.Observation(gaps, *(column[order] for column in columns))

    def log_likelihood(self, fmsy: Floats, process_sd: Floats) -> Floats:
        _, sums = kalman.run(self.observations, fmsy, process_sd)
        return sums.log_likelihood(self.nuisance == "integrate")

    def best_offsets(self, fmsy: Floats, process_sd: Floats) -> tuple[Floats, Floats]:
        """The paper's C = ln f − ln q + ln r and D = ln k − f/a + ln q − ln r, at their best."""
        c, d = kalman.run(self.observations, fmsy, process_sd)[1].offsets
        survey_level, catch_level = self._levels
        return c + catch_level - survey_level, d + survey_level

    def derive(
        self, fmsy: Floats, process_sd: Floats, scores: Floats, time: float | None = None
    ) -> dict[str, Floats]:
        """The stock at `time` (the advice year by default), for each (a, s) and its `SCORES`."""
        if not self.has_scale:
            return {"process_sd": process_sd}
        log_q, log_area = correlated_logs(self.pair("catchability", "area").transform, *scores[:2])
        last, sums = kalman.run(self.observations, fmsy, process_sd)
        c, d = self.offsets(sums, scores[2], scores[3])
        gap = (self.advice_year if time is None else time) - self.times[-1]
        state = kalman.predict(last, kalman.Drift.over(gap, fmsy, process_sd))
        deviation = state.mean(c, d) + np.sqrt(state.variance) * scores[4]

        survey_level, catch_level = self._levels
        log_mean_biomass = d + survey_level - log_q + log_area
        stock = scaled_stock(fmsy, deviation, log_mean_biomass, c + d + catch_level)
        scale = {"catchability": np.exp(log_q), "area": np.exp(log_area)}
        return {"process_sd": process_sd, **scale, **stock}

    def problem(self) -> Problem:
        """The filter integrates out all but F_MSY and the process error, in NumPy as in PyMC."""
        pair, names = self.pair("fmsy", "process_sd"), ("fmsy", "process_sd")

        def marginal(logs: Values) -> Floats:
            values = np.exp(logs["fmsy"]), np.exp(logs["process_sd"])
            return pair_log_density(pair, *values) + self.log_likelihood(*values)

        parameters = {name: Prior.of(self.priors_used[name].prior).parameter() for name in names}
        return Problem(constant_rate_pymc.build, self, names, parameters, marginal)

    def to_draws(self, trace: Trace, rng: np.random.Generator) -> Draws:
        fmsy, process_sd = trace.recorded["fmsy"], trace.recorded["process_sd"]
        scores = rng.standard_normal((SCORES, *fmsy.shape))
        return Draws.from_arrays(fmsy, **self.derive(fmsy, process_sd, scores))

    def solve_exactly(self) -> Draws:
        """Weighted nodes for the posterior, with no Monte Carlo error."""
        nodes = exact.nodes(self.pair("fmsy", "process_sd"), self.log_likelihood)
        fmsy, process_sd, weight = np.repeat(nodes, 2 * PAIRS if self.has_scale else 1, axis=1)
        derived = self.derive(fmsy, process_sd, exact.mirrored_scores(SCORES, fmsy.size))
        return Draws.from_arrays(fmsy, weight=weight, chain=NODE, **derived)

    def history(self, sample: Sample) -> History:
        fmsy, sd = np.asarray(sample["fmsy"]), np.asarray(sample["process_sd"])
        survey, years, times = self.survey, self._years, self._path_times
        path, level, scores = self._paths(fmsy, sd)
        log_index = path + level[:, np.newaxis]
        biomass, status = np.exp(log_index[:, np.searchsorted(times, years)]), None
        if self.has_scale:
            stock = self.derive(fmsy, sd, scores)
            biomass *= (stock["area"] / stock["catchability"])[:, np.newaxis]
            at_msy = stock["capacity"] * np.exp(log_depletion_at_msy(FOX))
            status = biomass / at_msy[:, np.newaxis]
        expected = log_index[:, np.searchsorted(times, survey.years + survey.timing)]
        spread = {survey.name: np.broadcast_to(survey.log_se, expected.shape)}
        return History(self.series, years, fmsy, biomass, status, {survey.name: expected}, spread)

    def process_errors(self, sample: Sample) -> ProcessErrors:
        """Y[t+1] − e^(−a)·Y[t], where Y is ln biomass less its long-run mean."""
        fmsy, sd = np.asarray(sample["fmsy"]), np.asarray(sample["process_sd"])
        path = self._paths(fmsy, sd)[0][:, np.searchsorted(self._path_times, self._years)]
        year = kalman.Drift.over(1.0, fmsy, sd)
        logs = path[:, 1:] - year.decay[:, np.newaxis] * path[:, :-1]
        return ProcessErrors(self._years[:-1], logs, np.sqrt(year.variance))

    def catchabilities(self, draws: Draws) -> dict[str, tuple[Catchability, Floats]]:
        if not self.has_scale:
            return {}
        return {self.survey.name: (self.priors_used["catchability"].prior, draws["catchability"])}

    def catch_residuals(self, past: History) -> tuple[Floats, float]:
        """ln(catch/biomass) less its mean, which is the constant rate."""
        logs = np.log(past.rate)
        return logs - logs.mean(axis=1, keepdims=True), self.catch_log_sd

    def log_prior(self, draws: Draws) -> Floats:
        pairs = [("fmsy", "process_sd"), *([("catchability", "area")] if self.has_scale else [])]
        return np.sum([pair_log_density(self.pair(x, y), draws[x], draws[y]) for x, y in pairs], 0)

    def other_forms(self) -> list[Variant]:
        other = replace(self, nuisance="integrate" if self.nuisance == "profile" else "profile")
        return [Variant("nuisance", other.nuisance, other.nuisance, other, reweighable=False)]

    def next_index(self, draws: Draws, position: int, year: int, later: Series) -> Floats:
        """E(Y) + D at that survey's time, from the filter's last state and the best (C, D)."""
        fmsy, sd = draws["fmsy"], draws["process_sd"]
        last, sums = kalman.run(self.observations, fmsy, sd)
        gap = year + self.survey.timing - self.times[-1]
        state, (c, d) = kalman.predict(last, kalman.Drift.over(gap, fmsy, sd)), sums.offsets
        return state.data - c * state.c + d * (1 - state.d) + self._levels[0]

    def survey_forecast(
        self, fmsy: Floats, process_sd: Floats, count: int
    ) -> tuple[Floats, Floats]:
        """The levels (C, D) are left uncertain even under `profile`: a refit would move them."""
        last, sums = kalman.run(self.observations, fmsy, process_sd)
        start = self.advice_year + self.survey.timing - self.times[-1]
        years = start + np.arange(count)[:, np.newaxis]
        ahead = kalman.predict(last, kalman.Drift.over(years, fmsy, process_sd))
        by_level = np.stack([-ahead.c.T, 1 - ahead.d.T], axis=-1)
        information = np.array([[sums.c_c, sums.c_d], [sums.c_d, sums.d_d]]).T
        levels = by_level @ np.linalg.solve(information, by_level.mT)
        mean = ahead.data.T + np.einsum("dti,id->dt", by_level, sums.offsets)
        return mean, _state_covariance(ahead.variance.T, fmsy) + levels

    def strains(self, draws: Draws) -> list[Finding]:
        if not self.has_scale:
            return [
                Finding.warning(
                    "no_tonnes",
                    f"Index {self.survey.name!r} is not known to measure biomass, so biomass, "
                    "status and tonnes are unknown. State its catchability and area in a stock "
                    "file, or name the column 'biomass' if it is in the catch's units.",
                )
            ]
        if draws.mean(draws["historical_rate"] > 1) > LIKELY:
            return [
                Finding.warning(
                    "catch_over_biomass",
                    "Catches are likely to exceed the biomass that the survey implies. Check that "
                    "the two are in the same units; status and tonnes are wrong if they are not.",
                )
            ]
        return []

    def offsets(self, sums: kalman.Sums, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        """(C, D) at their best; under `integrate`, drawn from their normal posterior."""
        return sums.offsets if self.nuisance == "profile" else sums.offsets_at(first, second)

    def _paths(self, fmsy: Floats, process_sd: Floats) -> tuple[Floats, Floats, Floats]:
        """Y by (draw, `_path_times`), the long-run mean of ln index, and the draws' `SCORES`."""
        rng, seen = np.random.default_rng(0), self.observations
        scores = rng.standard_normal((SCORES, fmsy.size))
        c, d = self.offsets(kalman.run(seen, fmsy, process_sd)[1], *scores[2:4])
        path = kalman.sample_path(seen, self.times, self._path_times, fmsy, process_sd, c, d, rng)
        return path, d + self._levels[0], scores

    @property
    def _years(self) -> Ints:
        return np.arange(int(np.ceil(self.times[0])), self.advice_year + 1)

    @property
    def _path_times(self) -> Floats:
        return np.union1d(self.times, self._years)

    @property
    def _catchability(self) -> Any:
        return self.priors.index_catchability.get(self.survey.name, self.priors.catchability)

    @property
    def _times(self) -> Floats:
        return np.r_[self.survey.years + self.survey.timing, self.series.years]

    @property
    def _levels(self) -> tuple[float, float]:
        return float(np.log(self.survey.values).mean()), float(np.log(self.series.catch).mean())

    def _check_series(self) -> None:
        series, other = self.series, "or use `model=varying-rate`"
        if len(series.indices) > 1:
            raise InputError(
                f"the constant-rate model takes one index, and there are {len(series.indices)} "
                f"({', '.join(series.index_names)}); keep one, {other}."
            )
        if what := _unfittable(self.survey):
            raise InputError(
                f"{self.survey.name!r} {what}, which the constant-rate model cannot fit; "
                "use `model=varying-rate`."
            )
        if (unknown := self.survey.years[~(self.survey.log_se > 0)]).size:
            raise InputError(
                f"index {self.survey.name!r} has no standard error above 0 in {unknown[0]}, and "
                f"the constant-rate model needs one; add a cv or log_se column, {other}."
            )
        if (idle := series.years[series.catch == 0]).size:
            raise InputError(
                f"the catch in {idle[0]} is 0, which a stock fished at a constant rate cannot "
                f"give; leave the cell empty, {other}."
            )


def _unfittable(survey: Index) -> str | None:
    if survey.is_effort:
        return "is effort"
    if survey.is_zero.any():
        return f"is 0 in {survey.years[survey.values.argmin()]}"
    return "is taken at more than one time of year" if np.ndim(survey.timing) else None


def _state_covariance(variance: Floats, fmsy: Floats) -> Floats:
    """cov(Y[s], Y[t]) = var(Y[s])·e^(−a(t − s)), for s before t."""
    first, second = np.indices((variance.shape[1],) * 2)
    decay = np.exp(-np.multiply.outer(fmsy, abs(first - second)))
    return variance[:, np.minimum(first, second)] * decay
