"""Stock Synthesis's Report.sso and ss_summary.sso. Its MCMC output is a plain table of draws."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs import names, stock_synthesis_labels
from melsy.sources.readers.programs.estimates import ReportedEstimate, by_name, refuse_cut_row
from melsy.sources.readers.programs.ofl import ofl_column
from melsy.tables.stream import read_lines
from posteriors.draws import Draws, Rate
from posteriors.estimates import from_estimate
from priors.errors import InputError, located

_SIGNATURE = re.compile(r"Stock.Synthesis|^#V3\.\d\d|^\s*DERIVED_QUANTITIES", re.MULTILINE)
_START = re.compile(r"\s*(DERIVED_QUANTITIES(\s+report:\d+)?|#_Derived_Quantities)\s*$")
_END = re.compile(r"\s*([A-Z_]{8,}|\S+\s+report:\d+|#_survey_stdev.*|#_Biomass)\s*$")
_BASIS = re.compile(r"\s*F_(report|std)_basis:(.*)")


def is_stock_synthesis_report(head: str) -> bool:
    return bool(_SIGNATURE.search(head)) and "derived_quantities" in head.lower()


def read_stock_synthesis_report(path: Path, options: Options) -> Draws:
    with located(path.name):
        rows, basis = _derived_quantities(path)
        return from_derived_quantities(rows, path.name, options, basis=basis)


def from_derived_quantities(
    rows: dict[str, ReportedEstimate], file: str, options: Options, *, basis: str = ""
) -> Draws:
    """`basis` is the report's own words for the kind of rate."""
    own_ofl = ofl_column(list(rows), options)
    found = names.candidates(list(rows), None if own_ofl else options.column)
    if len(found) > 1:
        raise names.ambiguous(found)
    fmsy = rows[found[0]].as_uncertain()
    roles = {role: rows[x] for role, x in stock_synthesis_labels.roles(list(rows)).items()}
    roles |= {"ofl": rows[own_ofl]} if own_ofl else {}
    taken, ofl, known = {"fmsy": f"row {found[0]}"}, None, {}
    if "ofl" in roles and roles["ofl"].value > 0 and roles["ofl"].sd > 0:
        taken["ofl"], ofl = f"row {roles['ofl'].name}", roles["ofl"].by_median()
    if "spawning" in roles and options.status is None:
        now, at_msy = roles["spawning"], roles["spawning_at_msy"]
        taken["status"] = f"{now.name} over {at_msy.name}"
        known["status"] = now.positive() / at_msy.positive()
    if "msy" in roles and roles["msy"].value > 0:
        taken["msy"], known["msy"] = f"row {roles['msy'].name}", roles["msy"].value
    draws = from_estimate(fmsy, ofl=ofl)
    return replace(
        draws,
        data=draws.data.assign({k: ("draw", np.full(len(draws), x)) for k, x in known.items()}),
        rate=_rate(basis) if names.is_fmsy(found[0]) else None,
        year=stock_synthesis_labels.first_forecast_year(list(rows)),
        origin={"description": f"Stock Synthesis estimates in {file}", "taken": taken},
    )


def _derived_quantities(path: Path) -> tuple[dict[str, ReportedEstimate], str]:
    rows: list[ReportedEstimate] = []
    basis, inside, started = "", False, False
    for number, line in read_lines(path):
        if _START.match(line):
            if started and rows:
                raise InputError(
                    f"line {number} starts another run, appended to the first; keep one."
                )
            inside = started = True
        elif not inside or (line.startswith("#_") and not _END.match(line)):
            continue
        elif match := _BASIS.match(line):
            basis = match[2]
        elif _END.match(line):
            inside = False
        elif (cells := line.split()) and not cells[0].endswith(":"):
            refuse_cut_row(number, line, line.endswith("\n") or not _is_used(cells[0]))
            rows.append(ReportedEstimate(cells[0], number, tuple(cells[1:3])))
    if not rows:
        raise InputError("it has no derived quantities: the run stopped early. Run it again.")
    return by_name(rows), basis


def _is_used(label: str) -> bool:
    return "msy" in label.lower() or label.startswith("OFLCatch")


def _rate(basis: str) -> Rate | None:
    """An exploitation rate in numbers is neither kind."""
    if "Exploit(bio)" in basis:
        return "fraction"
    return "instantaneous" if re.search(r"full_Fs|Z-M|true_F", basis) else None
