"""From a tuned proposal to equally weighted chains, if the weights show that it can be trusted."""

from typing import NamedTuple

import numpy as np

from posteriors.chains import pareto_k
from posteriors.diagnostics import MOST_PARETO_K, MOST_R_HAT, TARGET_ERROR
from posteriors.draws import Draws, Fit
from posteriors.mcmc.health import CHAINS, MOST_DRAWS, Health
from posteriors.mcmc.importance.modes import explored
from posteriors.mcmc.importance.proposal import Proposal
from posteriors.mcmc.importance.tuning import FINE, refined
from posteriors.mcmc.importance.weights import WeightedPoints
from posteriors.mcmc.target import TargetDensity
from posteriors.models import Model
from posteriors.problem import Trace
from posteriors.settings import Progress

FIRST_POINTS = 10_000
LEAST_EFFECTIVE = 4_000  # for the quantiles of every quantity, however soon m_H is precise
LEAST_SHARE = 0.03  # of the points, as their effective size. The cap on draws allows no less
MOST_GROWTH = 2  # an error that comes of one heavy point falls faster than a forecast allows
MOST_REPEATS = 2.5  # draws for each effective point; more would only be repeats


class Standard(NamedTuple):
    """How even the weights must be: their effective size as a share, and Pareto k."""

    share: float
    k: float

    def tail_if_met(self, weighed: WeightedPoints) -> float | None:
        """A sample that has grown may meet a heavy point. More points are then the quicker cure."""
        share = self.share if len(weighed) == FIRST_POINTS else LEAST_SHARE
        if weighed.effective_size < share * len(weighed):
            return None
        k = pareto_k(weighed.shares)
        return k if k is not None and k <= self.k else None


# One for each attempt. A rough proposal that only just passed may have been lucky, in missing a
# narrow ridge; so the first standard is high, and later attempts are with finer proposals.
STANDARDS = (Standard(0.2, 0.6), *[Standard(0.05, MOST_PARETO_K)] * 4)


def sample(model: Model, target: TargetDensity, seed: int, progress: Progress) -> Draws | None:
    """None if no proposal gave even enough weights."""
    rng = np.random.default_rng(seed)
    progress("Finding the posterior", None)
    if (proposal := explored(target, rng)) is None:
        return None
    weighed = None
    for standard in STANDARDS:
        if weighed:  # the old proposal stays in, so that nothing it had found is lost
            finer = refined(proposal, weighed, FINE, rng)
            proposal = Proposal.merged([finer, proposal], np.array([3, 1]))
        progress("Sampling", None)
        # The points that tuned a proposal would flatter it, so only fresh ones are kept.
        weighed = proposal.weigh(FIRST_POINTS, rng)
        while (k := standard.tail_if_met(weighed)) is not None:
            draws = model.to_draws(_chains(weighed, target, rng), rng)
            health = Health.of(draws)
            growth = min(_growth(weighed, health), MOST_GROWTH)
            wanted = min(int(growth * len(weighed)), MOST_DRAWS)
            if wanted <= len(weighed):
                if health.r_hat > MOST_R_HAT:
                    break
                record = Fit(model, "pymc", seed, divergences=0, pareto_k=k)
                return draws.replace(fit=record, problems=health.problems())
            del draws  # as large as the points, and about to be made anew
            weighed = proposal.weigh(wanted, rng, begun=weighed)
    return None


def _chains(weighed: WeightedPoints, target: TargetDensity, rng: np.random.Generator) -> Trace:
    """Each point in turn, repeated as often as its weight earns, makes a Markov chain.

    A heavy point is then a chain that sticks, which the effective size and R-hat allow for
    (Andral, Douc, Marival and Robert 2024).
    """
    length = int(min(len(weighed), MOST_REPEATS * weighed.effective_size)) // (100 * CHAINS) * 100
    picks = weighed.picks(CHAINS * length, rng)
    parts = [target.record(weighed.points[picks[rows]]) for rows in target.blocks(0, picks.size)]
    recorded = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Trace({k: x.reshape(CHAINS, length, *x.shape[1:]) for k, x in recorded.items()})


def _growth(weighed: WeightedPoints, health: Health) -> float:
    """How many times the points are needed."""
    size = weighed.effective_size
    return max(
        health.growth if health.error > TARGET_ERROR else 1,
        2 if health.r_hat > MOST_R_HAT else 1,
        1.15 * LEAST_EFFECTIVE / size if size < LEAST_EFFECTIVE else 1,
    )
