"""Years as people write them, including fishing seasons such as 1998/99."""

import re
from collections.abc import Sequence
from itertools import pairwise

_SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d{2}|\d{4})", re.ASCII)
# 1,998 and 1.998 come from a spreadsheet that formats every number alike.
_YEAR = re.compile(
    r"([12])[,. '\u00a0\u202f]?(\d{3})(?:[.,]0+)?|(\d{1,3})(?:[.,]0{1,2})?", re.ASCII
)
_SCIENTIFIC = re.compile(r"([12])[.,](\d{3})0*[eE]\+?0*3", re.ASCII)  # as NumPy's savetxt writes
_LONGEST_GAP = 40  # between years that are numbered from 1; a longer one is a new century


def parse_year(cell: str) -> int | None:
    match = _YEAR.fullmatch(cell) or _SCIENTIFIC.fullmatch(cell)
    return int("".join(match.groups(""))) if match else None


def parse_season(cell: str) -> int | None:
    """The first year of a season that runs into the next."""
    match = _SEASON.fullmatch(cell)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def abbreviated(years: Sequence[int]) -> int | None:
    """A year that seems to have lost its century, as in 98, 99, 00, 01; None if there is none."""
    for earlier, later in pairwise(sorted(years)):
        if earlier < 1000 and later - earlier > _LONGEST_GAP:
            return earlier
    return None
