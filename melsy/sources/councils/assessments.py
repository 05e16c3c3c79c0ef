"""The assessments' files that a table's `source` column points to, each for its row's year."""

import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from decision.advice.budget import log_sds
from decision.limits.tier_one import tier1_figures
from melsy import examples
from melsy.options import Options
from melsy.sources.loading import identify, load, settle
from melsy.sources.readers.programs.ofl import OflOptions
from melsy.sources.readers.specifications.rows import Specification
from melsy.sources.trust import UntrustedFit
from posteriors.draws import Draws
from posteriors.fitting import Progress
from posteriors.uncertainty import Uncertainty
from priors.errors import InputError, rounded
from priors.findings import Finding

_A_DOCUMENT = re.compile(r"https?://.*|www\..*|.*\.(pdf|docx?|html?)", re.IGNORECASE)
_A_FILE = re.compile(r".*\.[a-z]\w{0,5}", re.IGNORECASE)
_MOST_AHEAD = 2  # councils set two years at a time, from an assessment that may be a year old
_SAME_OFL = 0.005


@dataclass(frozen=True)
class RowAssessment:
    """`tier_1_ratio` is its max ABC over its OFL, where that OFL is the row's."""

    draws: Draws
    remarks: tuple[Finding, ...]
    tier_1_ratio: float | None

    def log_sds(self, between: Uncertainty) -> dict[str, float]:
        """By row of the budget. A fit with model error has no more to add for the whole."""
        found = log_sds(self.draws.replace(uncertainty=between))
        return {"whole": found["assessment"]} | found


def path_of(text: str, folder: Path) -> Path | str | None:
    """None for a citation, which a column of that name may hold as well."""
    path = folder / text.replace("\\", "/")
    if _A_DOCUMENT.fullmatch(text):
        return None
    if os.path.isfile(path):  # noqa: PTH113 - this one does not raise on an overlong name
        return path
    if text in examples.EXAMPLES:
        return text
    return path if _A_FILE.fullmatch(text) else None


def read_assessment(
    path: Path | str, one: Specification, options: Options, progress: Progress
) -> RowAssessment:
    chosen = OflOptions(**options.given("seed", "force"))
    try:
        found = identify(path, chosen)
        if isinstance(found, Draws) and found.year is None and found.fit is None:
            draws, remarks = _undated(path, one, replace(chosen, years_ahead=options.years_ahead))
        else:
            chosen = replace(chosen, year=one.year)
            draws, remarks = settle(identify(path, chosen), chosen, progress), []
    except UntrustedFit as error:
        raise InputError(f"{path}: {error}") from None
    sds = log_sds(draws)
    if sds["assessment"] < 0.001:
        raise InputError(f"{path}: its OFL has no error. Give the row a CV instead.")
    if sds["assessment"] == sds["fmsy"]:
        remarks.append(
            Finding.warning(
                "error_too_small",
                "its source gives no error in the stock's size, so its CV is F_MSY's alone.",
            )
        )
    # Only the spread is taken, so a doubt about the level matters less here.
    remarks += [x if x.is_serious else x.as_note() for x in draws.findings]
    rule = tier1_figures(draws)
    is_own = sds["fmsy"] and rule.max_abc is not None and _is_same_ofl(rule.ofl, one.ofl)
    ratio = (rule.max_abc or 0) / rule.ofl if is_own and rule.ofl else None
    return RowAssessment(draws, tuple(remark.about(one.label) for remark in remarks), ratio)


def _undated(path: Path | str, one: Specification, options: Options) -> tuple[Draws, list[Finding]]:
    """A forecast with no dates is known to be for the row's year only by giving its OFL."""
    forecast = list(_forecast(path, options))
    for ahead, draws in forecast:
        if _is_same_ofl(tier1_figures(draws).ofl, one.ofl):
            said = Finding.note(
                "advice_year",
                f"its OFL is that of --years-ahead {ahead} in its source, which was used.",
            )
            return draws, [said] if ahead else []
    ahead, draws = forecast[0]
    ofl = tier1_figures(draws).ofl
    if not (one.year or (ofl and one.ofl)):
        return draws, []
    differs = f", and its OFL of {rounded(ofl)} is not this row's" if ofl else ""
    return draws, [
        Finding.warning(
            "advice_year",
            f"{Path(path).name} has no dates{differs}. The CV taken is that of year {ahead + 1} "
            f"after the assessment, which may not be {one.year or 'the year of the row'}. Check "
            "the file, or give --years-ahead.",
        )
    ]


def _forecast(path: Path | str, options: Options) -> Iterator[tuple[int, Draws]]:
    yield options.years_ahead or 0, load(path, options)
    if options.years_ahead is not None:
        return
    for ahead in range(1, _MOST_AHEAD + 1):
        try:
            draws = load(path, replace(options, years_ahead=ahead))
        except InputError:
            return
        if "years_ahead" not in draws.origin:
            return
        yield ahead, draws


def _is_same_ofl(first: float | None, second: float | None) -> bool:
    """A model may count in thousands of tonnes, and a table in tonnes."""
    if not (first and second):
        return False
    return abs(math.remainder(math.log(first / second), math.log(1000))) < _SAME_OFL
