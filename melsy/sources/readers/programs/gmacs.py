"""GMACS's Gmacsall.out. A crab's F_MSY is a proxy, so only its OFL is read."""

import re
from collections.abc import Iterator
from pathlib import Path

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.estimates import (
    ReportedEstimate,
    refuse_cut_row,
)
from melsy.sources.readers.programs.ofl import OflOptions
from melsy.tables.stream import read_lines
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.origin import Origin
from priors.errors import InputError, located
from priors.families import Lognormal

WHAT = (
    "GMACS's output for a crab stock, whose F_MSY is a proxy. Any error on that is not F_MSY's, "
    "so it cannot serve Tier 1. For an ABC from its OFL, give it to melsy pstar, with --p-star."
)
_OFL, _STATUS = "OFL(tot)", "Bcurr/BMSY"
# Older versions put no colon after the name.
_ROW = re.compile(r"\s*(OFL\(\w+\)|Ofl ?\(\d+\)|Bcurr/BMSY)(?:\s*:|\s(?=\s*[-\d]))(.*)")
_SIGNATURE = re.compile(
    r"\A\W*GMACS\b.*\bVERSION|^## ?GMACS Version\b|^[ \t]*OFL\(tot\)(\s*:|[ \t]+\d)", re.MULTILINE
)
# A table's title may name GMACS too. So any other header counts only beside a row of GMACS's own.
_ANY_HEADER = re.compile(r"^[# \t*]*gmacs\b.*(version|\d\.\d)", re.MULTILINE | re.IGNORECASE)
_OWN_ROW = re.compile(r"^[ \t]*(Year_range|BMSY|Bcurr/BMSY|Ofl ?\(\d+\))[ \t:]+\d", re.MULTILINE)


def is_gmacs(head: str) -> bool:
    return bool(_SIGNATURE.search(head) or (_ANY_HEADER.search(head) and _OWN_ROW.search(head)))


def read_gmacs(path: Path, options: Options) -> Draws:
    with located(path.name):
        if not isinstance(options, OflOptions):
            raise InputError(f"this is {WHAT}")
        rows = _by_name(path)
        ofl = _ofl(rows, options.column)
        draws, taken = from_estimate(Lognormal.fixed(1), ofl=ofl.as_stated()), {"ofl": ofl.place}
        if _STATUS in rows:
            draws = draws.assign(status=rows[_STATUS].positive())  # its error is not carried
            taken["status"] = rows[_STATUS].place
    origin: Origin = {"description": f"GMACS estimates in {path.name}", "taken": taken}
    return draws.replace(rate=None, origin=origin)


def _ofl(rows: dict[str, ReportedEstimate], column: str | None) -> ReportedEstimate:
    if _OFL not in rows:
        raise InputError(
            f"it is from GMACS, and has no row {_OFL}. Give the Gmacsall.out of a run that was "
            "finished, with its reference points; or type the OFL, with --ofl and --cv."
        )
    (name,) = names.candidates([name for name in rows if name != _STATUS], column or _OFL)
    if rows[name].value == 0:
        raise rows[name].fault(
            "is 0, as when a run has no Hessian or no reference points. Run it again with both."
        )
    return rows[name]


def _by_name(path: Path) -> dict[str, ReportedEstimate]:
    found: dict[str, ReportedEstimate] = {}
    for row in _rows(path):
        if found.setdefault(row.name, row).cells != row.cells:
            raise row.fault("comes a second time, as when runs are appended; keep one.")
    return found


def _rows(path: Path) -> Iterator[ReportedEstimate]:
    for number, line in read_lines(path):
        if match := _ROW.match(line):
            refuse_cut_row(number, line, line.endswith("\n") or len(match[2].split()) > 2)
            yield ReportedEstimate(match[1], number, tuple(match[2].split()[:2]))
