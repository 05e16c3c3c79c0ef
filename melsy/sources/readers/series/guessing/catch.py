"""Which columns make the catch, as far as their names and values tell."""

import math
from itertools import combinations

import numpy as np

from melsy.sources.readers.series import bounds, columns, fleets
from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.fleets import Part
from melsy.sources.readers.series.inputs import numeric
from melsy.sources.readers.series.times import Times
from melsy.sources.readers.series.values import natural_values, refuse_values
from melsy.tables import Table
from melsy.tables.columns import is_empty
from melsy.tables.names import matches
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

ROUNDING = 0.01  # the share by which rounded parts may miss their total
_FEWEST_TO_TELL = 3  # years in which columns must agree for that to be more than chance
_MOST_YEARS = 0.8  # the share of years in which they must, which leaves room for a slip
_MOST_SUBSETS = 2000  # of each size, in the search for a subtotal


def catch_columns(times: Times, taken: list[str], *, alone: bool) -> list[str]:
    """One column, or several to be summed. In a table of catches `alone`, any name will do."""
    table = times.table
    if total := _named_total(table):
        return [total]
    free = numeric(table, taken)
    # The ends of an interval about a catch are no parts of it.
    ends = [end for c in free if Part(c).kind for end in bounds.ends_of(table, c, free)]
    rest = [c for c in free if Part(c).kind and c not in ends]
    if ends and len(rest) == 1 and not any(Column(end).extends(Column(rest[0])) for end in ends):
        table.note(f"took the column {rest[0]!r} for the catch.")  # catch_mean, beside catch_q05
        return rest
    parts = fleets.catch_parts(table, [*taken, *ends], alone=alone)
    try:
        return _from_parts(times, parts, taken, alone)
    except InputError as error:
        # With no discards to add, a column such as `landings` is an answer in itself.
        has_discards = any(part.kind == "discards" for part in parts)
        single = None if has_discards else columns.catch_column(table, alone=alone)
        if single is None or is_empty(table, single) or Part(single).fleet:
            raise
        why = str(error).removeprefix(table.name).lstrip(",: ")
        table.note(f"added nothing to {single!r}: {why}")
        return [single]


def _named_total(table: Table) -> str | None:
    """The column `catch`, unless it is empty, or is one of `Catch (trawl)` and `Catch (line)`."""
    named = [c for c in table.columns if any(matches(c, name) for name in columns.CATCH)]
    if len(named) > 1 and all(Part(header).fleet for header in named):
        return None
    total = table.find(*columns.CATCH)
    return None if total is None or is_empty(table, total) else total


def _from_parts(times: Times, parts: list[Part], taken: list[str], alone: bool) -> list[str]:
    table = times.table
    total = _total_among(times, parts, alone)
    chosen = [total] if total else fleets.addends(table, [p for p in parts if p.kind or p.fleet])
    headers = [part.header for part in chosen]
    if any(part.fleet for part in chosen):
        fleets.refuse_southeast(table, [*taken, *(part.header for part in parts)], alone=alone)
    if len(chosen) > 1:
        _refuse_subtotals(times, chosen)
        return headers
    if chosen and chosen[0].fleet and not (total or alone):
        fleets.refuse_lone_part(table, chosen[0])
    if not (header := headers[0] if headers else columns.catch_column(table, alone=alone)):
        raise fleets.no_catch(table)
    table.note(f"took the column {header!r} for the catch.")
    return [header]


def _total_among(times: Times, parts: list[Part], alone: bool) -> Part | None:
    """A column of totals, known by its name or by being the sum of the others."""
    named = fleets.totals(parts)
    if len(named) > 1:
        raise InputError(
            f"{times.table.name}: the columns {named[0].header!r} and {named[1].header!r} could "
            "both be the catch. Keep one, and rename or delete the other."
        )
    if not named:
        return _sum_of_others(times, parts)
    others = [part for part in parts if part != named[0]]
    landings = _like_catch(times.table)
    if landings is None:  # beside no catch at all, this could be a total of anything
        return named[0] if named[0].kind or others or alone else None
    if landings != named[0].header:
        if not any(part.kind == "discards" for part in others):
            return None
        _refuse_other_total(times, named[0], fleets.addends(times.table, others))
    return named[0]


def _refuse_other_total(times: Times, total: Part, parts: list[Part]) -> None:
    """A total displaces landings and discards only if it is theirs."""
    stated = _values(times, total.header)
    summed = np.nansum([_values(times, part.header) for part in parts], axis=0)
    differs = ~np.isclose(np.nan_to_num(stated), summed, rtol=ROUNDING)
    if differs.sum() > (1 - _MOST_YEARS) * np.count_nonzero(summed):
        row = differs.argmax()
        raise times.table.fault(
            total.header,
            row,
            f"in {times.years[row]}, but {_listed(parts)} add up to {summed[row]:g}. Name it "
            "'catch' if it is the whole catch, or delete it to have them summed.",
        )


def _like_catch(table: Table) -> str | None:
    found = table.find(*columns.LIKE_CATCH)
    return None if found is None or is_empty(table, found) else found


def _sum_of_others(times: Times, parts: list[Part]) -> Part | None:
    if len(parts) < 3 or _like_catch(times.table):
        return None
    values = np.nan_to_num([_values(times, part.header) for part in parts])
    for part, own in zip(parts, values, strict=True):
        rest = values.sum(axis=0) - own
        if np.count_nonzero(own) >= _FEWEST_TO_TELL and np.allclose(own, rest, rtol=ROUNDING):
            times.table.note(f"{part.header!r} is within 1% of the sum of the other catches.")
            return part
    return None


def _refuse_subtotals(times: Times, parts: list[Part]) -> None:
    """Whatever its name, a column that is mostly the sum of some others may hold their fish."""
    values = np.nan_to_num([_values(times, part.header) for part in parts])
    for at, own in enumerate(values):
        for some in _subsets([other for other in range(len(parts)) if other != at]):
            summed = values[some].sum(axis=1)
            is_fished = (own > 0) | (summed > 0)
            agree = (is_fished & np.isclose(summed, own, rtol=ROUNDING)).sum(axis=1)
            is_same = agree >= np.maximum(_FEWEST_TO_TELL, _MOST_YEARS * is_fished.sum(axis=1))
            if is_same.any():
                others = " + ".join(repr(parts[other].header) for other in some[is_same.argmax()])
                raise InputError(
                    f"{times.table.name}: {parts[at].header!r} is within 1% of {others} in most "
                    f"years, so adding them may count the same fish twice. {fleets.ONE_COLUMN}"
                )


def _subsets(positions: list[int]) -> list[Ints]:
    """For each size that has not too many, an array with a row for each subset."""
    count = len(positions)
    sizes = [size for size in range(1, count + 1) if math.comb(count, size) <= _MOST_SUBSETS]
    return [np.array(list(combinations(positions, size))) for size in sizes]


def _values(times: Times, header: str) -> Floats:
    values = natural_values(times, header, logged=Column(header).logged)
    refuse_values(times, header, np.flatnonzero(values < 0), "a catch must be 0 or more")
    return values


def _listed(parts: list[Part]) -> str:
    return ", ".join(repr(part.header) for part in parts)
