"""A normal distribution over a path and a few offsets, solved in time linear in the years."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from posteriors.arrays import Floats


@dataclass(frozen=True)
class NormalPath:
    """Many such distributions, one to each place on the arrays' last axis.

    The precision matrix has `diagonal` for each year, `band` between it and the next, `ties`
    between it and each offset, and `corner` among the offsets. The pulls are precision × mean.
    """

    diagonal: Floats
    band: Floats
    ties: Floats
    corner: Floats
    pull: Floats
    offset_pull: Floats

    def at(self, scores: Floats, offset_scores: Floats) -> tuple[Floats, Floats, Floats]:
        """The path and offsets at these standard scores, and ln of the precision's determinant.

        Scores of 0 give the mean. Gaussian elimination runs from the last year to the first and
        then through the offsets, which uses up the arrays; values are found on the way back.
        """
        diagonal, band, ties, pull = self.diagonal, self.band, self.ties, self.pull
        # Rows are taken by iterating: on a long series, indexing costs as much as the arithmetic.
        links, backwards = np.empty_like(band), pairwise(diagonal[::-1])
        for (later, own), between, link in zip(backwards, band[::-1], links[::-1], strict=True):
            own -= np.divide(between, later, out=link) * between
        _carry(pull[::-1], links[::-1])
        path = (pull + np.sqrt(diagonal) * scores) / diagonal
        log_determinant = np.log(diagonal).sum(axis=0)
        offsets = self.offset_pull
        if len(offsets):
            _carry(ties[::-1], links[::-1])
            ratios = ties / diagonal[:, np.newaxis]
            offsets, of_the_offsets = _dense(
                self.corner - np.einsum("tin,tjn->ijn", ratios, ties),
                self.offset_pull - np.einsum("tin,tn->in", ratios, pull),
                offset_scores,
            )
            path -= np.einsum("tin,in->tn", ratios, offsets)
            log_determinant += of_the_offsets
        _carry(path, links)
        return path, offsets, log_determinant


def _carry(rows: Floats, links: Floats) -> None:
    """Take from each row in turn its link times the row before."""
    for (before, row), link in zip(pairwise(rows), links, strict=True):
        row -= link * before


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
