"""JABBA's trajectories: its `kbtrj`, `kobe`, or what fw_jabba() returns.

Each row is one draw in one year of one run. `stock` is B/B_MSY and `harvest` is F/F_MSY, so a
draw's F_MSY is H/harvest, and its B_MSY/K is BB0/stock.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.sources.readers.programs.names import is_fmsy
from melsy.tables import Table
from melsy.tables.cells import is_number
from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from priors.errors import InputError, check_choice, located, some_of
from priors.findings import Finding

_NEEDED = ("year", "run", "iter", "stock", "harvest", "B", "H", "BB0")
_FEWEST_DRAWS = 20
_OF_A_SERIES = {"index", "cpue", "survey", "biomass"}
_ALIKE = 1e-3


def could_be_jabba_paths(columns: Sequence[str]) -> bool:
    keys = {name.strip().lower() for name in columns}
    return {"stock", "harvest"} <= keys and not (any(map(is_fmsy, columns)) or keys & _OF_A_SERIES)


def is_jabba_paths(table: Table) -> bool:
    """Elsewhere `stock` is a name or a code, and `harvest` a catch; neither is then a ratio."""
    if not could_be_jabba_paths(table.columns):
        return False
    stocks = set(table.texts("stock"))
    ratios = sum(is_number(text) and not text.isdigit() for text in stocks)
    return ratios > max(_FEWEST_DRAWS, len(stocks) / 2)


def read_jabba_paths(table: Table, options: Options) -> Draws:
    with located(table.name):
        if missing := [name for name in _NEEDED if not table.find(name)]:
            raise InputError(
                "this is JABBA's Kobe table, whose stock is the status B/B_MSY and whose harvest "
                f"is F/F_MSY. It lacks {some_of(missing)}, and so gives no F_MSY. Save the whole "
                "fit, with saveRDS(fit, 'fit.rds')."
            )
        year, said = _year(table, options.year)
        run, rows = _run(table, year, options.column)
        status, biomass, depletion = (table.numbers(x)[rows] for x in ("stock", "B", "BB0"))
        columns = {"Fmsy": _fmsy(table, rows), "status": status, "biomass": biomass}
    with np.errstate(all="ignore"):
        source = Columns.of_arrays(table.name, columns | {"BmsyK": depletion / status})
    draws = read_draws(source, replace(options, column="Fmsy"))
    when = f"at the start of {year}, in the run {run}"
    own = {"fmsy": "H over harvest", "status": f"column stock, {when}", "biomass": "column B"}
    return draws.replace(year=year).with_taken(**own).with_warnings(*said)


def _year(table: Table, asked: int | None) -> tuple[int, list[Finding]]:
    """By default the first that is projected, whose stock no projected catch has yet touched."""
    years = table.years("year")
    span = f"{years.min()} to {years.max()}"
    if asked is not None:
        if asked not in years:
            raise InputError(f"--year is {asked}, and its years are {span}. Choose from those.")
        return asked, []
    fitted = years[np.char.lower(table.texts("type")) == "fit"] if table.find("type") else years
    ahead = years[years > fitted.max(initial=0)]
    if ahead.size:
        first = int(ahead.min())
        return first, [
            Finding.note(
                "advice_year", f"Took {first}, the first projected of {span}; --year picks another."
            )
        ]
    return int(years.max()), [
        Finding.warning(
            "advice_year",
            f"It has no projection, so the advice is for {years.max()}, the last year of the fit. "
            "For the year after, give what fw_jabba() returns.",
        )
    ]


def _run(table: Table, year: int, asked: str | None) -> tuple[str, Ints]:
    """Runs that have the same stock in that year need no choosing."""
    labels, is_then = np.array(table.texts("run")), table.years("year") == year
    names = dict.fromkeys(labels[is_then].tolist())
    runs = {name: np.flatnonzero(is_then & (labels == name)) for name in names}
    if asked is not None:
        check_choice(f"run in {year}, for --column:", asked, runs)
        return asked, runs[asked]
    first, *others = (table.numbers("stock")[rows] for rows in runs.values())
    if not all(x.size == first.size and np.allclose(x, first, rtol=_ALIKE) for x in others):
        raise InputError(
            f"its runs {some_of(list(runs))} leave different stocks in {year}. Name one, as with "
            f"--column '{next(iter(runs))}'."
        )
    return next(iter(runs.items()))


def _fmsy(table: Table, rows: Ints) -> Floats:
    """A year with no catch gives 0/0, so each draw's comes from the run's hardest year."""
    rate, pressure, order = (table.numbers(name) for name in ("H", "harvest", "iter"))
    labels = np.array(table.texts("run"))
    same = np.flatnonzero((labels == labels[rows[0]]) & (pressure > 0))
    same = same[np.argsort(pressure[same])]
    by_draw = dict(zip(order[same].tolist(), (rate[same] / pressure[same]).tolist(), strict=True))
    if lacking := [row for row in rows.tolist() if order[row] not in by_draw]:
        raise table.fault(
            "harvest", lacking[0], "and this draw is never fished, so it has no F_MSY. Add a year."
        )
    return np.array([by_draw[draw] for draw in order[rows].tolist()])
