"""A series among the objects in an R file: one data frame, JABBA's three, or SPiCT's list."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.r_data import RFile
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.fleets import Part, is_named_as_catch
from melsy.tables import Table
from melsy.tables.names import key
from melsy.tables.years import are_years, is_year_name
from priors.errors import InputError, some_of

_ROLES = {
    "catch": re.compile(r"catch(es)?|landings"),
    "index": re.compile(r"cpues?|index|indices|surveys?"),
    "se": re.compile(r"(cpue|index)?(log)?se|cv"),
}
# A fit holds its data too, but whoever gives one wants its estimates, and not another fit.
_SIGNS_OF_A_FIT = {"par.fixed", "derived_quants", "pars_posterior", "parms", "last.par.best"}
_DEEPEST = 6


@dataclass(frozen=True)
class RSeries:
    """`others` are the separate tables, as `index` and `se`."""

    main: Table
    others: Mapping[str, Table] = field(default_factory=dict)


class SpictList(NamedTuple):
    name: str
    items: Mapping[str, Any]


def series_in_r(file: RFile, name: str, *, has_fit: bool = False) -> RSeries | SpictList | None:
    """The one series in a file that holds no estimates; None if there is none to pick out."""
    lists = dict(_lists("", file.content, 0))
    spict = [path for path, items in lists.items() if "obsC" in items]
    beside = [x for path, x in file.long_tables.items() if not _is_within(path, spict)]
    headers = [str(column) for table in beside for column in table.columns]
    if any(names.is_fmsy(header) or "ofl" in header.lower() for header in headers):
        return None
    frames = {path: table for path, table in file.tables.items() if _is_in(path, lists)}
    whole = [path for path, frame in frames.items() if _holds(frame) == {"catch", "index"}]
    whole = [path for path in whole if not _is_within(path, spict)]
    whole = [path for path in whole if path in file.long_tables] or whole
    if whole and len(file.tables) == 1 and not has_fit:
        return None  # there is nothing to pick
    jabba = [path for path in lists if {"catch", "index"} <= _by_role(path, frames).keys()]
    if len(found := whole or spict or jabba) > 1:
        raise InputError(
            f"{name}: it holds {len(found)} series: {some_of(found)}. Save one alone, as with "
            f"saveRDS({found[-1]}, 'stock.rds')."
        )
    if whole:
        return _one_frame(name, whole[0], frames, spict)
    if spict:
        return SpictList(_place(name, spict[0]), lists[spict[0]])
    return _jabba_frames(name, _by_role(jabba[0], frames), frames) if jabba else None


def _lists(path: str, value: Any, depth: int) -> Iterator[tuple[str, Mapping[str, Any]]]:
    if isinstance(value, Mapping) and depth < _DEEPEST and not _SIGNS_OF_A_FIT & value.keys():
        yield path, value
        for name, item in value.items():
            yield from _lists(f"{path}${name}" if path else str(name), item, depth + 1)


def _is_in(path: str, lists: Mapping[str, Any]) -> bool:
    return path.rpartition("$")[0] in lists


def _is_within(path: str, lists: list[str]) -> bool:
    return any(not outer or f"{path}$".startswith(f"{outer}$") for outer in lists)


def _has_years(frame: pd.DataFrame) -> bool:
    named = any(is_year_name(str(column)) for column in frame.columns)
    return named or are_years(list(map(str, frame.index[:200])))


def _holds(frame: pd.DataFrame) -> set[str]:
    """Which of `catch` and `index` the columns of a data frame by year are named as."""
    headers = [str(column) for column in frame.columns] if _has_years(frame) else []
    found = {
        "catch": any(is_named_as_catch(h) and Part(h).kind != "discards" for h in headers),
        "index": any(Column(h).says_index or key(h) == "series" for h in headers),
    }
    return {role for role, is_there in found.items() if is_there}


def _by_role(within: str, frames: Mapping[str, pd.DataFrame]) -> dict[str, list[str]]:
    """One list's frames of catch, indices and errors: by their names, or else by their columns."""
    own = [p for p, frame in frames.items() if p.rpartition("$")[0] == within and _has_years(frame)]
    named = {r: [p for p in own if word.fullmatch(names.plain(p))] for r, word in _ROLES.items()}
    rest = [p for p in own if not any(p in paths for paths in named.values())]
    found = {r: named[r] or [p for p in rest if _holds(frames[p]) == {r}] for r in _ROLES}
    return {role: paths for role, paths in found.items() if paths}


def _place(name: str, path: str) -> str:
    return f"{name}, {path}" if path else name


def _one_frame(
    name: str, path: str, frames: Mapping[str, pd.DataFrame], spict: list[str]
) -> RSeries:
    table = Table.from_frame(frames[path], _place(name, path))
    table.note(f"took this table for the series{_and_not(frames, [path])}.")
    if spict:
        table.warn(
            f"did not use SPiCT's list, or any prior in it. To use that, save it alone, as with "
            f"saveRDS({spict[0]}, 'stock.rds').",
            "left_out",
        )
    return RSeries(table)


def _jabba_frames(
    name: str, roles: Mapping[str, list[str]], frames: Mapping[str, pd.DataFrame]
) -> RSeries:
    tables = {}
    for role, (path, *more) in roles.items():
        if more:
            raise InputError(f"{name}: {path} and {more[0]} could both hold the {role}. Keep one.")
        frame = _named_as_cvs(frames[path]) if names.plain(path) == "cv" else frames[path]
        tables[role] = Table.from_frame(frame, _place(name, path))
    main, used = tables.pop("catch"), [paths[0] for paths in roles.values()]
    errors = f" and {used[2]} for their errors" if "se" in roles else ""
    main.note(
        f"took this table for the catch, with {used[1]} for the indices{errors}"
        f"{_and_not(frames, used)}."
    )
    return RSeries(main, tables)


def _named_as_cvs(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns=lambda c: c if is_year_name(c) or Column(c).role else f"cv_{c}")


def _and_not(frames: Mapping[str, pd.DataFrame], used: list[str]) -> str:
    unused = [path or "the vectors beside it" for path in frames if path not in used]
    return f", and did not use {some_of(unused)}" if unused else ""
