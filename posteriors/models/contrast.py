"""Whether a stock's indices moved enough, under its catches, to say how hard it is fished.

Both measures are melsy's own.
"""

import numpy as np

from posteriors.arrays import Floats
from posteriors.models import catches
from posteriors.series import Series
from priors import evidence


def contrast(series: Series) -> float:
    """The sd of the ln indices, less their noise.

    Noise does not carry over from one value to the next, so their covariance is the stock's alone.
    Zeros may show a fall, but a stray one must not hide any: the larger reading counts.
    """
    with_zeros = [index.at_most for index in series.abundance]
    without = [index.values[index.values > 0] for index in series.abundance]
    return max(_lasting_sd(with_zeros), _lasting_sd(without))


def _lasting_sd(indices: list[Floats]) -> float:
    gaps = [np.log(values) - np.log(values).mean() for values in indices if values.size]
    products = np.concatenate([gap[1:] * gap[:-1] for gap in gaps])
    return float(np.sqrt(max(products.sum(), 0) / max(products.size, 1)))


def flatness(series: Series) -> float:
    """From 0 to 1, for a stock that has borne its largest catches with no sign of them.

    An index that began after those catches may be flat because the stock had already fallen.
    """
    none, enough = evidence.CONTRAST
    first = min(index.years[0] for index in series.abundance)
    seen = series.catch[series.years >= min(first, series.years[-1])]
    share_seen = min(catches.peak_catch(seen) / catches.peak_catch(series.catch), 1)
    return float(np.interp(contrast(series), [none, enough], [1, 0]) * share_seen)
