"""A normal stand-in for the likelihood of an index's zeros, tuned to the posterior so far."""

from typing import NamedTuple, Self

import numpy as np
import scipy

from posteriors.arrays import Floats
from posteriors.models.production.equations import Inputs
from posteriors.problem import Values

_LEAST_BEND = 1e-6  # a zero that the fit expects says nothing


class Parabola(NamedTuple):
    """ln Φ(z) is about −bend·(z − peak)²/2. Each is a column, with a row for each zero."""

    peak: Floats
    bend: Floats

    @classmethod
    def over(cls, scores: Floats, shares: Floats) -> Self:
        """With the mean slope and curvature of ln Φ over these scores, by (point, zero)."""
        slope = np.sqrt(2 / np.pi) / scipy.special.erfcx(-scores / np.sqrt(2))
        bend = np.clip(shares @ (slope * (slope + scores)), _LEAST_BEND, 1)
        peak = shares @ scores + shares @ slope / bend
        return cls(peak[:, np.newaxis], bend[:, np.newaxis])


def parabolas(known: Values, shares: Floats, inputs: Inputs) -> dict[int, Parabola]:
    """For each index that has zeros, by its position."""
    logs, found = known["log_depletion"] + np.log(known["capacity"])[:, np.newaxis], {}
    for position, zeros in enumerate(inputs.zeros):
        if zeros:
            expected = zeros.expected_log(np.log(known["catchability"][:, [position]]), logs)
            scores = zeros.score(expected, known["observation_sd"][:, [position]])
            found[position] = Parabola.over(scores, shares)
    return found
