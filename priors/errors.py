"""The error for input that a user can put right, and the checks that raise it.

Below `melsy`, a message names an option as its Python keyword, in backticks: `max_seconds`, or
`model=varying-rate` with a value. `melsy.options.spelling` turns those into flags.
"""

import difflib
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

_SHOWN = 12


class InputError(ValueError):
    """Bad input. The message gives the place, the value and the mend."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file's name, or a key, before any input error raised inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{place}:", f"{place},")):
            raise
        raise type(error)(f"{place}: {error}") from None


def check_range(
    name: str,
    value: float,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` if it is a finite number within the limits; else say what is allowed."""
    limits = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    allowed = " and ".join(f"{word} {x:g}" for word, x in limits.items() if x is not None)
    mend = f"it must be a finite number {allowed}".rstrip()
    if isinstance(value, bool) or not hasattr(value, "__float__"):
        raise InputError(f"{name} is {value!r}; {mend}.")
    if not (
        math.isfinite(value)
        and (above is None or value > above)
        and (at_least is None or value >= at_least)
        and (below is None or value < below)
        and (at_most is None or value <= at_most)
    ):
        raise InputError(f"{name} is {value:.8g}; {mend}.")
    return float(value)


def check_count(name: str, value: float, least: int, most: int | None = None) -> int:
    if not check_range(name, value, at_least=least, at_most=most).is_integer():
        raise InputError(f"{name} is {value:g}; it must be a whole number.")
    return int(value)


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    """Refuse a word that is not one of `choices`, and suggest the nearest."""
    known = list(choices)
    if value not in known:
        raise InputError(f"unknown {name} {value!r}. {suggestion(str(value), known)}")


def some_of(names: Sequence[str]) -> str:
    """A list that is short enough for a message."""
    more = f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else ""
    return ", ".join(names[:_SHOWN]) + more


def rounded(value: float, digits: int = 3) -> str:
    """A figure for a message, with no exponent for a large one."""
    return f"{float(f'{value:.{digits}g}'):,.12g}"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice nearest to a misspelt word, or else lists them."""
    known = list(choices)
    near = difflib.get_close_matches(word, known, n=1)
    return f"Did you mean {near[0]!r}?" if near else f"Use one of: {', '.join(known)}."
