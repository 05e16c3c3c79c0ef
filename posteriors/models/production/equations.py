"""The default model, whole: a production model whose catches also tell of the stock.

With p = ln(biomass/capacity), and b = ln(B/B_MSY), in each year t:

    p[t+1]      = expected_step(p[t], catch[t]/biomass[t]) + process error, an AR(1)
    ln index[t] = ln catchability + ln biomass[t] + observation error
    ln catch[t] = ln(rate_level × MSY) + (1 + rate_response)·b[t] + an AR(1)

Without the last line it is the catch-driven model. docs/models.md gives the reasons and sources.
A catch that is uncertain or missing is the stated one, or a first guess, times e^`catch_error`.

Those lines are of the fitted stock. The true stock differs from it by `ModelError`, and is the one
that `fmsy`, `msy`, `biomass`, `status` and the user's priors speak of.

One choice is for the samplers' sake. The data pin biomass down in the units of an index, and say
little of its scale. So the free variables are the true value of the longest index, `log_index`,
and each index's unfished level. Biomass and catchability follow from those.

Any number in `Inputs` may be a symbol, so that one density serves every stock of a structure.
`xp` is NumPy or pytensor.tensor.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.lazy_pymc import pm, pt, pytensor
from posteriors.models import variables
from posteriors.models.growth import expected_step, next_score, process_variance, remnant_step
from posteriors.models.variables import Prior, data, improper, lognormal
from posteriors.problem import Values
from posteriors.series import Index
from posteriors.shapes import log_depletion_at_msy

COLLAPSED = -30.0  # ln depletion. A prior draw that cannot bear the catches is held here


def stretched(score: Any, times: Any, xp: Any = np) -> Any:
    """A standard score, whose negative side is `times` as long."""
    return score + (times - 1) * xp.minimum(score, 0)


class Line(NamedTuple):
    """What some data say of the path of ln depletion, p, once the parameters are known:

        now·p[place] + before·p[place − 1] is normal about `value`, with this precision

    The importance sampler proposes paths from these. Arrays are by (observation, draw).
    `of_catch` holds the terms in any change to `catch_error`, by their years before `place`.
    """

    place: Any
    now: Any
    before: Any
    value: Any
    precision: Any
    of_catch: tuple[tuple[int, Any], ...] = ()


class IndexData(NamedTuple):
    """An index of abundance. Each value was taken `lag` years before the start of year `place`."""

    values: Any
    log_se: Any
    place: Any
    lag: Any

    @classmethod
    def of(cls, index: Index, first_year: int) -> Self:
        place = index.years - first_year + (index.timing > 0)
        lag = -index.timings % 1 if np.ndim(index.timing) else -float(index.timing) % 1
        return cls(index.at_most, np.nan_to_num(index.log_se), place, lag)

    @classmethod
    def planned(cls, count: int, timing: float, log_se: float = 0.0) -> Self:
        """Surveys that are yet to be made, one a year from year 0."""
        ones = np.ones(count)
        return cls.of(Index("planned", np.arange(count), ones, log_se * ones, timing), 0)

    def at(self, kept: np.ndarray) -> Self:
        return type(self)(*(x[kept] if np.ndim(x) else x for x in self))

    def expected_log(self, log_catchability: Any, log_biomass: Any, catch_error: Any = None) -> Any:
        """Within a year, ln biomass moves in a straight line. Years run along the last axis."""
        now, before = log_biomass[..., self.place], log_biomass[..., self.place - 1]
        return log_catchability + now + self.lag * (before - now)

    def log_sd(self, extra_sd: Any, xp: Any = np) -> Any:
        """The stated error, and an extra one that the fit estimates."""
        return xp.sqrt(self.log_se**2 + extra_sd**2)

    def observe(self, label: str, expected_log: Any, extra_sd: Any) -> None:
        pm.LogNormal(
            f"observed_{label}",
            expected_log,
            self.log_sd(extra_sd, pt),
            observed=self.values,
            shape=self.values.shape,
            dims=f"year_of_{label}",
        )

    def line(self, known: Values, position: int) -> Line:
        unfished = known["catchability"][:, position] * known["capacity"]
        sd = self.log_sd(known["observation_sd"][:, [position]])
        value = np.log(self.values)[:, np.newaxis] - np.log(unfished)
        lag = self.lag[:, np.newaxis] if np.ndim(self.lag) else self.lag
        return Line(self.place, 1 - lag, lag, value, 1 / sd.T**2)


class EffortData(IndexData):
    """Effort, as the stated catch per unit of it. It tells of the true catch as well:

    ln effort[t] = ln catch[t] − ln catchability − ln biomass[t + ½] + observation error
    """

    def expected_log(self, log_catchability: Any, log_biomass: Any, catch_error: Any = None) -> Any:
        if_exact = super().expected_log(log_catchability, log_biomass)
        return if_exact if catch_error is None else if_exact - catch_error[..., self.place - 1]

    def line(self, known: Values, position: int) -> Line:
        line = super().line(known, position)
        if "catch_errors" not in known:
            return line
        value = line.value + known["catch_errors"][:, self.place - 1].T
        return line._replace(value=value, of_catch=((1, -1.0),))


class ZeroData(IndexData):
    """An index's zeros. Each is censored: all that is known is that it was under `values`.

    Its likelihood is Φ(z), with z = (ln limit − expected ln index)/sd (Tobin 1958).
    """

    def score(self, expected_log: Any, extra_sd: Any) -> Any:
        return (np.log(self.values) - expected_log) / self.log_sd(extra_sd)

    def observe(self, label: str, expected_log: Any, extra_sd: Any) -> None:
        limit = pt.log(self.values)
        pm.Censored(
            f"zeros_of_{label}",
            pm.Normal.dist(expected_log, self.log_sd(extra_sd, pt)),
            lower=limit,
            upper=None,
            observed=limit if isinstance(self.values, pt.TensorVariable) else np.log(self.values),
            shape=self.values.shape,
            dims=f"year_of_zero_{label}",
        )

    def line(self, known: Values, position: int, peak: Any = 1.25, bend: Any = 0.64) -> Line:
        """With ln Φ(z) taken as −bend·(z − peak)²/2. The defaults are right at z = 0."""
        line = super().line(known, position)
        value = line.value - peak / np.sqrt(line.precision)
        return line._replace(value=value, precision=bend * line.precision)


class UncertainCatch(NamedTuple):
    """ln(true/stated) in the years at `place`, whose catch has an error or is only a guess.

    The errors are independent. `slot` is each year's position among them, from 1; or 0 if exact.
    """

    log_sd: Any
    place: Any
    slot: Any

    def draw(self) -> Any:
        """The error in every year."""
        errors = pm.Normal(
            "catch_error", 0, self.log_sd, shape=self.log_sd.shape, dims="uncertain_year"
        )
        return variables.joined(0.0, errors)[self.slot]

    def by_year(self, errors: np.ndarray) -> np.ndarray:
        """The same of draws, by (draw, year)."""
        return np.pad(errors, [(0, 0), (1, 0)])[:, self.slot]

    def line(self, known: Values) -> Line:
        value, precision = -known["catch_errors"][:, self.place].T, self.log_sd[:, np.newaxis] ** -2
        return Line(self.place, 0.0, 0.0, value, precision, ((0, 1.0),))


class CatchData(NamedTuple):
    """The catches that are evidence: F/F_MSY wanders about `rate_level` × status^`response`.

    `follows_on` is 0 for the first, and for the first after a closure, where it starts afresh.

    With u = ln(F/F_MSY) − ln rate_level − response·ln status, u[t] = persistence·u[t−1] + noise.
    """

    values: Any
    place: Any
    follows_on: Any
    persistence: Any
    response: Any

    def expected_log(self, usual_catch: Any, log_status: Any, xp: Any = np) -> Any:
        """The usual catch, `rate_level` × MSY, is that of a stock at B_MSY."""
        return xp.log(usual_catch) + (1 + self.response) * log_status

    def log_sd(self, rate_sd: Any, xp: Any = np) -> Any:
        """Of the AR(1) in the long run. `rate_sd` is that of what is new each year."""
        return rate_sd / xp.sqrt(1 - self.persistence**2)

    def observe(self, usual_catch: Any, rate_sd: Any, log_status: Any, catch_error: Any) -> None:
        expected = self.expected_log(usual_catch, log_status[self.place], pt)
        pm.CustomDist(
            "observed_catch",
            expected if catch_error is None else expected - catch_error[self.place],
            self.log_sd(rate_sd, pt),
            self.persistence * self.follows_on,
            logp=_catch_logp,
            dist=_catch_draw,
            signature="(t),(),(t)->(t)",
            observed=self.values,
            shape=self.values.shape,
            dims="year_of_catch",
        )

    def line(self, known: Values) -> Line:
        """Each year's departure, less the share that it keeps of the year before's."""
        unfished = -log_depletion_at_msy(known["shape"])
        expected = self.expected_log(known["rate_level"] * known["msy"], unfished)
        gaps = np.log(self.values)[:, np.newaxis] - expected
        if "catch_errors" in known:
            gaps = gaps + known["catch_errors"][:, self.place].T
        links, power = self.persistence * self.follows_on[:, np.newaxis], 1 + self.response
        precision = 1 / (1 - links**2) / self.log_sd(known["rate_sd"]) ** 2
        fresh = gaps - links * np.roll(gaps, 1, axis=0)
        return Line(self.place, power, -links * power, fresh, precision, ((0, -1.0), (1, links)))


class DatedPrior(NamedTuple):
    """The user's prior on one year's "status" or "depletion"."""

    kind: str
    place: Any
    prior: Prior

    def expected_log(self, log_depletion: Any, shape: Any, xp: Any = np) -> Any:
        return log_depletion - (log_depletion_at_msy(shape, xp) if self.kind == "status" else 0)

    def observe(self, name: str, log_depletion: Any, shape: Any) -> None:
        """It is a second prior on what the others already decide, so it has to be a Potential."""
        stated = pm.Normal.dist(self.prior.log_mean, self.prior.log_sd)
        value = self.expected_log(log_depletion[self.place], shape, pt)
        pm.Potential(name, pm.logp(stated, value).sum())

    def line(self, known: Values) -> Line:
        error = known["depletion_error"][:, self.place].T
        value = self.prior.log_mean - self.expected_log(error, known["shape"])
        return Line(self.place, 1.0, 0.0, value, self.prior.log_sd**-2)


class LevelData(NamedTuple):
    """A region's usual levels, as one more observation of the true stock's.

    The levels are the means of ln(F/F_MSY) and of ln status, over the fished years at `place`.
    They move too little with the path to need a `line`. `light_tail` is as in `ErrorPrior`.
    """

    place: Any
    log_catch: Any  # its mean in those years
    log_pressure: Any
    log_status: Any
    pressure_sd: Any
    status_sd: Any
    correlation: Any
    light_tail: Any

    def expected(self, msy: Any, log_status: Any, xp: Any = np) -> tuple[Any, Any]:
        """A year's catch is MSY × status × F/F_MSY. Years run along the last axis."""
        level = log_status[..., self.place].mean(axis=-1)
        return self.log_catch - xp.log(msy) - level, level

    def log_likelihood(self, msy: Any, log_status: Any, xp: Any = np) -> Any:
        """A bivariate normal but for that tail, up to a constant."""
        pressure, status = self.expected(msy, log_status, xp)
        x = stretched((pressure - self.log_pressure) / self.pressure_sd, 1 / self.light_tail, xp)
        y = (status - self.log_status) / self.status_sd
        return -(x**2 - 2 * self.correlation * x * y + y**2) / (2 * (1 - self.correlation**2))

    def observe(self, msy: Any, log_status: Any) -> None:
        pm.Potential("region_prior", self.log_likelihood(msy, log_status, pt))


