"""Sampling that goes on until the harmonic mean is precise, or says why it cannot."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from posteriors import diagnostics
from posteriors.diagnostics import MOST_DIVERGENT, MOST_ERROR, MOST_R_HAT, TARGET_ERROR
from posteriors.draws import Draws
from posteriors.fitting import Cache, Fit, Progress
from posteriors.mcmc.machine_code import definition_of, program_for
from posteriors.mcmc.problem import Trace
from posteriors.mcmc.stacks import bind, run_chains
from posteriors.models import Model

CHAINS = 4
TUNE = 600
FIRST_LENGTH = 2_500
MOST_DRAWS = 160_000  # over all chains
TARGET_ACCEPTS = (0.85, 0.95, 0.99)
NEAR_R_HAT = 1.015  # its excess over 1 falls in step with the chains' length
RETRY_DIVERGENT = 0.002  # healthy fits diverge now and then, but less than this


@dataclass(frozen=True)
class Health:
    """What the stopping rule looks at."""

    error: float
    r_hat: float
    slowest: str
    divergent: float


@dataclass(frozen=True)
class Plan:
    """The next run of the sampler. With `extends`, its chains join the ones before."""

    chains: int = CHAINS
    length: int = FIRST_LENGTH
    accept: float = TARGET_ACCEPTS[0]
    extends: bool = False

    def after(self, health: Health, drawn: int) -> "Plan | None":
        """What to run next, or None once the draws are good or the cap is reached."""
        smaller_steps = [accept for accept in TARGET_ACCEPTS if accept > self.accept]
        if health.divergent > RETRY_DIVERGENT and smaller_steps:
            return Plan(length=self.length, accept=smaller_steps[0])
        if health.r_hat > MOST_R_HAT and CHAINS * self.length < MOST_DRAWS:
            longer = 2 if health.r_hat < NEAR_R_HAT else 4
            return Plan(length=min(longer * self.length, MOST_DRAWS // CHAINS), accept=self.accept)
        room = (MOST_DRAWS - drawn) // self.length
        if health.error > TARGET_ERROR and room > 0:
            # Error falls with the root of the draws. Aim past the target, so one run does it.
            more = drawn * (1.15 * (health.error / TARGET_ERROR) ** 2 - 1)
            return replace(
                self, chains=min(2 * math.ceil(more / self.length / 2), room), extends=True
            )
        return None


def sample(model: Model, *, seed: int, cache: Cache | None, progress: Progress) -> Draws:
    definition = definition_of(model)
    problem = definition.problem(model)
    compiled = bind(program_for(problem, cache, progress), problem)
    rng = np.random.default_rng(seed)
    plan = Plan()
    trace = _run(compiled, plan, rng, progress)
    while True:
        draws = definition.to_draws(model, trace, rng)
        error, divergent = diagnostics.harmonic_error(draws), trace.divergences / len(draws)
        health = Health(error, *diagnostics.worst_r_hat(draws), divergent)
        following = plan.after(health, len(draws))
        if following is None:
            record = Fit(model, "pymc", seed, trace.divergences, plan.accept)
            return replace(draws, fit=record, problems=problems(health))
        plan = following
        more = _run(compiled, plan, rng, progress)
        trace = trace.joined(more) if plan.extends else more


def problems(health: Health) -> tuple[str, ...]:
    """Why a fit that has reached the cap cannot be trusted; empty if it can."""
    found = []
    if health.r_hat > MOST_R_HAT:
        found.append(
            f"The chains disagree: R-hat of {health.slowest} is {health.r_hat:.3f}, above "
            f"{MOST_R_HAT}. Look for indices that conflict, and try fitting them apart."
        )
    if health.error > MOST_ERROR:
        found.append(
            f"The Monte Carlo error of the harmonic mean is {health.error:.1%}, above "
            f"{MOST_ERROR:.0%}. The data hardly rule out a tiny F_MSY: try a narrower prior on it."
        )
    if health.divergent > MOST_DIVERGENT:
        found.append(
            f"{health.divergent:.1%} of the draws diverged, above {MOST_DIVERGENT:.0%}. Try "
            "narrower priors on process_sd and observation_sd, or the Fox shape."
        )
    return tuple(found)


def _run(compiled: Any, plan: Plan, rng: np.random.Generator, progress: Progress) -> Trace:
    stage = f"Sampling {plan.chains} {'more ' * plan.extends}chains of {plan.length:,} draws"
    return run_chains(
        compiled,
        lambda done: progress(stage, done),
        chains=plan.chains,
        tune=TUNE,
        draws=plan.length,
        target_accept=plan.accept,
        seed=int(rng.integers(2**63)),
    )
