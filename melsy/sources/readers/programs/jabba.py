"""JABBA's reference points. Its F is catch over biomass, and BmsyK gives its shape away."""

import numpy as np
import scipy

from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.shapes import FOX, log_depletion_at_msy, shape_name
from priors.findings import Finding

_NEARLY_FOX = 0.005  # JABBA stands in for Fox with a shape of 1.001


def with_shape(draws: Draws, depletion_at_msy: Floats) -> Draws:
    typical = float(np.median(depletion_at_msy))
    if not 0.08 < typical < 0.77:
        return draws.with_warnings(
            Finding.warning(
                "assumption", f"BmsyK is {typical:g}, which fits no shape; Fox was used."
            )
        )
    shape = scipy.optimize.brentq(lambda n: log_depletion_at_msy(n) - np.log(typical), 0.1, 10)
    shape = FOX if abs(shape - FOX) < _NEARLY_FOX else round(shape, 3)
    return draws.replace(shape=shape).with_taken(
        shape=f"{shape_name(shape)}, from the median of BmsyK"
    )
