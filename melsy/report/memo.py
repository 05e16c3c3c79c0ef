"""A council's memo: two pages, then the detail; and the same figures as a workbook."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from melsy import charts
from melsy.charts.councils import MOST_NAMES
from melsy.disk.workbook import Sheet
from melsy.report.parts import Figure, Section
from melsy.results.base import every_finding
from melsy.results.council import grids, words
from melsy.results.council.figures import CouncilRow, at_shown_cvs
from melsy.results.council.implied import ImpliedByCouncil
from melsy.results.council.tradeoff import CouncilTradeoff
from priors.findings import worst_first

_MOST_LINES, _LETTERS_A_LINE = 54, 24  # of the stocks' names, on the second page
_MOST_STOCKS = 40
_SCALE = (
    "An ara is implied by a buffer together with the OFL's uncertainty. The same buffer on a "
    "precise OFL avoids little risk, and so implies a high ara. Consistent buffers would be wider "
    "where the OFL is less certain. Uncertainty alone calls for some buffer, even with no "
    "aversion; one narrower than that implies an ara below 0, though it may cost little yield."
)


def memo_sections(result: ImpliedByCouncil) -> list[Section]:
    rows, units = result.of_year(result.year), f", in {result.units}" if result.units else ""
    title = f"The stocks{f' in {result.year}' if result.year else ''}{units}"
    is_cut = len(rows) > (most := _most_on_a_page(rows))
    lead = ["These have the largest OFLs. Every row is in the detail."] if is_cut else []
    sections = [
        Section("", figures=[_chart(result)], place="first page", sheets=_sheets(result)),
        Section(
            title,
            [*lead, *filter(None, [words.parts_sentence(result)])],
            grids=[grids.stocks_grid(result, "", rows, most)],
            notes=[*_held(result), *result.assumptions()],
            place="second page",
        ),
        Section("What ara means", [_SCALE], grids=grids.median_grids(result)),
    ]
    if (parts := grids.parts_grid(result)).rows:
        text = (
            "The rule's part reaches down to the max ABC, and the committee's from there to the "
            "ABC that was set. Each is a share of the OFL."
        )
        sections.append(Section("The rule and the committee", [text], grids=[parts]))
    if result.bases and (without := grids.without_cv_grid(result)).rows:
        text = "Their ara hangs on the CV, so it is given at three."
        sections.append(Section("Stocks with no CV", [text], grids=[without]))
    if is_cut:
        sections.append(Section("Every row", grids=[grids.stocks_grid(result, "", rows)]))
    sections.append(Section("If all shared one", grids=[grids.shared_grid(result)]))
    return [*sections, *_years(result)]


def total_abc_sections(result: CouncilTradeoff) -> list[Section]:
    caption = "The total ABC if every stock shared each ara. A dot marks today's total."
    return [Section("The curve", [_SCALE], [Figure("tradeoff", caption, charts.tradeoff(result))])]


def _most_on_a_page(rows: Sequence[CouncilRow]) -> int:
    """A long name takes several lines."""
    ranked = sorted(rows, key=lambda row: -(row.ofl or 0))[:_MOST_STOCKS]
    letters = (max(len(grids.stock_name(row)), 2 * len(row.cv_from or "")) for row in ranked)
    lines = accumulate(math.ceil(count / _LETTERS_A_LINE) for count in letters)
    return max(1, sum(total <= _MOST_LINES for total in lines))


def _held(result: ImpliedByCouncil) -> list[str]:
    is_held = any(one.held for one in result.shown_sharing)
    return [f"{grids.HELD} is held at its max ABC, or at its OFL."] if is_held else []


def _chart(result: ImpliedByCouncil) -> Figure:
    known = [row for row in result.rows if row.has_buffer and row.cv]
    caption = "The ara that each buffer implies" if known else "Each stock's buffer"
    count = len(known) or result.medians[-1]["stocks"]
    if count > MOST_NAMES:
        caption += f", for the {MOST_NAMES} largest stocks"
    elif count < result.medians[-1]["stocks"]:
        caption += ", where the CV is known"
    has_median = not known or result.medians[-1]["ara"] is not None
    caption += f". The dashed line is the median of all {count}." if has_median else "."
    caption += " A diamond stands out." if any(row.stands_out for row in result.rows) else ""
    return Figure("implied", caption, charts.implied(result))


def _years(result: ImpliedByCouncil) -> Iterator[Section]:
    if len(result.years) > 1:
        caption = "The median buffer. The stocks in it may differ from year to year."
        years = [x["year"] for x in reversed(result.years)]
        yield Section(
            "Over the years",
            figures=[Figure("buffers_by_year", caption, charts.buffers_by_year(result))],
            grids=[grids.year_grid(result)],
            folded={str(x): grids.stocks_grid(result, "", result.of_year(x)) for x in years},
            notes=["Open a year to see its stocks. For its own memo, give --year."],
        )


def _sheets(result: ImpliedByCouncil) -> dict[str, Sheet]:
    """The first has only stocks, so that its columns can be summed."""
    others = [row for row in result.listed if row.year != result.year and not row.is_total]
    notes = worst_first(every_finding(result))
    said = [{"Kind": "Finding", "Text": words.finding(result)}]
    said += [
        {"Kind": "Basis", "Text": x} for x in (*result.headline().notes, *result.assumptions())
    ]
    said += [{"Kind": x.severity.capitalize(), "Text": x.text} for x in notes]
    records: Mapping[str, Sequence[Mapping[str, Any]]] = {
        "Stocks": [_record(row, result) for row in result.stocks],
        "Totals": _totals(result),
        "Rule and committee": [_parts(row) for row in result.rows if row.at_max_abc],
        "Not counted": [_record(row, result) for row in result.subtotals],
        "Other years": [_record(row, result) for row in others],
        "Notes": said,
    }
    return {name: Sheet(rows, _formats(rows)) for name, rows in records.items()}


def _record(row: CouncilRow, result: ImpliedByCouncil) -> dict[str, Any]:
    record: dict[str, Any] = {"Stock": row.stock, "Area": row.area}
    record |= {"Year": row.year, "Tier": row.tier}
    record |= {"OFL": row.ofl, "ABC": row.abc, result.tac_name: row.tac, "Buffer": row.buffer}
    record |= {"CV": row.cv, "CV from": row.cv_from, "Uncertainty": row.uncertainty}
    record |= {"P*": row.p_star, "ara": row.ara}
    record["ara off the scale"] = words.ara_text(row) if row.ara_beyond else None
    record |= {f"ara at CV {x.cv:g}": x.ara for x in at_shown_cvs(row.across_cvs)}
    held = []
    for one in result.usual_sharing:
        name, shared = words.shared_name(one), row.at_shared(one.basis)
        # One with no CV keeps its ABC, so that the column sums to the total.
        stays = row.abc if row.year == result.year and not row.is_total else None
        record[f"ABC at {name}"] = shared.abc if shared else stays
        held += [name] if shared and shared.held else []
    return record | {"Held at its maximum": " and ".join(held) or None}


def _totals(result: ImpliedByCouncil) -> list[dict[str, Any]]:
    totals = result.totals
    today = {"Stocks": totals.stocks, "OFL": totals.ofl, "ABC": totals.abc}
    rows = [{"Basis": "As set", **today, result.tac_name: totals.tac, "Cap": totals.cap}]
    return rows + [
        {"Basis": f"All at {words.shared_name(one)}", **today, "ABC": one.abc}
        | {"Change": one.change, "Gains": one.gained, "Losses": one.lost}
        | {"Within the cap": None if totals.cap is None else one.catch}
        | {f"Cut in {result.tac_name}s": one.tac_cut}
        for one in result.usual_sharing
    ]


def _parts(row: CouncilRow) -> dict[str, Any]:
    assert row.at_max_abc is not None
    part, record = row.at_max_abc, {"Stock": row.stock, "Area": row.area, "OFL": row.ofl}
    record |= {"Max ABC": part.abc, "ABC": row.abc, "Rule's buffer": part.buffer}
    record |= {"Committee's buffer": part.committee_buffer, "CV": row.cv}
    return record | {"ara at max ABC": part.ara, "ara as set": row.ara}


def _formats(records: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    def one(heading: str) -> str:
        if heading.startswith(("ara", "CV", "P*")):
            return "0.00"
        if heading.lower().endswith("buffer"):
            return "0.0%"
        return "0" if heading in ("Year", "Stocks") else "[>=100]#,##0;[<=-100]-#,##0;0.00#"

    return {heading: one(heading) for heading in {key for record in records for key in record}}
