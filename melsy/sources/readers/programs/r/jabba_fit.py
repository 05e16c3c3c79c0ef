"""A whole JABBA fit. Its tables of draws share their order, row for row.

`kobe` is the stock at the start of the last data year, before that year's catch. `flqs` has medians
for the year after too, and `kbtrj` has draws for each year, with any projections.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs.columns import Columns
from melsy.sources.readers.programs.draws import read_draws
from melsy.sources.readers.programs.r.objects import SavedObject, has, number, numbers, part, texts
from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.shapes import log_depletion_at_msy
from priors.errors import InputError, located
from priors.findings import Finding

_OWN_NAMES = ("fmsy", "refpts_posterior$fmsy")


@dataclass(frozen=True)
class _Found:
    """Columns of draws, and where each role came from. `year` is set if it is the advice year."""

    columns: dict[str, Floats] = field(default_factory=dict)
    taken: dict[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    year: int | None = None


def is_jabba(value: Any) -> bool:
    beside = any(has(value, name) for name in ("pars_posterior", "pfunc", "kobe"))
    is_new = beside and has(part(value, "refpts_posterior"), "Fmsy", "BmsyK")
    return is_new or has(part(value, "pars_posterior"), "K", "r", "m")


def read_jabba(saved: SavedObject, options: Options) -> Draws:
    with located(saved.place):
        _check_column(options.column)
        points = _reference_points(saved.content)
        is_typed = options.biomass is not None and options.status is not None
        stock = _Found() if is_typed else _stock(saved.content, points.columns, options)
    wanted = {k: x for k, x in stock.columns.items() if getattr(options, k) is None}
    source = Columns.of_arrays(saved.place, points.columns | wanted)
    draws = read_draws(source, replace(options, column="Fmsy"))
    own = points.taken | stock.taken
    taken = {role: own.get(role, where) for role, where in draws.origin["taken"].items()}
    draws = draws.replace(year=stock.year).with_origin(taken=taken)
    return draws.with_warnings(*stock.findings)


def _check_column(column: str | None) -> None:
    if column is not None and column.lower() not in _OWN_NAMES:
        is_curve = "pfunc" in column or column.lower() == "hmsy"
        why = "pfunc is the production curve at the medians, not draws. " if is_curve else ""
        raise InputError(
            f"--column is {column!r}. {why}A JABBA fit has one posterior of F_MSY, which is taken "
            "if you leave --column out."
        )


def _reference_points(fit: Any) -> _Found:
    if has(table := part(fit, "refpts_posterior"), "Fmsy", "BmsyK"):
        held = [name for name in ("Fmsy", "Bmsy", "MSY", "BmsyK") if has(table, name)]
        taken = {"fmsy": "refpts_posterior$Fmsy", "msy": "refpts_posterior$MSY"}
        return _Found(_columns(table, "refpts_posterior", held), taken)
    size, growth, shape = _columns(
        fit["pars_posterior"], "pars_posterior", ["K", "r", "m"]
    ).values()
    with np.errstate(all="ignore"):
        fmsy, depletion = growth / shape, np.exp(log_depletion_at_msy(shape))
        columns = {"Fmsy": fmsy, "Bmsy": size * depletion, "MSY": fmsy * size * depletion}
    taken = {"fmsy": "r/m of pars_posterior", "msy": "from K, r and m"}
    return _Found(columns | {"BmsyK": depletion}, taken)


def _columns(table: Any, name: str, wanted: list[str]) -> dict[str, Floats]:
    found = {column: numbers(part(table, column)) for column in wanted}
    if len(sizes := {values.size for values in found.values()}) > 1 or 0 in sizes:
        raise InputError(
            f"{name} needs a number in every row of {', '.join(wanted)}. Fit it again."
        )
    return found


def _stock(fit: Any, points: dict[str, Floats], options: Options) -> _Found:
    """Biomass is taken only for the year that --year names: the last data year's is past."""
    status, count = numbers(part(fit, "kobe", "stock")), points["Fmsy"].size
    if options.year is not None and (found := _from_paths(fit, options.year, count)):
        return found
    if status.size != count:
        return _Found(findings=_unused(fit, status.size, count) if options.status is None else ())
    years = np.unique(numbers(part(fit, "kobe", "yr")))
    last = int(years[0]) if years.size == 1 and 0 < years[0] < 1e4 else None
    dated = _by_year(fit, status, points["Bmsy"], last) if last and "Bmsy" in points else {}
    if options.year in dated:
        return dated[options.year]
    when = f"the last data year, {last}" if last else "the last data year"
    warning = _past(when, last + 1 if last and last + 1 in dated else None, options)
    return _Found(
        {"status": status},
        {"status": f"kobe$stock, for {when}"},
        (Finding.warning("advice_year", warning),),
    )