class ModelError(NamedTuple):
    """ln(true/fitted), in the four ways that a fit to catch and index is wrong as a whole.

    The first two hold in every year. The third raises biomass in the last years, and so lowers F.

    These errors are melsy's own, and were measured against full assessments of real stocks.
    """

    pressure_error: Any = 0.0  # of F/F_MSY
    status_error: Any = 0.0
    recent_error: Any = 0.0
    fmsy_error: Any = 0.0

    @classmethod
    def held_in(cls, draws: Any) -> Self:
        return cls(*(draws[name] for name in cls._fields))

    def of(self, name: str, rate_response: Any = 0.0) -> Any:
        """What follows for the rest, since catch = MSY × status × F/F_MSY = biomass × F."""
        msy = -self.pressure_error - self.status_error
        return {
            "fmsy": self.fmsy_error,
            "msy": msy,
            "capacity": msy - self.fmsy_error,
            "catchability": self.pressure_error + self.fmsy_error,
            "early_rate": self.pressure_error,
            "rate_level": self.pressure_error - rate_response * self.status_error,
        }[name]

    def of_depletion(self, recency: Any) -> Any:
        return self.status_error + self.recent_error * recency


class ErrorPrior(NamedTuple):
    """`ModelError` is normal. `recency` is each fitted year's share of the recent error.

    Below its mean, the error in F/F_MSY reaches `light_tail` times as far.
    F_MSY's error is a share of its own prior's variance, which the fitted stock does not see.
    `stated` are the priors that are the user's, and so are of the true stock.
    """

    pressure_mean: Any
    pressure_sd: Any
    status_sd: Any
    correlation: Any
    recent_sd: Any
    light_tail: Any
    fmsy_share: Any
    recency: Any
    stated: tuple[str, ...]

    def of_fmsy(self, prior: Prior, fmsy: Any, xp: Any = np) -> tuple[Any, Any]:
        """The mean and sd of that error, given the true F_MSY."""
        share, log_sd = self.fmsy_share, 0.0 if prior.log_sd is None else prior.log_sd
        return share * (xp.log(fmsy) - prior.log_mean), log_sd * xp.sqrt(share * (1 - share))

    def draw(self, fmsy_prior: Prior, fmsy: Any) -> ModelError:
        scores = pm.Normal("error_scores", shape=len(ModelError._fields))
        pressure = self.pressure_mean + self.pressure_sd * stretched(scores[0], self.light_tail, pt)
        shared = self.correlation * (self.pressure_mean / self.pressure_sd + scores[0])
        status = self.status_sd * (shared + pt.sqrt(1 - self.correlation**2) * scores[1])
        mean, sd = self.of_fmsy(fmsy_prior, fmsy, pt)
        errors = pressure, status, self.recent_sd * scores[2], mean + sd * scores[3]
        return ModelError(*map(pm.Deterministic, ModelError._fields, errors))


