"""A proposal: drawing weighed points from it, and fitting it to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.importance import mixture
from posteriors.mcmc.importance.mixture import Mixture
from posteriors.mcmc.importance.smoother import Smoother
from posteriors.mcmc.importance.weights import WeightedPoints
from posteriors.mcmc.target import TargetDensity

PARTS = 8
_FITTED = 320  # points of a resample for each part, to which the mixture is fitted


@dataclass(frozen=True, eq=False)
class Proposal:
    """`fitted` follows the posterior. `guarded`, which proposes, adds wider parts to it."""

    target: TargetDensity
    smoother: Smoother | None
    fitted: Mixture
    guarded: Mixture

    @classmethod
    def first(
        cls, target: TargetDensity, instead: Mapping[int, tuple[float, float]] | None = None
    ) -> Self:
        """About as wide as the prior, but for the columns given a centre and spread `instead`."""
        smoother = None if target.problem.marginal else Smoother.of(target)
        size = smoother.given if smoother else target.size
        centre, spread = np.zeros(size), np.ones(size)
        for column, guess in (instead or {}).items():
            centre[column], spread[column] = guess
        wide = Mixture.single(centre, np.diag(spread**2))
        return cls(target, smoother, wide, wide)

    @staticmethod
    def merged(proposals: Sequence["Proposal"], weights: Floats) -> "Proposal":
        main = proposals[int(weights.argmax())]
        return replace(
            main,
            smoother=main.smoother and replace(main.smoother, may_stray=True),
            fitted=Mixture.joined([each.fitted for each in proposals], weights),
            guarded=Mixture.joined([each.guarded for each in proposals], weights),
        )

    def weigh(
        self, count: int, rng: np.random.Generator, begun: WeightedPoints | None = None
    ) -> WeightedPoints:
        """That many points: any that were `begun` with, and then fresh ones."""
        points, log_weights = np.empty((count, self.target.size)), np.empty(count)
        if begun:
            points[: len(begun)], log_weights[: len(begun)] = begun.points, begun.log_weights
        for rows in self.target.blocks(len(begun or ()), count):
            points[rows], log_weights[rows] = self._block(rows.stop - rows.start, rng)
        return WeightedPoints(points, log_weights)

    def refitted(
        self, sample: WeightedPoints, rng: np.random.Generator, parts: int = PARTS
    ) -> Self:
        kept, repeats = np.unique(sample.picks(_FITTED * parts, rng), return_counts=True)
        points, shares = sample.points[kept], repeats / repeats.sum()
        smoother = self.smoother and self.smoother.about(points, shares)
        given, counts = points[:, : self.fitted.dimensions], shares / (shares @ shares)
        fitted = mixture.fit(given, counts, self.fitted, parts, rng)
        guards = (
            fitted.widened(1 + 2.5 / fitted.dimensions**0.5),
            self._as_wide_as_the_prior(given, counts),
            self.first(self.target).fitted,  # it may yet hit on another mode
        )
        guarded = Mixture.joined([fitted, *guards], [0.84, 0.09, 0.05, 0.02])
        return replace(self, smoother=smoother, fitted=fitted, guarded=guarded)

    def adapted(self, sample: WeightedPoints, rng: np.random.Generator) -> Self:
        points = sample.points[sample.picks(_FITTED, rng)]
        return replace(self, smoother=self.smoother and self.smoother.adapted(points, rng))

    def refined(
        self, rounds: Sequence[WeightedPoints], rng: np.random.Generator, parts: int
    ) -> Self:
        """Fitted to several rounds at once."""
        return self.refitted(
            WeightedPoints.joined([self._to_aim_at(each) for each in rounds]), rng, parts
        )

    def _to_aim_at(self, sample: WeightedPoints) -> WeightedPoints:
        """Half the posterior and half of it times 1/F_MSY, whose tail decides the harmonic mean.

        No weight may swamp the fit, and each round counts by its effective size.
        """
        spread = self.target.problem.parameters["fmsy"].spread
        inverse = np.exp(-spread * sample.points[:, self.target.columns["fmsy"].start])
        weights = np.minimum(sample.shares, len(sample) ** -0.5) * sample.effective_size
        weights *= 1 + inverse / (sample.shares @ inverse)
        with np.errstate(divide="ignore"):
            return WeightedPoints(sample.points, np.log(weights))

    def _as_wide_as_the_prior(self, given: Floats, counts: Floats) -> Mixture:
        """Where the data say nothing the posterior is the prior, and no fit sees those tails."""
        overall = mixture.moments(given, counts)
        scores = [
            x.start
            for x in self.target.columns.values()
            if len(x) == 1 and x[0] in self.target.scores
        ]
        scale = 2 * overall.scales[0]
        scale[scores], scale[:, scores] = 0, 0
        scale[scores, scores] = 1
        return Mixture.single(overall.centres[0], scale)

    def _block(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        points = self.guarded.draw(count, rng)
        log_proposal = self.guarded.log_density(points)
        with np.errstate(all="ignore"):  # far out in the tails, numbers overflow
            if self.smoother:
                points, of_the_rest = self.smoother.complete(points, rng)
                log_proposal += of_the_rest
            log_weights = self.target.log_density(points) - log_proposal
        return points, np.where(np.isfinite(log_weights), log_weights, -np.inf)
