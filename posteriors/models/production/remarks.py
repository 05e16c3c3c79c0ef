"""What a fit made of missing and uncertain catches, zeros, effort and repeated surveys."""

from collections.abc import Iterator

import numpy as np

from posteriors.arrays import Ints
from posteriors.series import Index, Series
from priors.findings import Finding


def on_kinds(series: Series) -> Iterator[Finding]:
    """A gap or a zero may have been meant otherwise, so each is a warning."""
    if series.missing_years.size:
        yield Finding.warning(
            "missing_catch",
            f"There is no catch figure for {_listed(series.missing_years)}, so the fit "
            "estimates it from the years around. If there was no fishing, write 0.",
        )
    if series.catch_log_se is not None:
        yield _on_errors(series.catch_log_se[series.catch_log_se > 0], series.catch.size)
    for index in series.indices:
        yield from _on_effort(index, series) if index.is_effort else _on_index(index)


def _on_errors(log_se: np.ndarray, years: int) -> Finding:
    low, high = (f"{cv:.2g}" for cv in np.sqrt(np.expm1(np.sort(log_se)[[0, -1]] ** 2)))
    size = low if low == high else f"{low} to {high}"
    when = "each year" if log_se.size == years else f"{log_se.size} of its {years} years"
    return Finding.note(
        "as_read",
        f"The catch has a CV of {size} in {when}. Those errors are independent, so they do not "
        "allow for lasting under-reporting.",
    )


def _on_index(index: Index) -> Iterator[Finding]:
    if index.is_zero.any():
        yield Finding.warning(
            "zero_index",
            f"Index {index.name!r} is 0 in {_listed(index.years[index.is_zero])}. That is "
            f"fitted as too small to be seen: under {index.at_most.min():,.6g}, its least "
            "other value. If there was no survey, leave the cell empty.",
        )
    if np.unique(index.years).size < index.years.size:
        yield Finding.note(
            "as_read",
            f"Index {index.name!r} is taken more than once a year, with one catchability and one "
            "extra error. If the seasons differ in catchability, give each its own column.",
        )


def _on_effort(effort: Index, series: Series) -> Iterator[Finding]:
    yield Finding.note(
        "as_read",
        f"{effort.name!r} is fitted as effort: the catch per unit of it follows mid-year biomass, "
        "with a catchability that never changes.",
    )
    is_used = np.isin(effort.years, [*series.years[series.catch > 0], *series.missing_years])
    if (unused := effort.years[~is_used & ~effort.is_zero]).size:
        yield Finding.warning(
            "left_out",
            f"Effort {effort.name!r} in {_listed(unused)} was not used, since there is no "
            "catch to set against it. Add those catches if you have them.",
        )


def _listed(years: Ints) -> str:
    """Such as 1990, 1994 to 1997."""
    years = np.unique(years)
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{x[0]}" if x.size == 1 else f"{x[0]} to {x[-1]}" for x in runs)
