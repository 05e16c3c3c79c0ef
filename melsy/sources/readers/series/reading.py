"""The series that one reading gives. Nothing here goes by a column's name but its unit."""

import numpy as np

from melsy.sources.readers.series import errors
from melsy.sources.readers.series.columns import year_column
from melsy.sources.readers.series.indices import Found, no_index, read_indices, separate_errors
from melsy.sources.readers.series.inputs import (
    SeriesTables,
    TimedRows,
    ValueCells,
    column_for,
    place_of,
    require,
)
from melsy.sources.readers.series.times import Times
from melsy.sources.readers.series.use import CATCH_ERROR_ROLES, LAYOUT_ROLES, IndexUse, Named, Use
from melsy.sources.readers.series.yearly import errors_by_year, summed, yearly_total
from melsy.tables.names import tonnes_in
from posteriors.arrays import Floats, Ints
from posteriors.series import Index, Series
from priors.errors import InputError, located


def read_as(inputs: SeriesTables, use: Use) -> Series:
    for role, name in use.others:
        require(role, name, inputs.tables if role in LAYOUT_ROLES else [inputs.main, inputs.given])
    main = TimedRows.of(inputs.main, use)
    parts = [place_of(role, name, [main]) for role, name in use.catch]
    years, catch, log_se = read_catch(inputs, use, parts)
    if not (found := read_indices(inputs, use)):
        raise no_index(inputs.of_indices[0])
    _refuse_twice(use, parts, found)
    unit = None if use.catch[0].role == "log_catch" else main.table.unit(parts[0].header)
    indices = _with_separate_errors(inputs, use, found)
    with located(main.table.name):
        series = Series(years, catch, tuple(indices), units=unit, catch_log_se=log_se)
    for one in (one for one in found if one.index.absolute):
        _warn_of_units(parts[0], one, series)
    return series


def read_catch(
    inputs: SeriesTables, use: Use, parts: list[ValueCells]
) -> tuple[Ints, Floats, Floats | None]:
    """The years that have a catch, and each one's catch and its error."""
    rows, header = parts[0].rows, parts[0].header
    values = summed(use.catch, parts)
    if not (known := np.flatnonzero(~np.isnan(values))).size:
        raise InputError(f"{rows.table.name}: {header!r} is empty. Add the catches.")
    if not rows.series and not any("timing" in index.about for index in use.indices):
        own = known if rows.table in inputs.from_spict else np.arange(len(rows.table))
        errors.refuse_repeated_times(rows.times, own, "the catch")
    labels = rows.labels if parts[0].labelled is None else []
    years, catch = yearly_total(rows.times, header, values, labels, "catch")
    return years, catch, _catch_errors(rows, use, values, years)


def _catch_errors(rows: TimedRows, use: Use, values: Floats, years: Ints) -> Floats | None:
    """One error alone is that of every year."""
    for role in CATCH_ERROR_ROLES:
        if header := column_for(rows.table, use, role):
            named = Named(role.removeprefix("catch_"), header)
            log_se = errors_by_year(rows.times, named, values, years)
            rows.table.note(f"took {header!r} for the error of the catch.")
            if np.count_nonzero(stated := ~np.isnan(log_se)) == 1 and stated[0]:
                rows.table.warn(
                    f"took the one value of {header!r} for every year. If it is only that of "
                    f"{years[0]}, write 0 in the others."
                )
                return np.full(years.size, log_se[0])
            if (bare := np.intersect1d(years[~stated], rows.times.years[values > 0])).size:
                listed = errors.listed_years(bare)
                rows.table.warn(f"took the catch as exact where {header!r} is empty: {listed}.")
            return log_se
    return None


def _with_separate_errors(inputs: SeriesTables, use: Use, found: list[Found]) -> list[Index]:
    indices = [one.index for one in found]
    if inputs.se is None:
        return indices
    stated = {x.index.name: named for x in found if (named := separate_errors(inputs, x.use))}
    known = [column for table in inputs.of_indices for column in table.columns]
    return errors.join_errors(indices, times_of_errors(inputs, use), stated, known)


def times_of_errors(inputs: SeriesTables, use: Use) -> Times:
    assert inputs.se is not None
    year = column_for(inputs.se, use, "year") or year_column(inputs.se)
    return Times.of(inputs.se, year, column_for(inputs.se, use, "season"))


def _refuse_twice(use: Use, parts: list[ValueCells], found: list[Found]) -> None:
    """The same values as two parts of the catch, or as the catch and an index, are a slip."""
    places: list[tuple[Named | IndexUse, ValueCells]] = [*zip(use.catch, parts, strict=True)]
    places += [(one.use, one.place) for one in found]
    seen: dict[tuple[object, ...], object] = {}
    for named, (rows, header, labelled) in places:
        first_row = None if labelled is None else labelled[0]
        is_layout = header in (rows.times.column, rows.times.season, rows.series)
        if seen.setdefault((rows.table, header, first_row), named) is not named or is_layout:
            raise InputError(f"{rows.table.name}: {named.name!r} has two roles. Give it one.")


def _warn_of_units(catch: ValueCells, found: Found, series: Series) -> None:
    """Catch and biomass must share a unit. Their names, or their sizes, may show otherwise."""
    table, header = found.place.rows.table, found.place.header
    unit, catch_unit = table.unit(header), catch.rows.table.unit(catch.header)
    caught, biomass = np.median(series.catch), np.median(found.index.values[found.index.values > 0])
    if unit and catch_unit and (tonnes_in(unit) or unit) != (tonnes_in(catch_unit) or catch_unit):
        seen = f"the catch is in {catch_unit} and the biomass in {unit}"
    elif caught > 0 and not 5e-4 < caught / biomass < 2:
        seen = f"the catch is typically {caught:g} and the biomass {biomass:g}"
    else:
        return
    table.warn(
        f"{seen} ({catch.header!r} and {header!r}). Nothing was converted: status and tonnes are "
        "wrong unless both are in the same unit.",
        "odd_input",
    )
