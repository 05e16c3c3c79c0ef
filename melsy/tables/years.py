"""Years as people write them, including fishing seasons such as 1998/99, and 1998.5."""

import calendar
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
_QUARTER = re.compile(r"(\d{4})[-_ /]?Q([1-4])", re.ASCII | re.IGNORECASE)
# A footnote's mark: 2015*, 2015a, 2015 1) or 2015 (preliminary).
_MARKED = re.compile(
    r"\**([12]\d{3}(?:[-/–]\d{2,4})?) ?(?:[*†‡^#¹²³⁴]*|[a-fp]\)?| \d\)|\([^()]*\)|\[[^\[\]]*\])"
)
_DATE = re.compile(r"([12]\d{3})[-/](\d\d?)[-/](\d\d?)(?:[ T]00:00(?::00)?)?", re.ASCII)
# With the day or the month first, only a year's first and last days are beyond doubt.
_END_OF_A_YEAR = re.compile(r"(?:0?1[-/.]0?1|31[-/.]12|12[-/.]31)[-/.]([12]\d{3})", re.ASCII)
_PLACES = 6  # half a minute; digits past it are a float's noise
_MOST_TO_TELL = 2000  # cells; a longer count of rows leaves the calendar's range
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


def parse_quarter(cell: str) -> tuple[int, int] | None:
    """1998 and 3, for `1998Q3`."""
    match = _QUARTER.fullmatch(cell)
    return (int(match[1]), int(match[2])) if match else None


def plain_time(cell: str) -> str:
    """A date as a decimal year, or a year without its footnote's mark. Other cells stay.

    The last day of a year, like the first, stands for the whole year.
    """
    if match := _MARKED.fullmatch(cell) or _END_OF_A_YEAR.fullmatch(cell):
        return match[1]
    if not (match := _DATE.fullmatch(cell)):
        return cell
    year, month, day = map(int, match.groups())
    if not (1 <= month <= 12 and 1 <= day <= (days := calendar.monthrange(year, month)[1])):
        return cell
    if (month, day) in ((1, 1), (12, 31)):
        return str(year)
    return str(round(year + (month - 1 + (day - 1) / days) / 12, _PLACES))


def are_years(cells: Sequence[str]) -> bool:
    """Whether cells with no name to go by are calendar years, with few missing between them."""
    plain = [plain_time(cell) for cell in cells[:_MOST_TO_TELL]]
    times = [parse_time(cell) or (parse_season(cell) or 0, 0) for cell in plain]
    years = sorted({year for year, _ in times})
    if len(years) < 3 or years[0] < 1800 or years[-1] > 2200:
        return False
    return years[-1] - years[0] < 3 * len(years)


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
