"""Rows of means and sds that a spreadsheet's user has put under a table of draws."""

import numpy as np

from melsy.sources.readers.programs.columns import Arrays, Columns
from posteriors.arrays import Floats
from priors.errors import some_of
from priors.findings import Finding

_MOST_ROWS = 12
_FEWEST_DRAWS = 30
_EXACT, _ROUNDED = 1e-8, 5e-3


def without_summaries(by_name: Arrays, main: str, source: Columns) -> tuple[Arrays, list[Finding]]:
    """The columns, less any last rows that sum up `main`; and what to say of those."""
    with np.errstate(all="ignore"):
        count = _count(by_name[main], source.rows_apart)
    last = by_name[main][-(count or source.rows_apart) :]
    rows = (
        f"the last {last.size} rows ({main} is {some_of([f'{x:.4g}' for x in last[:_MOST_ROWS]])})"
    )
    if count:
        said = f"{source.name}: left out {rows}. They sum up the draws above them, as a mean does."
        return {name: values[:-count] for name, values in by_name.items()}, [
            Finding.warning("left_out", said)
        ]
    kept = f"{source.name}: took {rows} for draws, though a blank row sets them apart."
    doubt = Finding.warning("guess", f"{kept} If they are not, delete them.")
    return by_name, [doubt] if source.rows_apart else []


def _count(values: Floats, apart: int) -> int:
    """How many of the last values sum up the others. `apart` of them are under a blank row.

    With no blank row, it takes the mean to eight digits, which no draw matches by chance.
    """
    if values.size < _FEWEST_DRAWS + 1 or not np.isfinite(values).all():
        return 0
    if apart and _are_among(values[-apart:], _statistics(values[:-apart]), _ROUNDED).mean() >= 0.5:
        return apart
    for count in range(min(_MOST_ROWS, values.size - _FEWEST_DRAWS), 0, -1):
        is_mean = _are_among(values, [values[:-count].mean()], _EXACT)
        # Values that repeat, as a grid's do, may well include their own mean.
        if is_mean[-count:].any() and not is_mean[:-count].any():
            return count
    return 0


def _statistics(draws: Floats) -> list[float]:
    usual = [draws.mean(), draws.std(ddof=1), draws.var(ddof=1), draws.sum(), draws.size]
    if draws.min() > 0:
        usual += [1 / np.mean(1 / draws), np.exp(np.log(draws).mean())]
    return [*usual, *np.quantile(draws, [0, 0.025, 0.05, 0.5, 0.95, 0.975, 1])]


def _are_among(values: Floats, statistics: list[float], tolerance: float) -> np.ndarray:
    return np.any([np.abs(values - one) <= tolerance * abs(one) for one in statistics], axis=0)
