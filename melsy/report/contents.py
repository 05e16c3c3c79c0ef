"""The files of a report's folder. No user's text ever becomes a file's name."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import vl_convert
from altair.utils.schemapi import debug_mode

from melsy.disk.spreadsheet import write_csv
from melsy.disk.workbook import write_workbook
from melsy.report.advice import advice_sections
from melsy.report.check import check_sections
from melsy.report.page import VEGA_LITE, render
from melsy.report.parts import Sections
from melsy.report.sections import SECTIONS
from melsy.results.advise import Advice
from melsy.results.check import Check
from melsy.sources import saved

_DOTS_PER_INCH = 200
_SECTIONS: dict[type, Sections] = {Advice: advice_sections, Check: check_sections, **SECTIONS}


def write_contents(
    folder: Path,
    result: Any,
    name: str,
    command: str,
    *,
    sections: Sections | None = None,
    figures: bool = True,
) -> None:
    """`sections` makes the body of the report, for a result that is none of the core's."""
    with debug_mode(False):  # Altair would check each part of each chart against its schema
        body = (sections or _SECTIONS[type(result)])(result)
        charts = [figure for section in body for figure in section.figures]
        specs = {figure.name: figure.chart.to_dict(validate=False) for figure in charts}
    page = render(result, body, specs, command)
    (folder / "report.html").write_text(page, encoding="utf-8")
    # A result that extends the advice, as `check` does, is written beside it.
    advice = getattr(result, "advice", None)
    parts = {name: advice, type(result).__name__.lower(): result} if advice else {name: result}
    tables = {k: rows for section in body for k, rows in section.tables.items()}
    for key, part in parts.items():
        (folder / f"{key}.json").write_text(part.to_json() + "\n", encoding="utf-8")
        tables |= _tables(key, part.to_dict())
    (folder / "tables").mkdir()
    for key, rows in tables.items():
        write_csv(folder / "tables" / f"{key}.csv", rows)
    if sheets := {k: sheet for section in body for k, sheet in section.sheets.items()}:
        write_workbook(folder / f"{name}.xlsx", sheets)
    if name == "advice":
        (folder / "posterior.nc").write_bytes(saved.as_netcdf(parts[name].draws))
    if figures and specs:
        _write_figures(folder / "figures", specs)


def _tables(name: str, answer: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each list of records as a table, and all else as a table of one row."""
    rest = {}
    for key, value in answer.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield key, value
        elif key not in ("source", "advice"):
            rest[key] = value
    yield name, [rest]


def _write_figures(folder: Path, specs: Mapping[str, Any]) -> None:
    folder.mkdir()
    for name, spec in specs.items():
        svg = vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE, allowed_base_urls=[])
        (folder / f"{name}.png").write_bytes(vl_convert.svg_to_png(svg, ppi=_DOTS_PER_INCH))
        (folder / f"{name}.pdf").write_bytes(vl_convert.svg_to_pdf(svg))
