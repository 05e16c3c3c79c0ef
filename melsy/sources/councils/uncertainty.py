"""Each row's error in its OFL: where it comes from, and which row of the budget it is."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from decision.council_rules import (
    category_log_sd,
    cv_of,
    fmsy_log_sd,
    log_sd_behind,
    whole_log_sd,
)
from decision.tier_one import tier1
from melsy.options import Options
from melsy.sources.councils.assessments import Assessment, path_of, read_assessment
from melsy.sources.readers.specifications.rows import Specification
from melsy.sources.uncertainty import SIGMA_FLAGS, with_history_read
from posteriors.fitting import Progress, quiet
from priors.assessment_error import default_sigma
from priors.errors import InputError, Note, some_of
from priors.families import log_sd_from_cv

_CATEGORY = re.compile(r"(?:cat(?:egory|\.)?\s*)?(\d)(?:\.0)?(?![\d.])", re.IGNORECASE)
_LEAST = 0.001
_MOST_SUGGESTED = 40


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
    value: float
    whence: str


class RowErrors:
    """Called on each row. Only for the rows of `year` is a source read, or anything remarked."""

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
        self._said: list[str] = []
        self._rows = defaultdict[str, list[Specification]](list)  # by what befell them
        self._default = default_sigma(options.region)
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
            self.errors.append(f"{one.label}: {error}")
            return known
        known = _of_source(source, known.of_fmsy) if source else known
        if self.options.uncertainty == "fmsy" and (sd := known.of_fmsy):
            return replace(known, cv=cv_of(sd), cv_from=fmsy_from, uncertainty="fmsy", own=sd)
        if known.cv and self.options.uncertainty != "whole":
            return known
        return _whole(known, sigma, source) if (sigma := self._sigma(one)) else known

    def remarks(self) -> Iterator[str]:
        """Once every row has been seen."""
        yield from self._said
        rows = {key: some_of([one.label for one in some]) for key, some in self._rows.items()}
        if "cited" in rows:
            yield f"The column 'source' names no assessment's file for {rows['cited']}."
        if "other year" in rows:
            yield Note("Sources were read for this year alone. For another's, give its --year.")
        if categorised := [*self._rows["category"], *self._rows["undated"]]:
            said = "The column of categories was taken as the Pacific council's, 1 to 3."
            is_plain = any(one.stated[1] for one in categorised)  # it has the council's P* too
            yield Note(said) if is_plain else f"{said} If it is not, rename that column."
        if "undated" in rows:
            yield (
                "The Pacific council's sigma grows with an assessment's age, which is not known "
                f"for {rows['undated']}. Their CVs may be too small: add a column 'assess_year'."
            )
        if "stated" in rows:
            yield Note(f"Sigma is that behind the table's own P* and buffer for {rows['stated']}.")
        if self._rows.get("unmatched"):
            yield from self._unmatched(self._rows["unmatched"])
        if "sigma" not in rows:
            why = "each row has its own CV; --uncertainty whole would count it"
            yield from self.options.unused(*SIGMA_FLAGS, because=why)
        elif self.options.history_sd is not None:
            yield from self.options.unused("history", because="--history-sd takes its place")
        if "source" not in rows:
            yield from self.options.unused("years_ahead", because="no row has a source; see --year")

    def _record(self, what: str, one: Specification) -> None:
        if one.year == self.year:
            self._rows[what].append(one)

    def _source(self, one: Specification) -> Assessment | None:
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
            return self._basis(value, "category", "the Pacific council's sigma for its category")
        if not self._has_sigma:
            return None
        self._record("sigma", one)
        if options.history_sd is not None:
            return self._basis(options.history_sd, "--history-sd", f"σ {options.history_sd:g}")
        if options.history is not None and (found := self._of_history(one)):
            return found
        value, whence = self._default
        word = "default" if options.region is None else "region"
        return self._basis(value, word, f"σ {value:.2f}, from {whence}")

    def _basis(self, value: float, word: str, meaning: str) -> _Sigma:
        self.bases[word] = meaning
        return _Sigma(value, word)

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
            self._said += self._history.warnings
        sigmas = self._history
        names = (
            [one.history] if one.history else [one.label, f"{one.stock} - {one.area}", one.stock]
        )
        if name := next((name for name in names if name in sigmas.by_stock), None):
            return self._basis(sigmas.by_stock[name], "history", f"its own σ in {sigmas.name}")
        self._record("unmatched", one)
        if self.options.region is not None:
            return None
        meaning = f"σ {sigmas.pooled:.2f}, that of all the stocks in {sigmas.name}"
        return self._basis(sigmas.pooled, "pooled history", meaning)

    def _unmatched(self, rows: Sequence[Specification]) -> Iterator[str]:
        instead = "that of all its stocks" if self.options.region is None else "the region's"
        known = list(self._history.by_stock)
        yield (
            f"{self._history.name} has no stock of exactly this name, so σ is {instead}: "
            f"{some_of([one.history or one.label for one in rows])}. Put each one's name there in "
            "a column 'history'."
        )
        near = {one.label: _nearest(one, known) for one in rows[:_MOST_SUGGESTED]}
        if listed := [f"{label}: {name!r}" for label, name in near.items() if name]:
            yield Note(f"The nearest names there, none of which was used. {'; '.join(listed)}.")


def _of_source(source: Assessment, of_fmsy: float | None) -> RowError:
    sds = source.log_sds(0)
    own, has_fmsy = sds["assessment"], sds["fmsy"] >= _LEAST
    of_fmsy = of_fmsy or (sds["fmsy"] if has_fmsy else None)
    ratio = 1 - tier1(source.draws).buffer if has_fmsy else None
    return RowError(cv_of(own), "source", "assessment", of_fmsy, own, ratio)


def _whole(known: RowError, sigma: _Sigma, source: Assessment | None) -> RowError:
    whole = whole_log_sd(sigma.value, known.own, known.of_fmsy)
    whole = source.log_sds(sigma.value)["whole"] if source else whole
    if known.own and whole <= known.own * (1 + 1e-9):
        return replace(known, uncertainty="whole")
    if whole < _LEAST:
        return known
    parts = ["source"] if source else ["max ABC"] if known.of_fmsy else []
    whence = " + ".join([*parts, sigma.whence])
    return replace(known, cv=cv_of(whole), cv_from=whence, uncertainty="whole")


def _nearest(one: Specification, known: Sequence[str]) -> str | None:
    """A name that holds the stock's own is the likeliest; among those, the area's initials tell."""

    def likeness(name: str) -> tuple[float, float]:
        initials = "".join(word[0] for word in re.findall(r"\w+", name.partition(" - ")[2]))
        pairs = ((one.area or "", initials), (one.label, name))
        by_area, by_all = (difflib.SequenceMatcher(None, a.upper(), b.upper()) for a, b in pairs)
        return by_area.ratio(), by_all.ratio()

    wanted = one.history or one.stock
    holding = [name for name in known if wanted.casefold() in name.casefold()]
    near = holding or difflib.get_close_matches(wanted, known, cutoff=0.7)
    return max(near, key=likeness, default=None)
