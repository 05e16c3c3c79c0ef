"""Numbers for people: no more digits than the Monte Carlo error supports."""

import math
from collections.abc import Sequence

UNKNOWN = "–"


def number(value: float | None, error: float | None = None, *, digits: int = 4) -> str:
    """`value` to `digits` significant figures, or only as far as its error's first digit."""
    if value is None:
        return UNKNOWN
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    leading = math.floor(math.log10(abs(value)))
    if not -6 <= leading < 15:
        return f"{value:.1e}"
    places = digits - 1 - leading
    if error and math.isfinite(error):
        places = min(places, max(-math.floor(math.log10(error)), -leading))
    return f"{round(value, places):,.{max(places, 0)}f}"


def as_given(value: float) -> str:
    """A figure from the user's own table, which they will look for there."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.4g}"


def amount(figure: str, units: str | None) -> str:
    """A catch or a biomass, with its units where they are known."""
    return f"{figure} {units}" if units and figure != UNKNOWN else figure


def percent(share: float | None, error: float | None = None, *, places: int = 1) -> str:
    if share is None:
        return UNKNOWN
    places = 0 if error and error >= 0.01 else places
    return f"{round(100 * share, places) + 0.0:.{places}f}%"


def chance(share: float | None) -> str:
    """Whole per cents, which never round a small chance away or a large one to certainty."""
    if share is not None and (0 < share < 0.005 or 0.995 <= share < 1):
        return "<1%" if share < 0.5 else ">99%"
    return percent(share, places=0)


def interval(ends: Sequence[float] | None, between: str = " to ") -> str:
    return between.join(number(end, digits=2) for end in ends or ())


def plus_minus(error: float | None, *, unit: str = "") -> str:
    """An error to one figure; nothing where there is none."""
    if not error or error < 1e-12:
        return ""
    return f"± {number(error * (100 if unit == '%' else 1), digits=1)}{unit}"