class Forcing(NamedTuple):
    """What befalls the stock in each year, or in one. `is_early` is 1 before the first catch."""

    catch: Any
    is_early: Any
    extra_growth: Any  # added to ln biomass. It is 0, until `pm.do` puts a covariate there

    def at(self, places: Any) -> "Forcing":
        return Forcing(*(values[places] for values in self))


class Stock(NamedTuple):
    """What decides how the stock grows. `early_rate` is F/F_MSY before the first known catch."""

    fmsy: Any
    shape: Any
    capacity: Any
    early_rate: Any

    def expected(self, log_depletion: Any, years: Forcing, xp: Any = np) -> Any:
        """Next year's ln(biomass/capacity), before process error."""
        rate = years.catch / self.capacity * xp.exp(-log_depletion)
        rate = rate + years.is_early * (self.early_rate * self.fmsy)
        return expected_step(log_depletion, rate, self.fmsy, self.shape, xp) + years.extra_growth


class Inputs(NamedTuple):
    """One stock's data and priors. Years are counted from the first that is fitted.

    `years` run up to the advice, which is `years_ahead` of the last fitted state.
    `reference` is the position of the longest index. `zeros` has an entry for each index.
    """

    priors: Mapping[str, Prior]
    growth_correlation: Any  # of ln F_MSY and ln process_sd, or None
    first_year: Prior  # on depletion
    first_year_skew: Any
    persistence: Any  # of process error
    years: Forcing
    years_ahead: int
    indices: tuple[IndexData, ...]
    catchabilities: tuple[Prior | str, ...]
    reference: int
    catches: CatchData | None
    dated_priors: tuple[DatedPrior, ...]
    error: ErrorPrior | None
    levels: LevelData | None
    zeros: tuple[ZeroData | None, ...]
    uncertain: UncertainCatch | None

    @property
    def fitted(self) -> slice:
        """The years that end in a fitted state."""
        return slice(None, -self.years_ahead) if self.years_ahead else slice(None)

    def is_of_true_stock(self, prior: str) -> bool:
        """The defaults, but for F_MSY's, were chosen for the fitted stock."""
        return self.error is None or prior in ("fmsy", *self.error.stated)

    def variable_for(self, prior: str) -> str:
        """The name `msy` is kept for the true stock's."""
        return "fitted_msy" if prior == "msy" and not self.is_of_true_stock(prior) else prior


