"""ADMB's .std and .cor files: an index, a name, a value and a standard error on each line."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from melsy.options import Options
from melsy.sources.plausibility import MOST_RATE
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.draws import NOT_THE_STATUS, is_yield_ratio, status_hint
from melsy.sources.readers.programs.estimates import (
    EstimatesByName,
    ReportedEstimate,
    by_name,
    refuse_cut_row,
)
from melsy.sources.readers.programs.ofl import ofl_column
from melsy.tables.stream import read_lines
from posteriors.draws import Draws, Rate
from posteriors.estimates import from_estimate
from posteriors.origin import Origin
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_HEADER = re.compile(r"^\s*index\s+name\s+value\s+std[. _]?dev", re.IGNORECASE | re.MULTILINE)
_EXPONENT = re.compile(r"[eE][-+]\d\d")
_AMAK = {
    "Fmsy": "an instantaneous rate, which multiplies selectivity whatever its scale",
    "lnFmsy": "the log of MSY over total biomass, a fraction that goes with ABCBiom",
}
_TOP_OF_ASAPS_SEARCH = 3


def is_admb_estimates(head: str) -> bool:
    return _HEADER.search(head[:2000]) is not None


def read_admb_estimates(path: Path, options: Options) -> Draws:
    with located(path.name):
        rows = by_name(_rows(path))
        if name := ofl_column(list(rows), options):
            origin: Origin = {"description": path.name, "taken": {"ofl": f"row {name}"}}
            draws = from_estimate(Lognormal.fixed(1), ofl=rows[name].as_uncertain())
            return draws.replace(origin=origin)
        fmsy = rows[_choose(rows, options.column)]
        rate, goes_with, notes = _meaning(rows, fmsy)
        taken, biomass = {"fmsy": fmsy.place}, None
        if goes_with and options.biomass is None:
            goes_with, of_year = _in_forecast(rows, goes_with, options)
            notes += of_year
            taken["biomass"], biomass = goes_with.place, goes_with.by_mean()
        draws = from_estimate(fmsy.as_uncertain(), biomass=biomass)
        if goes_with and (msy := _own_msy(rows)):
            draws, taken["msy"] = draws.assign(msy=msy.value), msy.place
        notes += fmsy.if_too_certain() + (_unused_status(rows) if options.status is None else [])
    origin = {"description": f"ADMB estimates in {path.name}", "taken": taken}
    if biomass and options.years_ahead is not None:
        origin["years_ahead"] = options.years_ahead
    elif biomass and options.year is not None:
        origin["is_undated"] = True
    return draws.replace(rate=rate, origin=origin).with_warnings(*notes)


def _meaning(
    rows: EstimatesByName, fmsy: ReportedEstimate
) -> tuple[Rate | None, ReportedEstimate | None, list[Finding]]:
    """The kind of rate, the biomass that it applies to, and remarks, by the program's names."""
    if is_yield_ratio(fmsy.name, list(rows)):
        return "fraction", rows.get("ABC_biom") or rows.get("ABC_biom[1]"), _unlike(rows, fmsy)
    if fmsy.name == "Fmsy_report":
        return "instantaneous", None, _of_asap(fmsy)
    if fmsy.name in _AMAK and _is_amak(rows):
        said = [Finding.note("as_read", f"In AMAK, {fmsy.name} is {_AMAK[fmsy.name]}.")]
        if fmsy.name == "Fmsy":
            return "instantaneous", None, said
        return "fraction", rows["ABCBiom"], said
    return None, None, _unlike(rows, fmsy)


def _in_forecast(
    rows: EstimatesByName, first: ReportedEstimate, options: Options
) -> tuple[ReportedEstimate, list[Finding]]:
    """A forecast is a vector with no dates, whose first element is for next year."""
    name, ahead = first.name.removesuffix("[1]"), options.years_ahead
    years = [row for key, row in rows.items() if key == name or key.startswith(f"{name}[")]
    is_forecast = len({row.cells for row in years}) > 1
    alike = f"its {len(years)} rows of {name} are all the same, so hold no forecast"
    if ahead and not is_forecast:
        cause = alike if years[1:] else f"it has one row of {name}, and no forecast"
        raise InputError(f"--years-ahead is {ahead}, but {cause}. Give that year's --biomass.")
    if ahead and ahead >= len(years):
        raise InputError(
            f"--years-ahead is {ahead}, but {name} has {len(years)} rows; give up to "
            f"{len(years) - 1}."
        )
    if ahead is not None or options.year is None:
        return years[ahead or 0], []
    mend = "give --years-ahead (0 for the first)" if is_forecast else "give its --biomass"
    undated = f"its {len(years)} rows of {name} have" if years[1:] else f"its row {name} has"
    warning = (
        f"--year {options.year} is only a label here: {undated} no dates. These figures are for "
        f"the first year after the assessment. For a later one, {mend}."
    )
    return first, [Finding.serious("advice_year", warning)]


