"""TMB's and RTMB's sdreport, and what WHAM and SAM keep in theirs."""

import math
import re
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs.estimates import EstimatesByName
from melsy.sources.readers.programs.ofl import ofl_column
from melsy.sources.readers.programs.r import spict
from melsy.sources.readers.programs.r.objects import SavedObject, has, labels, number, numbers, part
from melsy.sources.readers.programs.r.rows import belief, is_log, natural, rows_of
from melsy.sources.readers.programs.r.status import with_status_named
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_WHAM_FMSY = "log_FMSY_static"
_TIER_3 = "A proxy belongs in Tier 3: see melsy tier --help."
_STEEP = 0.1  # of the gradient; assessments ask for 0.001 or less


def is_sdreport(value: Any) -> bool:
    """Alone, or in a WHAM or SAM fit."""
    return any(has(x, "par.fixed", "value") for x in (value, part(value, "sdrep")))


def is_wham_report(value: Any) -> bool:
    return has(value, "NAA") and any(has(value, name) for name in ("log_FXSPR", "log_FMSY"))


def read_sdreport(saved: SavedObject, options: Options) -> Draws:
    report = saved.content if has(saved.content, "par.fixed") else saved.content["sdrep"]
    with located(saved.place):
        if number(part(report, "pdHess")) == 0:
            raise InputError(
                "pdHess is FALSE: the fit did not converge, so its standard errors mean nothing. "
                "Fit it again, from other starting values or with fewer parameters."
            )
        draws = from_rows(_rows(report), saved.place, options, part(report, "inp"))
    return draws.with_warnings(*_unconverged(saved.content, report))


def refuse_wham_report(saved: SavedObject, options: Options) -> NoReturn:
    raise InputError(
        f"{saved.place}: this is WHAM's report (fit$rep), which has no standard errors. Its "
        "log_FXSPR runs over years, so it is not draws, and is a proxy for F_MSY. If the model has "
        f"a stock-recruit curve, give saveRDS(fit$sdrep, 'fit.rds'), for its {_WHAM_FMSY}. "
        + _TIER_3
    )


def from_rows(rows: EstimatesByName, place: str, options: Options, inputs: Any = None) -> Draws:
    """`inputs` is SPiCT's `inp`, which dates its estimates."""
    if not _names_a_rate(options) and (ofl := ofl_column(list(rows), options)):
        draws = from_estimate(Lognormal.fixed(1), ofl=belief(rows[ofl]))
        draws = draws.replace(origin={"description": "TMB", "taken": {"ofl": f"row {ofl}"}})
    elif spict.is_spict(rows) and spict.is_fmsy(name := _choose(rows, options.column)):
        draws = spict.read(rows, name, inputs, options)
    else:
        draws = _plain(rows, _choose(rows, options.column), options)
    description = f"{draws.origin['description']} estimates in {place}"  # so far, the program
    unused = options.unused("burn_in", because="the file holds no draws")
    return draws.with_origin(description=description).with_warnings(*unused)


def _names_a_rate(options: Options) -> bool:
    """Whether --column names an F_MSY or its proxy, under a name that is only TMB's."""
    return bool(re.search(r"f_?msy|fxspr", options.column or "", re.IGNORECASE))


def _rows(report: Any) -> EstimatesByName:
    value, sd = report["value"], numbers(part(report, "sd"))
    fixed, covariance = report["par.fixed"], numbers(part(report, "cov.fixed"))
    if not len(labels(value)) == numbers(value).size == sd.size:
        raise InputError("its value and sd do not match, name for name. Run sdreport() again.")
    rows, count = rows_of(labels(value), numbers(value), sd), len(labels(fixed))
    if covariance.size != count**2 or numbers(fixed).size != count:
        return rows
    with np.errstate(invalid="ignore"):
        errors = np.sqrt(covariance.reshape(count, count).diagonal())
    return rows_of(labels(fixed), numbers(fixed), errors) | rows


def _choose(rows: EstimatesByName, column: str | None) -> str:
    """A model's own F_MSY; a log row before its natural twin."""
    if re.search("FXSPR", column or "", re.IGNORECASE):
        raise InputError(
            f"--column is {column!r}, WHAM's proxy for F_MSY, whose error is not F_MSY's. {_TIER_3}"
        )
    if column is None:
        if _WHAM_FMSY in rows:
            return _WHAM_FMSY
        if spict.is_spict(rows) and rows.keys() & {"logFmsy", "logFmsy[1]"}:
            return "logFmsy"  # with regimes, the advice year's
        _refuse_without_fmsy(rows)
    found = names.candidates(list(rows), column)
    if len(found) == 2 and is_log(found[0]) != is_log(found[1]):
        plain, logged = sorted(found, key=is_log)
        if math.isclose(natural(rows[plain]), natural(rows[logged]), rel_tol=1e-3):
            return logged
        raise names.ambiguous(found, f" ({logged} is not the log of {plain})")
    if len(found) > 1:
        by_year = ": they are estimates, as for each year, and not draws" if "[" in found[0] else ""
        raise names.ambiguous(found, by_year)
    return found[0]


def _refuse_without_fmsy(rows: EstimatesByName) -> None:
    stems = {name.partition("[")[0] for name in rows}
    if any("msy" in stem.lower() for stem in stems):
        return
    if any("FXSPR" in stem for stem in stems):
        raise InputError(
            f"this WHAM fit has only a proxy for F_MSY (log_FXSPR). For {_WHAM_FMSY}, fit it with "
            f"a stock-recruit curve. {_TIER_3}"
        )
    if {"logssb", "logfbar"} <= stems:
        raise InputError(
            "this is a SAM fit, whose sdreport holds no F_MSY. In place of the file, give "
            "the F_MSY that was worked out from it: --fmsy F --fmsy-cv CV --rate instantaneous."
        )


def _plain(rows: EstimatesByName, name: str, options: Options) -> Draws:
    is_wham = name.startswith("log_FMSY") and any(x.startswith("log_SSB_MSY") for x in rows)
    draws = replace(
        from_estimate(belief(rows[name])),
        rate="instantaneous" if is_wham or name == _WHAM_FMSY else None,
        origin={"description": "WHAM" if is_wham else "TMB", "taken": {"fmsy": f"row {name}"}},
    )
    if is_wham and options.status is None:
        return draws.with_warnings(
            Finding.warning(
                "status_not_used",
                "log_SSB over log_SSB_MSY was not taken for the status, since the report does not "
                "date its years. Give the advice year's SSB/SSB_MSY, not its log, with --status.",
            )
        )
    return with_status_named(draws, list(rows), options)


def _unconverged(fit: Any, report: Any) -> list[Finding]:
    mend = "so the fit may not have converged. Check it, and fit again from where it stopped."
    if code := number(part(fit, "opt", "convergence")):
        return [
            Finding.serious(
                "not_converged", f"The optimiser's convergence code is {code:g}, not 0, {mend}"
            )
        ]
    steepest = np.abs(numbers(part(report, "gradient.fixed"))).max(initial=0)
    return (
        [Finding.serious("not_converged", f"The largest gradient is {steepest:.3g}, {mend}")]
        if steepest > _STEEP
        else []
    )
