"""The loop itself: measure the stock wrongly, set a catch on that, take it, and go on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from decision.limits.rules import Rule
from posteriors.arrays import Floats
from posteriors.fitting import Progress, quiet
from priors.errors import check_count, check_range
from priors.families import log_sd_from_cv

BLOCK = 250  # draws at a time, each block with its own random stream; small enough to stay in cache
STATISTICS = ("mean_catch", "catch_variation", "overfishing", "overfished", "closed")
_ROUNDING = 1e-9


class SimulatedYear(NamedTuple):
    """Each is (multiplier, draw). `pressure` is F over the true F_MSY, and `status` is true too."""

    catch: Floats
    pressure: Floats
    status: Floats


class OperatingModel(Protocol):
    """A true stock. Its state runs along (multiplier, draw), and `msy` along draws.

    It needs `shocks` normal scores a year for each draw.
    """

    name: str
    includes: tuple[str, ...]
    msy: Floats
    shocks: int

    def part(self, draws: slice) -> Self: ...

    def initial(self, multipliers: int) -> Any: ...

    def allowed_catch(self, state: Any, error: Floats, rule: Rule, multipliers: Floats) -> Floats:
        """The catch at each multiple of the rule's F, if the stock's size is off by `error`."""

    def fish(self, state: Any, catch: Floats, scores: Floats) -> tuple[Any, SimulatedYear]:
        """Next year's state, after taking as much of `catch` as the stock holds."""


@dataclass(frozen=True, kw_only=True)
class Management:
    """Both errors are lognormal with mean 1. The catch is held between assessments.

    `extra_cv` is of a lasting error in the OFL, with median 1.
    """

    rule: Rule
    years: int = 100
    assessment_cv: float = 0.2
    autocorrelation: float = 0.0
    implementation_cv: float = 0.0
    interval: int = 1
    extra_cv: float = 0.0

    def __post_init__(self) -> None:
        check_count("`years`", self.years, 4, 100_000)
        check_range("`assessment_cv`", self.assessment_cv, at_least=0, at_most=3)
        check_range("`autocorrelation`", self.autocorrelation, above=-1, below=1)
        check_range("`implementation_cv`", self.implementation_cv, at_least=0, at_most=3)
        check_count("`interval`", self.interval, 1, self.years)


def project(
    stock: OperatingModel, plan: Management, multipliers: Floats, rng: np.random.Generator
) -> Iterator[tuple[Floats, SimulatedYear]]:
    """Each year's allowed catch, and what came of it. Every multiplier meets the same errors.

        estimate = true size·exp(σ·z − σ²/2)        z[t] = ρ·z[t−1] + √(1 − ρ²)·ε[t]

    The catch is the multiplier times the rule's F, on that estimate (Punt et al. 2009). melsy adds
    ρ, years between assessments, an error in taking the catch, and a lasting error.
    """
    state, column = stock.initial(multipliers.size), multipliers[:, np.newaxis]
    assessment_score, rho = rng.standard_normal(stock.msy.size), plan.autocorrelation
    assessed_sd, taken_sd = map(log_sd_from_cv, (plan.assessment_cv, plan.implementation_cv))
    lasting = np.exp(
        log_sd_from_cv(plan.extra_cv) * rng.spawn(1)[0].standard_normal(stock.msy.size)
    )
    for year in range(plan.years):
        scores = rng.standard_normal((2 + stock.shocks, stock.msy.size))
        fresh, implementation_score, process_scores = scores[0], scores[1], scores[2:]
        assessment_score = rho * assessment_score + np.sqrt(1 - rho**2) * fresh
        if year % plan.interval == 0:
            error = mean_one(assessment_score, assessed_sd)
            allowed = stock.allowed_catch(state, error, plan.rule, column) * lasting
        sought = allowed * mean_one(implementation_score, taken_sd)
        state, outcome = stock.fish(state, sought, process_scores)
        yield allowed, outcome


def simulate(
    stock: OperatingModel,
    plan: Management,
    multipliers: Floats,
    seed: int,
    progress: Progress = quiet,
) -> dict[str, Floats]:
    """Each of STATISTICS as (multiplier, draw), over the last half of the years."""
    found = np.empty((len(STATISTICS), multipliers.size, stock.msy.size))
    for start in range(0, stock.msy.size, BLOCK):
        progress("Simulating", start / stock.msy.size)
        block = slice(start, start + BLOCK)
        path = project(stock.part(block), plan, multipliers, stream(seed, start))
        found[..., block] = _summarise(path, plan.years)
    return dict(zip(STATISTICS, found, strict=True))


def stream(seed: int, first_draw: int) -> np.random.Generator:
    return np.random.default_rng([seed, first_draw])


def mean_one(scores: Floats, log_sd: float) -> Floats:
    """A lognormal error with a mean of 1, from normal scores z: exp(σ·z − σ²/2)."""
    return np.exp(log_sd * scores - log_sd**2 / 2)


def _summarise(path: Iterator[tuple[Floats, SimulatedYear]], years: int) -> Floats:
    for _ in range(years // 2):
        last = next(path)[1].catch
    sums = np.zeros((len(STATISTICS), *last.shape))
    for allowed, year in path:
        sums[0] += year.catch
        sums[1] += np.abs(year.catch - last)
        sums[2] += year.pressure > 1 + _ROUNDING
        sums[3] += year.status < 0.5
        sums[4] += allowed == 0
        last = year.catch
    return sums / (years - years // 2)
