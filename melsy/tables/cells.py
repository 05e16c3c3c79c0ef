"""What one cell holds: a number in some country's style, a missing value, or words."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from posteriors.arrays import Floats
from priors.errors import InputError

MISSING = frozenset({"", "na", "n/a", "n.a.", "nan", "#n/a", "<na>", "null"})
DASHES = frozenset({"-", "--", "–", "—", "."})  # missing too, though some people mean zero
_CODES = frozenset({-99.0, -99.9, -999.0, -999.9, -9999.0, -99999.0, -999999.0})
_PLAIN = re.compile(r"[-+.0-9eE]*")
_SPACING = " \u00a0\u202f\u2009'\u2019"  # these can only separate thousands


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}{_SPACING}])\d{{3}}(?:(?P=gap)\d{{3}})*"
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][-+]?\d+)?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}(?:[{decimal}]\d*)?)(?:\s?%)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−dD", "-ee", f",%\t\n{_SPACING}"),
    ",": str.maketrans("−dD,", "-ee.", f".%\t\n{_SPACING}"),
}


class Stored(str):
    """A cell that a spreadsheet or a data frame held as a number: its style is not in doubt."""

    __slots__ = ()


class Covered(str):
    """An empty cell that a spreadsheet has merged with the one above it."""

    __slots__ = ()


def as_percentage(cell: str) -> str:
    """A stored number as its spreadsheet shows it, and as that would save it in a CSV file."""
    if not (isinstance(cell, Stored) and is_number(cell)):
        return cell
    return Stored(f"{Decimal(cell).scaleb(2):f}%")


def as_cell(value: object) -> str:
    """A spreadsheet's or a data frame's value, as text that loses no digit."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    return Stored(str(value).removesuffix(".0"))


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING or cell in DASHES


def is_number(cell: str) -> bool:
    return bool(_GRAMMARS["."].fullmatch(cell) or _GRAMMARS[","].fullmatch(cell))


def is_words(cell: str) -> bool:
    return not (is_number(cell) or is_missing(cell))


def decimal_marks(cell: str) -> str:
    """The marks that could be this cell's decimal mark: both for `1,234`, none for `12`."""
    if isinstance(cell, Stored) or not ("." in cell or "," in cell):
        return ""
    return "".join(mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell))


def proven_marks(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks that these cells show beyond doubt."""
    return frozenset(marks for marks in map(decimal_marks, cells) if len(marks) == 1)


def parse_number(cell: str, decimal: str | None) -> float:
    """A cell's number, or NaN if it is missing. `decimal` is None where the mark is unknown.

    An error's message completes the sentence "the cell is 'x', ...".
    """
    if is_missing(cell):
        return math.nan
    mark = _mark_of(cell, decimal)
    value = float(cell.translate(_TO_PYTHON[mark])) / (100 if cell.endswith("%") else 1)
    if not math.isfinite(value):
        raise InputError("which is too large to be a number. Correct it.")
    if value in _CODES:
        raise InputError("which looks like a code for no data. If it is, leave the cell empty.")
    return value


def plain_numbers(column: list[str]) -> Floats | None:
    """A long column as programs write it, at speed; None if any cell needs a closer look."""
    if len(column) < 200 or not _PLAIN.fullmatch(joined := "".join(column)):
        return None
    if "." in joined and "." not in proven_marks(column[:50]):
        return None
    try:
        values = np.array(column, dtype=float)
    except ValueError:
        return None
    return values if np.isfinite(values).all() and not np.isin(values, list(_CODES)).any() else None


def _mark_of(cell: str, decimal: str | None) -> str:
    if not is_number(cell):
        raise InputError(
            "which is not a number. Write only the number, or leave the cell empty for no data."
        )
    marks = decimal_marks(cell)
    if not marks:
        return "."
    if decimal is not None and decimal in marks:
        return decimal
    if len(marks) == 1:
        raise InputError(
            "but other numbers in that column use another decimal mark. Use one mark throughout."
        )
    whole, fraction = re.sub("[.,]", "", cell), cell.replace(",", ".")
    raise InputError(
        f"which could be {whole} or {fraction}, and no number beside it settles that. Save the "
        "numbers without thousands separators, or show one more decimal place."
    )
