"""Stock Synthesis's Report.sso and ss_summary.sso. Its MCMC output is a plain table of draws."""

import re
from contextlib import suppress
from pathlib import Path

from melsy.options import Options
from melsy.sources.readers.programs import names
from melsy.sources.readers.programs import stock_synthesis_labels as labels
from melsy.sources.readers.programs.estimates import EstimatesByName, ReportedEstimate
from melsy.sources.readers.programs.ofl import OflOptions, ofl_column
from melsy.sources.readers.programs.stock_synthesis_report import Report, read_report
from posteriors.draws import Draws, Rate
from posteriors.estimates import from_estimate
from posteriors.origin import Origin
from priors.errors import InputError, located
from priors.families import Lognormal
from priors.findings import Finding

_SIGNATURE = re.compile(r"Stock.Synthesis|^#V3\.\d\d|^\s*DERIVED_QUANTITIES", re.MULTILINE)
_OF_FLEETS = re.compile(r"(full|apical)_F", re.IGNORECASE)
_BY_AGE = re.compile(r"Z-M|true_F", re.IGNORECASE)
_POPE = 1
_RATIOS = {"status": "spawning_at_msy", "depletion": "unfished"}


def is_stock_synthesis_report(head: str) -> bool:
    return bool(_SIGNATURE.search(head)) and "derived_quantities" in head.lower()


def read_stock_synthesis_report(path: Path, options: Options) -> Draws:
    with located(path.name):
        return from_report(read_report(path), path.name, options)


def from_report(report: Report, file: str, options: Options) -> Draws:
    rows, every, sizes = report.rows, list(report.rows), _sizes(report.rows)
    fmsy, own_ofl = _named(every, options)
    year = labels.advice_year(every, options)
    found = labels.roles(every, year) | ({"ofl": own_ofl} if own_ofl else {})
    roles = {role: rows[label] for role, label in found.items()}
    draws, taken = _beliefs(report, fmsy, roles.get("ofl"), options)
    known, whence = _known(roles, options)
    rate, of_rate = _rate(report, options) if names.is_fmsy(fmsy or "") else (None, [])
    described: Origin = {
        "description": f"Stock Synthesis estimates in {file}",
        "taken": taken | whence,
    }
    origin: Origin = {**described, **labels.dated(every)}
    has_status = "status" in known or options.status is not None
    draws = draws.assign(**known).replace(rate=rate, year=year, origin=origin)
    return draws.with_warnings(
        *labels.year_remarks(every, sizes, year, options),
        *labels.depletion_remarks(found, sizes),
        *([] if has_status else labels.unused_status(every, year)),
        *(of_rate if "fmsy" in taken else []),
        *(labels.if_for_profit(report.msy_basis) if "fmsy" in taken else []),
    )


def _named(every: list[str], options: Options) -> tuple[str | None, str | None]:
    """The row of F_MSY, and any that is to be the OFL in place of the year's own."""
    if labels.is_ofl(options.column):
        (ofl,) = names.candidates(every, options.column)
    elif options.column is None and any(map(labels.is_ofl, every)):
        ofl = ""
    else:
        ofl = ofl_column(every, options) or ""
    needs_no_rate = isinstance(options, OflOptions) and (ofl or options.column is None)
    if needs_no_rate and not any(map(names.is_fmsy, every)):
        return None, ofl or None
    if len(found := names.candidates(every, None if ofl else options.column)) > 1:
        raise names.ambiguous(found)
    return found[0], ofl or None


def _beliefs(
    report: Report, fmsy: str | None, ofl: ReportedEstimate | None, options: Options
) -> tuple[Draws, dict[str, str]]:
    """F_MSY and the OFL. Where only the OFL is wanted, it needs no F_MSY beside it."""
    is_for_ofl = isinstance(options, OflOptions) and options.biomass is None
    try:
        rate = _fmsy(report, fmsy, has_ofl=ofl is not None)
    except InputError as error:
        if not (is_for_ofl and ofl):
            raise
        cause = re.split(r"(?<=[a-zA-Z)])\. ", str(error))[0].rstrip(".")
        draws = from_estimate(Lognormal.fixed(1), ofl=ofl.as_stated())
        return draws.with_warnings(Finding.note("as_read", f"Took the OFL alone: {cause}.")), {
            "ofl": ofl.place
        }
    taken, doubts = {"fmsy": rate.place}, [] if is_for_ofl and ofl else rate.if_too_certain()
    if ofl and ofl.value > 0 and (is_for_ofl or (len(ofl.cells) > 1 and ofl.sd > 0)):
        draws = from_estimate(rate.by_median(), ofl=ofl.as_stated())
        return draws.with_warnings(*doubts), taken | {"ofl": ofl.place}
    left = (
        [Finding.note("left_out", f"{ofl.name} was not used: it is 0, or has no standard error.")]
        if ofl
        else []
    )
    return from_estimate(rate.by_median()).with_warnings(*doubts, *left), taken


