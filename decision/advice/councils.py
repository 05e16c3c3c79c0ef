"""Many stocks' buffers on one scale, to see whether they are consistent.

The comparison is melsy's own. Each true OFL is lognormal, with log sd σ. With the gap
ln(ABC/median OFL), P* = Φ(gap/σ), and `decision.aversion.lognormal_limit` gives the aversions.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from decision.aversion.lognormal_limit import best_gap, implied_aversion
from decision.aversion.utility import CARA, CRRA, MOST_AVERSION
from posteriors.arrays import Floats
from posteriors.shapes import FOX

USUAL_CVS = (0.2, 0.35, 0.5, 0.75, 1.0)
_FEWEST = 5  # stocks, for one of them to stand out
_FEW = 0.2
_FAR = 3 * 1.4826  # three robust standard deviations, in median absolute deviations


def known(value: float) -> float | None:
    return float(value) if abs(value) < np.inf else None


def _median(values: Floats) -> float:
    with np.errstate(invalid="ignore"):
        return float(np.median(values)) if values.size else np.nan


@dataclass(frozen=True)
class Reading:
    """What a buffer means at one CV. Where no ara fits, it lies beyond `ara_beyond`."""

    cv: float | None
    p_star: float | None
    ara: float | None
    rra: float | None
    ara_beyond: float | None = None

    @classmethod
    def of(cls, cv: float, p_star: float, ara: float, rra: float) -> Self:
        """From figures that are NaN where unknown, and infinite where out of reach."""
        beyond = (MOST_AVERSION if ara > 0 else -MOST_AVERSION) if abs(ara) == np.inf else None
        return cls(known(cv), known(p_star), known(ara), known(rra), beyond)


@dataclass(frozen=True, eq=False)
class Meanings:
    """A `Reading` for each buffer, as columns."""

    cv: Floats
    p_star: Floats
    ara: Floats
    rra: Floats

    def each(self) -> list[Reading]:
        return [Reading.of(*row) for row in np.column_stack(self._columns).tolist()]

    def median(self, rows: np.ndarray) -> Reading:
        """Of those rows that have a CV. An aversion out of reach still counts, by its side."""
        cv, p_star, ara, rra = (x[rows][~np.isnan(self.cv[rows])] for x in self._columns)
        found = Reading.of(*map(_median, (cv, p_star, ara, rra)))
        if found.ara_beyond is None:
            return found
        # Half way between a known ara and one out of reach, less is known than the scale's end.
        return replace(found, ara_beyond=_median(ara.clip(-MOST_AVERSION, MOST_AVERSION)) or None)

    @property
    def _columns(self) -> list[Floats]:
        return [getattr(self, one.name) for one in fields(self)]


@dataclass(frozen=True, eq=False)
class Buffers:
    """Each `ratio` is ABC over OFL, and `cv` the OFL's, or NaN.

    `limit` says of each OFL whether it is the "mean" or the "median" of the true one, or the best
    catch at ara 0 ("neutral"). A mean is the mean over errors of log sd `mean_over`, which may be
    fewer than all; where that is NaN, it is over those of the `cv`.
    """

    ratio: Floats
    cv: Floats
    limit: np.ndarray
    mean_over: Floats
    shape: float = FOX
    extra_cv: float = 0.0

    def with_cv(self, cv: float) -> Self:
        """Those that have no CV at this one. The others drop out."""
        return replace(self, cv=np.where(np.isnan(self.cv), cv, np.nan))

    def meanings(self) -> Meanings:
        with np.errstate(divide="ignore"):
            gap = np.log(self.ratio) + self._limit_gap
        has = ~np.isnan(gap + self.cv)
        ara, rra = np.full((2, gap.size), np.nan)
        for kind, found in ((CARA, ara), (CRRA, rra)):
            found[has] = implied_aversion(kind, gap[has], self._sigma[has], self.shape)
        return Meanings(self.cv, ndtr(gap / self._sigma), ara, rra)

    def ratio_at_ara(self, ara: float) -> Floats:
        return np.exp(self._best_gap(ara) - self._limit_gap)

    def ratio_at_p_star(self, p_star: float) -> Floats:
        return np.exp(self._sigma * ndtri(p_star) - self._limit_gap)

    def standing_out(self) -> np.ndarray:
        """Far from the median: in P* where every buffer has a CV, and else in the buffer."""
        with np.errstate(divide="ignore"):
            gap = np.log(self.ratio)
        scores = gap if np.isnan(self.cv).any() else (gap + self._limit_gap) / self._sigma
        if scores.size < _FEWEST:
            return np.zeros(scores.size, dtype=bool)
        scores = scores.clip(min=-1e6)
        distance = np.abs(scores - np.median(scores))
        is_far = distance > max(_FAR * np.median(distance), 0.02)  # rounding alone marks no stock
        if is_far.mean() > _FEW:  # most share one buffer, and the rest are a group of their own
            return is_far & (distance > 3 * np.sqrt(np.mean(distance**2)))
        return is_far

    def part(self, rows: np.ndarray) -> Self:
        columns = ("ratio", "cv", "limit", "mean_over")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    @property
    def _sigma(self) -> Floats:
        return np.sqrt(np.log1p(self.cv**2) + np.log1p(self.extra_cv**2))

    @property
    def _limit_gap(self) -> Floats:
        """ln(stated OFL/median of the true one). A stated mean knows nothing of the extra CV."""
        variance = np.where(np.isnan(self.mean_over), np.log1p(self.cv**2), self.mean_over**2)
        gap = np.where(self.limit == "mean", variance / 2, 0)
        is_neutral = self.limit == "neutral"
        return np.where(is_neutral, self._best_gap(0.0), gap) if is_neutral.any() else gap

    def _best_gap(self, ara: float) -> Floats:
        found, has = np.full(self.cv.size, np.nan), ~np.isnan(self.cv)
        found[has] = best_gap(ara, self._sigma[has], self.shape)
        return found
