"""Stock Synthesis's derived quantities, as versions 3.24 and 3.30 spell them."""

import re
from collections.abc import Sequence

_FORECAST = re.compile(r"(?:ForeCatch|OFLCatch)_(\d+)", re.IGNORECASE)


def first_forecast_year(labels: Sequence[str]) -> int | None:
    return min((int(m[1]) for m in map(_FORECAST.fullmatch, labels) if m), default=None)


def roles(labels: Sequence[str]) -> dict[str, str]:
    """The labels that advice can use. Bratio is not one: its denominator is the user's choice."""
    year, present = first_forecast_year(labels), {label.lower(): label for label in labels}
    spellings = {
        "spawning": (f"ssb_{year}", f"spb_{year}"),
        "spawning_at_msy": ("ssb_msy", "spb_msy"),
        "ofl": (f"oflcatch_{year}",),
        "msy": ("dead_catch_msy", "totyield_msy"),
    }
    found = {
        role: present[spelling]
        for role, options in spellings.items()
        for spelling in options
        if spelling in present
    }
    if not {"spawning", "spawning_at_msy"} <= set(found):
        return {role: label for role, label in found.items() if not role.startswith("spawning")}
    return found
