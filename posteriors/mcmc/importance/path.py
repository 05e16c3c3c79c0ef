"""A normal distribution over a path and a few offsets, solved in time linear in the years."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from posteriors.arrays import Floats


@dataclass(frozen=True)
class NormalPath:
    """Many such distributions, one to each place on the arrays' last axis.

    The precision matrix has `diagonal` for each year, `band` between it and the next, any `far`
    between it and the next but one, `ties` between it and each offset, and `corner` among the
    offsets. The pulls are precision × mean.
    """

    diagonal: Floats
    band: Floats
    ties: Floats
    corner: Floats
    pull: Floats
    offset_pull: Floats
    far: Floats | None = None

    @classmethod
    def blank(cls, years: int, offsets: int, count: int) -> Self:
        """With no precision yet."""
        shapes = [years], [years - 1], [years, offsets], [offsets, offsets], [years], [offsets]
        return cls(*(np.zeros((*shape, count)) for shape in shapes))

    def given_first(self, first: Floats) -> Self:
        """Over the other years, once the first is known."""
        pull = self.pull[1:]
        pull[0] -= self.band[0] * first
        if self.far is not None:
            pull[1] -= self.far[0] * first
        far = None if self.far is None else self.far[1:]
        offset_pull = self.offset_pull - self.ties[0] * first
        parts = self.diagonal[1:], self.band[1:], self.ties[1:].copy(), self.corner
        return type(self)(*parts, pull, offset_pull, far)

    def mean(self) -> Floats:
        """Of the path. This uses up the arrays."""
        return self.at(np.zeros(1), np.zeros(len(self.offset_pull)))[0]

    def at(self, scores: Floats, offset_scores: Floats) -> tuple[Floats, Floats, Floats]:
        """The path and offsets at these standard scores, and ln of the precision's determinant.

        Scores of 0 give the mean. Gaussian elimination runs from the last year to the first and
        then through the offsets, which uses up the arrays; values are found on the way back.
        """
        diagonal, ties, pull, links = self.diagonal, self.ties, self.pull, self._eliminate()
        backwards = [link[::-1] for link in links]
        _carry(pull[::-1], *backwards)
        path = (pull + np.sqrt(diagonal) * scores) / diagonal
        log_determinant = np.log(diagonal).sum(axis=0)
        offsets = self.offset_pull
        if len(offsets):
            _carry(ties[::-1], *backwards)
            ratios = ties / diagonal[:, np.newaxis]
            offsets, of_the_offsets = _dense(
                self.corner - np.einsum("tin,tjn->ijn", ratios, ties),
                self.offset_pull - np.einsum("tin,tn->in", ratios, pull),
                offset_scores,
            )
            path -= np.einsum("tin,in->tn", ratios, offsets)
            log_determinant += of_the_offsets
        _carry(path, *links)
        return path, offsets, log_determinant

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


def _carry(rows: Floats, near: Floats, far: Floats | None = None) -> None:
    """Take from each row in turn its links times the rows before."""
    for year, ((before, row), link) in enumerate(zip(pairwise(rows), near, strict=True)):
        row -= link * before
        if year and far is not None:
            row -= far[year - 1] * rows[year - 1]


def _dense(precision: Floats, pull: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """The same for a full matrix. LAPACK would refuse them all if one had overflowed."""
    for i in reversed(range(len(pull))):
        ratios = precision[i, :i] / precision[i, i]
        precision[:i, :i] -= ratios[:, np.newaxis] * precision[i, :i]
        pull[:i] -= ratios * pull[i]
    pivots, values = np.diagonal(precision).T, np.empty_like(pull)
    for i, pivot in enumerate(pivots):
        known = (precision[i, :i] * values[:i]).sum(axis=0)
        values[i] = (pull[i] - known + np.sqrt(pivot) * scores[i]) / pivot
    return values, np.log(pivots).sum(axis=0)
