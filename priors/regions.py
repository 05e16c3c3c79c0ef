"""How hard assessed stocks have been fished in each region, and how large they have been kept.

`benchmarks/region_priors.py` derives the figures, by a hierarchical model, from the RAM Legacy
Stock Assessment Database, version 4.495 (Ricard et al. 2012). It holds assessed stocks only.
"""

import re
from dataclasses import dataclass

from priors.errors import InputError

WORLD = "world"


@dataclass(frozen=True)
class Region:
    """A normal prior on a stock's mean ln(F/F_MSY), and mean ln status, over its fished years."""

    name: str
    stocks: int
    log_pressure: float
    log_status: float
    pressure_sd: float
    status_sd: float
    correlation: float


_ALL = (
    Region("alaska", 14, -0.82, 0.27, 0.76, 0.62, -0.63),
    Region("australia", 15, -0.82, 0.74, 0.76, 0.62, -0.64),
    Region("canada-east", 8, -0.15, -0.18, 0.76, 0.63, -0.63),
    Region("canada-west", 9, -0.54, 0.42, 0.76, 0.62, -0.63),
    Region("high-seas", 36, -0.39, 0.29, 0.74, 0.61, -0.63),
    Region("japan", 34, 0.07, -0.4, 0.75, 0.61, -0.63),
    Region("mediterranean", 4, -0.21, 0.08, 0.77, 0.64, -0.63),
    Region("new-zealand", 38, -0.87, 0.37, 0.74, 0.61, -0.63),
    Region("northeast-atlantic", 46, 0.24, 0.11, 0.74, 0.61, -0.63),
    Region("south-america", 22, 0.01, -0.06, 0.75, 0.62, -0.63),
    Region("southern-africa", 6, -0.4, 0.22, 0.77, 0.63, -0.64),
    Region("us-northeast", 28, 0.07, -0.35, 0.75, 0.62, -0.63),
    Region("us-southeast", 25, -0.18, 0.04, 0.75, 0.62, -0.63),
    Region("us-west-coast", 36, -0.47, 0.33, 0.74, 0.61, -0.63),
    Region("world", 321, -0.32, 0.13, 0.86, 0.71, -0.63),
)
REGIONS = {region.name: region for region in _ALL}


def region_named(name: str) -> Region:
    """In any case, and with spaces or hyphens."""
    if found := REGIONS.get(re.sub(r"[\s_-]+", "-", str(name).strip().lower())):
        return found
    raise InputError(f"unknown region {name!r}. Use one of: {', '.join(REGIONS)}.")
