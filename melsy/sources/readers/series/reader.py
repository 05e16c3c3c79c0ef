"""A series from one table or from JABBA's three, by `--use` or else by a guess at it."""

from typing import Any

from melsy.sources.readers.series import columns
from melsy.sources.readers.series.errors import note_unused_data
from melsy.sources.readers.series.guessing import guess
from melsy.sources.readers.series.guessing.doubts import warn_of_guesses, warn_of_names
from melsy.sources.readers.series.guessing.offers import with_offer
from melsy.sources.readers.series.inputs import SeriesTables, column_for, used_columns
from melsy.sources.readers.series.mortality import mortality_columns
from melsy.sources.readers.series.reading import read_as
from melsy.sources.readers.series.region import region_columns
from melsy.sources.readers.series.use import FORM, Use, parse_use
from melsy.tables import Table
from melsy.tables.years import YEAR
from posteriors.series import Series
from priors.errors import InputError
from priors.findings import Finding

# For read_table's `expect`.
SERIES_COLUMNS = (*YEAR, *columns.CATCH, *columns.INDEX, "log_index", *columns.ERRORS)


def read_series(
    table: Table, *, index: Table | None = None, se: Table | None = None, use: Any = None
) -> tuple[Series, list[Finding]]:
    """The series in `table`, with any separate tables of indices and of their log-scale errors.

    Tables are joined by year. The list holds all their notes: what was skipped or interpreted.
    """
    stated = Use() if use is None else parse_use(use)
    try:
        inputs = SeriesTables.of(table, index, se)
    except InputError as error:
        raise InputError(f"{error} In a plain table, --use {FORM} names the columns.") from None
    try:
        if use is not None:
            _refuse_incomplete(inputs, stated)
        whole = guess.completed(inputs, stated)
        series = read_as(inputs, whole)
    except InputError as error:
        raise with_offer(error, inputs, stated) from None
    warn_of_names(inputs, stated)
    _note_unused(inputs, stated, whole, warn_of_guesses(inputs, stated, whole))
    return series, list(dict.fromkeys(note for one in inputs.tables for note in one.notes))


def stated_columns(table: Table, use: Any, role: str) -> list[str] | None:
    """Those that `--use` gives a role of the stock's, such as `region`; None if left to a guess."""
    stated = Use() if use is None else parse_use(use)
    column = column_for(table, stated, role)
    return [column] if column else [] if stated.catch else None


def _refuse_incomplete(inputs: SeriesTables, stated: Use) -> None:
    """Of two tables, either may be left to be read as usual. Of one, nothing is guessed."""
    if inputs.index is None and not (stated.catch and stated.indices):
        raise InputError(
            f"{inputs.main.name}: --use names no {'index' if stated.catch else 'catch'}, and "
            "only what it names is read."
        )


def _note_unused(inputs: SeriesTables, stated: Use, use: Use, warned: list[str]) -> None:
    if stated.catch and inputs.main in inputs.from_spict and not stated.names("natural_mortality"):
        for column in mortality_columns(inputs.given):
            inputs.main.note(f"did not use the column {column!r}.", "left_out")
    for table in inputs.of_indices:
        is_guessed = table is inputs.main and not stated.catch
        extras = [*mortality_columns(table), *region_columns(table)] if is_guessed else []
        note_unused_data(table, [*used_columns(inputs, use, table), *extras, *warned])
