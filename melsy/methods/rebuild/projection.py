"""The paper's four scenarios. The index stops at its target, and is fished at replacement there.

Everything is in logs, since a quota can drive a simulated index below the smallest float.
"""

import math
from dataclasses import dataclass

import numpy as np

from melsy.methods.rebuild.regression import FittedLine, IndexHistory, Regression
from posteriors.arrays import Floats

RECENT = 3  # years averaged for the present state
STATUS_QUO = 0.85
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Goal:
    """From the index `start` in the first projected year to `target`, `years` later."""

    start: float
    target: float
    years: int

    @property
    def log_gap(self) -> float:
        return max(math.log(self.target / self.start), 0)


@dataclass(frozen=True)
class Policy:
    """A constant relative F, or a constant catch."""

    name: str
    log_level: float
    is_quota: bool = False

    def log_f(self, log_index: Floats) -> Floats:
        if self.is_quota:
            return self.log_level - log_index
        return np.full(np.shape(log_index), self.log_level)


@dataclass(frozen=True)
class Path:
    """The last axis is the year."""

    index: Floats
    relative_f: Floats
    rebuilt: Floats

    @property
    def catch(self) -> Floats:
        return self.relative_f * self.index


def present(history: IndexHistory) -> tuple[float, float]:
    """The recent means of the index and of relative F."""
    return float(history.index[-RECENT:].mean()), float(history.relative_f[-RECENT:].mean())


def policies(line: FittedLine, goal: Goal, current_f: float) -> list[Policy]:
    """Today's relative F; 0.85 of it; and the F, and the catch, that reach the target just in time.

    That F gives a yearly growth of λ = (target/start)^(1/years), so ln F = (ln λ − a)/b.
    """
    return [
        Policy("no action", math.log(current_f)),
        Policy("status quo", math.log(STATUS_QUO * current_f)),
        Policy("rebuild", line.log_f_for(goal.log_gap / goal.years)),
        Policy("constant quota", _log_quota(line, goal), is_quota=True),
    ]


def planned(line: FittedLine, goal: Goal, policy: Policy) -> Path:
    """The path if the line is exact. In closed form: a quota's recursion magnifies rounding."""
    if policy.is_quota:
        rise = goal.log_gap * _quota_progress(line, goal)
    else:
        growth = line.log_growth(policy.log_level) if goal.log_gap > 0 else 0.0
        rise = np.arange(goal.years + 1, dtype=float) * growth
    log_index = np.minimum(math.log(goal.start) + rise, math.log(goal.target))
    return _path(log_index, policy.log_f(log_index), line, goal)


def simulated(
    fit: Regression, goal: Goal, policy: Policy, *, most_f: float, draws: int, seed: int
) -> Path:
    """Paths under the same policy when the true line is another, and growth scatters about it.

    A quota cannot be taken from a collapsed stock, so its relative F stops at `most_f`.
    """
    rng, top = np.random.default_rng(seed), math.log(goal.target)
    a, b, sd = fit.draw(draws, rng)
    first = min(math.log(goal.start), top)
    ceiling = max(math.log(most_f), float(policy.log_f(np.array(first))))
    log_index, log_f = np.full((2, draws, goal.years + 1), first)
    for year in range(goal.years + 1):
        now = log_index[:, year]
        log_f[:, year] = _or_replacement(now, np.fmin(policy.log_f(now), ceiling), fit.line, goal)
        if year < goal.years:
            growth = a + b * log_f[:, year] + sd * rng.standard_normal(draws)
            log_index[:, year + 1] = np.minimum(now + growth, top)
    return _path(log_index, log_f, fit.line, goal)


def _quota_progress(line: FittedLine, goal: Goal) -> Floats:
    """The share of the log gap closed by each year: (r^t − 1)/(r^T − 1), with r = 1 − b.

    Under a quota C, ln I moves away from ln C + a/b by the factor r each year.
    """
    t, log_r = np.arange(goal.years + 1), math.log1p(-line.b)
    return np.exp((t - goal.years) * log_r) * np.expm1(-t * log_r) / math.expm1(-goal.years * log_r)


def _log_quota(line: FittedLine, goal: Goal) -> float:
    first_growth = goal.log_gap * float(_quota_progress(line, goal)[1])
    return math.log(min(goal.start, goal.target)) + line.log_f_for(first_growth)


def _at_target(log_index: Floats, goal: Goal) -> Floats:
    return log_index >= math.log(goal.target) - _ROUNDING  # type: ignore[return-value]


def _or_replacement(log_index: Floats, log_f: Floats, line: FittedLine, goal: Goal) -> Floats:
    return np.where(_at_target(log_index, goal), line.log_f_for(0), log_f)


def _path(log_index: Floats, log_f: Floats, line: FittedLine, goal: Goal) -> Path:
    there = _at_target(log_index, goal)
    index = np.where(there, goal.target, np.exp(log_index))
    rate = np.exp(_or_replacement(log_index, log_f, line, goal))
    return Path(index, rate, np.maximum.accumulate(there, axis=-1).astype(float))
