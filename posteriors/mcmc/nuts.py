"""NUTS, by nutpie. It goes on until the harmonic mean is precise, or the cap is reached."""

import math
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from posteriors.diagnostics import MOST_R_HAT, TARGET_ERROR
from posteriors.draws import Draws
from posteriors.fitting import Engine, Fit, Progress
from posteriors.mcmc.binding import Bound
from posteriors.mcmc.health import CHAINS, MOST_DRAWS, Health
from posteriors.mcmc.stacks import run_chains
from posteriors.models import Model
from posteriors.problem import Trace

TUNE = 600
FIRST_LENGTH = 2_500
TARGET_ACCEPTS = (0.85, 0.95, 0.99)
NEAR_R_HAT = 1.015  # its excess over 1 falls in step with the chains' length
RETRY_DIVERGENT = 0.002  # healthy fits diverge now and then, but less than this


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
            more = drawn * (health.growth - 1)
            return replace(
                self, chains=min(2 * math.ceil(more / self.length / 2), room), extends=True
            )
        return None


def sample(model: Model, compiled: Bound, engine: Engine, seed: int, progress: Progress) -> Draws:
    """`engine` is the one that was asked for, which the fit's record keeps."""
    rng = np.random.default_rng(seed)
    plan = Plan()
    trace = _run(compiled, plan, rng, progress)
    while True:
        draws = model.to_draws(deepcopy(trace), rng)
        health = Health.of(draws, trace.divergences)
        following = plan.after(health, len(draws))
        if following is None:
            record = Fit(model, engine, seed, trace.divergences, plan.accept)
            return replace(draws, fit=record, problems=health.problems())
        plan = following
        more = _run(compiled, plan, rng, progress)
        trace = trace.joined(more) if plan.extends else more


def _run(compiled: Bound, plan: Plan, rng: np.random.Generator, progress: Progress) -> Trace:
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
