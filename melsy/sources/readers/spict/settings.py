"""SPiCT's advice year, and the settings that have no match here."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from melsy.sources.readers.programs.r.objects import number, numbers, texts
from melsy.sources.readers.spict.layouts import Input
from melsy.sources.readers.spict.stated import is_checked
from posteriors.models.production.timeline import FURTHEST
from priors.errors import some_of

_OUTLIERS = "Outliers count in full here; run melsy check, or give them larger errors."
_ONE_PRODUCTIVITY = "Productivity is the same in every year here."
_OWN_RULE = "For ICES's rule, see melsy pstar."
_BY_CATCH = "Give the catch until the advice year with --interim-catch."
_OWN_ERRORS = "Each index has its own error here."
# Each setting that would change SPiCT's answer: the values that leave it off, and what to know.
_UNMATCHED: dict[str, tuple[tuple[Any, ...], str]] = {
    **dict.fromkeys(("robflagc", "robflagi", "robflage"), ((0,), _OUTLIERS)),
    **dict.fromkeys(("timevaryinggrowth", "logmcovariate"), ((0,), _ONE_PRODUCTIVITY)),
    **dict.fromkeys(("onealpha", "onesdi"), ((0,), _OWN_ERRORS)),
    **dict.fromkeys(("manBreakpointB", "manLimitB"), ((0,), _OWN_RULE)),
    "MSYregime": ((1, "1"), _ONE_PRODUCTIVITY),
    "manFractiles": ((0.5,), _OWN_RULE),
    "manSafeguardB": ((0, 0.95), _OWN_RULE),
    "manfacs": ((), _BY_CATCH),
    "ffac": ((1,), _BY_CATCH),
    "fcon": ((0,), _BY_CATCH),
    "iuse": ((1,), "Every index value was fitted; write NA for one to leave out."),
    "nspinup": ((0,), "The fit starts with the data, and so does any prior on logbkfrac."),
    "sdfsplityear": ((), "The fishing rate is as variable in every year here."),
    "efforttype": ((1,), "Effort is each interval's total here."),
    "effortmodel": (("RW",), "The fishing rate follows melsy's own process."),
}
_SHARED = {"mapq": "Each index has its own catchability here.", "mapsdi": _OWN_ERRORS}
_READ = ("priors", "phases", "catchunit", "maninterval", "manstart", "timepredc", "dtpredc")
# How SPiCT computes, starts and reports; and its seasons, which are summed here.
_OF_NO_EFFECT = re.compile(
    r"ini|maneval|timepred[ie]|dtprede|dteuler|eulertype|nseasons|seasontype|splineorder|msytype"
    r"|btype|simple|stabilise|logmcov\w+|do\.sd\.report|true"
    r"|(report|optim|osar|get|bias|sim|aspic|meyermillar).*"
)


def advice_year(given: Input, last_catch_year: int) -> int | None:
    """The start of the management interval, unless that is only SPiCT's default."""
    interval = _interval(given.settings)
    if interval.size == 0:
        if words := _values(given.settings.get("maninterval")):
            given.table.warn(
                f"did not use SPiCT's maninterval, {some_of(words)}, which is not numbers. Write "
                "it without quotes, or give --year.",
                "left_out",
            )
        return None
    start, end = interval.min(), interval.max()
    ends = [x.times + x.spans for x in (given.catch, given.effort) if x]
    ends += [x.times[x.is_seen] for x in given.indices.values()]
    last = round(max(map(np.max, ends)), 2)
    if is_checked(given.settings) and (start, end) == (np.ceil(last), np.ceil(last) + 1):
        return None
    said = f"SPiCT's management interval, {start:g} to {end:g}"
    if not (start.is_integer() and last <= start <= last_catch_year + FURTHEST):
        given.table.warn(
            f"did not use {said}. Advice here is for a calendar year, within {FURTHEST} after the "
            "data. Choose one with --year.",
            "left_out",
        )
        return None
    if end != start + 1:
        given.table.warn(f"the advice is for one whole year, and not for {said}.")
    return int(start)


def tell_of_the_rest(given: Input) -> None:
    """Warn of whatever could have changed SPiCT's answer, and note the rest."""
    settings, table = given.settings, given.table
    for name, (off, advice) in _UNMATCHED.items():
        if any(value not in off for value in _values(settings.get(name))):
            table.warn(f"did not use SPiCT's {name}, which has no match. {advice}", "left_out")
    for name, advice in _SHARED.items():
        if len(set(groups := _values(settings.get(name)))) < len(groups):
            table.warn(f"did not use SPiCT's {name}, which has no match. {advice}", "left_out")
    if is_checked(settings):  # all else is what check.inp worked out
        return
    rest = [name for name in settings if name not in (*_UNMATCHED, *_SHARED, *_READ)]
    if unknown := [name for name in rest if not _OF_NO_EFFECT.fullmatch(name)]:
        table.warn(
            f"did not use {some_of(unknown)}. If it is one of SPiCT's, check its spelling.",
            "left_out",
        )
    if idle := [name for name in rest if name not in (*unknown, "ini", "maneval")]:
        table.note(f"had no need of {some_of(idle)}.", "left_out")


def _interval(settings: Mapping[str, Any]) -> np.ndarray:
    """Before version 1.3 it was `timepredc` and `dtpredc`."""
    if (interval := numbers(settings.get("maninterval"))).size:
        return interval
    start = number(settings.get("timepredc")) or number(settings.get("manstart"))
    return np.array([start, start + (number(settings.get("dtpredc")) or 1)] if start else [])


def _values(item: Any) -> list[Any]:
    """Every number or word in a vector, a factor or a list."""
    if isinstance(item, Mapping | list):
        parts = item.values() if isinstance(item, Mapping) else item
        return [value for part in parts for value in _values(part)]
    return [] if item is None else numbers(item).tolist() or texts(np.asarray(item))
