"""Column names on two rows, one of which holds years: 2026 over OFL and ABC, or the reverse."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from melsy.tables.cells import is_number
from melsy.tables.names import key

_YEAR = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![\d.,])")
_YEARLY = re.compile(r"ofl|abc|tac|acl|catch|overfishing")  # never the same for every year


def joined_names(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """One name for each column, such as `2026 OFL`; None if these rows are no such pair."""
    above, below = zip(*zip_longest(upper, lower, fillvalue=""), strict=True)
    if _holds_years(above) and _holds_limits(below):
        return _years_above(above, below)
    if _holds_years(below) and _holds_limits(above):
        return _years_below(above, below)
    return None


def _holds_years(cells: Sequence[str]) -> bool:
    numbers_are_years = all(_YEAR.fullmatch(cell) for cell in cells if is_number(cell))
    return numbers_are_years and any(map(_YEAR.search, cells[1:]))


def _holds_limits(cells: Sequence[str]) -> bool:
    if any(is_number(cell) or key(cell) == "year" for cell in cells):
        return False
    limits = [cell for cell in cells if _YEARLY.search(key(cell)) and not _YEAR.search(cell)]
    return len(limits) > 1 and any(re.search("ofl|overfishing", key(cell)) for cell in limits)


def _years_above(years: Sequence[str], names: Sequence[str]) -> list[str] | None:
    """A year may stand over the first of its columns, over the middle one, or over each."""
    joined = [name or other for other, name in zip(years, names, strict=True)]
    for block in _blocks(years, names):
        year = next((years[i] for i in block if _YEAR.search(years[i])), None)
        for i in block:
            if names.count(names[i]) > 1 and year is None:
                return None
            if year and (names.count(names[i]) > 1 or _YEARLY.search(key(names[i]))):
                joined[i] = f"{year} {names[i]}"
    return joined


def _blocks(years: Sequence[str], names: Sequence[str]) -> list[list[int]]:
    """A year's columns end where a name comes again, or where another year stands."""
    blocks: list[list[int]] = [[]]
    for i in (i for i, name in enumerate(names) if name):
        held = {years[j] for j in (*blocks[-1], i) if _YEAR.search(years[j])}
        if len(held) > 1 or names[i] in (names[j] for j in blocks[-1]):
            blocks.append([])
        blocks[-1].append(i)
    return blocks


def _years_below(names: Sequence[str], years: Sequence[str]) -> list[str] | None:
    """Each name must span several years. Otherwise the row is data that looks like years."""
    spread = list(names)
    for i in range(1, len(spread)):
        spread[i] = spread[i] or spread[i - 1]
    dated = [spread[i] for i, cell in enumerate(years) if _YEAR.fullmatch(cell)]
    if not dated or any(dated.count(name) < 2 for name in dated):
        return None
    return [
        f"{year} {wide}" if _YEAR.fullmatch(year) else name or year
        for name, wide, year in zip(names, spread, years, strict=True)
    ]
