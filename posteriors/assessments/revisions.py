"""Comparing like with like: each stock's assessments, joined by the revisions between them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.assessments.records import Assessment, Remark
from priors.errors import rounded

REPEAT = "repeat"
SAME_YEAR = "second series in one year"
OFL_PREFERRED = "biomass, where the OFL has a history"
BIOMASS_PREFERRED = "OFL with no history"
MEASURE_CHANGE = "change of measure"
UNIT_CHANGE = "change of unit"
UNLABELLED_CHANGE = "unlabelled change of unit or measure"
NO_OVERLAP = "no overlap"
FAULTY = "faulty series"
CONVERTED = "unit converted"
LARGE = "large revision"

ROUNDING = 0.003  # in logs: series that agree this well come from one run of a model
LARGEST_RESCALING = 7  # beyond this a whole series has changed its unit, perhaps only tenfold
LARGE_REVISION = 2  # as between females and both sexes, so worth a look
RECENT_YEARS = 3  # how far short of an assessment's last year a comparison may fall


@dataclass
class Run:
    """Assessments of one thing, in order. `revisions[i]` is ln(assessment i + 1 / assessment i)."""

    assessments: list[Assessment]
    revisions: list[float] = field(default_factory=list)

    def conversions(self) -> Floats:
        """What each assessment's figures must be multiplied by, to be in the last one's unit."""
        steps = [a.unit.in_terms_of(b.unit) for a, b in pairwise(self.assessments)]
        return np.flip(np.cumprod([1.0, *reversed(steps)]))


@dataclass
class Record:
    """One stock's assessments in runs, with those `left_out` and the `changes` among the rest."""

    stock: str
    runs: list[Run] = field(default_factory=list)
    left_out: list[Remark] = field(default_factory=list)
    changes: list[Remark] = field(default_factory=list)

    @property
    def compared(self) -> list[Run]:
        return [run for run in self.runs if run.revisions]

    @property
    def is_of_ofl(self) -> bool:
        """Whether its revisions are the OFL's own."""
        return any(run.assessments[0].is_of_ofl for run in self.compared)


def record_of(stock: str, assessments: Sequence[Assessment]) -> Record:
    """The OFL's own history if there is one, and otherwise that of biomass.

    Of two like series from one year, the later in `assessments` is preferred.
    """
    ofls = [one for one in assessments if one.is_of_ofl]
    biomasses = [one for one in assessments if not one.is_of_ofl]
    record = _joined(stock, ofls)
    if record.compared or not biomasses:
        record.left_out += [_remark(one, OFL_PREFERRED, one.description) for one in biomasses]
        return record
    record = _joined(stock, biomasses)
    record.left_out += [_remark(one, BIOMASS_PREFERRED, "biomass was used") for one in ofls]
    return record


def revision(earlier: Assessment, later: Assessment) -> float | None:
    """ln(later / earlier) in the earlier one's last year; None if both lack a year near it.

    That is the year on which advice rests. Forecasts are passed over: two of them differ by one
    year's news, and not by the error that they share.
    """
    years, ratios = _log_ratios(earlier, later)
    last = earlier.last_year
    if (recent := (years <= last) & (years >= last - RECENT_YEARS)).any():
        return float(ratios[recent][-1])
    # An OFL may be listed only from the year that it was set for. A later assessment's last two
    # years may be forecasts, and any before them is hindsight.
    in_hindsight = (years == earlier.year + 1) & (years < later.years[-1] - 1)
    return float(ratios[in_hindsight][0]) if in_hindsight.any() else None


def is_repeat(earlier: Assessment, later: Assessment) -> bool:
    """Whether nine in ten shared years are the same, and the last has hardly moved."""
    sizes = np.abs(_log_ratios(earlier, later)[1])
    return bool(sizes.size and np.mean(sizes < ROUNDING) >= 0.9 and sizes[-1] < 3 * ROUNDING)


