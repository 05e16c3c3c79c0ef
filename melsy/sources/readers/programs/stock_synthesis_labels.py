"""Stock Synthesis's derived quantities, as versions 3.24 and 3.30 spell them."""

import math
import re
from collections.abc import Mapping, Sequence

from melsy.options import Options
from melsy.sources.readers.programs import names
from posteriors.origin import Origin
from priors.errors import InputError
from priors.findings import Finding

Sizes = Mapping[str, tuple[float, float]]  # a value and its standard error, by label
_FORECAST = re.compile(r"(ForeCatch|OFLCatch)_(\d{1,4})", re.IGNORECASE)
_PROXY = re.compile(r"(?:annF|Fstd)_(SPR|Btgt|F01)(?:tgt)?", re.IGNORECASE)
_TARGETS = {"spr": "the SPR proxy", "btgt": "the biomass proxy", "f01": "the proxy F0.1"}
_MOST_INTERIM_YEARS = 4
_FIXED = 1e-3  # a CV below this is of a catch that was typed in
TIER_3 = (
    "A stock with a proxy is in Tier 3: use melsy tier 3 --f40 F --f35 F --status S, with the "
    "rates at those SPRs and spawning biomass over B40. For an ABC from this file's OFL, use "
    "melsy pstar."
)


def _own(label: str) -> str:
    """Without the R objects that it lies within."""
    return label.rpartition("$")[2]


def forecast_years(labels: Sequence[str]) -> list[int]:
    return sorted({int(m[2]) for label in labels if (m := _FORECAST.fullmatch(_own(label)))})


def first_forecast_year(labels: Sequence[str]) -> int | None:
    return min(forecast_years(labels), default=None)


def is_ofl(label: str | None) -> bool:
    return bool(label and (m := _FORECAST.fullmatch(_own(label))) and m[1].lower() == "oflcatch")


def advice_year(labels: Sequence[str], options: Options) -> int | None:
    """That of --year, or of the catch that --column names; or else the forecast's first."""
    years, named = forecast_years(labels), first_forecast_year([options.column or ""])
    if options.year is None:
        return named or first_forecast_year(labels)
    if named not in (None, options.year):
        raise InputError(f"--year is {options.year} and --column is {options.column}; give one.")
    if years and options.year not in years:
        raise InputError(
            f"--year is {options.year}, and its forecast is for {_span(years)}. Choose from that, "
            "or run the model with a longer forecast."
        )
    return options.year if years or "spawning" in roles(labels, options.year) else None


def roles(labels: Sequence[str], year: int | None) -> dict[str, str]:
    """The labels that advice can use. Bratio is not one: its denominator is the user's choice."""
    present = {_own(label).lower(): label for label in labels}
    spellings = {
        "spawning": (f"ssb_{year}", f"spb_{year}"),
        "spawning_at_msy": ("ssb_msy", "spb_msy"),
        "virgin": ("ssb_virgin", "spb_virgin"),
        "unfished": ("ssb_virgin", "spb_virgin", "ssb_unfished"),  # the last that is there
        "ofl": (f"oflcatch_{year}",),
        "msy": ("dead_catch_msy", "totyield_msy"),
    }
    found = {role: present[x] for role, each in spellings.items() for x in each if x in present}
    if "spawning" in found and found.keys() & {"spawning_at_msy", "unfished"}:
        return found
    return {role: label for role, label in found.items() if role in ("ofl", "msy")}


def proxies(labels: Sequence[str]) -> dict[str, str]:
    """The rates that can stand in for F_MSY, and what each is."""
    return {x: _TARGETS[m[1].lower()] for x in labels if (m := _PROXY.fullmatch(_own(x)))}


def why_a_proxy(fmsy: str, sizes: Sizes) -> str | None:
    """With MSY set to a target, the two rates are the same to every digit."""
    known = proxies([fmsy, *sizes])
    if fmsy in known:
        return f"{fmsy} is {known[fmsy]}, and not F_MSY"
    value = sizes[fmsy][0] if fmsy in sizes else 0
    for label, what in known.items():
        if value > 0 and math.isclose(value, sizes[label][0], rel_tol=1e-6):
            return f"F_MSY was not estimated, but set to {what}: {fmsy} equals {label}"
    return None


def why_set(msy_basis: str) -> str | None:
    is_set = msy_basis.lower().startswith("set")
    return f"F_MSY was not estimated: MSY_basis is {msy_basis}" if is_set else None


