"""An index's confidence bounds: which columns hold them, and the error that they imply."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations
from statistics import NormalDist

import numpy as np

from melsy.sources.readers.series.columns import Column
from melsy.sources.readers.series.times import Times
from melsy.tables import Table
from posteriors.arrays import Floats, Ints
from priors.errors import InputError

USUAL_LEVEL = 0.95
_LOPSIDED = 0.3  # the share of an interval's width by which its two arms may differ
_ROUNDED = 0.02  # the same, where the names give no sign of bounds
_FEWEST_TO_TELL = 5  # rows in which even arms are more than chance
_WIDEST = 3  # times an index; a column that is always more is on another scale
_NEARBY = 3  # columns to either side of an index, among which its bounds may have any name
_TAIL = re.compile(r"(?<![\d.])(?:0\.)?(97[._,]?5|0?2[._,]5|025|\d\d)(?!\d)")
_END = re.compile(r"(?i)(?<![a-z])[luqp]_?(?:0\.)?(?:0?2\.?5|05|10|75|80|9[059]|97\.?5)(?!\d)")


def errors_from_bounds(values: Floats, lower: Floats, upper: Floats, level: float) -> Floats:
    """The standard error of ln(value), from a central interval with z = Phi^-1((1 + level) / 2).

    A lognormal interval, x exp(+-z s), gives s = ln(upper / lower) / (2 z). A normal one,
    x (1 +- z cv), gives cv = (upper - lower) / (2 z x) and s^2 = ln(1 + cv^2). The one whose arms
    are more even is taken. A lower bound of 0 or less may have been cut, so the upper arm serves.
    """
    z = NormalDist().inv_cdf((1 + level) / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        arm = np.where(lower <= 0, upper - values, (upper - lower) / 2)
        normal = np.sqrt(np.log1p((arm / (z * values)) ** 2))
        lognormal = np.where(lower <= 0, normal, np.log(upper / lower) / (2 * z))
    on_log, on_natural = _lopsidedness(values, lower, upper)
    return np.where(values > 0, lognormal if on_log <= on_natural else normal, np.nan)


def read_bounds(times: Times, headers: Sequence[str], rows: Ints, values: Floats) -> list[Floats]:
    """The lower and the upper bound in these rows, which must hold the index's `values`."""
    lower, upper = (times.table.numbers(header)[rows] for header in headers)
    for header, is_outside in zip(headers, (lower > values, upper < values), strict=True):
        if is_outside.any():
            at = is_outside.argmax()
            raise times.table.fault(
                header,
                rows[at],
                f"in {times.years[rows[at]]}, but the index, {values[at]:g}, must lie between its "
                "lower and its upper bound. Correct it.",
            )
    return [lower, upper]


def parse_level(text: str) -> float:
    """From `0.9`, `90` or `90%`."""
    with suppress(ValueError):
        level = float(text.removesuffix("%"))
        if 0.5 <= (level := level / 100 if level > 1 else level) < 1:
            return level
    raise InputError(f"--use has level={text}; write the share between the bounds, such as 0.9.")


def named_level(index: str, lower: str, upper: str) -> float | None:
    """The level that two names give: `L95` and `U95`, or the quantiles `q05` and `q95`."""
    tails = [_TAIL.findall(name.replace(index, "")) for name in (lower, upper)]
    if tails[0] == [] and re.search(r"(?<![\d.])5(?![\d.])", lower):
        tails[0] = ["05"]
    if not all(len(found) == 1 for found in tails):
        return None
    low, high = (_percent(found[0]) for found in tails)
    level = high if low == high else high - low if low + high == 100 else 0
    return level / 100 if level >= 50 else None


def find_bounds(table: Table, free: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each column that two others bound. The values must show it, and the names may help."""
    values = {}
    for header in free:
        with suppress(InputError):
            values[header] = table.numbers(header)
    found: dict[str, tuple[str, str]] = {}
    spare = [header for header in values if not Column(header).role]
    for header in [c for c in spare if not (Column(c).says_bound or _END.search(c))]:
        pairs = permutations(_candidates(header, spare), 2)
        # Of several intervals, the widest that is named: L95 goes with U95, not with U80.
        for pair in sorted(pairs, key=lambda pair: -(named_level(header, *pair) or 0)):
            if _are_bounds(header, *pair, values):
                found[header] = pair
                spare = [other for other in spare if other not in (header, *pair)]
                break
    return found


def ends_of(table: Table, header: str, others: Sequence[str]) -> list[str]:
    """Every column that is named as an end of an interval about this one, and keeps to its side."""
    own = [c for c in others if c != header and Column(c).whose <= set(Column(header).subject)]
    if _END.search(header) or Column(header).says_bound:
        return []
    ends: list[str] = []
    with suppress(InputError):
        values = {c: table.numbers(c) for c in (header, *own)}
        for pair in permutations(own[: 4 * _NEARBY], 2):
            # catch_25 and catch_75 beside catch_26 are areas.
            is_its = all(_END.search(c) or Column(c).extends(Column(header)) for c in pair)
            if is_its and named_level(header, *pair) and _are_bounds(header, *pair, values):
                ends += pair
        for lone in filter(_END.search, own):
            gaps = values[lone] - values[header]
            if (gaps > 0).any() != (gaps < 0).any():
                ends.append(lone)
    return list(dict.fromkeys(ends))


def _candidates(header: str, spare: list[str]) -> list[str]:
    """Those named after it come first, and then the nearest."""
    if header not in spare:
        return []
    at = spare.index(header)
    after, before = spare[at + 1 : at + 1 + _NEARBY], spare[max(at - _NEARBY, 0) : at]
    nearby = [*after, *reversed(before)]
    named = [other for other in spare if Column(other).extends(Column(header))]
    return list(dict.fromkeys(named[: 2 * _NEARBY] + nearby))


def _are_bounds(header: str, lower: str, upper: str, values: dict[str, Floats]) -> bool:
    three = np.array([values[header], values[lower], values[upper]])
    middle, low, high = three[:, ~np.isnan(three).any(axis=0)]
    is_inside = (low <= middle) & (middle <= high)
    if not (low < high).any() or is_inside.mean() < 0.8:  # which leaves room for a slip
        return False
    index, names = Column(header), [Column(lower), Column(upper)]
    is_its = all(name.extends(index) or name.whose <= set(index.subject) for name in names)
    if is_its and (all(x.says_bound for x in names) or named_level(header, lower, upper)):
        return True
    if middle.size < _FEWEST_TO_TELL or not is_inside.all() or (high > _WIDEST * middle).all():
        return False
    is_named_after = all(name.extends(index) for name in names)
    return min(_lopsidedness(middle, low, high)) < (_LOPSIDED if is_named_after else _ROUNDED)


def _lopsidedness(values: Floats, lower: Floats, upper: Floats) -> tuple[float, float]:
    """How far the arms typically differ, as a share of the width: in logs, and as they stand."""
    kept = (lower > 0) & (upper > lower) & (values > 0)
    if not kept.any():
        return np.inf, np.inf
    three = np.array([values[kept], lower[kept], upper[kept]])
    on_log, on_natural = (
        float(np.median(np.abs(high + low - 2 * middle) / (high - low)))
        for middle, low, high in (np.log(three), three)
    )
    return on_log, on_natural


def _percent(digits: str) -> float:
    digits = re.sub(r"\D", "", digits) if len(digits) > 2 else f"{digits}0"
    return int(digits) / 10
