"""What a catch history shows by itself: its peak, and when the fishery had developed."""

import numpy as np

from posteriors.arrays import Floats
from priors import evidence

PEAK_YEARS = 5
FEW_YEARS = 3


def peak_catch(catch: Floats) -> float:
    """The largest five-year mean, which one freak year cannot set."""
    years = min(PEAK_YEARS, catch.size)
    return float(np.convolve(catch, np.ones(years), "valid").max() / years)


def first_catch(catch: Floats) -> float:
    return float(catch[:FEW_YEARS].mean())


def recent_catch(catch: Floats) -> float:
    return float(catch[-FEW_YEARS:].mean())


def is_new_fishery(catch: Floats) -> bool:
    """Whether the series goes back to when fishing began."""
    return first_catch(catch) < evidence.NEW_FISHERY * peak_catch(catch)


def developed_from(catch: Floats, share: float) -> int:
    """The place of the first catch above this share of the peak."""
    return int(np.argmax(catch > share * peak_catch(catch)))


def is_fished(catch: Floats, share: float = evidence.RATE_START.prior) -> np.ndarray:
    """The years since the fishery developed, but for closures."""
    has_developed = np.arange(catch.size) >= developed_from(catch, share)
    return has_developed & (catch > evidence.CLOSED * peak_catch(catch))