def if_for_profit(msy_basis: str) -> list[Finding]:
    """Do_MSY 5 keeps the labels of MSY."""
    if "mey" not in msy_basis.lower():
        return []
    return [
        Finding.serious(
            "kind_of_rate",
            f"MSY_basis is {msy_basis}, so its annF_MSY is F_MEY, the rate of maximum economic "
            "yield, and its MSY and status are at that rate too. Every figure here takes F_MEY "
            "for F_MSY. For F_MSY itself, run it again with Do_MSY 2 in forecast.ss.",
        )
    ]


def dated(labels: Sequence[str]) -> Origin:
    """For the draws' origin. The forecast starts in the year after the data."""
    return {"assessment_year": year} if (year := first_forecast_year(labels)) else {}


def no_tier_1(why: str) -> str:
    return f"{why}. Its error is not that of F_MSY, and would give far too small a buffer. {TIER_3}"


def early_catches(labels: Sequence[str]) -> list[str]:
    """Those that show whether the forecast starts with interim years."""
    years = forecast_years(labels)[: _MOST_INTERIM_YEARS + 1]
    return [label for label in labels if first_forecast_year([label]) in years]


def year_remarks(
    labels: Sequence[str], sizes: Sizes, year: int | None, options: Options
) -> list[Finding]:
    years = forecast_years(labels)
    is_chosen = options.year is not None or bool(forecast_years([options.column or ""]))
    if year in (interim := _interim_years(years, sizes)):
        likely = years[len(interim)]
        doubt = (
            f"The catch for {_span(interim)} seems to have been fixed beforehand: unlike that for "
            f"{likely}, it has no error or no buffer. The advice year is then likely to be "
            f"{likely}, and these figures are for {year}. If so, give --year {likely}"
            f"{' in place of --column' if is_ofl(options.column) else ''}."
        )
        return [Finding("advice_year", "warning", doubt, is_serious=not is_chosen)]
    if is_chosen or len(years) < 2:
        return []
    return [
        Finding.note(
            "advice_year",
            f"Took {year}, the first of the forecast's {_span(years)}; --year picks another.",
        )
    ]


def _interim_years(years: list[int], sizes: Sizes) -> list[int]:
    """The first years, if their catch has no error or no buffer while the next year's has."""
    by_name = {_own(label).lower(): size for label, size in sizes.items()}
    fixed, unbuffered = [], []
    for year in years[: _MOST_INTERIM_YEARS + 1]:
        if not (catch := by_name.get(f"forecatch_{year}")):
            break
        ofl = by_name.get(f"oflcatch_{year}", (math.inf, 0))
        fixed.append(catch[1] <= _FIXED * catch[0])
        unbuffered.append(catch[0] >= ofl[0] * (1 - 1e-5))
    counts = [signs.index(False) for signs in (fixed, unbuffered) if False in signs]
    return years[: max(counts, default=0)]


def depletion_remarks(found: Mapping[str, str], sizes: Sizes) -> list[Finding]:
    if "spawning" not in found:
        return []
    if "unfished" not in found:
        return [
            Finding.note(
                "assumption",
                "It has no unfished biomass (SSB_unfished), so a rule that needs depletion can "
                "only guess it from the status and a production curve.",
            )
        ]
    labels = [found.get(role, "") for role in ("spawning", "unfished", "virgin")]
    now, unfished, virgin = (sizes.get(label, (0, 0))[0] for label in labels)
    if min(unfished, virgin) <= 0 or math.isclose(unfished, virgin, rel_tol=0.02):
        return []
    return [
        Finding.warning(
            "guess",
            f"Depletion is {now / unfished:.3g} of {labels[1]}, which was used, but "
            f"{now / virgin:.3g} of {labels[2]}. If your rule means the second, give it to melsy "
            "pstar with --depletion.",
        )
    ]


def unused_status(labels: Sequence[str], year: int | None) -> list[Finding]:
    """For a run that gives no status in the advice year."""
    held = [x for x in labels if re.fullmatch(r"(ssb|spb|bratio)_\d+", _own(x), re.IGNORECASE)]
    ratios = [x for x in held if _own(x).lower() == f"bratio_{year}"]
    if not (named := ratios or held[-1:]):
        return []
    needs = f"SSB_{year or 'of a forecast year'} and SSB_MSY"
    mend = "Give --status" if year else "Give --year or --status"
    return [
        Finding.warning(
            "status_not_used",
            f"{names.listed(named)} was not used for the status, which needs {needs}. {mend}.",
        )
    ]


def _span(years: Sequence[int]) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]} to {years[-1]}"
