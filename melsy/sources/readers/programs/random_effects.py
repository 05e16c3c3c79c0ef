"""rwout.rep, from Alaska's random-effects program: lines of names and of values alternate."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from melsy.tables import is_workbook, read_head
from melsy.tables.stream import read_lines
from posteriors.arrays import Floats, Ints
from posteriors.series import Index
from priors.errors import InputError, located

WHAT = (
    "the random-effects program's report on a survey. Give it to melsy tier 5, with "
    "--natural-mortality; or, for Hanselman's CV, to melsy pstar --policy hanselman --p-star P."
)
_NAME = re.compile(r"[A-Za-z][\w.]*")
_SIGNS = [re.compile(rf"^[ \t]*{name}\s*$", re.MULTILINE) for name in ("yrs_srv", "srv_est")]
_MOST_LOG_SD, _MOST_BIOMASS = 5, 1e18
_Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True, eq=False)
class RandomEffects:
    """The surveys, and the program's own estimate for each year."""

    survey: Index
    years: Ints
    biomass: Floats
    cv: Floats


def is_random_effects(head: str) -> bool:
    return all(sign.search(head) for sign in _SIGNS)


def is_random_effects_file(path: Path) -> bool:
    return not is_workbook(path) and is_random_effects(read_head(path))


def read_random_effects(path: Path) -> RandomEffects:
    """Both kinds of error in it are on the log scale."""
    with located(path.name):
        blocks = _blocks(path)
        surveyed, years = _years(blocks, "yrs_srv"), _years(blocks, "yrs")
        values = _row(blocks, "srv_est", _MOST_BIOMASS, surveyed.size)
        errors = _row(blocks, "srv_sd", _MOST_LOG_SD, surveyed.size)
        biomass = _row(blocks, "biomA", _MOST_BIOMASS, years.size)
        log_sd = _row(blocks, "biomsd.sd", _MOST_LOG_SD, years.size)
        survey = Index("srv_est", surveyed, values, errors, absolute=True)
    return RandomEffects(survey, years, biomass, np.sqrt(np.expm1(log_sd**2)))


def _blocks(path: Path) -> dict[str, _Lines]:
    blocks: dict[str, _Lines] = {}
    current: _Lines = []
    for number, line in read_lines(path):
        words = line.partition("#")[0].split()
        if len(words) == 1 and _NAME.fullmatch(words[0]):
            if words[0] == "yrs_srv" and words[0] in blocks:
                raise InputError(f"line {number} starts another run, after the first; keep one.")
            current = blocks.setdefault(words[0], [])
        elif words:
            current.append((number, words))
    return blocks


def _years(blocks: dict[str, _Lines], name: str) -> Ints:
    years = _row(blocks, name, 2200)
    if (bad := np.flatnonzero((years % 1 > 0) | (np.diff(years, prepend=1799) <= 0))).size:
        raise InputError(
            f"line {blocks[name][0][0]}: {name} has {years[bad[0]]:g}; it must hold whole years, "
            "in order. Correct it."
        )
    return years.astype(np.int64)


def _row(blocks: dict[str, _Lines], name: str, most: float, size: int | None = None) -> Floats:
    if not blocks.get(name):
        raise InputError(f"it has no values of {name}. Copy it again, or run the program again.")
    (line, words), *others = blocks[name]
    if others:
        raise InputError(
            f"line {others[0][0]}: {name} has more than one line, as for several strata. Give the "
            "surveys as a table of stratum, year, biomass and cv."
        )
    if size not in (None, len(words)):
        raise InputError(
            f"line {line}: {name} has {len(words)} values for {size} years. Copy the file again."
        )
    return np.array([_number(word, f"line {line}: {name}", most) for word in words])


def _number(word: str, place: str, most: float) -> float:
    if re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word) and 0 < float(word) <= most:
        return float(word)
    raise InputError(
        f"{place} has {word[:40]!r}; each must be a plain number above 0 and at most {most:g}. "
        "Correct it, or give the surveys as a table of year, biomass and cv."
    )
