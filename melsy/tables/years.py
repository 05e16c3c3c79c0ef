"""Years as people write them, including fishing seasons such as 1998/99, and 1998.5."""

import re
from collections.abc import Sequence
from itertools import pairwise

from melsy.tables.names import key

YEAR = ("year", "yr", "years", "fishing_year", "season")

_SEASON = re.compile(r"(\d{4}) ?[-/–] ?(\d{2}|\d{4})", re.ASCII)
# 1,998 and 1.998 come from a spreadsheet that formats every number alike.
_YEAR = re.compile(
    r"([12])[,. '\u00a0\u202f]?(\d{3})(?:[.,]0+)?|(\d{1,3})(?:[.,]0{1,2})?", re.ASCII
)
_SCIENTIFIC = re.compile(r"([12])[.,](\d{3})0*[eE]\+?0*3", re.ASCII)  # as NumPy's savetxt writes
_DECIMAL = re.compile(r"([12])([,. '\u00a0\u202f]?)(\d{3})([.,])(\d+)", re.ASCII)
_DECIMAL_SCIENTIFIC = re.compile(r"([12])[.,](\d{3})(\d+)[eE]\+?0*3", re.ASCII)
_PLACES = 6  # half a minute; digits past it are a float's noise
_LONGEST_GAP = 40  # between years that are numbered from 1; a longer one is a new century


def is_year_name(header: str) -> bool:
    return key(header) in map(key, YEAR)


def parse_year(cell: str) -> int | None:
    match = _YEAR.fullmatch(cell) or _SCIENTIFIC.fullmatch(cell)
    return int("".join(match.groups(""))) if match else None


def parse_time(cell: str) -> tuple[int, float] | None:
    """A year and the part of it gone: 1998 and 0.5 for `1998.5`, and 1998 and 0 for `1.998`."""
    if (year := parse_year(cell)) is not None:
        return year, 0.0
    if (match := _DECIMAL.fullmatch(cell)) and match[2] != match[4]:
        year, digits = int(match[1] + match[3]), match[5]
    elif match := _DECIMAL_SCIENTIFIC.fullmatch(cell):
        year, digits = int(match[1] + match[2]), match[3]
    else:
        return None
    fraction = round(float(f"0.{digits}"), _PLACES)
    return (year + 1, 0.0) if fraction == 1 else (year, fraction)


def are_dotted_seasons(cells: Sequence[str]) -> bool:
    """Whether these are 1998.99, 1999.00 and so on, as R rewrites the names of seasons.

    Most of them will do, since a spreadsheet then turns 1989.90 into 1989.9.
    """
    distinct = set(cells)
    seasons = sum(parse_season(cell.replace(".", "/")) is not None for cell in distinct)
    return seasons > max(1, len(distinct) / 2)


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