def obstacle(earlier: Assessment, later: Assessment) -> tuple[str, str] | None:
    """Why two assessments cannot be compared, with the particulars; None if they can."""
    was = f"in {earlier.year}"
    if not earlier.measure.agrees_with(later.measure):
        return MEASURE_CHANGE, f"{later.description!r}, after {earlier.description!r} {was}"
    if not earlier.unit.agrees_with(later.unit):
        return UNIT_CHANGE, f"{later.unit.label!r}, after {earlier.unit.label!r} {was}"
    if revision(earlier, later) is None:
        return NO_OVERLAP, f"no recent year, forecasts apart, is shared with the assessment {was}"
    shift = float(np.median(_log_ratios(earlier, later)[1]))
    if abs(shift) > math.log(LARGEST_RESCALING):
        return UNLABELLED_CHANGE, f"the whole series is about {_times(shift)} that {was}"
    return None


def _joined(stock: str, assessments: Sequence[Assessment]) -> Record:
    """Each assessment joins the latest run that it can be compared with, or starts another."""
    record, starts = Record(stock), dict[Assessment, Remark]()
    for one in _one_a_year(assessments, record):
        latest_first = sorted(record.runs, key=_reach, reverse=True)
        ends = [run.assessments[-1] for run in latest_first]
        if repeated := next((end for end in ends if is_repeat(end, one)), None):
            record.left_out.append(_remark(one, REPEAT, f"the figures of {repeated.year}"))
            continue
        obstacles = [obstacle(end, one) for end in ends]
        if None in obstacles:
            _extend(latest_first[obstacles.index(None)], one, record)
            continue
        record.runs.append(Run([one]))
        if obstacles and obstacles[0]:
            starts[one] = _remark(one, *obstacles[0])
    _account_for_breaks(record, starts)
    return record


def _reach(run: Run) -> tuple[int, int]:
    return run.assessments[-1].last_year, run.assessments[-1].year


def _one_a_year(assessments: Sequence[Assessment], record: Record) -> Iterator[Assessment]:
    """In order of year. Of several in a year, the longest of the usual measure is kept."""
    usual = Counter(one.measure for one in assessments)
    by_year: dict[int, list[Assessment]] = {}
    for one in assessments:
        by_year.setdefault(one.year, []).append(one)
    for year in sorted(by_year):
        *others, kept = sorted(
            by_year[year], key=lambda x: (usual[x.measure], x.measure, x.years.size)
        )
        detail = f"kept that of {kept.description!r} from {kept.years[0]} to {kept.years[-1]}"
        record.left_out += [_remark(one, SAME_YEAR, detail) for one in others]
        yield kept


def _extend(run: Run, later: Assessment, record: Record) -> None:
    earlier = run.assessments[-1]
    change = revision(earlier, later)
    assert change is not None
    if not math.isclose(later.unit.in_terms_of(earlier.unit), 1):
        detail = f"{later.unit.label!r}, after {earlier.unit.label!r} in {earlier.year}"
        record.changes.append(_remark(later, CONVERTED, detail))
    if abs(change) > math.log(LARGE_REVISION):
        detail = f"{_times(change)} the last figure of {earlier.year}"
        record.changes.append(_remark(later, LARGE, detail))
    run.assessments.append(later)
    run.revisions.append(change)


def _account_for_breaks(record: Record, starts: dict[Assessment, Remark]) -> None:
    """A run of one is left out. A longer one is used, but not across the change that began it."""
    for run in record.runs:
        first = run.assessments[0]
        if first in starts:
            (record.changes if run.revisions else record.left_out).append(starts[first])
        elif not run.revisions and starts:
            following = next(iter(starts.values()))
            detail = f"the assessment of {following.assessment_year} differs: {following.detail}"
            record.left_out.append(_remark(first, following.reason, detail))


def _log_ratios(earlier: Assessment, later: Assessment) -> tuple[Ints, Floats]:
    """The years that both have, and ln(later / earlier) in each, in one unit."""
    years, i, j = np.intersect1d(earlier.years, later.years, True, return_indices=True)
    conversion = math.log(later.unit.in_terms_of(earlier.unit))
    return years, np.log(later.values[j]) - np.log(earlier.values[i]) + conversion


def _times(log_ratio: float) -> str:
    factor = rounded(math.exp(min(abs(log_ratio), 700)), 2)
    return f"{factor} times" if log_ratio > 0 else f"1/{factor} of"


def _remark(assessment: Assessment, reason: str, detail: str) -> Remark:
    return Remark(assessment.stock, assessment.year, reason, detail)