def _own_msy(rows: EstimatesByName) -> ReportedEstimate | None:
    found = rows.get("msy") or rows.get("MSY")
    with suppress(InputError):
        return found if found and found.positive() else None
    return None


def _is_amak(rows: EstimatesByName) -> bool:
    has_names = {"ABCBiom", "MSYL", *_AMAK} <= rows.keys()
    return has_names and not _is_log_of(rows["lnFmsy"], rows["Fmsy"])


def _of_asap(fmsy: ReportedEstimate) -> list[Finding]:
    """ASAP finds F_MSY by bisection, which ADMB cannot differentiate."""
    cause = "ASAP finds F_MSY by a search, whose result carries no error"
    mend = "Give your own belief, with --fmsy, --fmsy-cv and --rate instantaneous, or ASAP's MCMC."
    if fmsy.sd > 1e-6 * fmsy.positive():
        return [
            Finding.serious(
                "error_too_small",
                f"{cause}, so the error of {fmsy.name} and the buffer are too small. {mend}",
            )
        ]
    if math.isclose(fmsy.value, _TOP_OF_ASAPS_SEARCH, rel_tol=1e-4):
        cause += f", and {fmsy.value:g} is the top of that search, so none was found"
        mend = "With a proxy, use melsy tier 3 --f40 F --f35 F --status S."
    raise fmsy.fault(
        f"is {fmsy.value:g}, an instantaneous rate, with a standard error of {fmsy.sd:.2g}, which "
        f"would give no buffer. {cause}. {mend}"
    )


def _unused_status(rows: EstimatesByName) -> list[Finding]:
    if not (found := names.statuses(list(rows))):
        return []
    row = rows[found[0]]
    with suppress(InputError):
        said = f"{row.name}, {row.value:.3g}, {NOT_THE_STATUS}"
        is_low = row.value < (0 if names.is_logged(row.name) else 1)
        return [Finding("status_not_used", "warning", said, is_serious=is_low)]
    return status_hint(found)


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


def _choose(rows: EstimatesByName, column: str | None) -> str:
    """Tier 1's own yield ratio where the model has one; a log row before its natural twin."""
    found = names.candidates(list(rows), column)
    found = [name for name in found if is_yield_ratio(name, list(rows))] or found
    if len(found) == 2 and names.is_logged(found[0]) != names.is_logged(found[1]):
        natural, logged = sorted(found, key=names.is_logged)
        if _is_log_of(rows[logged], rows[natural]):
            return logged
        raise names.ambiguous(found, f" ({logged} is not the log of {natural}){_each(rows)}")
    if len(found) > 1:
        raise names.ambiguous(found)
    return found[0]


def _each(rows: EstimatesByName) -> str:
    """What the candidates are, where the program is known."""
    if not _is_amak(rows):
        return ""
    rate, ratio = rows["Fmsy"].value, math.exp(min(rows["lnFmsy"].value, 700))
    absurd = ", which is no fishing rate" if rate > MOST_RATE else ""
    return (
        f". In AMAK, Fmsy is {_AMAK['Fmsy']}: here {rate:.3g}{absurd}. lnFmsy is "
        f"{_AMAK['lnFmsy']}: here {ratio:.3g}"
    )


def _is_log_of(logged: ReportedEstimate, natural: ReportedEstimate) -> bool:
    return natural.value > 0 and abs(math.log(natural.value) - logged.value) < 1e-3


def _unlike(rows: EstimatesByName, fmsy: ReportedEstimate) -> list[Finding]:
    natural = rows.get(re.sub(r"^(log|ln)_?", "", fmsy.name))
    if natural is None or natural is fmsy or _is_log_of(fmsy, natural):
        return []
    said = f"{fmsy.name} is not the log of {natural.name}. Check what it is in the model's code."
    return [Finding.warning("odd_input", said)]
