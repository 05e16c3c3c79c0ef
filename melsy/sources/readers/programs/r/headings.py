"""The columns by which a table of estimates is told from one of draws."""

import re
from collections.abc import Sequence

from melsy.sources.readers.programs import names

ERRORS, INTERVALS = ("estimate", "stderror"), ("estimate", "cilow", "ciupp")


def is_summary(columns: Sequence[str]) -> bool:
    """One with F_MSY or a year for a column is draws or a series, whatever else it has."""
    keys = {heading(column) for column in columns[:200]}
    if keys & {"year", "yr"} or not (keys >= set(ERRORS) or keys >= set(INTERVALS)):
        return False
    return not any(map(names.is_fmsy, columns))


def heading(column: str) -> str:
    return re.sub(r"[\W_]", "", column).lower()
