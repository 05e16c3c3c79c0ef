"""A warning for each guess at the columns that can change the answer."""

from collections.abc import Iterator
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
from melsy.sources.readers.series.guessing.offers import Alternative, offered
from melsy.sources.readers.series.indices import Found, read_indices
from melsy.sources.readers.series.inputs import SeriesTables, locate
from melsy.sources.readers.series.use import IndexUse, Use
from melsy.tables import Table

_SAME_NOISE = 0.9  # a correlation of yearly changes that two surveys hardly reach
_FEWEST_CHANGES = 10


class Doubt(NamedTuple):
    table: Table
    sentence: str
    readings: list[Alternative]


def warn_of_guesses(inputs: SeriesTables, stated: Use, use: Use) -> list[str]:
    """Returns the columns that it warns were left out."""
    doubts = [] if stated.catch else list(_sum(inputs, use))
    if not stated.indices:
        doubts += chain(_unnamed(inputs, use), _bounds(inputs, use), _alike(inputs, use))
        doubts += chain(_whose_errors(inputs, use), _whose_effort(inputs, use))
    columns = []
    for table in guessed_tables(inputs, stated):
        with inputs.on_trial():
            found = left_out(inputs, use, table)
        doubts += [Doubt(table, one.sentence, one.readings) for one in found]
        columns += [column for one in found for column in one.columns]
    for table, sentence, readings in doubts:
        table.warn(f"{sentence} {offered(inputs, use, readings)}")
    return columns


def warn_of_names(inputs: SeriesTables, stated: Use) -> None:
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


def _sum(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
    if len(use.catch) > 1 and not use.names("value"):
        listed = ", ".join(repr(part.name) for part in use.catch)
        alone = [x for x in use.catch if Part(x.name).kind != "discards"]
        yield Doubt(
            inputs.main,
            f"summed {listed} for the catch, which is too much if any count the same fish.",
            [(replace(use, catch=(part,)), f"{part.name} alone") for part in alone],
        )


def _table_of(inputs: SeriesTables, index: IndexUse) -> Table | None:
    """None for a label in a long table."""
    found = locate(index.name, inputs.of_indices)
    return found[0] if found else None


def _unnamed(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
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
        elif table is inputs.index:  # where any name will do, unless it says hours or the like
            is_doubtful = Part(one.name).measures_effort
        else:
            is_doubtful = not (one.errors or use.names("series"))
        if is_doubtful:
            readings = [(use.replacing(one), "without it")]
            if not one.has_errors:
                readings.append((use.replacing(one, IndexUse("effort", one.name)), "as effort"))
            sentence = (
                f"took {one.name!r} for an index of abundance, though it is not named as one."
            )
            yield Doubt(table or inputs.main, sentence, readings)


def _bounds(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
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


def _whose_errors(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
    """A bare `cv` that follows the catch, and comes before its index, may be the catch's."""
    names = inputs.main.columns
    for one in use.indices:
        if not one.errors or one.errors.role not in ("cv", "log_se"):
            continue
        (role, header), catch = one.errors, use.catch[-1].name
        if Column(header).as_error.subject or not {catch, header, one.name} <= set(names):
            continue
        if names.index(catch) < names.index(header) < names.index(one.name):
            moved = use.replacing(one, one.with_errors()).adding(f"catch_{role}", header)
            sentence = (
                f"took {header!r} for the error of {one.name!r}, though it follows the catch."
            )
            yield Doubt(inputs.main, sentence, [(moved, "the catch's error")])


def _whose_effort(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
    """Against one fleet's effort, the whole catch follows that fleet's share, not abundance."""
    for one in (one for one in use.indices if one.role == "effort"):
        table, words = _table_of(inputs, one), Column(one.name).whose - {"effort", "fishing"}
        if table in inputs.from_spict or not words or Part(one.name).says_total:
            continue
        own = [part for part in use.catch if words & Part(part.name).fleet]
        named = [word for word in words if could_be_index(word)]  # not `days` or `hooks`
        if len(own) < len(use.catch) and (own or named):
            yield Doubt(
                table or inputs.main,
                f"set the whole catch against {one.name!r}. If that is one fleet's effort, give "
                "that fleet's catch divided by it, as an index.",
                [],
            )


def _alike(inputs: SeriesTables, use: Use) -> Iterator[Doubt]:
    """Two versions of one index, fitted as two, would count its evidence twice."""
    with inputs.on_trial():
        found = [x for x in read_indices(inputs, use) if not x.index.is_effort]
    for table in inputs.of_indices:
        own = [x for x in found if x.place.rows.table is table]
        pairs = [pair for pair in combinations(own[:30], 2) if _are_alike(*pair)]
        if alike := [one for one in own if any(one in pair for pair in pairs)]:
            place = own[0].place
            picked = use.adding("value", place.header) if place.rows.series else use
            rest = [x for x in use.indices if all(x != one.use for one in own)]
            rest += [_alone(one) for one in own if one not in alike]
            chosen = list(map(_alone, alike))
            yield Doubt(
                table,
                f"fitted {', '.join(repr(one.name) for one in chosen)} as separate indices, though "
                "they may be versions of one, or its bounds.",
                [
                    (replace(picked, indices=(*rest, x)), f"of those, {x.name} alone")
                    for x in chosen
                ],
            )


def _alone(one: Found) -> IndexUse:
    """In a long table, it is picked by its label."""
    return replace(one.use, name=one.index.name) if one.place.rows.series else one.use


def _are_alike(one: Found, other: Found) -> bool:
    _, here, there = np.intersect1d(one.index.times, other.index.times, return_indices=True)
    values = np.array([one.index.values[here], other.index.values[there]])
    shared = values[:, (values > 0).all(axis=0)]
    if shared.size and fleets.could_be_versions(_alone(one).name, _alone(other).name):
        return True
    changes = np.diff(np.log(shared))
    is_enough = changes.shape[1] >= _FEWEST_CHANGES and changes.std(axis=1).all()
    return bool(is_enough and np.corrcoef(changes)[0, 1] > _SAME_NOISE)
