"""The parts of Report.sso and ss_summary.sso that advice needs, found in one pass."""

import math
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from melsy.sources.readers.programs.estimates import ReportedEstimate, by_name, refuse_cut_row
from melsy.tables.stream import read_lines
from priors.errors import InputError

_START = re.compile(r"\s*(DERIVED_QUANTITIES(\s+report:\d+)?|#_Derived_Quantities)\s*$")
_END = re.compile(r"\s*([A-Z_]{8,}|\S+\s+report:\d+|#_survey_stdev.*|#_Biomass)\s*$")
_BASIS = re.compile(
    r"\s*(?:#?_?(?:NOTE|Info):\s*)?(?:#_)?F(?:_std)?(?:_report)?[_ ][bB]asis[:=](.*)"
)
_MSY_BASIS = re.compile(r"\s*MSY_basis:[_\s]*(\S*)")
_F_METHOD = re.compile(r"\s*(?:#?_?(?:NOTE|Info):\s*)?F_Method:[=\s]*(\d)")
_TIME_SERIES = re.compile(r"\s*Area\s+Y(ea)?r\s+Era\s+Seas\s.*\sSpawnBio\s")


@dataclass
class Report:
    """`basis` is its own words for the kind of rate, and `msy_basis` for how F_MSY was set.

    `f_method` is 1 for Pope's approximation. ss_summary.sso does not give it.
    """

    rows: dict[str, ReportedEstimate]
    basis: str = ""
    msy_basis: str = ""
    f_method: int | None = None


def msy_basis_in(line: str) -> str:
    return match[1] if (match := _MSY_BASIS.match(line)) else ""


def read_report(path: Path) -> Report:
    report, quantities, series = Report({}), _Quantities(), _TimeSeries()
    for number, line in read_lines(path):
        if match := _BASIS.match(line):
            report.basis = report.basis or match[1].strip()
        elif basis := msy_basis_in(line):
            report.msy_basis = basis
        elif match := _F_METHOD.match(line):
            report.f_method = int(match[1])
        else:
            quantities.read(number, line)
            series.read(number, line)
    if not quantities.rows:
        raise InputError("it has no derived quantities: the run stopped early. Run it again.")
    rows = by_name(quantities.rows)
    report.rows = rows | series.lacking_from(rows)
    return report


@dataclass
class _Quantities:
    rows: list[ReportedEstimate] = field(default_factory=list)
    inside: bool = False

    def read(self, number: int, line: str) -> None:
        if _START.match(line):
            if self.rows:
                raise InputError(
                    f"line {number} starts another run, appended to the first; keep one."
                )
            self.inside = True
        elif self.inside and _END.match(line):
            self.inside = False
        elif self.inside and (cells := line.split()) and not _is_remark(cells[0]):
            refuse_cut_row(number, line, line.endswith("\n") or not _is_used(cells[0]))
            self.rows.append(ReportedEstimate(cells[0], number, tuple(cells[1:3])))


def _is_remark(word: str) -> bool:
    return word.startswith("#_") or word.endswith(":")


def _is_used(label: str) -> bool:
    return "msy" in label.lower() or label.startswith(("OFLCatch", "SSB_", "SPB_"))


@dataclass
class _TimeSeries:
    """Spawning biomass by year, summed over areas. Seasons without spawning hold no number."""

    totals: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    lines: dict[str, int] = field(default_factory=dict)
    position: int | None = None
    is_whole: bool = False

    def read(self, number: int, line: str) -> None:
        if self.is_whole:
            return
        if self.position is None:
            self.position = line.split().index("SpawnBio") if _TIME_SERIES.match(line) else None
        elif not (cells := line.split()):
            return
        elif not cells[0].isdecimal():
            self.is_whole = True  # a table cut short might lack some areas
        elif len(cells) > self.position and cells[self.position] != "_":
            key = {"VIRG": "Virgin", "INIT": "Initial"}.get(cells[2], cells[1])
            self.totals[key] += _number(cells[self.position])
            self.lines.setdefault(key, number)

    def lacking_from(self, rows: dict[str, ReportedEstimate]) -> dict[str, ReportedEstimate]:
        """The years with no row of their own, provided that the others agree with theirs."""
        own = {key: rows.get(f"SSB_{key}") or rows.get(f"SPB_{key}") for key in self.totals}
        pairs = [(self.totals[k], _number(x.cells[0])) for k, x in own.items() if x and x.cells]
        if not self.is_whole or not all(math.isclose(a, b, rel_tol=1e-3) for a, b in pairs):
            return {}
        return {
            f"SSB_{key}": ReportedEstimate(
                f"TIME_SERIES's SpawnBio for {key}", self.lines[key], (repr(total), "0")
            )
            for key, total in self.totals.items()
            if own[key] is None
        }


def _number(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    return math.nan