class Labels(NamedTuple):
    """What the model carries for its reader. None of it enters the density."""

    coords: Mapping[str, Any]
    indices: Sequence[str]
    dated_priors: Sequence[str]
    natural_mortality: float | None


def build(inputs: Inputs, labels: Labels) -> Any:
    priors = inputs.priors
    with pm.Model(coords=labels.coords, model=None) as model:
        variables.facts_for_advice(labels.natural_mortality)
        names = "catch", "before_first_catch", "extra_growth"
        years = Forcing(*(data(*x, "catch_year") for x in zip(names, inputs.years, strict=True)))
        persistence = data("process_persistence", inputs.persistence)
        catch_error = inputs.uncertain.draw() if inputs.uncertain else None
        if catch_error is not None:
            years = years._replace(catch=years.catch * pt.exp(catch_error))

        # The parameters, of the true stock and of the fitted one.
        fmsy, process_sd = variables.lognormal_pair(
            ("fmsy", "process_sd"), priors["fmsy"], priors["process_sd"], inputs.growth_correlation
        )
        error = inputs.error.draw(priors["fmsy"], fmsy) if inputs.error else ModelError()
        fitted_fmsy, fitted_msy = fmsy / pt.exp(error.of("fmsy")), _fitted("msy", inputs, error)
        if "msy" not in model:
            pm.Deterministic("msy", fitted_msy * pt.exp(error.of("msy")))
        shape = lognormal("shape", priors["shape"])
        at_msy = log_depletion_at_msy(shape, pt)
        capacity = pm.Deterministic("capacity", model["msy"] / fmsy / pt.exp(at_msy))
        # With no early years any rate serves, but PyMC 5's compiler never ends on a constant 0.
        early = _fitted("early_rate", inputs, error) if "early_rate" in priors else 1.0
        fitted_capacity = capacity / pt.exp(error.of("capacity"))
        stock = Stock(fitted_fmsy, shape, fitted_capacity, pt.as_tensor(early, dtype=float))

        # The fitted stock's path of ln depletion, and the true one's.
        path_error = error.of_depletion(inputs.error.recency if inputs.error else np.zeros(1))
        log_q, level = _catchabilities(inputs, labels.indices, stock.capacity, error)
        first, fitted = _first_year(inputs, level, path_error[0]), years.at(inputs.fitted)
        error_sd = pt.sqrt(process_variance(stock.fmsy, process_sd, xp=pt))
        later = _biomass_process(first, level, error_sd, persistence, stock, fitted)
        path = variables.joined(first, later - level)
        last_error = path[-1] - stock.expected(path[-2], fitted.at(-1), pt)
        score = pm.Deterministic("process_score", last_error / error_sd)
        true_path = pm.Deterministic("log_depletion", path + path_error, dims="fitted_year")
        pm.Deterministic("initial_depletion", pt.exp(true_path[0]))

        # The data see the fitted stock, and priors on the stock's past speak of the true one.
        extra_sd = lognormal("observation_sd", priors["observation_sd"], dims="index")
        for i, label in enumerate(labels.indices):
            for seen in filter(None, [inputs.indices[i], inputs.zeros[i]]):
                expected = seen.expected_log(log_q[i], path + pt.log(stock.capacity), catch_error)
                seen.observe(label, expected, extra_sd[i])
        if inputs.catches:
            catches = inputs.catches._replace(
                persistence=data("rate_persistence", inputs.catches.persistence),
                response=data("rate_response", inputs.catches.response),
            )
            usual = fitted_msy * _fitted("rate_level", inputs, error, catches.response)
            rate_sd = lognormal("rate_sd", priors["rate_sd"])
            catches.observe(usual, rate_sd, path - at_msy, catch_error)
        for name, dated in zip(labels.dated_priors, inputs.dated_priors, strict=True):
            dated.observe(name, true_path, shape)
        if inputs.levels:
            inputs.levels.observe(model["msy"], true_path - at_msy)

        # The true stock, up to the advice year.
        if inputs.years_ahead:
            true_stock = stock._replace(fmsy=fmsy, capacity=capacity)
            future = years.at(slice(-inputs.years_ahead, None))
            ahead = _projected(true_path[-1], score, process_sd, persistence, true_stock, future)
            true_path = pt.concatenate([true_path, ahead])
        true_path = true_path[: len(labels.coords["year"])]
        pm.Deterministic("biomass", capacity * pt.exp(true_path), dims="year")
        pm.Deterministic("status", pt.exp(true_path - at_msy), dims="year")
    return model