def _unused(fit: Any, rows: int, count: int) -> tuple[Finding, ...]:
    if rows:
        why = f"its {rows:,} rows do not go with the {count:,} draws of F_MSY"
        return (
            Finding.warning(
                "status_not_used", f"kobe$stock was not taken for the status: {why}. Give --status."
            ),
        )
    if has(fit, "timeseries"):
        return (
            Finding.warning(
                "status_not_used",
                "BBmsy in timeseries was not taken for the status. Give it with --status.",
            ),
        )
    return ()


def _by_year(fit: Any, status: Floats, bmsy: Floats, last: int) -> dict[int, _Found]:
    """The stock in the last data year and, if the fit has its median, in the next."""

    def found(year: int, status: Floats, source: str, *warnings: Finding) -> _Found:
        taken = {"status": f"{source}, for {year}", "biomass": "that status times B_MSY"}
        return _Found({"status": status, "biomass": status * bmsy}, taken, warnings, year)

    dated = {last: found(last, status, "kobe$stock")}
    if (median := _median_status(fit, last + 1)) and np.median(status) > 0:
        warning = Finding.warning(
            "assumption",
            f"For {last + 1} the fit keeps only medians, so the draws for {last} were scaled to "
            "its median status. They lack a year of process error: for P*, add it with --extra-cv.",
        )
        moved = status * median / np.median(status)
        dated[last + 1] = found(last + 1, moved, "kobe$stock scaled to flqs's median", warning)
    return dated


def _median_status(fit: Any, year: int) -> float | None:
    years, values = (numbers(part(fit, "flqs", name)) for name in ("year", "data"))
    kinds = np.array(texts(part(fit, "flqs", "qname")), str)
    is_whole = years.size == values.size == kinds.size
    return number(values[(years == year) & (kinds == "stock")]) if is_whole else None


def _past(when: str, following: int | None, options: Options) -> str:
    said = f"JABBA's stock is that at the start of {when}, before its catch"
    used = {"status": "its status was used", "biomass": "its biomass was not taken"}
    said += ": " + ", and ".join(x for k, x in used.items() if getattr(options, k) is None)
    if following and options.year is None:
        return f"{said}. For JABBA's own stock in {following}, give --year {following}."
    return f"{said}. Give the advice year's with --biomass and --status."


def _from_paths(fit: Any, year: int, count: int) -> _Found | None:
    """Under several projected catches, a year has several stocks, and none is taken."""
    paths = part(fit, "kbtrj")
    years, order, status, biomass = (
        numbers(part(paths, x)) for x in ("year", "iter", "stock", "B")
    )
    if len({x.size for x in (years, order, status, biomass)}) > 1:
        return None
    if not np.array_equal(order[rows := years == year], np.arange(1, count + 1)):
        return None
    taken = {"status": f"kbtrj$stock, for {year}", "biomass": f"kbtrj$B, for {year}"}
    note = Finding.note(
        "as_read", f"The stock in {year} follows the catches that were given to JABBA until then."
    )
    return _Found({"status": status[rows], "biomass": biomass[rows]}, taken, (note,), year)
