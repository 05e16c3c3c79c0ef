"""Which of a file's rows or columns holds F_MSY."""

import re
from collections.abc import Sequence

from melsy.tables.names import parse_name
from priors.errors import InputError, some_of, suggestion

# Fmsy, F_MSY, annF_MSY, Fstd_MSY, Umsy, Hmsy, logFmsyr, fmsy1, fmsy[2], Fmsy_report.
# Never F/Fmsy, Fcur_Fmsy or Fmsy_ratio.
_FMSY = re.compile(r"(log|ln)?(ann)?[fuh](std)?msy(r|report|\d*)")
# Bcur_Bmsy, B/Bmsy_2020, SSB_SSBmsy, BBmsy[3], logBpBmsy, SSBmsy_ratio; never Bmsy.
_STATUS = re.compile(r"(log|ln)?s{0,2}b(\w{0,12}bmsy|msyratio)\d*")
_LOGGED = re.compile(r"(?i:log|ln)(?!10)([^a-z]|[fuh]_?msy)", re.ASCII)


def plain(name: str) -> str:
    """A name without its case, punctuation, unit, or the R objects that it lies within."""
    return "".join(parse_name(name.rpartition("$")[2]).words)


def is_fmsy(name: str) -> bool:
    return "msy" in name.lower() and _FMSY.fullmatch(plain(name)) is not None


def statuses(names: Sequence[str]) -> list[str]:
    """Those that look like biomass over B_MSY."""
    return [name for name in names if "msy" in name.lower() and _STATUS.fullmatch(plain(name))]


def is_logged(name: str) -> bool:
    last = name.rpartition("$")[2]
    return plain(name).startswith(("log", "ln")) if is_fmsy(name) else bool(_LOGGED.match(last))


def candidates(names: Sequence[str], column: str | None) -> list[str]:
    """The one name that `column` asks for; or else all that could be F_MSY."""
    if column is not None:
        return [_named(names, column)]
    if found := [name for name in names if is_fmsy(name)]:
        return [name for name in found if not plain(name).endswith("report")] or found
    near = [name for name in names if "msy" in name.lower()]
    raise InputError(
        f"nothing here is named as F_MSY is (Fmsy, annF_MSY, Umsy, logFmsy). It holds "
        f"{listed(near or names)}. Name the right one with --column."
    )


def ambiguous(found: Sequence[str], why: str = "", of: str = "F_MSY") -> InputError:
    return InputError(
        f"{of} could be any of {listed(found)}{why}. Name the one that your limit is set by, "
        "with --column."
    )


def listed(names: Sequence[str]) -> str:
    return some_of([name[:60] for name in names])


def _named(names: Sequence[str], column: str) -> str:
    def bare(name: str) -> str:
        return re.sub(r"\[(\d+)\]$", r".\1", name.rpartition("$")[2]).casefold()

    matches = (
        [name for name in names if name == column]
        or [name for name in names if "$" not in column and bare(name) == bare(column)]
        or [name for name in names if bare(name).startswith(f"{bare(column)}.")]
    )
    if len(matches) > 1:
        raise ambiguous(matches)
    if not matches:
        hint = suggestion(column, names[:5000])
        hint = hint if hint.startswith("Did") else f"It holds {listed(names)}."
        raise InputError(f"--column is {column!r}, and nothing here has that name. {hint}")
    return matches[0]
