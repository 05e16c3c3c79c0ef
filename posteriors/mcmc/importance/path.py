"""A normal distribution over a path and a few offsets, solved in time linear in the years."""

from dataclasses import dataclass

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
        for year in reversed(range(len(band))):
            ratio = band[year] / diagonal[year + 1]
            diagonal[year] -= ratio * band[year]
            pull[year] -= ratio * pull[year + 1]
            ties[year] -= ratio * ties[year + 1]
        ratios = ties / diagonal[:, np.newaxis]
        offsets, log_determinant = _dense(
            self.corner - np.einsum("tin,tjn->ijn", ratios, ties),
            self.offset_pull - np.einsum("tin,tn->in", ratios, pull),
            offset_scores,
        )
        path = (pull + np.sqrt(diagonal) * scores) / diagonal
        path -= np.einsum("tin,in->tn", ratios, offsets)
        for year, carried in enumerate(band / diagonal[1:]):
            path[year + 1] -= carried * path[year]
        return path, offsets, log_determinant + np.log(diagonal).sum(axis=0)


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
