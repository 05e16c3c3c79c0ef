"""The columns of numbers that a guess left out, and the readings that would take them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, zip_longest
from typing import NamedTuple

import numpy as np

from melsy.sources.readers.series import bounds, fleets
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.errors import are_relative
from melsy.sources.readers.series.fleets import Part
from melsy.sources.readers.series.guessing.catch import ROUNDING
from melsy.sources.readers.series.guessing.guess_indices import could_be_index, role_by_name
from melsy.sources.readers.series.guessing.offers import MOST_READINGS, Alternative
from melsy.sources.readers.series.inputs import SeriesTables, TimedRows, numeric, used_columns
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.use import IndexUse, Use
from melsy.sources.readers.series.yearly import spans
from melsy.tables import Table
from melsy.tables.names import key
from priors.errors import InputError, some_of


class LeftOut(NamedTuple):
    columns: list[str]
    sentence: str
    readings: list[Alternative]


def left_out(inputs: SeriesTables, use: Use, table: Table) -> list[LeftOut]:
    """Not those that only repeat what was read: the parts of a total, or a second form of error."""
    rows, used = TimedRows.of(table, use), used_columns(inputs, use, table)
    free = numeric(table, [*used, *mortality_columns(table)])
    with_errors = [one.name for one in use.indices if one.errors]
    bounded = bounds.find_bounds(table, [c for c in table.columns if c in (*free, *with_errors)])
    free = [c for c in free if not any(c in bounded.get(name, ()) for name in with_errors)]
    free = [c for c in free if not _is_label(rows, c) and not _repeats(rows, use, c)]
    found, parts = [], _parts(inputs, use, free) if table is inputs.main else []
    with suppress(InputError):  # beside a total, the other columns are only a check
        if parts:
            found += _against_the_total(rows, use, parts)
            free = [c for c in free if c not in parts and c not in _within(parts, free)]
    if free:
        each = [list(_readings(inputs, use, table, c)) for c in free[:MOST_READINGS]]
        readings = [x for x in chain(*zip_longest(*each)) if x]  # the likeliest of each first
        sentence = f"left {some_of([repr(c) for c in free])} out."
        found.append(LeftOut(free, sentence, readings))
    return found


def _is_label(rows: TimedRows, header: str) -> bool:
    """A count of the rows, the years again, or one code throughout."""
    with suppress(InputError):
        values = rows.table.numbers(header)
        counts = np.sort(values) - np.arange(values.size)
        is_count = np.ptp(counts) == 0 and (counts[0] in (0, 1) or key(header) == "index")
        is_code = np.ptp(values) == 0 and values[0] > 100 and not Part(header).kind
        is_year = np.array_equal(values, rows.times.years)
        return bool(values.size > 2 and (is_count or is_code or is_year))
    return False


def _repeats(rows: TimedRows, use: Use, header: str) -> bool:
    """A second form of an index's error, or the effort from which its CPUE was worked out."""
    table, column = rows.table, Column(header).as_error
    own = [one for one in use.indices if one.name in table.columns]
    for one in (one for one in own if one.errors):
        is_error = column.role in ("cv", "se", "log_se")
        if is_error and (column.describes(Column(one.name)) or (not column.label and not own[1:])):
            return True
    with suppress(InputError), np.errstate(all="ignore"):
        for one in own if column.says_effort and use.catch[0].name in table.columns else []:
            catch = np.nansum([table.numbers(part.name) for part in use.catch], axis=0)
            ratio = table.numbers(header) * table.numbers(one.name) / catch
            ratio = ratio[np.isfinite(ratio)]
            if ratio.size > 2 and np.allclose(ratio, np.median(ratio), rtol=2 * ROUNDING, atol=0):
                return True
    return False


def _parts(inputs: SeriesTables, use: Use, free: list[str]) -> list[str]:
    """Two or more columns that could together be the one that was taken for the catch."""
    table = inputs.main
    if len(use.catch) > 1 or use.names("value"):
        return []
    with suppress(InputError):
        parts = fleets.catch_parts(table, [c for c in table.columns if c not in free], alone=True)
        named = [part for part in parts if part.kind]
        parts = parts if inputs.index is not None or not named else named
        if Part(use.catch[0].name).kind == "landings":
            parts = [part for part in parts if part.kind in ("landings", None)]
        chosen = fleets.addends(table, [x for x in parts if x not in fleets.totals(parts)])
        headers = [part.header for part in chosen]
        is_named = inputs.index is not None or bool(named)
        if len(headers) > 1 and (is_named or not _differs(table, use, headers).any()):
            return headers
    return []


