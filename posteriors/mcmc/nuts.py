"""NUTS goes on until the harmonic mean is precise, or its draws or its time run out."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from posteriors.diagnostics import MOST_R_HAT, TARGET_ERROR
from posteriors.draws import Draws
from posteriors.mcmc.health import CHAINS, MOST_DRAWS, Health
from posteriors.problem import Trace
from posteriors.settings import OutOfTime

TUNE = 600
FIRST_LENGTH = 2_500
TARGET_ACCEPTS = (0.85, 0.95, 0.99)
NEAR_R_HAT = 1.015  # its excess over 1 falls in step with the chains' length
RETRY_DIVERGENT = 0.002  # healthy fits diverge now and then, but less than this


@dataclass(frozen=True)
class Plan:
    """The next run of the sampler. With `extends`, its chains join the ones before.

    Where the posterior `is_correlated`, as a stock's years are, NUTS learns those directions too.
    """

    chains: int = CHAINS
    length: int = FIRST_LENGTH
    accept: float = TARGET_ACCEPTS[0]
    extends: bool = False
    is_correlated: bool = False

    @property
    def stage(self) -> str:
        chains = "more chains" if self.extends else "chains"
        return f"Sampling {self.chains} {chains} of {self.length:,} draws"

    def settings(self, rng: np.random.Generator) -> dict[str, Any]:
        """In nutpie's words."""
        return {
            "chains": self.chains,
            "tune": TUNE,
            "draws": self.length,
            "target_accept": self.accept,
            "seed": int(rng.integers(2**63)),
        }

    def after(self, health: Health, drawn: int) -> "Plan | None":
        """What to run next, or None once the draws are good or the cap is reached."""
        afresh = replace(self, chains=CHAINS, extends=False)
        smaller_steps = [accept for accept in TARGET_ACCEPTS if accept > self.accept]
        if health.divergent > RETRY_DIVERGENT and smaller_steps:
            return replace(afresh, accept=smaller_steps[0])
        if health.r_hat > MOST_R_HAT and CHAINS * self.length < MOST_DRAWS:
            longer = 2 if health.r_hat < NEAR_R_HAT else 4
            return replace(afresh, length=min(longer * self.length, MOST_DRAWS // CHAINS))
        room = (MOST_DRAWS - drawn) // self.length
        if health.error > TARGET_ERROR and room > 0:
            more = drawn * (health.growth - 1)
            return replace(
                self, chains=min(2 * math.ceil(more / self.length / 2), room), extends=True
            )
        return None


def until_trusted(
    run: Callable[[Plan, np.random.Generator], Trace],
    to_draws: Callable[[Trace, np.random.Generator], Draws],
    plan: Plan,
    seed: int,
) -> tuple[Draws, int, float]:
    """The draws, with any `problems`; their divergences; and the last target acceptance."""
    rng = np.random.default_rng(seed)
    trace = run(plan, rng)
    while True:
        draws = to_draws(trace, rng)
        health = Health.of(draws, trace.divergences)
        following = plan.after(health, len(draws))
        if following is None:
            return draws.replace(problems=health.problems()), trace.divergences, plan.accept
        try:
            more = run(following, rng)
        except OutOfTime as stopped:
            problems = (*health.problems(), str(stopped)) if health.problems() else ()
            return draws.replace(problems=problems), trace.divergences, plan.accept
        plan = following
        trace = trace.joined(more) if plan.extends else more