def _fitted(name: str, inputs: Inputs, error: ModelError, rate_response: Any = 0.0) -> Any:
    """The fitted stock's value of a parameter, whichever stock its prior is of."""
    value = lognormal(inputs.variable_for(name), inputs.priors[name])
    return value / pt.exp(error.of(name, rate_response)) if inputs.is_of_true_stock(name) else value


def _catchabilities(
    inputs: Inputs, labels: Sequence[str], capacity: Any, error: ModelError
) -> tuple[Any, Any]:
    """Each index's ln catchability of the fitted stock; and the longest index's unfished level.

    That level is ln(catchability × capacity), less the mean log of the index. Any other index has
    its own level, measured from that one.
    """
    priors, longest, to_true = inputs.catchabilities, inputs.reference, error.of("catchability")
    origins = [pt.log(x.values).mean() - pt.log(capacity) + to_true for x in inputs.indices]
    level = _level(labels[longest], priors[longest], origins[longest])
    log_q = [
        origin + level + (0 if i == longest else _level(labels[i], priors[i], origin + level))
        for i, origin in enumerate(origins)
    ]
    pm.Deterministic("catchability", pt.exp(pt.stack(log_q)), dims="index")
    return [true - to_true for true in log_q], level


def _level(label: str, prior: Prior | str, origin: Any) -> Any:
    """ln catchability less `origin`, under the prior on catchability."""
    name = f"log_level_{label}"
    if prior == "flat":
        return improper(name, 0.0, lambda value, zero: 0 * value)
    if isinstance(prior, str):  # where q is uniform, the density of ln q is proportional to q
        return improper(name, origin, lambda value, origin: value + origin)
    if prior.log_sd is None:
        return prior.log_mean - origin
    return pm.Normal(name, prior.log_mean - origin, prior.log_sd)


