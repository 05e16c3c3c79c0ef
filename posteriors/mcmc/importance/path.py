"""A normal distribution over a path and a few offsets, solved in time linear in the years."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats, Ints


@dataclass(frozen=True)
class NormalPath:
    """Many such distributions, one to each place on the arrays' last axis.

    Each is in the information form: a precision matrix, and `information` = precision × mean.
    The matrix has `diagonal` for each year, `band` between it and the next, any `far` between it
    and the next but one, `border` between it and each offset, and `corner` among the offsets.
    It is banded but for that border, so it is solved by elimination.
    """

    diagonal: Floats
    band: Floats
    border: Floats
    corner: Floats
    information: Floats
    offset_information: Floats
    far: Floats | None = None

    @classmethod
    def blank(cls, years: int, offsets: int, count: int) -> Self:
        """With no precision yet."""
        shapes = [years], [years - 1], [years, offsets], [offsets, offsets], [years], [offsets]
        return cls(*(np.zeros((*shape, count)) for shape in shapes))

    def given_first(self, first: Floats) -> Self:
        """Over the other years, once the first is known."""
        information = self.information[1:]
        information[0] -= self.band[0] * first
        if self.far is not None:
            information[1] -= self.far[0] * first
        far = None if self.far is None else self.far[1:]
        offset_information = self.offset_information - self.border[0] * first
        parts = self.diagonal[1:], self.band[1:], self.border[1:].copy(), self.corner
        return type(self)(*parts, information, offset_information, far)

    def solved(self) -> "SolvedPath":
        """Gaussian elimination, from the last year to the first and then through the offsets.

        This uses up the arrays.
        """
        links, ratios, corner = self._eliminate(), self.border, self.corner.copy()
        if len(corner):
            _carry(self.border[::-1], *(link[::-1] for link in links))
            ratios = self.border / self.diagonal[:, np.newaxis]
            corner -= np.einsum("tin,tjn->ijn", ratios, self.border)
        # LAPACK would refuse all these small matrices, if one had overflowed.
        for i in reversed(range(len(corner))):
            corner[:i, :i] -= (corner[i, :i] / corner[i, i])[:, np.newaxis] * corner[i, :i]
        pivots = np.vstack([np.diagonal(corner).T, self.diagonal])
        return SolvedPath(
            np.vstack([self.offset_information, self.information]), pivots, corner, ratios, links
        )

    def _eliminate(self) -> list[Floats]:
        """Leave the pivots in `diagonal`, and give each band over its later year's pivot."""
        # Lists of rows: on a long series, indexing an array costs as much as the arithmetic.
        pivots, band, near = list(self.diagonal), list(self.band), np.empty_like(self.band)
        for year in reversed(range(len(band))):
            link = np.divide(band[year], pivots[year + 1], out=near[year])
            pivots[year] -= link * band[year]
            if year and self.far is not None:
                far = self.far[year - 1]
                band[year - 1] -= link * far
                pivots[year - 1] -= far * far / pivots[year + 1]
        return [near] if self.far is None else [near, self.far / self.diagonal[2:]]


class Spread(NamedTuple):
    """Each year's variance, and its covariance with the year before and the one before that."""

    variance: Floats
    one_back: Floats
    two_back: Floats


@dataclass(frozen=True)
class SolvedPath:
    """The offsets and then the years, each normal given those before, with precision `pivots`."""

    information: Floats
    pivots: Floats
    corner: Floats
    ratios: Floats
    links: list[Floats]

    def at(self, scores: Floats) -> tuple[Floats, Floats, Floats]:
        """The offsets and path at these standard scores, and their log density but a constant."""
        log_density = (np.log(self.pivots) - scores**2).sum(axis=0) / 2
        return *self._solve(self.information.copy(), scores * np.sqrt(self.pivots)), log_density

    def log_density(self, offsets: Floats, path: Floats) -> tuple[Floats, Floats]:
        """At these values, as `at` has it; and the mean path, which is found on the way."""
        mean_offsets, mean = self._solve(self.information.copy())
        offsets, gaps = offsets - mean_offsets, path - mean
        fresh = np.vstack([offsets, gaps + np.einsum("tin,in->tn", self.ratios, offsets)])
        for i in range(count := len(self.corner)):
            fresh[i] += (self.corner[i, :i] * offsets[:i]).sum(axis=0) / self.pivots[i]
        for reach, link in enumerate(self.links, start=1):
            fresh[count + reach :] += link * gaps[:-reach]
        return (np.log(self.pivots) - self.pivots * fresh**2).sum(axis=0) / 2, mean

    def mean(self) -> Floats:
        """Of the path."""
        return self._solve(self.information.copy())[1]

    def covariance(self, year: int) -> Floats:
        """Of each year with this one: how far information of 1 there moves the mean."""
        information = np.zeros_like(self.information)
        information[len(self.corner) + year] = 1
        return self._solve(information)[1]

    def spread(self) -> "Spread":
        """Given the offsets. It begins with the year that was given, which has none."""
        variance = np.pad(1 / self.pivots[len(self.corner) :], [(1, 0), (0, 0)])
        one_back, two_back, near, far = np.zeros((4, *variance.shape))
        for whole, link in zip((near[2:], far[3:]), self.links, strict=False):
            whole -= link
        for t in range(2, len(variance)):
            one_back[t] = near[t] * variance[t - 1] + far[t] * one_back[t - 1]
            two_back[t] = near[t] * one_back[t - 1] + far[t] * variance[t - 2]
            variance[t] += near[t] * one_back[t] + far[t] * two_back[t]
        return Spread(variance, one_back, two_back)

    def _solve(self, values: Floats, noise: Floats | None = None) -> tuple[Floats, Floats]:
        """Information is carried back as the precision was; values are found on the way forward."""
        count = len(self.corner)
        offsets, path = values[:count], values[count:]
        _carry(path[::-1], *(link[::-1] for link in self.links))
        if count:
            offsets -= np.einsum("tin,tn->in", self.ratios, path)
        for i in reversed(range(count)):
            offsets[:i] -= self.corner[i, :i] / self.pivots[i] * offsets[i]
        if noise is not None:
            values += noise
        values /= self.pivots
        for i in range(count):
            offsets[i] -= (self.corner[i, :i] * offsets[:i]).sum(axis=0) / self.pivots[i]
        if count:
            path -= np.einsum("tin,in->tn", self.ratios, offsets)
        _carry(path, *self.links)
        return offsets, path


def _carry(values: Floats, *links: Floats) -> None:
    """Take from each row in turn its links times the rows before, the nearest first."""
    rows = list(values)
    for place, row in enumerate(rows):
        for before, link in zip(range(place - 1, -1, -1), links, strict=False):
            row -= link[before] * rows[before]


def add_at(array: Floats, places: Ints, values: Floats) -> None:
    """In place. NumPy's += would count a place that repeats only once."""
    if np.unique(places % len(array)).size == places.size:
        array[places] += values
        return
    whole = np.broadcast_to(values, (places.size, *array.shape[1:]))
    for place, value in zip(places, whole, strict=True):
        array[place] += value
