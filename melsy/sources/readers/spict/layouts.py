"""SPiCT's input in its three forms: R's list, the same as columns, and rows by fleet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from melsy.sources.readers.spict.observed import Observed
from melsy.tables import Table
from melsy.tables.cells import is_missing
from melsy.tables.columns import is_empty
from melsy.tables.names import key
from priors.errors import InputError

DATA = re.compile(r"(time|obs|stdevfac)[CIE]\d*|dt[ce]", re.IGNORECASE)
_BY_FLEET = {"year": "time_start", "end": "time_end", "fleet": "fleet", "value": "obs"}


@dataclass(frozen=True)
class Input:
    """`indices` are by the names that they take here. `settings` are the rest of a list."""

    table: Table
    catch: Observed
    indices: Mapping[str, Observed]
    effort: Observed | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)


def from_list(name: str, items: Mapping[str, Any]) -> Input:
    """Each vector becomes a column, and a list of vectors gives obsI1, obsI2 and so on."""
    import pandas as pd  # slow to import, and a plain table has no need of it

    vectors: dict[str, list[Any]] = {}
    for label in filter(DATA.fullmatch, items):
        parts = _parts(items[label])
        vectors |= {f"{label}{i if parts[1:] else ''}": x for i, x in enumerate(parts, 1) if x}
    for span, values in (("dtc", "obsC"), ("dte", "obsE")):
        if len(vectors.get(span, ())) == 1:
            vectors[span] *= len(vectors.get(values, ()))
    _refuse_unpaired(name, vectors)
    frame = pd.DataFrame({label: pd.Series(x, dtype=object) for label, x in vectors.items()})
    settings = {str(label): item for label, item in items.items() if not DATA.fullmatch(label)}
    return replace(_from_columns(Table.from_frame(frame, name)), settings=settings)


def in_table(table: Table) -> Input | None:
    """None for any other table. That includes SPiCT's names beside a column of our own."""
    keys = list(map(key, table.columns))
    if set(map(key, _BY_FLEET.values())) <= set(keys):
        return _from_fleets(table)
    if {"timec", "obsc"} <= set(keys) and all(map(DATA.fullmatch, keys)):
        return _from_columns(table)
    return None


def _parts(item: Any) -> list[list[Any]]:
    """A vector, a list of them, or the columns of a data frame or a matrix."""
    if hasattr(item, "items"):
        item = [part for _, part in item.items()]
    elif not isinstance(item, list):
        item = list(item.T) if np.ndim(item) == 2 else [item]
    # tolist() turns R's integer NA, which is masked, into None.
    return [[] if part is None else np.ma.ravel(np.ma.asarray(part)).tolist() for part in item]


def _refuse_unpaired(name: str, vectors: Mapping[str, list[Any]]) -> None:
    for label in (label for label in vectors if label.startswith("obs")):
        which = label.removeprefix("obs")
        times = f"time{which}" if f"time{which}" in vectors else f"time{which[0]}"
        for other in (times, f"stdevfac{which}", f"dt{which.lower()}"):
            if other in vectors and len(vectors[other]) != len(vectors[label]):
                raise InputError(
                    f"{name}: {label} has {len(vectors[label])} values and {other} has "
                    f"{len(vectors[other])}. Give one for each observation."
                )


def _from_columns(table: Table) -> Input:
    filled = {key(x): x for x in table.columns if not is_empty(table, x)}
    if len(set(map(key, table.columns))) < len(table.columns):
        raise InputError(f"{table.name}: two of {table.listing()} share a name. Rename one.")
    found = {k[3:]: _column(table, filled, k[3:]) for k in filled if k.startswith("obs")}
    indices = {f"index{which[1:]}": found.pop(which) for which in list(found) if which[0] == "i"}
    catch, effort = found.pop("c", None), found.pop("e", None)
    if found or catch is None:
        raise InputError(
            f"{table.name}: SPiCT has one series of catch, obsC, and at most one of effort, obsE. "
            f"This has {table.listing()}. Give the whole stock's as one vector."
        )
    used = {f"stdevfac{key(x.label)[3:]}" for x in (catch, effort, *indices.values()) if x}
    for unused in (x for k, x in filled.items() if k.startswith("stdevfac") and k not in used):
        table.warn(
            f"did not use {unused}, which matches no series. Give each index its own.", "left_out"
        )
    return Input(table, catch, indices, effort)


def _column(table: Table, filled: Mapping[str, str], which: str) -> Observed:
    """`which` is c, e, i or i2. Several indices may share timeI."""
    label = filled[f"obs{which}"]
    if not (time := filled.get(f"time{which}") or filled.get(f"time{which[0]}")):
        raise InputError(
            f"{table.name}: {label!r} has no times. Add them as 'time{which.upper()}', in years "
            "such as 1998 or 1998.5."
        )
    more = {"factor": filled.get(f"stdevfac{which}"), "span": filled.get(f"dt{which}")}
    columns = {"year": time, "value": label} | {role: x for role, x in more.items() if x}
    # A total's time counts even with no value, since the times give the intervals' length.
    telling = [label] if which[0] == "i" else [label, time]
    is_there = np.any([[not is_missing(x) for x in table.texts(c)] for c in telling], axis=0)
    return Observed.of(label, table, columns, np.flatnonzero(is_there))


def _from_fleets(table: Table) -> Input:
    """The one fleet whose rows span a time is the catch. Each of the others is an index."""
    named = {key(column): column for column in table.columns}
    roles = _BY_FLEET | {"factor": "stdevfac"}
    columns = {role: named[key(name)] for role, name in roles.items() if key(name) in named}
    fleets = _fleets(table, columns)
    catches = [name for name, fleet in fleets.items() if fleet.spans.any()]
    if len(catches) != 1:
        raise InputError(
            f"{table.name}: {len(catches)} fleets have a time_end after their time_start, and only "
            "the catch may. Sum the catches into one fleet, and give each index one time. For "
            "effort, use the columns timeC, obsC, timeE and obsE."
        )
    catch = fleets.pop(catches[0])
    indices = {f"fleet{name}" if name.isdigit() else name: x for name, x in fleets.items()}
    table.note(f"took {catch.label} for the catch, and each other fleet for an index.")
    if unused := [repr(column) for column in table.columns if column not in columns.values()]:
        table.warn(f"did not use {', '.join(unused)}.", "left_out")
    return Input(table, catch, indices)


def _fleets(table: Table, columns: Mapping[str, str]) -> dict[str, Observed]:
    names = [name.removesuffix(".0") for name in table.texts(columns["fleet"])]
    if unnamed := [row for row, name in enumerate(names) if is_missing(name)]:
        raise table.fault(columns["fleet"], unnamed[0], "but every row needs its fleet. Name it.")
    rows = {name: np.flatnonzero(np.array(names) == name) for name in sorted(set(names))}
    return {name: Observed.of(f"fleet {name}", table, columns, own) for name, own in rows.items()}
