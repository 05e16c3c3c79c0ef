"""A council's tables, for the screen and for the memo."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from decision.advice.council_totals import Shared
from decision.advice.councils import USUAL_CVS, Reading
from melsy.results.council.figures import CouncilFigures, CouncilRow, at_shown_cvs, reading_of
from melsy.results.council.words import ara_text, catch_text, change_text, shared_name
from melsy.text.digits import number, percent
from melsy.text.summary import Grid

HELD, STANDS_OUT = "†", "◆"
Cells = dict[str, str]  # by heading
_ACROSS = tuple(f"ara at CV {cv:g}" for cv in at_shown_cvs(USUAL_CVS))
_MEDIAN_HEADER = ("Stocks", "Buffer", "CV", "P*", "ara")


def grid_of(title: str, rows: Sequence[Cells], only: Sequence[str] = (), labels: int = 1) -> Grid:
    """With `only` those headings, in that order; or else with all that any row has."""
    header = only or list(dict.fromkeys(heading for row in rows for heading in row))
    return Grid(title, header, [[row.get(x, "") for x in header] for row in rows], labels)


def totals_grid(council: CouncilFigures) -> Grid:
    totals, tac = council.totals, council.tac_name
    if totals.abc is None:
        return Grid("", (), [])
    catch = None if totals.cap is None else min(totals.abc, totals.cap)
    rows = [
        {"": "As set", "Total ABC": catch_text(totals.abc), "Within the cap": catch_text(catch)}
    ]
    for one in council.shown_sharing:
        rows += [
            {
                "": f"All at {shared_name(one)}",
                "Total ABC": catch_text(one.abc),
                "Change": change_text(one.change, totals.abc),
                "Gains": change_text(one.gained, totals.abc),
                "Losses": change_text(-(one.lost or 0), totals.abc),
                "Within the cap": "" if catch is None else catch_text(one.catch),
                f"Cut in {tac}s": change_text(one.tac_cut, totals.abc).lstrip("+"),
            }
        ]
    title = f"The bottom line{f', in {council.units}' if council.units else ''}"
    return grid_of(title, rows, list(rows[-1]))


def totals_notes(council: CouncilFigures) -> list[str]:
    each, said = council.shown_sharing, []
    if council.totals.abc is None:
        return []
    if len(each) < len(council.usual_sharing):
        said.append("Sharing the median P* would give the same ABCs.")
    if any(one.tac_cut is not None for one in each):
        tac = council.tac_name
        said.append(f"The cut in {tac}s is what would be lost where an ABC fell below its {tac}.")
    if any(one.held for one in each):
        said.append(f"No ABC may pass its legal maximum: one that is held there is marked {HELD}.")
    if count := max(one.unchecked for one in each):
        said.append(
            f"No max ABC is known for {count} of the stocks that would gain, so the law may allow "
            "them less."
        )
    return [" ".join(said)] if said else []


def stock_name(row: CouncilRow) -> str:
    if row.is_total:
        return f"{row.label} [not counted]"
    return f"{row.label} {STANDS_OUT}" if row.stands_out else row.label


def stock_cells(row: CouncilRow, council: CouncilFigures) -> Cells:
    """All that any table shows of a row."""
    cells = {"Stock": stock_name(row), "Tier": row.tier or "", "OFL": catch_text(row.ofl)}
    cells |= {"Max ABC": catch_text(row.at_max_abc.abc if row.at_max_abc else row.max_abc)}
    cells |= {"ABC": catch_text(row.abc), council.tac_name: catch_text(row.tac)}
    if row.is_total:
        return cells
    cells["Buffer"] = "" if row.buffer is None else percent(row.buffer)
    if row.p_star is not None:
        cells |= reading_cells(row) | {"CV from": row.cv_from or ""}
    elif row.across_cvs and council.bases:
        cells["CV from"] = "none"
    cells |= _across_cells(row.across_cvs)
    for one in council.shown_sharing:
        if shared := row.at_shared(one.basis):
            cells |= _shared_cells(shared_name(one), shared, row.abc or row.ofl)
    return cells


def stocks_grid(
    council: CouncilFigures, title: str, rows: Sequence[CouncilRow], most: int | None = None
) -> Grid:
    """The memo's table. Past the `most` stocks with the largest OFLs, the rest share a line."""
    stocks = [row for row in rows if not row.is_total]
    shown, lines = rows, []
    if most is not None and len(rows) > most:
        ranked = sorted(stocks, key=lambda row: -(row.ofl or 0))
        shown, rest = ranked[:most], ranked[most:]
        lines += [_summed(f"The other {len(rest)} stocks", rest, council)] if rest else []
    all_stocks = _summed(f"All {len(stocks)} stocks", stocks, council)
    year = next((x for x in council.years if x["year"] == rows[0].year), vars(council.totals))
    if (other := (year["tac"] or 0) - sum(row.tac or 0 for row in stocks)) > 1e-9 * (
        year["tac"] or 0
    ):
        lines.append({"Stock": "Rows with no OFL", council.tac_name: catch_text(other)})
        all_stocks[council.tac_name] = catch_text(year["tac"])
    lines += [all_stocks] if stocks[1:] and year["ofl"] else []
    header = ["Stock", "Tier", "CV from", "OFL", "Max ABC", "ABC", council.tac_name, "Buffer"]
    header += ["CV", "P*", "ara", *([] if any(x.p_star is not None for x in rows) else _ACROSS)]
    header += _change_headings(council)
    return grid_of(title, [*(stock_cells(x, council) for x in shown), *lines], header, labels=3)


