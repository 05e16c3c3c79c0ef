"""Column names as people write them: `Catch (t)`, `catch_t` and R's `Catch..t.` are all catch."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_WEIGHTS = {
    "g": 1e-6,
    "kg|kgs|kilograms?": 1e-3,
    "lbs?|pounds?": 0.45359237e-3,
    "t|mt|tonnes?|tons?|metric tons?|metric tonnes?": 1.0,
    "kt|kmt|kilotonnes?": 1e3,
}
_MULTIPLES = {"": 1.0, "(?:x ?)?1? ?000s?|thousands?(?: of)?": 1e3, "millions?(?: of)?": 1e6}

_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]")
_LOG_OF = re.compile(r"\b(log|ln)\s*\(([^()]*)\)", re.IGNORECASE)
# Words in brackets that change what a column holds, and so belong to its name.
_NOT_UNITS = {"log", "ln", "log10", "cv", "se", "sd"}


class Name(NamedTuple):
    words: tuple[str, ...]
    unit: str | None


@lru_cache(maxsize=4096)
def parse_name(header: str) -> Name:
    """A header's words in lower case, and its unit as written."""
    text = _LOG_OF.sub(r" \1 \2 ", header)
    inside = " ".join(a or b for a, b in _BRACKETS.findall(text)).strip()
    words = _words(_BRACKETS.sub(" ", text))
    if marks := [word for word in _words(inside) if word in _NOT_UNITS]:
        return Name((*marks, *words), None)
    if inside and words:
        return Name(words, inside)
    return _split_unit(_words(text), "%" if text.rstrip().endswith("%") else None)


def key(header: str) -> str:
    """What is left of a name without its case, spacing and unit."""
    return "".join(parse_name(header).words)


def matches(header: str, alias: str) -> bool:
    """Whether a header is this name. An alias with brackets, such as `F[2]`, must match them."""
    unit = parse_name(alias).unit
    if unit is None:
        return key(header) == key(alias) or "".join(_words(header)) == key(alias)
    return "".join(_words(header)) == "".join(_words(alias))


def tonnes_in(unit: str) -> float | None:
    """The size of a unit of weight, such as `1000 t`; None for any other unit."""
    text = " ".join(_words(unit)).removeprefix("in ")
    for multiple, times in _MULTIPLES.items():
        for weight, tonnes in _WEIGHTS.items():
            if re.fullmatch(f"(?:{multiple}) ?(?:{weight})", text):
                return times * tonnes
    return None


def _split_unit(words: tuple[str, ...], unit: str | None) -> Name:
    """Take a unit with no brackets off the end, as in `catch_kt` or `Catch in tonnes`."""
    for start in range(max(1, len(words) - 4), len(words)):
        tail = " ".join(words[start:])
        if tail in ("pct", "percent"):
            return Name(words[:start], "%")
        if tail[-1].isalpha() and tonnes_in(tail):
            return Name(words[:start], tail.removeprefix("in "))
    return Name(words, unit)


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
