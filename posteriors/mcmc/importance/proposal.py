"""A proposal that is tuned, round by round, until it lies close over the posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.binding import Bound
from posteriors.mcmc.importance import mixture
from posteriors.mcmc.importance.mixture import Mixture
from posteriors.mcmc.importance.smoother import Smoother
from posteriors.mcmc.importance.weights import Weighed

BLOCK = 250_000  # numbers at a time, which keeps the arrays in the processor's cache
LEAST_ROUND = 2_000
MOST_STEPS = 25
NEAR_SHARE = 0.1  # a round that is worth this share of its points ends the tempering
GOOD_SHARE = 0.7  # and one that is worth this share ends the refining
REFINEMENTS = 3
_FITTED = 2_500  # points of a resample, to which the mixture is fitted


class Pace(NamedTuple):
    """The points in a tempered step, and the share of them that it is to be worth."""

    points: int
    share: float


BRISK = Pace(1_000, 0.1)
CAREFUL = Pace(4_000, 0.2)  # indices that conflict make a mode each, and haste loses some


@dataclass(frozen=True, eq=False)
class Proposal:
    """`fitted` follows the posterior. `guarded`, which proposes, adds wider parts to it."""

    bound: Bound
    smoother: Smoother | None
    fitted: Mixture
    guarded: Mixture

    @classmethod
    def first(cls, bound: Bound) -> Self:
        """About as wide as the prior."""
        smoother = Smoother.of(bound) if "states" in bound.columns else None
        size = smoother.given if smoother else bound.size
        centre, spread = np.zeros(size), np.ones(size)
        for name, guess in (smoother.guesses() if smoother else {}).items():
            centre[bound.columns[name]], spread[bound.columns[name]] = guess
        wide = Mixture.single(centre, np.diag(spread**2))
        return cls(bound, smoother, wide, wide)

    def weigh(self, count: int, rng: np.random.Generator) -> Weighed:
        """That many fresh points."""
        step = BLOCK // self.bound.size
        sizes = np.diff([*range(0, count, step), count])
        return Weighed.joined([self._block(size, rng) for size in sizes])

    def refitted(self, sample: Weighed, rng: np.random.Generator) -> Self:
        kept, repeats = np.unique(sample.picks(_FITTED, rng), return_counts=True)
        points, shares = sample.points[kept], repeats / _FITTED
        smoother = self.smoother and self.smoother.about(points, shares)
        given, counts = points[:, : self.fitted.dimensions], shares / (shares @ shares)
        fitted = mixture.fit(given, counts, self.fitted, rng)
        guarded = (
            fitted.plus(0.1, fitted.widened(1 + 2.5 / fitted.dimensions**0.5))
            .plus(0.05, self._as_wide_as_the_prior(given, counts))
            .plus(0.02, self.first(self.bound).fitted)  # it may yet hit on another mode
        )
        return replace(self, smoother=smoother, fitted=fitted, guarded=guarded)

    def refined(self, rounds: Sequence[Weighed], rng: np.random.Generator) -> Self:
        """Fitted to several rounds at once."""
        return self.refitted(Weighed.joined([self._to_aim_at(each) for each in rounds]), rng)

    def _to_aim_at(self, sample: Weighed) -> Weighed:
        """Half the posterior and half of it times 1/F_MSY, whose tail decides the harmonic mean.

        No weight may swamp the fit (Ionides 2008), and each round counts for what it is worth.
        """
        spread = self.bound.problem.data["growth_prior"][2]
        inverse = np.exp(-spread * sample.points[:, self.bound.columns["fmsy_score"].start])
        weights = np.minimum(sample.shares, len(sample) ** -0.5) * sample.worth
        weights *= 1 + inverse / (sample.shares @ inverse)
        with np.errstate(divide="ignore"):
            return Weighed(sample.points, np.log(weights))

    def _as_wide_as_the_prior(self, given: Floats, counts: Floats) -> Mixture:
        """Where the data say nothing the posterior is the prior, and no fit sees those tails."""
        overall = mixture.moments(given, counts)
        scores = [at.start for name, at in self.bound.columns.items() if name.endswith("_score")]
        scale = 2 * overall.scales[0]
        scale[scores], scale[:, scores] = 0, 0
        scale[scores, scores] = 1
        return Mixture.single(overall.centres[0], scale)

    def _block(self, count: int, rng: np.random.Generator) -> Weighed:
        points = self.guarded.draw(count, rng)
        log_proposal = self.guarded.log_density(points)
        with np.errstate(all="ignore"):  # far out in the tails, numbers overflow
            if self.smoother:
                points, of_the_rest = self.smoother.complete(points, rng)
                log_proposal += of_the_rest
            log_weights = self.bound.log_density(points) - log_proposal
        return Weighed(points, np.where(np.isfinite(log_weights), log_weights, -np.inf))


def tuned(bound: Bound, rng: np.random.Generator) -> Proposal | None:
    """Walk from the prior to the posterior in tempered steps, then refine; None if it gets lost."""
    proposal = Proposal.first(bound)
    size = max(LEAST_ROUND, 8 * proposal.fitted.dimensions**2)  # in step with a covariance's terms
    pace = CAREFUL if len(bound.columns.get("offsets", ())) > 1 else BRISK
    for _ in range(MOST_STEPS):
        sample = proposal.weigh(max(pace.points, size // 2), rng)
        if np.isfinite(sample.log_weights).mean() < 1.5 * pace.share:
            return None
        if sample.worth >= NEAR_SHARE * len(sample):
            break
        proposal = proposal.refitted(sample.tempered(pace.share * len(sample)), rng)
    else:
        return None
    rounds = [sample]
    for _ in range(REFINEMENTS):
        proposal = proposal.refined(rounds, rng)
        rounds.append(proposal.weigh(size, rng))
        if rounds[-1].worth > GOOD_SHARE * size:
            break
    return proposal.refined(rounds, rng)
