"""Each row of a council's table as figures, or else with what is wrong with it."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from melsy.sources.readers.specifications.columns import AMOUNTS, OPTIONAL, rows_where
from melsy.tables import Table, cells
from melsy.tables.years import parse_season, parse_year
from priors.errors import InputError, some_of

TOTAL_WORD = re.compile(
    r"\b(grand |sub-? ?)?totals?\b|^sum\b|^all (stocks|species|groundfish)\b", re.IGNORECASE
)
_MOST = dict.fromkeys(AMOUNTS, 1e18) | {"ratio": 2, "buffer": 1, "cv": 9, "sigma": 2.1, "p_star": 1}
_WORDS = ("stock", "area", "tier", "source", "category", "assessed", "history", "is_total")
_MARKS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_TIER = re.compile(r"(?:tier)?\s*(\d)(?:\.0)?\s*[abc]?", re.IGNORECASE)


@dataclass(frozen=True)
class Specification:
    """One row. With no `ratio`, either it `lacks` a figure or `error` says what is wrong.

    `marked` is what the user's own column is_total says.
    """

    row: int
    stock: str
    area: str | None = None
    year: int | None = None
    tier: str | None = None
    ofl: float | None = None
    abc: float | None = None
    max_abc: float | None = None
    tac: float | None = None
    ratio: float | None = None
    cv: float | None = None
    source: str | None = None
    category: str | None = None
    assessed: int | None = None
    stated: tuple[float | None, float | None] = (None, None)  # the table's own ratio and P*
    history: str | None = None
    marked: bool | None = None
    is_total: bool = False
    lacks: str | None = None
    error: str | None = None
    table: int = 0  # its place among several

    @property
    def label(self) -> str:
        return f"{self.stock} ({self.area})" if self.area else self.stock

    @property
    def tier_number(self) -> str | None:
        """3a and 3b are one tier."""
        match = _TIER.fullmatch(self.tier or "")
        return match[1] if match else self.tier

    @property
    def is_stock(self) -> bool:
        """Whether it counts in the totals."""
        return self.ratio is not None and not self.is_total

    @property
    def has_buffer(self) -> bool:
        return self.is_stock and (self.ratio or 0) <= 1


def read_rows(
    table: Table, columns: Mapping[str, str], year_column: str | None, where: Sequence[str]
) -> list[Specification]:
    """Those that `where` keeps, without the headings."""
    words, headings = _words(table, columns, year_column), _headings(table, year_column)
    figures = {key: columns[key] for key in _MOST if key in columns}
    if "category" not in columns:
        figures.pop("p_star", None)
    _doubt_percentages(table, figures)
    rows: list[Specification] = []
    for row in (row for row in rows_where(table, where) if row not in headings):
        one = _labels(table, row, {key: texts[row] for key, texts in words.items()})
        try:
            if year_column and not (rows and _is_undated_total(one, words["year"][row])):
                one["year"] = _year(table, year_column, row, words["year"][row] or "")
            elif year_column:
                one["year"] = rows[-1].year
            found = {key: _read(table, column, row, key) for key, column in figures.items()}
            rows.append(Specification(**one, **_figures(table, found)))
        except InputError as error:
            bad = Specification(**one)
            if TOTAL_WORD.fullmatch(bad.stock):
                table.note(
                    f"left out a row named {bad.stock!r}, which could not be read.", "left_out"
                )
            else:
                rows.append(replace(bad, error=f"{bad.label}: {error}"))
    return rows


def _words(
    table: Table, columns: Mapping[str, str], year_column: str | None
) -> dict[str, list[str | None]]:
    """A merged cell holds for each of its rows, and a stock's name for the areas under it."""
    named = {key: columns[key] for key in _WORDS if key in columns}
    found: dict[str, list[str | None]] = {}
    for key, column in (named | ({"year": year_column} if year_column else {})).items():
        texts = found[key] = []
        for row in range(len(table)):
            text = table.text(column, top_of(table, column, row))
            texts.append(None if cells.is_missing(text) else text)
    if {"stock", "area"} <= found.keys():
        _name_the_areas(table, table.texts(columns["stock"]), found["stock"], found["area"])
    _drop_namesakes(table, columns, found)
    for row, year in enumerate(found.get("year", ()) if "stock" in found else ()):
        if year and TOTAL_WORD.search(year):  # where the years come first, its label stands there
            found["stock"][row], found["year"][row] = year, None
    return found


def _drop_namesakes(
    table: Table, columns: Mapping[str, str], found: dict[str, list[str | None]]
) -> None:
    """Columns that have one of our names, and plainly hold something else."""
    if any(text.casefold() not in _MARKS for text in found.get("is_total", ()) if text):
        table.note(
            f"did not use {columns['is_total']!r}, since it holds more than yes and no.", "left_out"
        )
        del found["is_total"]
    if any(re.match(r"[4-9]", text) for text in found.get("category", ()) if text):
        table.note(
            f"did not use {columns['category']!r}: the Pacific council's are only 1 to 3.",
            "left_out",
        )
        del found["category"]


