"""Moving a proposal, round by round, until it lies close over the posterior."""

from typing import NamedTuple

import numpy as np

from posteriors.mcmc.importance.proposal import PARTS, Proposal
from posteriors.mcmc.importance.weights import WeightedPoints

MOST_STEPS = 25
SELDOM = 20
# A uniform catchability has no bound, so the density has none where an index's error is absurd.
RUNAWAY = 1e6
NEAR_SHARE = 0.1  # a round whose effective size is this share of its points ends the tempering
CLOSE_SHARE, CLOSE_ROUNDS = 0.02, 3  # as do these: only the smoother, adapted next, can do better
GOOD_SHARE = 0.7  # a round with this share ends the refining


class Pace(NamedTuple):
    """The points in a tempered step, and the effective size to temper to, as a share of them."""

    points: int
    share: float


class Finish(NamedTuple):
    """The rounds of refining, the points in each, and the most parts that the mixture may have."""

    rounds: int
    points: int
    parts: int


BRISK = Pace(1_000, 0.1)
CAREFUL = Pace(2_500, 0.15)  # for where there may be several modes, of which haste loses some
ROUGH = Finish(2, 3_000, PARTS)
FINE = Finish(3, 5_000, 2 * PARTS)


def tuned(
    proposal: Proposal, pace: Pace, rng: np.random.Generator, known: Proposal | None = None
) -> Proposal | None:
    """Walk to the posterior in tempered steps, then refine.

    None if it gets lost, or ends where a `known` proposal already is.
    """
    close = 0
    for _ in range(MOST_STEPS):
        sample = proposal.weigh(max(pace.points, _fewest(proposal)), rng)
        has_run_away = sample.log_weights.max() > RUNAWAY
        if has_run_away or np.isfinite(sample.log_weights).mean() < 1.5 * pace.share:
            return None
        close += sample.effective_size >= CLOSE_SHARE * len(sample)
        if sample.effective_size >= NEAR_SHARE * len(sample) or close == CLOSE_ROUNDS:
            break
        proposal = proposal.refitted(sample.tempered(pace.share * len(sample)), rng)
    else:
        return None
    if known and not _has_found_more(proposal, sample, known):
        return None
    return refined(proposal, sample, ROUGH, rng)


def refined(
    proposal: Proposal, sample: WeightedPoints, finish: Finish, rng: np.random.Generator
) -> Proposal:
    """Fitted to `sample`, and then again to it and each further round."""
    rounds, size = [sample], max(finish.points, 2 * _fewest(proposal))
    proposal = proposal.adapted(sample, rng)
    for _ in range(finish.rounds):
        proposal = proposal.refined(rounds, rng, finish.parts)
        rounds.append(proposal.weigh(size, rng))
        if rounds[-1].effective_size > GOOD_SHARE * size:
            break
    return proposal.refined(rounds, rng, finish.parts)


def _has_found_more(proposal: Proposal, sample: WeightedPoints, known: Proposal) -> bool:
    """Whether some of the posterior lies where `known` proposes far more seldom."""
    given = sample.points[:, : proposal.fitted.dimensions]
    gaps = proposal.guarded.log_density(given) - known.guarded.log_density(given)
    return bool(sample.shares @ (gaps > np.log(SELDOM)) > 1 / SELDOM**2)


def _fewest(proposal: Proposal) -> int:
    """Points in a round, which must keep step with the terms of a covariance."""
    return 4 * proposal.fitted.dimensions**2
