"""The forms that an option may take, and how they are read."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol

from priors.errors import InputError, check_range
from priors.findings import Finding


class Frame(Protocol):
    """A pandas DataFrame. To name it would import pandas, and slow every --help."""

    @property
    def iloc(self) -> Any: ...


Place = str | os.PathLike[str]
Folder = Place | None
Names = str | Sequence[str] | None
Years = str | Sequence[int] | None  # such as "1978-1995,1998"
Tabular = Place | Frame | Mapping[str, Any] | None  # a path, or the table itself
Roles = str | Mapping[str, Any] | None  # "catch=A+B,index=C", or the same as a dict
Numbers = str | float | Sequence[float] | None  # one, several, or "0,0.4,1"
Rule = str | Callable[..., Any]  # a control rule's name, or a function of (status, stock)
Rules = Rule | Sequence[Rule] | None


def unused_flags(given: Mapping[str, Any], names: Iterable[str], because: str) -> list[Finding]:
    stated = (name for name in names if given[name] is not None and given[name] is not False)
    return [
        Finding.warning("unused_option", f"{flag(name)} was not used: {because}.")
        for name in stated
    ]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def numbers(name: str, given: Any) -> list[float]:
    """A list of numbers, from one, from several, or from text with commas between them."""
    items: Any = given.split(",") if isinstance(given, str) else given
    try:
        values = [float(x) for x in items] if hasattr(items, "__iter__") else [float(items)]
    except (TypeError, ValueError):
        values = []
    if not values:
        raise InputError(f"{name} is {given!r}; write numbers with commas between: 0.25,0.5,1.")
    return [check_range(name, value) for value in values]


def catches(name: str, given: Any) -> tuple[float, ...]:
    """As `numbers`, but 12,500 could be one catch or two."""
    if isinstance(given, str) and re.search(r"(^|,)[1-9]\d{0,2},\d{3}(\.\d*)?(,|$)", given):
        raise InputError(
            f"{name} is {given!r}, which could be read two ways. Write one catch with no comma "
            "(12500), or several with a decimal point each (410.0,380.0)."
        )
    return tuple(numbers(name, given))