def screen_grids(council: CouncilFigures) -> list[Grid]:
    """The memo's table in parts, each narrow enough for a terminal."""
    rows = council.of_year(council.year)
    cells = [stock_cells(row, council) for row in rows]
    own = [x for x in cells if "P*" in x]
    header = ("Stock", "Tier", "CV from", "Buffer", "CV", "P*", "ara", "rra")
    year = f" in {council.year}" if council.year else ""
    catches = f"Each stock's catch{year}{f', in {council.units}' if council.units else ''}"
    return [
        _without_dashes(grid_of(f"Each stock{year}", own, header, labels=3)),
        without_cv_grid(council),
        grid_of(catches, cells, ("Stock", "OFL", "ABC", *_change_headings(council))),
        parts_grid(council),
    ]


def without_cv_grid(council: CouncilFigures) -> Grid:
    rows = [stock_cells(row, council) for row in council.rows if row.across_cvs]
    return grid_of("Each stock with no CV", rows, ("Stock", "Buffer", *_ACROSS))


def shared_grid(council: CouncilFigures) -> Grid:
    names = [shared_name(one) for one in council.shown_sharing]
    header = [f"{what} at {name}" for name in names for what in ("Buffer", "ABC")]
    rows = [stock_cells(row, council) for row in council.stocks]
    return grid_of("", rows, ("Stock", "Buffer", "ABC", *header))


def parts_grid(council: CouncilFigures) -> Grid:
    rows = [
        {
            "Stock": row.label,
            "Rule's buffer": percent(part.buffer),
            "Committee's": percent(part.committee_buffer),
            "CV": number(row.cv, digits=2) if row.cv else "",
            "ara at max ABC": ara_text(part) if row.cv else "",
            "ara as set": ara_text(row) if row.cv else "",
        }
        for row in council.rows
        if (part := row.at_max_abc)
    ]
    return grid_of("The rule's part of each buffer, and the committee's", rows)


def median_grids(council: CouncilFigures) -> list[Grid]:
    medians = [{"Tier": x["tier"] or "All"} | _median_cells(x) for x in council.medians]
    return [
        grid_of("Medians", medians, ("Tier", *_MEDIAN_HEADER)),
        reading_grid("Medians of those with no CV, at each", council.medians[-1]["across_cvs"]),
    ]


def year_grid(council: CouncilFigures, step: int = 1) -> Grid:
    first = (len(council.years) - 1) % step  # so that the last year is among them
    years = council.years[first::step] if len(council.years) > 1 else []
    rows = [
        {"Year": str(x["year"]), "Total ABC": catch_text(x["abc"])}
        | _median_cells(x)
        | ({} if x["cv"] else _across_cells(x["across_cvs"]))
        for x in years
    ]
    header = ("Year", "Stocks", "Total ABC", *_MEDIAN_HEADER[1:], *_ACROSS)
    return grid_of("Totals and medians by year", rows, header)


def reading_grid(title: str, readings: Sequence[Reading | CouncilRow]) -> Grid:
    return _without_dashes(grid_of(title, [reading_cells(x) for x in readings], labels=0))


def reading_cells(reading: Reading | CouncilRow) -> Cells:
    p_star = number(None) if reading.p_star is None else f"{reading.p_star:.2f}"
    cv, rra = (number(value, digits=2) for value in (reading.cv, reading.rra))
    return {"CV": cv, "P*": p_star, "ara": ara_text(reading), "rra": rra}


def _across_cells(readings: Sequence[Reading]) -> Cells:
    return {f"ara at CV {x.cv:g}": ara_text(x) for x in at_shown_cvs(readings)}


def _median_cells(median: Mapping[str, Any]) -> Cells:
    cells = {"Stocks": str(median["stocks"]), "Buffer": percent(median["buffer"])}
    return cells | (reading_cells(reading_of(median)) if median["cv"] else {})


def _change_headings(council: CouncilFigures) -> list[str]:
    """With no OFLs there are no catches to change."""
    what = "Buffer" if council.totals.abc is None else "Change"
    return [f"{what} at {shared_name(one)}" for one in council.shown_sharing]


def _shared_cells(name: str, shared: Shared, of: float | None) -> Cells:
    mark = HELD if shared.held else ""
    cells = {"Buffer": percent(shared.buffer), "ABC": catch_text(shared.abc)}
    cells["Change"] = change_text(shared.change, of)
    return {f"{what} at {name}": text and mark + text for what, text in cells.items()}


def _summed(label: str, rows: Sequence[CouncilRow], council: CouncilFigures) -> Cells:
    ofl = sum(row.ofl or 0 for row in rows)
    abc = sum((row.ofl or 0) * (row.ratio or 0) for row in rows)
    cells = {"Stock": label, "OFL": catch_text(ofl or None), "ABC": catch_text(abc or None)}
    cells[council.tac_name] = catch_text(sum(row.tac or 0 for row in rows) or None)
    for one in council.shown_sharing:
        if changes := [x.change or 0 for row in rows if (x := row.at_shared(one.basis))]:
            cells[f"Change at {shared_name(one)}"] = change_text(sum(changes), abc)
    return cells


def _without_dashes(grid: Grid) -> Grid:
    """Most buffers have no rra, which is the last column."""
    if any(row[-1] != number(None) for row in grid.rows):
        return grid
    return replace(grid, header=grid.header[:-1], rows=[row[:-1] for row in grid.rows])
