"""The readings that a warning or a refusal offers. Each is tried first, so each works."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.errors import error_columns
from melsy.sources.readers.series.fleets import Part, is_named_as_catch
from melsy.sources.readers.series.guessing import guess
from melsy.sources.readers.series.guessing.guess_indices import could_be_index, role_by_name
from melsy.sources.readers.series.inputs import (
    SeriesTables,
    TimedRows,
    column_for,
    numeric,
    used_columns,
)
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.reading import read_as, times_of_errors
from melsy.sources.readers.series.times import columns_of_years
from melsy.sources.readers.series.use import FORM, Use
from melsy.tables import Table
from melsy.tables.years import is_year_name
from priors.errors import InputError

MOST_READINGS = 8
_FEW = 3  # columns, of which each is offered as the catch though none is named so
Alternative = tuple[Use, str]  # and what sets it apart, in a few words
_Step = Callable[[SeriesTables, Use, Use], Use]


def offered(inputs: SeriesTables, use: Use, others: Iterable[Alternative]) -> str:
    """A sentence with the `--use` of the reading that was taken, and of the others."""
    flags = {use.flag: "as read"}
    for other, what in others:
        if other.flag not in flags and works(inputs, other):
            if len(flags) > MOST_READINGS:
                return f"To say which is meant, give {_one_of(flags)}, or the like."
            flags[other.flag] = what
    return f"To say which is meant, give {_one_of(flags)}."


def works(inputs: SeriesTables, use: Use) -> bool:
    with suppress(InputError), inputs.on_trial():
        return bool(use.catch and read_as(inputs, use))
    return False


def with_offer(error: InputError, inputs: SeriesTables, stated: Use) -> InputError:
    """The refusal, with the readings that would work, if they are few."""
    tried = _candidates(inputs, stated)
    found = [use for use in tried if works(inputs, use)] if len(tried) <= MOST_READINGS else []
    if not found and len(tried) == 1:
        found = [use for use in _amended(inputs, tried[0]) if works(inputs, use)]
    if 0 < len(found) <= MOST_READINGS:
        offer = (
            f" You can give {' or '.join(use.flag for use in found)} to say what each column is."
        )
    elif stated == Use():
        offer = f" To say what each column is, give them in the form --use {FORM}."
    else:
        offer = ""
    if inputs.years_were_row_names:
        offer = f" The column of years has no name, and was taken for 'year'.{offer}"
    return type(error)(f"{error}{offer}")


def _one_of(flags: dict[str, str]) -> str:
    return " or ".join(f"{flag} ({what})" for flag, what in flags.items())


def _candidates(inputs: SeriesTables, stated: Use) -> list[Use]:
    """The guess, but with every choice at a step where it fails."""
    steps: list[tuple[_Step, Callable[[SeriesTables, Use], Iterable[Use]]]] = [
        (guess.with_layout, lambda *_: []),
        (guess.with_catch, _catches),
        (guess.with_indices, _indices),
        (guess.with_extras, lambda *_: []),
    ]
    uses = list(_years(inputs, stated))
    for step, choices in steps:
        before, uses = uses[: MOST_READINGS + 1], []
        for use in before:
            with suppress(InputError), inputs.on_trial():
                try:
                    uses.append(step(inputs, stated, use))
                except InputError:
                    uses += choices(inputs, use)
    return uses


def _years(inputs: SeriesTables, use: Use) -> Iterator[Use]:
    def is_plain(table: Table) -> bool:
        return bool(column_for(table, use, "year")) or sum(map(is_year_name, table.columns)) == 1

    choices = [columns_of_years(table)[:3] for table in inputs.tables if not is_plain(table)]
    return (use.adding("year", *names) for names in product(*choices))


def _free(inputs: SeriesTables, use: Use, table: Table) -> list[str]:
    return numeric(table, [*used_columns(inputs, use, table), *mortality_columns(table)])


def _catches(inputs: SeriesTables, use: Use) -> Iterator[Use]:
    rows = TimedRows.of(inputs.main, use)
    free = _free(inputs, use, inputs.main)
    if listed := [x for x in dict.fromkeys(rows.labels) if is_named_as_catch(x)]:
        use, free = use.adding("value", *[c for c in free if not Column(c).role][:1]), listed
    free = [
        c for c in free if not (Column(c).role or Column(c).says_index or Part(c).says_no_catch)
    ]
    named = list(filter(is_named_as_catch, free))
    parts = named if len(named) > 1 else free
    if len(parts) > 1:
        yield use.with_catch(*parts)
    if named or inputs.index is not None or len(free) <= _FEW:
        yield from (use.with_catch(c) for c in named or free if Part(c).kind != "discards")


def _indices(inputs: SeriesTables, use: Use) -> Iterator[Use]:
    """Each column as the index; or those named so, with a column of errors for each in turn."""
    free = list(map(Column, _free(inputs, use, inputs.of_indices[0])))
    values = [c for c in free if not c.role and not is_named_as_catch(c.header)]
    named, about = [c for c in values if c.says_index], [c for c in free if c.role]
    for column in values if not named or not about else []:
        role = role_by_name(column.header)
        yield use.adding(role, column.header)
        if role == "index" and len(values) == 1 and not could_be_index(column.header):
            yield use.adding("effort", column.header)  # days or hooks, which run the other way
    for column in named if about else []:
        use = use.adding(role_by_name(column.header), column.header)
    for index, column in product(use.indices, about):
        yield use.replacing(index, replace(index, about={str(column.role): column.header}))


def _by_fleet(table: Table, use: Use, column: str) -> list[Use]:
    """A row for each year and fleet: the sum of the fleets that this column names."""
    labels = list(dict.fromkeys(table.texts(column)))
    if len(use.catch) != 1 or not 1 < len(labels) <= len(table) / 2 or not all(labels):
        return []
    return [use.adding("series", column).adding("value", use.catch[0].name).with_catch(*labels)]


def _amended(inputs: SeriesTables, use: Use) -> list[Use]:
    """A whole reading that is refused may need only a scale for its errors, or one more column."""
    found: list[Use] = []
    for role in ("log_se", "natural_se"):
        scaled = (
            x.with_errors(**{role: x.about["se"]}) if "se" in x.about else x for x in use.indices
        )
        found.append(replace(use, indices=tuple(scaled)))
    with suppress(InputError), inputs.on_trial():
        for table in inputs.of_indices:
            spare = [c for c in table.columns if c not in used_columns(inputs, use, table)]
            for column in spare[:MOST_READINGS]:
                found += [use.adding(role, column) for role in ("season", "series")]
                found += _by_fleet(table, use, column) if table is inputs.main else []
        if inputs.se is not None and len(use.indices) == 1:
            (one,), headers = use.indices, error_columns(times_of_errors(inputs, use))
            found += [use.replacing(one, one.with_errors(log_se=x)) for x in headers]
    return found
