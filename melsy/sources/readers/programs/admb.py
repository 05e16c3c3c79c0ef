"""ADMB's .std and .cor files: an index, a name, a value and a standard error on each line."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.draws import is_yield_ratio, status_hint
from melsy.sources.readers.programs.estimates import ReportedEstimate, by_name, refuse_cut_row
from melsy.sources.readers.programs.ofl import ofl_column
from melsy.tables.stream import read_lines
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from priors.errors import InputError, located
from priors.families import Lognormal

_HEADER = re.compile(r"^\s*index\s+name\s+value\s+std[. _]?dev", re.IGNORECASE | re.MULTILINE)
_EXPONENT = re.compile(r"[eE][-+]\d\d")


def is_admb_estimates(head: str) -> bool:
    return _HEADER.search(head[:2000]) is not None


def read_admb_estimates(path: Path, options: Options) -> Draws:
    with located(path.name):
        rows = by_name(_rows(path))
        if name := ofl_column(list(rows), options):
            origin = {"description": path.name, "taken": {"ofl": f"row {name}"}}
            return replace(
                from_estimate(Lognormal.fixed(1), ofl=rows[name].as_uncertain()), origin=origin
            )
        fmsy = rows[_choose(rows, options.column)]
        taken, biomass = {"fmsy": f"row {fmsy.name}"}, None
        if yield_ratio := is_yield_ratio(fmsy.name, list(rows)):
            first = rows.get("ABC_biom") or rows.get("ABC_biom[1]")
            if first and options.biomass is None:
                taken["biomass"], biomass = f"row {first.name}", first.by_mean()
        draws = from_estimate(fmsy.as_uncertain(), biomass=biomass)
        notes = [] if options.status is not None else status_hint(list(rows))
        notes += _disagreements(rows, fmsy)
    origin = {"description": f"ADMB estimates in {path.name}", "taken": taken}
    return replace(draws, rate="fraction" if yield_ratio else None, origin=origin).with_warnings(
        *notes
    )


def _rows(path: Path) -> Iterator[ReportedEstimate]:
    headed, has_exponents = False, False
    for number, line in read_lines(path):
        if is_admb_estimates(line):
            if headed:
                raise InputError(
                    f"line {number} starts another run, appended to the first; keep one."
                )
            headed = True
        elif headed and (cells := line.split(maxsplit=4)[:4]) and not line.startswith("#"):
            # ADMB writes exponents throughout, so a last number without one has lost its end.
            whole = line.endswith("\n") or not has_exponents or _EXPONENT.search(cells[-1])
            refuse_cut_row(number, line, len(cells) == 4 and bool(whole))
            has_exponents = bool(_EXPONENT.search(cells[-1]))
            yield ReportedEstimate(cells[1], number, tuple(cells[2:]))


def _choose(rows: dict[str, ReportedEstimate], column: str | None) -> str:
    """Tier 1's own yield ratio where the model has one; a log row before its natural twin."""
    found = names.candidates(list(rows), column)
    found = [name for name in found if is_yield_ratio(name, list(rows))] or found
    if len(found) == 2 and names.is_logged(found[0]) != names.is_logged(found[1]):
        natural, logged = sorted(found, key=names.is_logged)
        if _is_log_of(rows[logged], rows[natural]):
            return logged
        raise names.ambiguous(found, f" ({logged} is not the log of {natural})")
    if len(found) > 1:
        raise names.ambiguous(found)
    return found[0]


def _is_log_of(logged: ReportedEstimate, natural: ReportedEstimate) -> bool:
    return natural.value > 0 and abs(math.log(natural.value) - logged.value) < 1e-3


def _disagreements(rows: dict[str, ReportedEstimate], fmsy: ReportedEstimate) -> list[str]:
    natural = rows.get(re.sub(r"^(log|ln)_?", "", fmsy.name))
    if natural is None or natural is fmsy or _is_log_of(fmsy, natural):
        return []
    return [f"{fmsy.name} is not the log of {natural.name}. Check what it is in the model's code."]
