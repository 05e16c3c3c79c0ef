"""One column of a table by year: Tier 6's catches, or the biomass behind a crab's B_ref."""

import math
from collections.abc import Sequence

from melsy.commands.tier.inputs import TierInputs
from melsy.tables import Table
from priors.errors import InputError, check_choice, located


def read_yearly(inputs: TierInputs, *aliases: str) -> tuple[str, dict[int, float]]:
    """The table's name, and the value in each year; NaN where the cell is empty."""
    table = inputs.table(("year", *aliases))
    year_column, column = table.require("year"), table.require(*aliases)
    years, values = table.years(year_column), table.numbers(column)
    found: dict[int, float] = {}
    for row in _rows(table, inputs):
        if years[row] in found:
            raise table.fault(year_column, row, "as in an earlier row. Keep one row a year.")
        if values[row] < 0:
            raise table.fault(column, row, "but it must be 0 or more. Correct it.")
        found[int(years[row])] = float(values[row])
    inputs.findings += table.notes
    return table.name, dict(sorted(found.items()))


def in_years(name: str, what: str, values: dict[int, float], years: Sequence[int]) -> list[float]:
    if missing := [year for year in years if math.isnan(values.get(year, math.nan))]:
        raise InputError(
            f"{name}: there is no {what} for {spans(missing)}. Fill in those years, or choose "
            f"others with --years; the table has {spans(list(values))}."
        )
    return [values[year] for year in years]


def spans(years: Sequence[int]) -> str:
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ",".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))


def _rows(table: Table, inputs: TierInputs) -> Sequence[int]:
    if (column := table.find("group", "species", "stock")) is None:
        return range(len(table))
    names = table.texts(column)
    groups = list(dict.fromkeys(names))
    if (group := inputs.get("group")) is None and len(groups) > 1:
        raise InputError(f"{table.name}: it holds {', '.join(groups)}; choose one with --group.")
    with located(table.name):
        check_choice("group", group or groups[0], groups)
    return [row for row, name in enumerate(names) if group in (None, name)]