def _within(parts: list[str], free: list[str]) -> list[str]:
    """`landings_trawl` is within `landings`."""
    kinds = {Part(c).kind for c in parts if not Part(c).fleet}
    return [c for c in free if fleets.is_named_as_catch(c) and Part(c).kind in kinds]


def _differs(table: Table, use: Use, parts: list[str]) -> np.ndarray:
    values = np.array([table.numbers(header) for header in parts])
    agrees = np.isclose(np.nansum(values, axis=0), table.numbers(use.catch[0].name), rtol=ROUNDING)
    return ~np.isnan(values).all(axis=0) & ~agrees


def _against_the_total(rows: TimedRows, use: Use, parts: list[str]) -> list[LeftOut]:
    table, total, years = rows.table, use.catch[0].name, rows.times.years
    if not (differs := _differs(table, use, parts)).any():
        return []
    row = int(differs.argmax())
    stated, summed = table.number(total, row), np.nansum([table.number(c, row) for c in parts])
    sentence = (
        f"took {total!r} alone, though {', '.join(map(repr, parts))} do not add up to it in "
        f"{spans(np.unique(years[differs]))}: {summed:g} against "
        f"{'nothing' if np.isnan(stated) else f'{stated:g}'} in {years[row]}."
    )
    alone = [(use.with_catch(c), f"{c} alone") for c in parts if Part(c).kind != "discards"]
    return [LeftOut(parts, sentence, [(use.with_catch(*parts), "their sum"), *alone])]


def _readings(inputs: SeriesTables, use: Use, table: Table, header: str) -> Iterator[Alternative]:
    """What the column may be, the likeliest first."""
    column, part = Column(header), Part(header)
    is_error = column.as_error.role in ("cv", "se", "log_se") or column.says_error
    of_catches = table is inputs.main and inputs.index is not None
    if column.says_index and "std" in column.subject:  # as often standardized as a deviation
        yield (
            replace(use, indices=(IndexUse("index", header),)),
            f"{header} in place of the indices",
        )
    if is_error:
        yield from _as_errors(use, table, header, of_the_catch=bool(part.kind) or of_catches)
    if column.role == "timing":
        return
    if table is inputs.main and not column.says_effort and (of_catches or part.kind):
        if not is_error or (column.role == "se" and not part.kind):  # the south-east
            yield use.adding("catch", header), f"{header} added to the catch"
        if part.kind != "discards" and not is_error:
            yield use.with_catch(header), f"{header} as the catch"
    elif not is_error or (table is inputs.index and column.role == "se"):
        yield from _as_data(inputs, use, table, header)


def _as_data(inputs: SeriesTables, use: Use, table: Table, header: str) -> Iterator[Alternative]:
    one = IndexUse(role_by_name(header), header)
    what = "effort" if one.role == "effort" else "an index"
    yield replace(use, indices=(*use.indices, one)), f"{header} as {what} too"
    if could_be_index(header) or Column(header).says_index or one.role == "effort":
        yield replace(use, indices=(one,)), f"{header} in place of the indices"
    if table is inputs.main and could_be_index(header) and not Column(header).says_catch_rate:
        yield use.adding("catch", header), f"{header} added to the catch"
    if could_be_index(header) and _is_small(table, header):
        yield from _as_errors(use, table, header, of_the_catch=False)


def _as_errors(use: Use, table: Table, header: str, *, of_the_catch: bool) -> Iterator[Alternative]:
    roles = ["cv"] if Column(header).role == "cv" else ["log_se", "natural_se"]
    if of_the_catch:
        yield use.adding(f"catch_{roles[0]}", header), f"{header} as the catch's error"
        return
    bare = [x for x in use.indices if x.name in table.columns and not x.has_errors]
    named = [one for one in bare if Column(header).extends(Column(one.name))]
    scales = {"cv": "as a CV", "log_se": "on the log scale", "natural_se": "in its own units"}
    for one in named or bare:
        for role in roles:
            described = use.replacing(one, one.with_errors(**{role: header}))
            yield described, f"{header} as the error of {one.name}, {scales[role]}"


def _is_small(table: Table, header: str) -> bool:
    with suppress(InputError):
        return are_relative(2 * table.numbers(header))
    return False
