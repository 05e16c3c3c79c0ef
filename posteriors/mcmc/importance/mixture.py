"""A mixture of multivariate Student t distributions, and its fit to weighted points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from posteriors.arrays import Floats

_POINTS_A_PART = 20  # effective points, for each dimension
_STEPS = 6


@dataclass(frozen=True, eq=False)
class Mixture:
    """Each part has a share, a centre and a scale matrix."""

    shares: Floats
    centres: Floats
    scales: Floats

    @classmethod
    def single(cls, centre: Floats, scale: Floats) -> Self:
        return cls(np.ones(1), centre[np.newaxis], scale[np.newaxis])

    @classmethod
    def joined(cls, mixtures: Sequence["Mixture"], weights: Sequence[float] | Floats) -> Self:
        shares = np.concatenate([w * x.shares for w, x in zip(weights, mixtures, strict=True)])
        centres = np.concatenate([each.centres for each in mixtures])
        return cls(shares / shares.sum(), centres, np.concatenate([x.scales for x in mixtures]))

    @property
    def dimensions(self) -> int:
        return self.centres.shape[1]

    @property
    def freedom(self) -> float:
        """More with each dimension: one heavy tail widens them all at once, and wastes draws."""
        return 4.0 + self.dimensions

    def widened(self, factor: float) -> "Mixture":
        return Mixture(self.shares, self.centres, factor**2 * self.scales)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        parts = rng.choice(len(self.shares), count, p=self.shares)
        points = rng.standard_normal((count, self.dimensions))
        points *= np.sqrt(self.freedom / rng.chisquare(self.freedom, (count, 1)))
        for part, (centre, root) in enumerate(zip(self.centres, self._roots, strict=True)):
            points[parts == part] = centre + points[parts == part] @ root.T
        return points

    def log_density(self, points: Floats) -> Floats:
        """Up to a constant that depends only on the number of dimensions."""
        logs = self._logs(self._distances(points))
        top = logs.max(axis=0)
        return top + np.log(np.exp(logs - top).sum(axis=0))

    def improved(self, points: Floats, counts: Floats, overall: "Mixture") -> "Mixture":
        """One step of EM (Peel and McLachlan 2000). `overall` holds up a part with few points."""
        distances = self._distances(points)
        logs = self._logs(distances)
        belongs = np.exp(logs - logs.max(axis=0))
        belongs *= counts / belongs.sum(axis=0)
        weights = belongs * (self.freedom + self.dimensions) / (self.freedom + distances)
        centres = (weights @ points + overall.centres) / (weights.sum(axis=1, keepdims=True) + 1)
        gaps = points.T - centres[..., np.newaxis]
        scatter = (weights[:, np.newaxis] * gaps) @ gaps.transpose(0, 2, 1)
        sizes = belongs.sum(axis=1) + self.dimensions / 2
        scales = (scatter + self.dimensions / 2 * overall.scales) / sizes.reshape(-1, 1, 1)
        return Mixture(sizes / sizes.sum(), centres, scales)

    @cached_property
    def _roots(self) -> Floats:
        return np.linalg.cholesky(self.scales)

    def _distances(self, points: Floats) -> Floats:
        scores = np.linalg.inv(self._roots) @ (points.T - self.centres[..., np.newaxis])
        return np.einsum("kdn,kdn->kn", scores, scores)

    def _logs(self, distances: Floats) -> Floats:
        heights = np.log(self.shares) - np.log(np.diagonal(self._roots, 0, 1, 2)).sum(axis=1)
        power = (self.freedom + self.dimensions) / 2
        return heights[:, np.newaxis] - power * np.log1p(distances / self.freedom)


def moments(points: Floats, counts: Floats) -> Mixture:
    """One part, with the points' mean and covariance. Weak correlations are damped."""
    total, dimensions = counts.sum(), points.shape[1]
    gaps = points - (centre := counts @ points / total)
    covariance = (counts * gaps.T) @ gaps / total
    damped = total * covariance + dimensions * np.diag(np.diag(covariance))
    return Mixture.single(centre, damped / (total + dimensions))


def fit(
    points: Floats, counts: Floats, start: Mixture, most_parts: int, rng: np.random.Generator
) -> Mixture:
    """As many parts as the points can bear. `counts` sum to the effective number of points."""
    overall = moments(points, counts)
    parts = int(np.clip(counts.sum() / (_POINTS_A_PART * overall.dimensions), 1, most_parts))
    mixture, steps = start, _STEPS
    if parts != len(start.shares):
        centres = rng.choice(points, parts, replace=False, p=counts / counts.sum())
        mixture = Mixture(np.full(parts, 1 / parts), centres, overall.scales.repeat(parts, axis=0))
        steps = 2 * _STEPS
    for _ in range(steps):
        mixture = mixture.improved(points, counts, overall)
    return mixture
