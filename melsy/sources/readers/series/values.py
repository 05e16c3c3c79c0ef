"""A column of catches or of an index, as numbers on the natural scale."""

import numpy as np

from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.times import Times
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

_LARGEST_LOG = 40  # e^40 is beyond any catch or index, in any unit


def natural_values(times: Times, header: str, *, logged: bool) -> Floats:
    table, column = times.table, Column(header)
    values = table.numbers(header)
    if "log10" in column.subject:
        raise InputError(f"{table.name}: {header!r} is in base 10. Give natural logs.")
    if (nines := np.flatnonzero(np.isin(values, (9999, 99999, 999999)))).size:
        table.warn(
            f"took {values[nines[0]]:g} in {header!r} in {times.years[nines[0]]} as it stands. "
            "If it is a code for no data, leave the cell empty.",
            "odd_input",
        )
    if not logged:
        return values
    if (large := np.flatnonzero(np.abs(values) > _LARGEST_LOG)).size:
        message = "too large for a logarithm. If these are not logs, take 'log' off the name."
        raise table.fault(header, large[0], message)
    return np.exp(values)


def refuse_values(times: Times, header: str, rows: Ints, rule: str) -> None:
    """Refuse the first of these rows, if there are any, for breaking the rule."""
    if rows.size:
        mend = "Correct it, or leave the cell empty if it means no data or 'do not use'."
        raise times.table.fault(header, rows[0], f"in {times.years[rows[0]]}, but {rule}. {mend}")
