"""A SPiCT fit whose productivity changes: by regimes, a covariate or `timevaryinggrowth`.

Its `logFmsy` is then a mean over time, or one for each regime. In spict.cpp logFmFmsy is logFm
less that time's own ln F_MSY, so the difference gives it back, with or without `reportall`.
"""

import math
from typing import Any

from melsy.sources.readers.programs.estimates import EstimatesByName, ReportedEstimate
from melsy.sources.readers.programs.r.objects import number, part
from melsy.sources.readers.programs.r.rows import NamedEstimate, natural
from priors.findings import Finding

_BY_REGIME = ("logFmsy", "logBmsy", "MSY", "logMSY")
_SAME = 0.01  # in ln F_MSY


def at_the_time(
    rows: EstimatesByName, fmsy: str, time: str, inputs: Any, *, is_named: bool
) -> tuple[EstimatesByName, list[Finding]]:
    """The rows, with the reference points of one `time`: SPiCT's m or p.

    A row that `is_named` by the user stays as it is.
    """
    own = _log_fmsy(rows, time)
    if not _varies(rows, own, inputs):
        return rows, []
    said = "Productivity varies with time in this fit"
    if own is None:
        if fmsy not in rows:
            raise _elements(rows, "logFmsy")[0].fault(
                f"is one regime's, and without logF{time} and logF{time}Fmsy the advice year's "
                "is not known. Name it with --column, as in --column 'logFmsy[2]'."
            )
        return rows, [
            Finding.warning(
                "varying_fmsy",
                f"{said}, and {fmsy} is not known to be the advice year's. For that, fit it again "
                "with inp$reportmode <- 0.",
            )
        ]
    that_year = f"the advice year's F_MSY is {math.exp(own):.3g}, exp(logF{time} − logF{time}Fmsy)"
    if is_named and fmsy in rows:
        return rows, [
            Finding.warning(
                "varying_fmsy", f"{said}: {that_year}, and --column took {natural(rows[fmsy]):.3g}."
            )
        ]
    rows = rows | _regime(rows, own)
    usual, yearly = rows["logFmsy"], _elements(rows, "logFmsyvec")
    error = _nearest(yearly, own) if yearly else usual
    whose = f"{error.name}'s"
    if not yearly and abs(own - usual.value) > _SAME:
        whose += ", which leaves out the year's own departure (fit with inp$reportall <- TRUE)"
    warning = Finding.warning(
        "varying_fmsy",
        f"{said}, so {that_year}, where {usual.name} gives {natural(usual):.3g}. Its error is "
        f"{whose}. Every figure supposes that this productivity lasts.",
    )
    name = f"logF{time} less logF{time}Fmsy"
    found = {"logFmsy": NamedEstimate(name, usual.line, (repr(own), repr(error.sd)))}
    return rows | found | _msy(rows, own - usual.value), [warning]


def _log_fmsy(rows: EstimatesByName, time: str) -> float | None:
    rate, ratio = rows.get(f"logF{time}"), rows.get(f"logF{time}Fmsy")
    return rate.value - ratio.value if rate and ratio else None


def _varies(rows: EstimatesByName, own: float | None, inputs: Any) -> bool:
    """A table of estimates has no `inp`, and shows it only by its rows."""
    if any(number(part(inputs, flag)) for flag in ("timevaryinggrowth", "logmcovflag")):
        return True
    if _elements(rows, "logFmsy") or _elements(rows, "logFmsyvec"):
        return True
    return own is not None and "logFmsy" in rows and abs(own - rows["logFmsy"].value) > _SAME


def _elements(rows: EstimatesByName, stem: str) -> list[ReportedEstimate]:
    return [row for name, row in rows.items() if name.startswith(f"{stem}[")]


def _nearest(rows: list[ReportedEstimate], value: float) -> ReportedEstimate:
    """The latest of any that tie."""
    return min(reversed(rows), key=lambda row: abs(row.value - value))


def _regime(rows: EstimatesByName, log_fmsy: float) -> EstimatesByName:
    """logBmsyPluslogFmsy is the last regime's, whichever holds; logMSY is much the same."""
    if not (regimes := _elements(rows, "logFmsy")):
        return {}
    place = _nearest(regimes, log_fmsy).name.removeprefix("logFmsy")
    found = {stem: rows[stem + place] for stem in _BY_REGIME if stem + place in rows}
    return found | ({"logBmsyPluslogFmsy": found["logMSY"]} if "logMSY" in found else {})


def _msy(rows: EstimatesByName, change: float) -> EstimatesByName:
    """B_MSY does not vary, so MSY moves as F_MSY does."""
    if "MSY" not in rows or abs(change) <= _SAME:
        return {}
    row = rows["MSY"]
    moved = repr(row.value * math.exp(change))
    return {"MSY": NamedEstimate(f"{row.name}, moved with F_MSY", row.line, (moved,))}
