"""Names for the array types used throughout."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Sample = Mapping[str, np.ndarray]  # equally weighted draws, along the first axis of each array
