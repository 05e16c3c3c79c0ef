"""`--use`: what each column of a series is. A guess at the columns takes the same form."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from priors.errors import InputError, check_choice, located

CATCH_ROLES = ("catch", "log_catch")
INDEX_ROLES = ("index", "biomass", "log_index", "effort")
ERROR_ROLES = ("cv", "log_se", "se", "natural_se")
BOUND_ROLES = ("lower", "upper", "level")
CATCH_ERROR_ROLES = ("catch_cv", "catch_log_se")
LAYOUT_ROLES = ("year", "season", "series", "value")
_ABOUT_AN_INDEX = (*ERROR_ROLES, *BOUND_ROLES, "timing")
_OF_THE_STOCK = (*CATCH_ERROR_ROLES, "natural_mortality", "region")
_ROLES = (*CATCH_ROLES, *INDEX_ROLES, *_ABOUT_AN_INDEX, *_OF_THE_STOCK, *LAYOUT_ROLES)
FORM = "catch=A+B,index=C,cv=D"

_OUTSIDE_QUOTES = r'(?=(?:[^"]*"[^"]*")*[^"]*$)'
_NEXT_ROLE = re.compile(rf",(?=\s*[\w-]+\s*=){_OUTSIDE_QUOTES}")
_PLUS = re.compile(rf"\+{_OUTSIDE_QUOTES}")


class Named(NamedTuple):
    """A column, or a label in a long table, and what it holds."""

    role: str
    name: str


@dataclass(frozen=True)
class IndexUse:
    """An index's values, and by role the columns that are `about` them."""

    role: str
    name: str
    about: Mapping[str, str] = field(default_factory=dict)

    @property
    def errors(self) -> Named | None:
        return next((Named(r, self.about[r]) for r in ERROR_ROLES if r in self.about), None)

    @property
    def has_errors(self) -> bool:
        return self.errors is not None or "lower" in self.about

    def with_errors(self, **errors: str) -> Self:
        """With these in place of its own errors or bounds."""
        timing = {role: name for role, name in self.about.items() if role == "timing"}
        return replace(self, about=errors | timing)


@dataclass(frozen=True)
class Use:
    """One reading of a series' tables. The parts of the `catch` are summed."""

    catch: tuple[Named, ...] = ()
    indices: tuple[IndexUse, ...] = ()
    others: tuple[Named, ...] = ()

    def names(self, *roles: str) -> list[str]:
        return [name for role, name in self.others if role in roles]

    def adding(self, role: str, *names: str) -> Self:
        if role in CATCH_ROLES:
            return replace(self, catch=(*self.catch, *(Named(role, x) for x in names)))
        if role in INDEX_ROLES:
            return replace(self, indices=(*self.indices, *(IndexUse(role, x) for x in names)))
        others = dict.fromkeys([*self.others, *(Named(role, x) for x in names)])
        return replace(self, others=tuple(others))

    def with_catch(self, *names: str) -> Self:
        return replace(self, catch=()).adding("catch", *names)

    def replacing(self, old: IndexUse, *new: IndexUse) -> Self:
        indices = (x for one in self.indices for x in (new if one == old else [one]))
        return replace(self, indices=tuple(indices))

    def __str__(self) -> str:
        parts = {role: [x.name for x in self.catch if x.role == role] for role in CATCH_ROLES}
        items = [_item(*one) for one in self.others if one.role in LAYOUT_ROLES]
        items += [_item(role, *names) for role, names in parts.items() if names]
        for index in self.indices:
            items += [_item(index.role, index.name), *(_item(*x) for x in index.about.items())]
        return ",".join(items + [_item(*x) for x in self.others if x.role not in LAYOUT_ROLES])

    @property
    def flag(self) -> str:
        """As it would be typed in this computer's shell."""
        quote = subprocess.list2cmdline if os.name == "nt" else shlex.join
        return quote(["--use", str(self)])


def parse_use(given: Any) -> Use:
    """From text such as `catch=A+B,index=C,cv=D`, or from a mapping of the same roles in order."""
    use, last = Use(), 0
    with located("--use"):
        for role, names in _items(given):
            check_choice("role", role, _ROLES)
            _check_count(role, names)
            if role in _ABOUT_AN_INDEX:
                use = _about_the_last(use, last, role, names)
            else:
                use = use.adding(role, *names)
                last = len(names) if role in INDEX_ROLES else last
        _check_whole(use)
    return use


def _item(role: str, *names: str) -> str:
    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"' if re.search(r'[+="]|,$', name) else name

    return f"{role}={'+'.join(map(quoted, names))}"


def _items(given: Any) -> list[tuple[str, list[str]]]:
    if isinstance(given, Mapping) and given:
        return [(str(role), _listed(names)) for role, names in given.items()]
    if not isinstance(given, str) or not re.match(r"\s*[\w-]+\s*=", given):
        raise InputError(f"it is {given!r}; write each role and its columns, as in {FORM}.")
    pairs = (item.partition("=") for item in _NEXT_ROLE.split(given.rstrip(", ")))
    return [(role.strip().lower().replace("-", "_"), _names(text)) for role, _, text in pairs]


def _listed(names: Any) -> list[str]:
    if isinstance(names, str):
        return _names(names)
    return [str(name) for name in (names if isinstance(names, Iterable) else [names])]


def _names(text: str) -> list[str]:
    names = (name.strip() for name in _PLUS.split(text))
    return [x[1:-1].replace('""', '"') if re.fullmatch('".*"', x, re.S) else x for x in names]


def _check_count(role: str, names: list[str]) -> None:
    if not names or not all(names):
        raise InputError(
            f'{role} lacks a column\'s name. Put a name that holds + in quotation marks: "age 1+".'
        )
    if names[1:] and role not in (*CATCH_ROLES, "index", *_ABOUT_AN_INDEX, *LAYOUT_ROLES):
        raise InputError(
            f"{role} has {len(names)} columns, and only catches are summed. Give it one column."
        )


def _about_the_last(use: Use, count: int, role: str, names: list[str]) -> Use:
    """After `index=A+B`, `cv=C` is that of both, and `cv=C+D` gives one each."""
    if not count:
        raise InputError(
            f"{role} must follow the index that it belongs to, as in {FORM}. For the catch's "
            "error, write catch_cv."
        )
    earlier, last = use.indices[:-count], use.indices[-count:]
    if len(names) not in (1, count) or role in last[0].about:
        raise InputError(f"{last[0].name!r} is given {role} more than once. Give each index one.")
    pairs = zip(last, names * (count // len(names)), strict=True)
    described = (replace(one, about={**one.about, role: name}) for one, name in pairs)
    return replace(use, indices=(*earlier, *described))


def _check_whole(use: Use) -> None:
    for roles in (CATCH_ERROR_ROLES, ("natural_mortality",), ("region",)):
        if use.names(*roles)[1:]:
            raise InputError(f"{' or '.join(roles)} comes twice. Keep one.")
    for index in use.indices:
        bounds = index.about.keys() & set(BOUND_ROLES)
        if bounds and not {"lower", "upper"} <= bounds:
            raise InputError(f"the bounds of {index.name!r} need both lower and upper.")
        if len(index.about.keys() & {*ERROR_ROLES, "lower"}) > 1:
            raise InputError(f"{index.name!r} is given two kinds of error. Keep one.")
        if index.role == "effort" and (bounds or "timing" in index.about):
            raise InputError("effort is a whole year's, and takes no timing or bounds.")