def _fmsy(report: Report, label: str | None, *, has_ofl: bool) -> ReportedEstimate:
    """The row, if it is an estimate of F_MSY with an error."""
    if label is None:
        raise InputError("it has no annF_MSY. Run it again with benchmarks turned on.")
    row, why = report.rows[label], labels.why_a_proxy(label, _sizes(report.rows))
    if not why and names.is_fmsy(label):
        why = labels.why_set(report.msy_basis)
    if why:
        raise InputError(row.at_its_line(labels.no_tier_1(why)))
    try:
        row.as_uncertain()
    except InputError as error:
        hint = " Its OFL still serves melsy pstar, with --cv or --policy pacific."
        raise InputError(f"{error}{hint if has_ofl else ''}") from None
    return row


def _known(roles: EstimatesByName, options: Options) -> tuple[dict[str, float], dict[str, str]]:
    """Status, depletion and MSY, and the rows that each came from."""
    known, whence = {}, {}
    for name, role in _RATIOS.items():
        if role in roles:
            now, reference = roles["spawning"], roles[role]
            try:
                known[name] = now.positive() / reference.positive()
                whence[name] = f"{now.name} over {reference.name}"
            except InputError:
                if name == "status" and options.status is None:
                    raise
    if "msy" in roles and roles["msy"].value > 0:
        known["msy"], whence["msy"] = roles["msy"].value, roles["msy"].place
    return known, whence


def _sizes(rows: EstimatesByName) -> labels.Sizes:
    """Every row that holds numbers. A fault in one is refused only where the row is used."""
    found = {}
    for label, row in rows.items():
        with suppress(InputError):
            found[label] = row.value, row.sd if len(row.cells) > 1 else 0.0
    return found


def _rate(report: Report, options: Options) -> tuple[Rate | None, list[Finding]]:
    if _OF_FLEETS.search(basis := report.basis):
        return _rate_of_fleets(report.f_method, options)
    if "exploit(bio)" in basis.lower():
        said = (
            "Its rate is catch over summary biomass (Bio_smry), so that is the --biomass to give."
        )
        is_idle = isinstance(options, OflOptions) and options.biomass is None
        return "fraction", [] if is_idle else [Finding.note("kind_of_rate", said)]
    if "exploit(num)" not in basis.lower():
        return "instantaneous" if _BY_AGE.search(basis) else None, []
    if options.rate == "instantaneous":
        raise InputError(
            "--rate is instantaneous, but its rate is a fraction of numbers, Exploit(num); leave "
            "the flag out."
        )
    return None, [
        Finding.warning(
            "kind_of_rate",
            "Its rate is a fraction of numbers, Exploit(num). --rate fraction gives the right "
            "tonnes only if --biomass is summary numbers times the mean weight in the catch.",
        )
    ]


def _rate_of_fleets(method: int | None, options: Options) -> tuple[Rate | None, list[Finding]]:
    """Under Pope's approximation a fleet's F is no instantaneous rate, but a harvest rate."""
    if method == _POPE:
        return "fraction", [
            Finding.warning(
                "kind_of_rate",
                "F_Method is 1, Pope's, so its rate is catch over the mid-season biomass that the "
                "fleets select. That is the --biomass to give: one for the start of the year would "
                "give too large a catch.",
            )
        ]
    if method is not None:
        return "instantaneous", []
    said = "It does not give its F_Method. Under Pope's (1), its rate is a fraction of"
    if options.rate == "fraction":
        return "fraction", [
            Finding.note("kind_of_rate", f"{said} mid-season biomass, as --rate says.")
        ]
    doubt = f"{said} mid-season biomass: give --rate fraction. It was taken as instantaneous."
    return "instantaneous", [
        Finding("kind_of_rate", "note" if options.biomass is None else "warning", doubt)
    ]
