"""A table of survey biomass: year, biomass and its error, with strata in rows or columns."""

from collections import Counter

import numpy as np

from melsy.sources.readers.series.columns import Column, year_column
from melsy.sources.readers.series.errors import (
    listed_years,
    log_errors,
    refuse_repeats,
    stated_errors,
)
from melsy.sources.readers.survey_columns import Pair, survey_columns
from melsy.tables import Table
from melsy.tables.columns import note_unused, refuse_lookalikes
from posteriors.arrays import Floats, Ints
from posteriors.series import Index
from priors.errors import InputError, check_choice, located
from priors.findings import Finding

SURVEY_COLUMNS = ("year", "biomass", "cv")
_USUAL_CV = (0.01, 2.0)
_STRATUM = ("strata", "stratum", "survey", "area", "region", "series")


def read_surveys(table: Table, group: str | None = None) -> tuple[list[Index], list[Finding]]:
    """One index for each stratum, and notes on what was left out."""
    with located(table.name):
        year, rows = year_column(table), _group_rows(table, group)
        pairs = survey_columns(table, year)
        values = [pair.value for pair in pairs]
        stratum = table.find(*(word for word in _STRATUM if table.find(word) not in values))
        if stratum and pairs[1:]:
            raise InputError(
                f"it has strata both in {stratum!r} and in the columns {', '.join(values)}. Keep "
                "one layout."
            )
        parts = _parts(table, pairs, stratum, rows)
        years = table.years(year)
        strata = [_stratum(table, name, own, years, pair) for name, own, pair in parts]
        if not (kept := [index for index in strata if index.years.size]):
            raise InputError(f"no survey in {values[0]!r} is above 0; check the column.")
    note_unused(table, year, *values, *(x.error for x in pairs), stratum, table.find("group"))
    return kept, list(table.notes)


def _parts(
    table: Table, pairs: list[Pair], stratum: str | None, rows: Ints
) -> list[tuple[str, Ints, Pair]]:
    """Each stratum's name, rows and columns."""
    if stratum is None:
        if pairs[1:]:
            table.note(f"summed these columns as strata: {', '.join(x.value for x in pairs)}.")
        return [(pair.value, rows, pair) for pair in pairs]
    names = np.array(table.texts(stratum))
    if (blank := rows[names[rows] == ""]).size:
        raise table.fault(stratum, blank[0], "but every row needs its stratum. Fill it in.")
    refuse_lookalikes(table, stratum, rows)
    _note_strata(table, names[rows].tolist())
    return [(str(name), rows[names[rows] == name], pairs[0]) for name in np.unique(names[rows])]


def _group_rows(table: Table, group: str | None) -> Ints:
    column = table.find("group") if group is None else table.require("group")
    groups = np.array(table.texts(column) if column else [""] * len(table))
    known = np.unique(groups).tolist()
    if column and "" in known and len(known) > 1:
        raise table.fault(column, int(np.argmax(groups == "")), "but every row needs its group.")
    if group is None and len(known) > 1:
        raise InputError(f"it holds the groups {', '.join(known)}; choose one with --group.")
    check_choice("group", chosen := known[0] if group is None else group, known)
    return np.flatnonzero(groups == chosen)


def _note_strata(table: Table, names: list[str]) -> None:
    """Strata are summed, so a misspelt name would count one of them twice."""
    if len(counts := Counter(names)) > 1:
        listed = ", ".join(f"{name!r} ({count} rows)" for name, count in counts.items())
        table.note(f"summed these strata: {listed}.")


def _stratum(table: Table, name: str, rows: Ints, years: Ints, pair: Pair) -> Index:
    value, error = pair.value, pair.error
    refuse_repeats(table, years, rows, repr(name))
    values = table.numbers(value)
    if (negative := rows[values[rows] < 0]).size:
        raise table.fault(value, negative[0], "but it cannot be negative. Empty it if unknown.")
    if (zeros := rows[values[rows] == 0]).size:
        table.note(
            f"left out the zeros of {name!r} in {listed_years(years[zeros])} ({zeros.size} in "
            "all), since a zero has no logarithm. That biases its biomass upwards.",
            "left_out",
        )
    if (empty := rows[np.isnan(values[rows])]).size:
        table.note(f"{name!r} has no survey in {listed_years(years[empty])}.")
    rows = rows[values[rows] > 0]
    if pair.is_variance:
        log_se = _from_variance(table, error, rows, values[rows])
    else:
        log_se = log_errors(table, Column(error), rows, values[rows], logged=False)
    if (unknown := rows[~(log_se > 0)]).size:
        raise table.fault(error, unknown[0], "but each survey needs an error above 0. Add it.")
    return Index(name, years[rows], values[rows], log_se, absolute=True)


def _from_variance(table: Table, column: str, rows: Ints, values: Floats) -> Floats:
    cv = np.sqrt(stated_errors(table, Column(column))[rows]) / values
    stated = cv[cv > 0]
    if stated.size and not _USUAL_CV[0] <= np.median(stated) <= _USUAL_CV[1]:
        raise table.fault(
            column,
            rows[np.argmax(cv > 0)],
            f"which as a variance would be a CV of {stated[0]:.3g}. Give it in the biomass's "
            "units, squared; or give a column 'cv'.",
        )
    table.note(f"read {column!r} as a variance, in the biomass's units, squared.")
    return np.sqrt(np.log1p(cv**2))
