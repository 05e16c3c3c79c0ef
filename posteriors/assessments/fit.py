"""Sampling the model of assessments' errors, checking the draws, and what they say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from posteriors import chains
from posteriors.arrays import Floats
from posteriors.assessments import model
from posteriors.assessments.model import GroupPriors, Revisions
from posteriors.assessments.revisions import Record
from posteriors.diagnostics import MOST_DIVERGENT, MOST_R_HAT, Diagnostics
from posteriors.mcmc.nuts import RETRY_DIVERGENT, Plan
from posteriors.mcmc.nuts_runner import Runner
from posteriors.problem import Trace
from posteriors.settings import DEFAULT_SEED, Progress, quiet

FIRST_PLAN = Plan(length=1_500)
FEWEST_EFFECTIVE = 400  # as Vehtari et al. (2021) advise
_PRIOR_DRAWS = 10_000
_ERRORS_A_DRAW = 10
_DEFAULTS = GroupPriors()


class MedianAndInterval(NamedTuple):
    """A posterior's median, and its 90% interval."""

    median: float
    interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class ErrorFit:
    """Draws, by the names in `model.RECORDED`. `fitted` are the stocks that have revisions.

    `groups` and `fitted` give each name's column in the draws.
    """

    draws: Mapping[str, Floats]
    group_of: Mapping[str, str]
    groups: Mapping[str, int]
    fitted: Mapping[str, int]
    seed: int
    diagnostics: Diagnostics
    problems: tuple[str, ...] = ()
    sampler: str | None = None

    def sigma(self, stock: str) -> MedianAndInterval:
        """With no revisions, its group's median, in an interval that allows for stocks' spread."""
        own = _from_logs(self._log_sigma(stock))
        if stock in self.fitted:
            return own
        return MedianAndInterval(self.group_sigma(self.group_of[stock]).median, own.interval)

    def group_sigma(self, group: str) -> MedianAndInterval:
        return _from_logs(self.draws["group_log_sigma"][:, self.groups[group]])

    def pooled_sigma(self) -> MedianAndInterval:
        """A typical stock's: the geometric mean of the groups', by their stocks with revisions."""
        columns = [self.groups[self.group_of[stock]] for stock in self.fitted or self.group_of]
        shares = np.bincount(columns, minlength=len(self.groups)) / len(columns)
        return _from_logs(self.draws["group_log_sigma"] @ shares)

    def estimate(self, name: str) -> MedianAndInterval:
        return _from_logs(np.log(self.draws[name]))

    def revision_limit(self, stock: str, years: float) -> float:
        """The size that 90% of log revisions stay within, for an assessment so many years on.

        A revision is σ √(2 (1 − ρᵏ)) ε, over the posterior. Its variance is exact, and its shape is
        taken to be that of one error, ε.
        """
        shrinkage = np.sqrt(2 * (1 - self.draws["persistence"] ** years))
        sd = np.exp(self._log_sigma(stock)) * shrinkage
        return float(np.quantile(sd * self._error_sizes, 0.9))

    def _log_sigma(self, stock: str) -> Floats:
        if stock in self.fitted:
            return self.draws["log_sigma"][:, self.fitted[stock]]
        return self.draws["group_log_sigma"][:, self.groups[self.group_of[stock]]] + self._new_stock

    @cached_property
    def _new_stock(self) -> Floats:
        return np.random.default_rng([self.seed, 1]).normal(0, self.draws["stock_sd"])

    @cached_property
    def _error_sizes(self) -> Floats:
        degrees = self.draws["degrees"]
        t = np.random.default_rng([self.seed, 2]).standard_t(
            degrees, (_ERRORS_A_DRAW, len(degrees))
        )
        return np.abs(t) * np.sqrt(1 - 2 / degrees)


def fit_errors(
    records: Sequence[Record],
    group_of: Mapping[str, str],
    *,
    priors: GroupPriors = _DEFAULTS,
    seed: int = DEFAULT_SEED,
    progress: Progress = quiet,
) -> ErrorFit:
    """`group_of` has every stock's group. With no revision at all, the draws are the priors'."""
    groups = {group: i for i, group in enumerate(sorted(set(group_of.values())))}
    revised = sorted((record for record in records if record.compared), key=lambda x: x.stock)
    fitted = {record.stock: i for i, record in enumerate(revised)}
    rng = np.random.default_rng(seed)
    if not revised:
        draws = model.from_the_priors(list(groups), priors, _PRIOR_DRAWS, rng)
        return ErrorFit(draws, group_of, groups, fitted, seed, Diagnostics())
    places = np.array([groups[group_of[stock]] for stock in fitted])
    built = model.build(Revisions.of(revised), list(groups), places, priors)
    runner = Runner(built, model.RECORDED, progress)
    trace, found = _sample(runner, len(fitted), rng)
    draws = {name: x.reshape(-1, *x.shape[2:]) for name, x in trace.recorded.items()}
    return ErrorFit(draws, group_of, groups, fitted, seed, found, problems(found), runner.sampler)


def diagnose(trace: Trace) -> Diagnostics:
    """The worst R-hat and effective sample size, of all that is recorded."""
    blocks = [x.reshape(*x.shape[:2], -1) for x in trace.recorded.values()]
    each = [list(block[..., i]) for block in blocks for i in range(block.shape[2])]
    count, length = blocks[0].shape[:2]
    return Diagnostics(
        r_hat=max(chains.r_hat(one) or np.inf for one in each),  # none, if it never moved
        ess=min(chains.effective_size(one, "bulk") for one in each),
        divergences=trace.divergences,
        draws=count * length,
        chains=count,
    )


def problems(found: Diagnostics, most_divergent: float = MOST_DIVERGENT) -> tuple[str, ...]:
    """Why the draws cannot be trusted; empty if they can."""
    r_hat, ess, divergent = found.r_hat or 1, found.ess or 0, _divergent_share(found)
    failed = []
    if r_hat > MOST_R_HAT:
        failed.append(f"The chains disagree: the worst R-hat is {r_hat:.3f}, above {MOST_R_HAT}.")
    if ess < FEWEST_EFFECTIVE:
        failed.append(f"The least effective sample size is {ess:.0f}, below {FEWEST_EFFECTIVE}.")
    if divergent > most_divergent:
        failed.append(f"{divergent:.1%} of the draws diverged, above {most_divergent:.0%}.")
    return tuple(failed)


def _sample(runner: Runner, stocks: int, rng: np.random.Generator) -> tuple[Trace, Diagnostics]:
    """A second run, at need, is longest for few stocks: it is cheap, and their priors may clash."""
    trace = runner.run(FIRST_PLAN, rng)
    if problems(found := diagnose(trace), RETRY_DIVERGENT):
        trace = runner.run(Plan(length=max(4_000, 20_000 // stocks), accept=0.97), rng)
        found = diagnose(trace)
    return trace, found


def _divergent_share(found: Diagnostics) -> float:
    return (found.divergences or 0) / (found.draws or 1)


def _from_logs(logs: Floats) -> MedianAndInterval:
    low, median, high = (float(f"{x:.12g}") for x in np.exp(np.quantile(logs, [0.05, 0.5, 0.95])))
    return MedianAndInterval(median, (low, high))
