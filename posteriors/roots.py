"""The root of a function of one number. Importing SciPy's takes a tenth of a whole fit's time."""

import math
import sys
from collections.abc import Callable

_MOST_STEPS = 200


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float = 2e-12
) -> float:
    """Where `function` is 0, between two places at which its signs differ (Brent 1973, ch. 4).

    Each step interpolates if that is closing in fast enough, and otherwise halves the bracket.
    """
    last, best = (float(low), function(low)), (float(high), function(high))
    if not (last[1] <= 0 <= best[1] or best[1] <= 0 <= last[1]):
        raise ValueError(f"the function is {last[1]} at {low} and {best[1]} at {high}")
    across, step, step_before = last, high - low, high - low
    for _ in range(_MOST_STEPS):
        if abs(across[1]) < abs(best[1]):
            last, best, across = best, across, best
        place, height = best
        least = tolerance / 2 + 2 * sys.float_info.epsilon * abs(place)
        half = (across[0] - place) / 2
        if height == 0 or abs(half) < least:
            return float(place)
        is_closing_in = abs(step_before) > least and abs(height) < abs(last[1])
        trial = _interpolated(last, best, across) if is_closing_in else math.inf
        if 2 * abs(trial) < min(abs(step_before), 3 * abs(half) - least):
            step_before, step = step, trial
        else:
            step_before = step = half
        place += step if abs(step) > least else math.copysign(least, half)
        last, best = best, (place, function(place))
        if math.isnan(best[1]):
            raise ValueError(f"the function is not a number at {place}")
        if (best[1] > 0) != (height > 0):
            across, step, step_before = last, place - last[0], place - last[0]
    raise RuntimeError(f"no root was found in {_MOST_STEPS} steps")


def _interpolated(*points: tuple[float, float]) -> float:
    """The step from the second point to 0, along the place as a line or parabola in the height."""
    (x0, y0), (x1, y1), (x2, y2) = ((x, float(y)) for x, y in points)
    slope = (x1 - x0) / (y1 - y0)
    if x0 == x2 or y0 == y2:
        return -y1 * slope
    bend = (x2 - x1) / (y2 - y1) - slope
    return -y1 * (slope - y0 / (y2 - y0) * bend)
