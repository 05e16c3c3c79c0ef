"""A warning for each guess at the columns that can change the answer."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from melsy.sources.readers.series import bounds, fleets
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.fleets import Part
from melsy.sources.readers.series.guessing.guess import guessed_tables
from melsy.sources.readers.series.guessing.guess_indices import could_be_index, role_by_name
from melsy.sources.readers.series.guessing.left_out import left_out
from melsy.sources.readers.series.guessing.offers import Reading, offered
from melsy.sources.readers.series.inputs import Inputs, locate
from melsy.sources.readers.series.use import IndexUse, Use
from melsy.tables import Table
from priors.errors import InputError

_SAME_NOISE = 0.9  # a correlation of yearly changes that two surveys hardly reach
_FEWEST_CHANGES = 10


class Doubt(NamedTuple):
    table: Table
    sentence: str
    readings: list[Reading]


def warn_of_guesses(inputs: Inputs, stated: Use, use: Use) -> list[str]:
    """Returns the columns that it warns were left out."""
    doubts = [] if stated.catch else list(_sum(inputs, use))
    if not stated.indices:
        doubts += chain(_unnamed(inputs, use), _bounds(inputs, use), _alike(inputs, use))
    columns = []
    for table in guessed_tables(inputs, stated):
        with inputs.on_trial():
            found = left_out(inputs, use, table)
        doubts += [Doubt(table, one.sentence, one.readings) for one in found]
        columns += [column for one in found for column in one.columns]
    for table, sentence, readings in doubts:
        table.warn(f"{sentence} {offered(inputs, use, readings)}")
    return columns


def warn_of_names(inputs: Inputs, stated: Use) -> None:
    """`--use` is obeyed even where a column's name says otherwise, but that may be a slip."""
    roles = [(x.name, x.role, "log_catch" if Column(x.name).logged else "") for x in stated.catch]
    roles += [(x.name, x.role, role_by_name(x.name)) for x in stated.indices]
    for name, role, by_name in roles:
        if role in ("catch", "index") and by_name not in ("", role):
            inputs.main.warn(
                f"read {name!r} as a plain {role}, as it was stated, though its name suggests "
                f"{by_name}={name}."
            )
    if len(stated.indices) > 1:
        listed = ", ".join(repr(index.name) for index in stated.indices)
        inputs.of_indices[0].note(f"fitted {listed} each on its own, and not their sum.")


def _sum(inputs: Inputs, use: Use) -> Iterator[Doubt]:
    if len(use.catch) > 1 and not use.names("value"):
        listed = ", ".join(repr(part.name) for part in use.catch)
        alone = [x for x in use.catch if Part(x.name).kind != "discards"]
        yield Doubt(
            inputs.main,
            f"summed {listed} for the catch, which is too much if any count the same fish.",
            [(replace(use, catch=(part,)), f"{part.name} alone") for part in alone],
        )


def _table_of(inputs: Inputs, index: IndexUse) -> Table | None:
    """None for a label in a long table."""
    found = locate(index.name, inputs.of_indices)
    return found[0] if found else None


def _unnamed(inputs: Inputs, use: Use) -> Iterator[Doubt]:
    """An index that neither its name, its errors nor its table show to be one."""
    for one in use.indices:
        column, table = Column(one.name), _table_of(inputs, one)
        if one.role == "effort" and table is None and use.indices[1:]:
            sentence = f"fitted {one.name!r} beside the indices, though a CPUE may hold it already."
            yield Doubt(inputs.main, sentence, [(use.replacing(one), "without it")])
        if column.says_index or column.says_catch_rate or one.role == "effort":
            continue
        if table is None:
            is_doubtful = not could_be_index(one.name)
        else:
            is_doubtful = table is inputs.main and not (one.errors or use.names("series"))
        if is_doubtful:
            readings = [(use.replacing(one), "without it")]
            if not one.has_errors:
                readings.append((use.replacing(one, IndexUse("effort", one.name)), "as effort"))
            sentence = (
                f"took {one.name!r} for an index of abundance, though it is not named as one."
            )
            yield Doubt(table or inputs.main, sentence, readings)


def _bounds(inputs: Inputs, use: Use) -> Iterator[Doubt]:
    """Indices that share two columns of bounds, as in a long table, share a warning."""
    bounded = [x for x in use.indices if "lower" in x.about and "level" not in x.about]
    for lower, upper in dict.fromkeys((x.about["lower"], x.about["upper"]) for x in bounded):
        own = [one for one in bounded if one.about["lower"] == lower]
        at_90 = bare = use
        for one in own:
            at_90 = at_90.replacing(one, one.with_errors(lower=lower, upper=upper, level="0.9"))
            bare = bare.replacing(one, one.with_errors())
        readings = [(at_90, "90% bounds"), (bare, "no bounds")]
        if not (Column(lower).says_bound or Column(upper).says_bound):
            readings.append((bare.adding("index", lower, upper), "two more indices"))
        yield Doubt(
            _table_of(inputs, own[0]) or inputs.main,
            f"assumed that {lower!r} and {upper!r} are {bounds.USUAL_LEVEL:.0%} bounds.",
            readings,
        )


def _alike(inputs: Inputs, use: Use) -> Iterator[Doubt]:
    """Two versions of one index, fitted as two, would count its evidence twice."""
    for table in inputs.of_indices:
        own = [x for x in use.indices if x.role != "effort" and _table_of(inputs, x) is table]
        with inputs.on_trial():
            pairs = [pair for pair in combinations(own[:30], 2) if _are_alike(table, *pair)]
        if alike := [one for one in own if any(one in pair for pair in pairs)]:
            rest = tuple(one for one in use.indices if one not in alike)
            yield Doubt(
                table,
                f"fitted {', '.join(repr(one.name) for one in alike)} as separate indices, though "
                "they may be versions of one.",
                [(replace(use, indices=(*rest, x)), f"of those, {x.name} alone") for x in alike],
            )


def _are_alike(table: Table, one: IndexUse, other: IndexUse) -> bool:
    with suppress(InputError):
        values = np.array([table.numbers(one.name), table.numbers(other.name)])
        shared = values[:, (values > 0).all(axis=0)]
        if shared.size and fleets.could_be_versions(one.name, other.name):
            return True
        changes = np.diff(np.log(shared))
        is_enough = changes.shape[1] >= _FEWEST_CHANGES and changes.std(axis=1).all()
        return bool(is_enough and np.corrcoef(changes)[0, 1] > _SAME_NOISE)
    return False
