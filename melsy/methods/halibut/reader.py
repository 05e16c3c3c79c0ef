"""A table with one row a year: catch, effort, price, quota, and what else is known."""

import numpy as np

from melsy.methods.halibut.model import Fishery
from melsy.sources.readers.series.columns import year_column
from melsy.tables import Table
from melsy.tables.columns import note_unused
from melsy.tables.names import tonnes_in
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

FEWEST_YEARS, MOST_YEARS = 20, 500
NEEDED = {
    "catch": ("landings",),
    "effort": (),
    "price": (),
    "quota": ("tac",),
}
_OPTIONAL = {
    "season": ("season_length", "season_days"),
    "other_catch": (),
    "income": (),
    "holdings": (),
    "biomass": ("survey",),
    "cv": (),
}
_SHIFTERS = ("other_catch", "income", "holdings")
_SURVEY = ("biomass", "cv")


def read_fishery(table: Table, cv: float | None = None) -> Fishery:
    """`cv` is that of every survey, in a table with no column for it."""
    columns = {name: table.require(name, *others) for name, others in NEEDED.items()}
    columns |= {n: found for n, others in _OPTIONAL.items() if (found := table.find(n, *others))}
    year = table.find("year") or year_column(table)
    order = _order(table, year)
    series = {name: _values(table, name, column) for name, column in columns.items()}
    _check_shifters(table, columns)
    _check_units(table, columns)
    series |= _survey_errors(table, columns, series, cv)
    note_unused(table, year, *columns.values())
    return Fishery(table.years(year)[order], {name: x[order] for name, x in series.items()})


def _order(table: Table, column: str) -> Ints:
    years = table.years(column)
    order = np.argsort(years, kind="stable")
    for row, step in zip(order[1:], np.diff(years[order]), strict=True):
        if step == 0:
            raise table.fault(column, row, "which comes twice. Keep one row for each year.")
        if step > 1:
            mend = "Add it, or keep only an unbroken run of years."
            raise table.fault(column, row, f"but {years[row] - 1} is missing. {mend}")
    if not FEWEST_YEARS <= years.size <= MOST_YEARS:
        raise InputError(
            f"{table.name}: there are {years.size} years, and the model has about 20 parameters. "
            f"Give from {FEWEST_YEARS} to {MOST_YEARS} years."
        )
    return order


def _values(table: Table, name: str, column: str) -> Floats:
    values = table.numbers(column)
    may_be_zero = name in (*_SHIFTERS, "season")
    for row, value in enumerate(values):
        if np.isnan(value) and name not in _SURVEY:
            mend = "delete the column" if may_be_zero else "keep only a run of complete years"
            raise table.fault(column, row, f"but every year needs one. Fill it in, or {mend}.")
        if value < 0 or (value == 0 and not may_be_zero):
            least = "0 or more" if may_be_zero else "above 0"
            raise table.fault(column, row, f"but it must be {least}. Correct it.")
    if name not in _SURVEY and np.ptp(values) == 0:
        mend = "Delete the column." if may_be_zero else "The model needs years that differ."
        raise table.fault(column, 0, f"as in every year, so its effect cannot be fitted. {mend}")
    return values


def _check_shifters(table: Table, columns: dict[str, str]) -> None:
    if not any(name in columns for name in _SHIFTERS):
        raise InputError(
            f"{table.name}: price and effort depend on each other, so something else must move "
            "the price to tell the two apart. Add a column 'income', 'holdings' or 'other_catch'."
        )


def _check_units(table: Table, columns: dict[str, str]) -> None:
    """Catch is taken from the stock, and added to the other catch."""
    weights = (columns[name] for name in ("catch", "other_catch", "biomass") if name in columns)
    units = {tonnes_in(unit) or unit: column for column in weights if (unit := table.unit(column))}
    if len(units) > 1:
        listed = " and ".join(map(repr, units.values()))
        raise InputError(f"{table.name}: {listed} differ in unit. Convert them to one.")


def _survey_errors(
    table: Table, columns: dict[str, str], series: dict[str, Floats], cv: float | None
) -> dict[str, Floats]:
    if "biomass" not in series:
        if cv is not None or "cv" in series:
            raise InputError(f"{table.name}: a CV is given, but no column 'biomass'. Add it.")
        return {}
    if (cv is None) != ("cv" in series):
        raise InputError(f"{table.name}: give the surveys' CV once: in a column 'cv', or by --cv.")
    errors = series["cv"] if cv is None else np.full(len(table), cv)
    for row in np.flatnonzero(np.isfinite(series["biomass"])).tolist():
        if not errors[row] <= 2:
            raise table.fault(columns["cv"], row, "but each survey needs a CV, such as 0.2.")
    return {"cv": errors}