def _name_the_areas(
    table: Table, texts: Sequence[str], stocks: list[str | None], areas: Sequence[str | None]
) -> None:
    """A stock's rows end with its Total. Another after that is of several stocks."""
    above = None
    for row, area in enumerate(areas):
        is_total = (area or "").casefold().startswith(("total", "grand total"))
        if (name := stocks[row]) and not TOTAL_WORD.fullmatch(name):
            above = name
        elif area and not (texts[row] or name):
            stocks[row] = above or (area if is_total else None)
            if above:
                table.note("took a row with an area and no name to be of the stock above it.")
        above = None if is_total else above


def top_of(table: Table, column: str, row: int) -> int:
    """The row that holds a merged cell's value."""
    while row and isinstance(table.text(column, row), cells.Covered):
        row -= 1
    return row


def _headings(table: Table, year_column: str | None) -> set[int]:
    """Rows of words alone: one beside any year, or more where the year too is left out."""
    found = {}
    for row in range(len(table)):
        filled = table.filled(row)
        rest = [text for column, text in filled if column != year_column or not filled[1:]]
        is_undated = year_column and len(rest) == len(filled)
        if (len(rest) == 1 or (rest and is_undated)) and all(map(cells.is_words, rest)):
            found[row] = rest[0]
    if found:
        listed = some_of(list(dict.fromkeys(found.values())))
        table.note(f"passed over the headings, or names with no figures: {listed}.", "left_out")
    return set(found)


def _labels(table: Table, row: int, words: Mapping[str, str | None]) -> dict[str, Any]:
    stock = words.get("stock") or ("Stock" if "stock" not in words and "year" in words else None)
    return {key: words.get(key) for key in ("area", "tier", "source", "category", "history")} | {
        "row": row,
        "stock": stock or table.where(row).removeprefix(f"{table.name}, "),
        "assessed": parse_year(words.get("assessed") or ""),
        "marked": _MARKS.get((words.get("is_total") or "").casefold()),
    }


def _is_undated_total(one: Mapping[str, Any], year: str | None) -> bool:
    return not year and bool(TOTAL_WORD.search(f"{one['stock']} {one['area']}"))


def _year(table: Table, column: str, row: int, text: str) -> int:
    year = parse_year(text) or parse_season(text)
    if year is None or not 1900 < year < 2200:
        raise table.fault(column, row, "which is not a year. Write one such as 2025.")
    return year


def _figures(table: Table, found: Mapping[str, float | None]) -> dict[str, Any]:
    ofl, abc, most, tac, ratio, buffer, cv, sigma, p_star = map(found.get, _MOST)
    stated = ratio if ratio is not None or buffer is None else 1 - buffer
    lacks_ofl = {"ofl", "abc"} <= found.keys() and not ofl
    ratio = abc / ofl if ofl and abc is not None else None if lacks_ofl else stated
    if ratio is not None and stated is not None and abs(ratio - stated) > 0.01:
        table.note("took ABC over OFL in each row, though the table's own ratio or buffer differs.")
    if cv is None and sigma is not None:
        cv = math.sqrt(math.expm1(sigma**2))
    lacks = None if ratio is not None else "ABC" if ofl else "OFL" if "ofl" in found else "ratio"
    amounts = {"ofl": ofl, "abc": abc, "max_abc": most, "tac": tac}
    return amounts | {"ratio": ratio, "cv": cv, "stated": (stated, p_star), "lacks": lacks}


def _read(table: Table, column: str, row: int, key: str) -> float | None:
    """A merged CV holds for each of its rows. A merged catch is theirs together."""
    try:
        return _figure(table, column, row if key in AMOUNTS else top_of(table, column, row), key)
    except InputError as error:
        if key not in OPTIONAL:
            raise
        table.warn(f"left a cell out: {str(error).removeprefix(f'{table.name}, ')}", "left_out")
        return None


def _figure(table: Table, column: str, row: int, key: str) -> float | None:
    if math.isnan(value := table.number(column, row)):
        return None
    is_share = key not in AMOUNTS
    if is_share and _is_percent(table, column) and "%" not in table.text(column, row):
        value /= 100
    if key in ("cv", "sigma") and value < 0.001:
        raise table.fault(column, row, "but it must be above 0. Correct it, or leave it empty.")
    if value < (-1 if key == "buffer" else 0):
        raise table.fault(column, row, "but it must be 0 or more. Correct it.")
    if value > _MOST[key]:
        mend = "Write 25% as 0.25." if is_share else "Correct it."
        raise table.fault(column, row, f"which is too large. {mend}")
    return value


def _is_percent(table: Table, column: str) -> bool:
    return table.unit(column) in ("%", "percent", "pct")


def _doubt_percentages(table: Table, figures: Mapping[str, str]) -> None:
    """R and pandas read a spreadsheet's 30% as 0.3, and keep the % in the column's name."""
    for column in (column for column in figures.values() if _is_percent(table, column)):
        numbers = [text for text in table.texts(column) if cells.is_number(text)]
        if numbers and all(re.fullmatch(r"0?[.,]\d+|[01]|1[.,]\d+", text) for text in numbers):
            table.warn(
                f"{column!r} is in per cent, so {numbers[0]} was read as {numbers[0]}%. If its "
                "figures are fractions, take the % out of its name."
            )
