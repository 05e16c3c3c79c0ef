"""A table of survey biomass: year, biomass and CV, with optional stratum and group."""

from collections import Counter

import numpy as np

from melsy.sources.readers.series.columns import INDEX, Column, year_column
from melsy.sources.readers.series.errors import listed_years, log_errors, refuse_repeats
from melsy.tables import Table
from melsy.tables.columns import note_unused, refuse_lookalikes
from posteriors.arrays import Ints
from posteriors.series import Index
from priors.errors import InputError, check_choice, located

SURVEY_COLUMNS = ("year", "biomass", "cv")
_STRATUM = ("strata", "stratum", "survey", "area", "region", "series")


def read_surveys(table: Table, group: str | None = None) -> tuple[list[Index], list[str]]:
    """One index for each stratum, and notes on what was left out."""
    with located(table.name):
        year, rows = year_column(table), _group_rows(table, group)
        named = (name for word in INDEX if (name := table.find(word)) and table.has_numbers(name))
        value = next(named, None) or table.require("biomass")
        error = table.find("log_se") or table.find("cv") or table.find("se") or table.require("cv")
        stratum = table.find(*(word for word in _STRATUM if table.find(word) != value))
        names = np.array(table.texts(stratum) if stratum else [value] * len(table))
        if stratum and (blank := rows[names[rows] == ""]).size:
            raise table.fault(stratum, blank[0], "but every row needs its stratum. Fill it in.")
        years = table.years(year)
        if stratum:
            refuse_lookalikes(table, stratum, rows)
        _note_strata(table, names[rows].tolist())
        strata = [
            _stratum(table, str(name), rows[names[rows] == name], years, value, error)
            for name in np.unique(names[rows])
        ]
        if not (kept := [index for index in strata if index.years.size]):
            raise InputError(f"no survey in {value!r} is above 0; check the column.")
    note_unused(table, year, value, error, stratum, table.find("group"))
    return kept, list(table.notes)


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


def _stratum(table: Table, name: str, rows: Ints, years: Ints, value: str, error: str) -> Index:
    refuse_repeats(table, years, rows, repr(name))
    values = table.numbers(value)
    if (negative := rows[values[rows] < 0]).size:
        raise table.fault(value, negative[0], "but it cannot be negative. Empty it if unknown.")
    if (zeros := rows[values[rows] == 0]).size:
        table.note(
            f"left out the zeros of {name!r} in {listed_years(years[zeros])} ({zeros.size} in "
            "all), since a zero has no logarithm. That biases its biomass upwards."
        )
    if (empty := rows[np.isnan(values[rows])]).size:
        table.note(f"{name!r} has no survey in {listed_years(years[empty])}.")
    rows = rows[values[rows] > 0]
    log_se = log_errors(table, Column(error), rows, values[rows], logged=False)
    if (unknown := rows[~(log_se > 0)]).size:
        raise table.fault(error, unknown[0], "but each survey needs an error above 0. Add it.")
    return Index(name, years[rows], values[rows], log_se, absolute=True)