def _first_year(inputs: Inputs, level: Any, error: Any) -> Any:
    """The fitted stock's ln depletion, whose prior is skew-normal."""
    location, scale, _ = inputs.first_year
    if inputs.is_of_true_stock("initial_depletion"):
        location = location - error
    if scale is None:
        return pt.as_tensor(location, dtype=float)
    skew = inputs.first_year_skew
    return pm.SkewNormal("first_log_index", mu=level + location, sigma=scale, alpha=skew) - level


def _biomass_process(
    first: Any, level: Any, error_sd: Any, persistence: Any, stock: Stock, years: Forcing
) -> Any:
    """`level` + ln depletion in each year after the first."""
    links = variables.joined(0.0, persistence + 0 * years.is_early)[:-1]
    return pm.CustomDist(
        "log_index",
        *(first, level, error_sd, links, *stock, *years),
        logp=_biomass_logp,
        dist=_biomass_draw,
        support_point=lambda value, size, *inputs: pt.zeros_like(inputs[-1]),
        signature="(),(),(),(t),(),(),(),(),(t),(t),(t)->(t)",
        dims="later_year",
    )


def _biomass_logp(value: Any, first: Any, level: Any, sd: Any, links: Any, *rest: Any) -> Any:
    path = variables.joined(first, value - level)
    errors = path[1:] - Stock(*rest[:4]).expected(path[:-1], Forcing(*rest[4:]), pt)
    return variables.autoregression_logp(errors, sd, links)


def _biomass_draw(first: Any, level: Any, sd: Any, links: Any, *rest_and_size: Any) -> Any:
    def step(error: Any, catch: Any, is_early: Any, extra: Any, now: Any, *stock: Any) -> Any:
        following = Stock(*stock).expected(now, Forcing(catch, is_early, extra), pt)
        return pt.maximum(following + error, COLLAPSED)

    stock, years = list(rest_and_size[:4]), rest_and_size[4:-1]
    sequences = [variables.autoregression_draw(sd, links), *years]
    return level + pytensor.scan(step, sequences, [first], stock, return_updates=False)


def _catch_logp(value: Any, log_median: Any, sd: Any, links: Any) -> Any:
    logs = pt.log(value)
    return variables.autoregression_logp(logs - log_median, sd, links) - logs.sum()


def _catch_draw(log_median: Any, sd: Any, links: Any, size: Any) -> Any:
    return pt.exp(log_median + variables.autoregression_draw(sd, links))


def _projected(
    now: Any, score: Any, process_sd: Any, persistence: Any, stock: Stock, years: Forcing
) -> Any:
    """ln depletion past the data, where a catch is taken tonne for tonne."""
    fresh, states = pm.Normal("future_scores", dims="future_year"), []
    error_sd = pt.sqrt(process_variance(stock.fmsy, process_sd, xp=pt))
    for i in range(len(pm.modelcontext(None).coords["future_year"])):
        score = next_score(score, fresh[i], persistence, pt)
        rate = years.catch[i] / stock.capacity / pt.exp(now)
        now = remnant_step(now, rate, stock.fmsy, stock.shape, pt)
        now += years.extra_growth[i] + error_sd * score
        states.append(now)
    return pt.stack(states)
