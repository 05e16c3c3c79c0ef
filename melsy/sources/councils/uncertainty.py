"""Each row's error in its OFL: where it comes from, and which row of the budget it is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from decision.advice.council_rules import (
    category_log_sd,
    cv_of,
    fmsy_log_sd,
    log_sd_behind,
    whole_log_sd,
)
from melsy.options import Options
from melsy.sources.councils.assessments import RowAssessment, path_of, read_assessment
from melsy.sources.readers.specifications.rows import Specification
from melsy.sources.uncertainty import SIGMA_FLAGS, near_names, sigma_for, with_history_read
from posteriors.fitting import Progress, quiet
from posteriors.uncertainty import Uncertainty
from priors.errors import InputError, some_of
from priors.families import log_sd_from_cv
from priors.findings import Finding

_CATEGORY = re.compile(r"(?:cat(?:egory|\.)?\s*)?(\d)(?:\.0)?(?![\d.])", re.IGNORECASE)
_LEAST = 0.001
_MOST_SUGGESTED = 40
_NO_FLAGS = " But flags do not reach a row's source: give the row a CV, or name a stock file there."


@dataclass(frozen=True)
class RowError:
    """`uncertainty` is the row of the budget. `of_fmsy` and `own` are log sds, where known.

    `tier_1_ratio` is the max ABC over the OFL, as the row's source gives it.
    """

    cv: float | None = None
    cv_from: str | None = None
    uncertainty: str | None = None
    of_fmsy: float | None = None
    own: float | None = None
    tier_1_ratio: float | None = None


_UNKNOWN = RowError()


class _Sigma(NamedTuple):
    between: Uncertainty
    word: str  # for `cv_from`


class RowErrors:
    """Called on each row. Only for the rows of `year` is a source read, or anything remarked.

    `folders` are those of the tables. A typed pair has none.
    """

    def __init__(
        self,
        options: Options,
        cv: float | None,
        year: int | None = None,
        folders: Sequence[Path] = (),
        progress: Progress = quiet,
    ) -> None:
        self.options, self.cv, self.year = options, cv, year
        self._folders, self._progress = folders, progress
        self.errors: list[str] = []
        self.inputs: list[Mapping[str, str]] = []
        self.bases: dict[str, str] = {}  # each word in `cv_from`, spelled out
        self._said: list[Finding] = []
        self._rows = defaultdict[str, list[Specification]](list)  # by what befell them
        self._has_sigma = options.uncertainty == "whole" or bool(options.given(*SIGMA_FLAGS))
        self._history: Any = None

    def __call__(self, one: Specification) -> RowError:
        known = RowError(self.cv or one.cv, "--cv" if self.cv else "table", "assessment")
        known = replace(known, own=log_sd_from_cv(known.cv)) if known.cv else _UNKNOWN
        if one.tier_number == "1" and one.ofl and one.max_abc:
            known = replace(known, of_fmsy=fmsy_log_sd(one.ofl, one.max_abc))
        fmsy_from = "max ABC" if known.of_fmsy else "source"
        try:
            source = None if known.cv else self._source(one)
        except InputError as error:
            self.errors.append(f"{one.label}: {error}{_NO_FLAGS if ' --' in str(error) else ''}")
            return known
        known = _of_source(source, known.of_fmsy) if source else known
        if self.options.uncertainty == "fmsy" and (sd := known.of_fmsy):
            return replace(known, cv=cv_of(sd), cv_from=fmsy_from, uncertainty="fmsy", own=sd)
        if known.cv and self.options.uncertainty != "whole":
            return known
        return _whole(known, sigma, source) if (sigma := self._sigma(one)) else known

    def remarks(self) -> Iterator[Finding]:
        """Once every row has been seen."""
        yield from self._said
        rows = {key: some_of([one.label for one in some]) for key, some in self._rows.items()}
        if "cited" in rows:
            yield Finding.warning(
                "left_out", f"The column 'source' names no assessment's file for {rows['cited']}."
            )
        if "other year" in rows:
            yield Finding.note(
                "left_out", "Sources were read for this year alone. For another's, give its --year."
            )
        if categorised := [*self._rows["category"], *self._rows["undated"]]:
            said = "The column of categories was taken as the Pacific council's, 1 to 3."
            is_plain = any(one.stated[1] for one in categorised)  # it has the council's P* too
            yield (
                Finding.note("guess", said)
                if is_plain
                else Finding.warning("guess", f"{said} If it is not, rename that column.")
            )
        if "undated" in rows:
            yield Finding.warning(
                "error_too_small",
                "The Pacific council's sigma grows with an assessment's age, which is not "
                f"known for {rows['undated']}. Their CVs may be too small: add a column "
                "'assess_year'.",
            )
        if "stated" in rows:
            yield Finding.note(
                "as_read",
                f"Sigma is that behind the table's own P* and buffer for {rows['stated']}.",
            )
        if self._rows.get("unmatched"):
            yield from self._unmatched(self._rows["unmatched"])
        if "sigma" not in rows:
            why = "a row's category comes first, and so does its CV without --uncertainty whole"
            yield from self.options.unused(*SIGMA_FLAGS, because=why)
        if self._folders and "source" not in rows:
            yield from self.options.unused("years_ahead", because="no row has a source; see --year")

    def _record(self, what: str, one: Specification) -> None:
        if one.year == self.year:
            self._rows[what].append(one)

    def _source(self, one: Specification) -> RowAssessment | None:
        if not one.source:
            return None
        if (path := path_of(one.source, self._folders[one.table])) is None:
            self._record("cited", one)
            return None
        if one.year != self.year:
            self._rows["other year"].append(one)
            return None
        self._record("source", one)
        found = read_assessment(path, one, self.options, self._progress)
        self._said += found.remarks
        self.inputs += [x for x in found.draws.origin.get("inputs", ()) if x not in self.inputs]
        return found

    def _sigma(self, one: Specification) -> _Sigma | None:
        """The error between assessments."""
        options = self.options
        if value := self._of_category(one):
            self.bases["category"] = "the Pacific council's sigma for the stock's category"
            return _Sigma(Uncertainty("whole", value), "category")
        if not self._has_sigma:
            return None
        self._record("sigma", one)
        is_by_name = self._folders and options.history is not None and options.history_sd is None
        return (self._of_history(one) if is_by_name else None) or self._for_all

    @cached_property
    def _for_all(self) -> _Sigma:
        """As for one stock with these flags."""
        options = replace(self.options, history=None) if self._history else self.options
        found, warnings = sigma_for(options.name, options)
        self._said += warnings
        flag = next(iter(options.given(*SIGMA_FLAGS)), "default").replace("_", "-")
        self.bases[flag] = f"σ {found.sigma:.2f}, from {found.sigma_from}"
        return _Sigma(found, flag)

    def _of_category(self, one: Specification) -> float | None:
        """Where the category does not settle sigma, the table's own P* and buffer may."""
        if not one.category:
            return None
        match, (ratio, p_star) = _CATEGORY.match(one.category), one.stated
        number = int(match[1]) if match else 0
        stated = log_sd_behind(ratio, p_star) if ratio and p_star else None
        is_undated = number in (1, 2) and not (one.year and one.assessed)
        if stated and (is_undated or not match):
            self._record("stated", one)
            return stated
        if found := category_log_sd(number, one.year, one.assessed):
            self._record("undated" if is_undated else "category", one)
        return found

    def _of_history(self, one: Specification) -> _Sigma | None:
        if self._history is None:
            self._history = with_history_read(self.options).history
            self._said += self._history.findings
        sigmas = self._history
        names = (
            [one.history] if one.history else [one.label, f"{one.stock} - {one.area}", one.stock]
        )
        if name := next((name for name in names if name in sigmas.by_stock), None):
            word = "history's group" if name in sigmas.unmeasured else "history"
            whose = "its group's" if name in sigmas.unmeasured else "the stock's own"
            self.bases[word] = f"{whose} σ in {sigmas.name}"
            value, is_of_ofl = sigmas.by_stock[name], name in sigmas.of_ofl
            return _Sigma(Uncertainty("whole", value, is_of_ofl=is_of_ofl), word)
        self._record("unmatched", one)
        if self.options.region is not None:
            return None
        self.bases["pooled history"] = f"σ {sigmas.pooled:.2f}, of the stocks in {sigmas.name}"
        return _Sigma(Uncertainty("whole", sigmas.pooled), "pooled history")

    def _unmatched(self, rows: Sequence[Specification]) -> Iterator[Finding]:
        instead = "that of all its stocks" if self.options.region is None else "the region's"
        known = list(self._history.by_stock)
        yield Finding.warning(
            "no_history",
            f"{self._history.name} has no stock of exactly this name, so σ is {instead}: "
            f"{some_of([one.history or one.label for one in rows])}. Put each one's name there "
            "in a column 'history'.",
        )
        for one in rows[:_MOST_SUGGESTED]:
            if near := near_names(one.history or one.label, known):
                yield Finding.note(
                    "no_history", f"{one.label} has no match in {self._history.name}. {near}"
                )


def _of_source(source: RowAssessment, of_fmsy: float | None) -> RowError:
    sds = source.log_sds(Uncertainty())
    own, of_fmsy = sds["assessment"], of_fmsy or (sds["fmsy"] if sds["fmsy"] >= _LEAST else None)
    return RowError(cv_of(own), "source", "assessment", of_fmsy, own, source.tier_1_ratio)


def _whole(known: RowError, sigma: _Sigma, source: RowAssessment | None) -> RowError:
    between = sigma.between
    whole = whole_log_sd(between.sigma or 0, known.own, known.of_fmsy, is_of_ofl=between.is_of_ofl)
    whole = source.log_sds(between)["whole"] if source else whole
    if known.own and whole <= known.own * (1 + 1e-9):
        return replace(known, uncertainty="whole")
    if whole < _LEAST:
        return known
    whence = sigma.word
    if source:
        whence = f"source + {whence}"
    elif known.of_fmsy and not between.is_of_ofl:
        whence = f"max ABC + {whence}"
    return replace(known, cv=cv_of(whole), cv_from=whence, uncertainty="whole")
