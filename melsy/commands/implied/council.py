"""A council's table: which rows are answered, and what is said of the others."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from decision.councils import USUAL_CVS, Buffers, known
from melsy.commands.implied.pair import buffers_of, labels_of, reasons
from melsy.options import Options
from melsy.options.advice import ImpliedOptions
from melsy.results.council import CouncilRow, ImpliedByCouncil, Shared
from melsy.sources.readers.specifications import (
    Specification,
    Specifications,
    read_specifications,
    telling_apart,
)
from melsy.tables import Table
from priors.errors import InputError, Note, some_of

_READ = ("name", "year", "sheet", "shape", "extra_cv")
_TIER = re.compile(r"(?:tier)?\s*(\d)(?:\.0)?\s*[abc]?", re.IGNORECASE)


def for_council(found: Specifications, asked: ImpliedOptions, options: Options) -> ImpliedByCouncil:
    where = [asked.where] if isinstance(asked.where, str) else list(asked.where or ())
    table, listed = read_specifications(found.table, where)
    year = _year(table, listed, options.year)
    this_year = [one for one in listed if one.year in (year, None)]
    warnings = [*_repeats(table, listed, year), *_passed_over(listed, year)]
    if asked.cv is not None:
        if any(one.cv for one in listed):
            warnings.append(f"--cv {asked.cv:g} replaces the table's own CVs.")
        listed = [replace(one, cv=asked.cv) for one in listed]
    council = _Council(
        [x for x in listed if x.ratio is not None and x.ratio <= 1], year, asked, options
    )
    answered = council.rows()
    labels = labels_of(council.buffers)
    rows = [
        answered.get(one.row) or CouncilRow(**_given(one), **labels, limit=_limit(one, asked.limit))
        for one in this_year
        if not one.lacks
    ]
    unused = options.unused(*set(options.stated()) - set(_READ), because="the table is a council's")
    warnings += [*_assumed(list(answered.values()), asked), *reasons(list(answered.values()))]
    return ImpliedByCouncil(
        rows=tuple(rows),
        warnings=(*warnings, *sorted(unused), *table.notes),
        source={"description": table.name, "inputs": found.inputs},
        medians=council.by_tier(),
        errors=tuple(one.error for one in this_year if one.error),
        name=options.name or table.name,
        year=year,
        limit=asked.limit,
        without_ofl=tuple(one.label for one in this_year if one.lacks == "OFL"),
        shared=council.shared,
        years=council.by_year(),
    )


class _Council:
    """Every year's sound rows, solved at once. `now` holds the places of the chosen year's."""

    def __init__(
        self, listed: list[Specification], year: int | None, asked: ImpliedOptions, options: Options
    ) -> None:
        self.listed, self.asked = listed, asked
        self.years = np.array([one.year or 0 for one in listed])
        self.now = np.flatnonzero(self.years == (year or 0))
        limits = [_limit(one, asked.limit) for one in listed]
        self.buffers = buffers_of(
            [x.ratio for x in listed], [x.cv for x in listed], limits, options
        )
        self.own = self.buffers.meanings()
        lacks_cv = np.isnan(self.buffers.cv).any()
        self.across = [self.buffers.with_cv(cv).meanings() for cv in USUAL_CVS if lacks_cv]

    @cached_property
    def shared(self) -> dict[str, float | None]:
        middle, asked = self._median(self.now), self.asked
        return {
            "ara": middle["ara"] if asked.ara is None else asked.ara,
            "p_star": middle["p_star"] if asked.p_star is None else asked.p_star,
            "buffer": middle["buffer"],
        }

    def rows(self) -> dict[int, CouncilRow]:
        """By their place in the table."""
        buffers, labels = self.buffers.part(self.now), labels_of(self.buffers)
        own, across = self.own.each(), [meanings.each() for meanings in self.across]
        shared, found = self._shared_ratios(buffers), {}
        for i, (place, stands_out) in enumerate(zip(self.now, buffers.standing_out(), strict=True)):
            one = self.listed[place]
            figures = _given(one) | vars(own[place]) | labels
            figures |= {key: _shared(ratios[i], one.ofl) for key, ratios in shared.items()}
            found[one.row] = CouncilRow(
                **figures,
                limit=str(buffers.limit[i]),
                across_cvs=() if one.cv else tuple(readings[place] for readings in across),
                stands_out=bool(stands_out),
            )
        return found

    def by_tier(self) -> list[dict[str, Any]]:
        tiers = np.array([_tier(self.listed[place]) or "" for place in self.now])
        groups = {tier: self.now[tiers == tier] for tier in sorted(set(tiers.tolist()) - {""})}
        return [
            {"tier": tier, **self._median(x)} for tier, x in (groups | {None: self.now}).items()
        ]

    def by_year(self) -> list[dict[str, Any]]:
        years = sorted(set(self.years.tolist()) - {0})
        return [{"year": x, **self._median(np.flatnonzero(self.years == x))} for x in years]

    def _median(self, places: np.ndarray) -> dict[str, Any]:
        ratio, lacks_cv = (
            float(np.median(self.buffers.ratio[places])),
            np.isnan(self.buffers.cv[places]),
        )
        return {
            "stocks": places.size,
            "unanswered": int(lacks_cv.sum()),
            "ratio": ratio,
            "buffer": 1 - ratio,
            **vars(self.own.median(places)),
            "across_cvs": [meanings.median(places) for meanings in self.across if lacks_cv.any()],
        }

    def _shared_ratios(self, buffers: Buffers) -> dict[str, list[float]]:
        ara, p_star, buffer = self.shared.values()
        unknown = np.full(self.now.size, np.nan)
        ratios = {
            "at_shared_ara": unknown if ara is None else buffers.ratio_at_ara(ara),
            "at_shared_p_star": unknown if p_star is None else buffers.ratio_at_p_star(p_star),
            "at_median_buffer": np.full(self.now.size, 1 - (buffer or 0)),
        }
        return {key: values.tolist() for key, values in ratios.items()}


def _shared(ratio: float, ofl: float | None) -> Shared | None:
    return None if known(ratio) is None else Shared(1 - ratio, ofl and ratio * ofl)


def _given(one: Specification) -> dict[str, Any]:
    names = ("stock", "area", "year", "tier", "ofl", "abc", "ratio", "cv")
    buffer = None if one.ratio is None else 1 - one.ratio
    return {name: getattr(one, name) for name in names} | {"buffer": buffer}


def _tier(one: Specification) -> str | None:
    """3a and 3b are one tier."""
    match = _TIER.fullmatch(one.tier or "")
    return match[1] if match else one.tier


def _limit(one: Specification, asked: str) -> str:
    return asked if asked != "ofl" else "mean" if _tier(one) == "1" else "median"


def _year(table: Table, listed: Sequence[Specification], asked: int | None) -> int | None:
    years = {one.year for one in listed if one.ratio is not None and one.ratio <= 1}
    if not years:
        first = next((one.error for one in listed if one.error), None)
        raise InputError(
            first
            or f"{table.name}: no row has an OFL above 0 and an ABC at or below it. Check "
            "that the two columns are not swapped."
        )
    if asked is None or asked in years:
        return asked or max(years, key=lambda year: year or 0)
    has = sorted(year for year in years if year)
    span = f"It has {has[0]} to {has[-1]}" if has else "It has no column of years"
    raise InputError(f"{table.name}: there is no OFL and ABC for --year {asked}. {span}.")


def _repeats(table: Table, listed: Sequence[Specification], year: int | None) -> Iterator[str]:
    """A table that is doubled throughout is refused, since its medians would mix two things."""
    groups = defaultdict[tuple[str, int | None], list[int]](list)
    for one in (one for one in listed if one.ratio is not None):
        groups[one.label, one.year].append(one.row)
    repeated = {key: rows for key, rows in groups.items() if len(rows) > 1}
    now = {label: rows for (label, when), rows in repeated.items() if when == year}
    if now:
        hint = telling_apart(table, list(now.values()))
        said = f"{len(now)} stocks have more than one row" + (f" for {year}" if year else "")
        if hint and 2 * len(now) > sum(when == year for _, when in groups):
            raise InputError(f"{table.name}: {said}. {hint}")
        mend = hint or "No column tells them apart: check them."
        yield f"{said}, and each row was counted: {some_of(list(now))}. {mend}"
    if others := sorted({when or 0 for _, when in repeated if when != year}):
        hint = telling_apart(table, [x for (_, when), x in repeated.items() if when != year])
        years = some_of([str(when) for when in others])
        said = f"Some stocks have more than one row in {years}, and each was counted."
        yield Note(f"{said} {hint}" if hint else said)


def _passed_over(listed: Sequence[Specification], year: int | None) -> Iterator[str]:
    now = [one for one in listed if one.year == year]
    for one in (one for one in now if (one.ratio or 0) > 1):
        yield (
            f"{one.label}: its ABC is above its OFL, by {(one.ratio or 0) - 1:.1%}, so it has no "
            "buffer and is left out of the medians. Check that row."
        )
    for what in ("OFL", "ABC", "ratio"):
        if labels := [one.label for one in now if one.lacks == what]:
            count = "1 row has" if len(labels) == 1 else f"{len(labels)} rows have"
            yield Note(f"{count} no {what}, and so no buffer: {', '.join(labels)}.")
    faults = [x for x in listed if x.year not in (year, None) and (x.error or (x.ratio or 0) > 1)]
    if faults:
        years = some_of(sorted({str(one.year) for one in faults}))
        yield (
            f"Rows of other years that cannot be read, or have an ABC above the OFL, are left out "
            f"of their medians: {len(faults)}, in {years}. See them with --year."
        )


def _assumed(rows: Sequence[CouncilRow], asked: ImpliedOptions) -> Iterator[str]:
    if count := sum(row.cv is None for row in rows):
        needs = (
            " --ara and --p-star need one too." if (asked.ara, asked.p_star) != (None, None) else ""
        )
        yield (
            f"{count} of {len(rows)} rows have no CV, so their P* and ara are given across "
            f"CVs from {USUAL_CVS[0]:g} to {USUAL_CVS[-1]:g}. Add a column 'cv' or 'sigma', "
            f"or give --cv.{needs}"
        )
    if asked.limit == "ofl" and not any(row.tier for row in rows):
        yield (
            "No tier is given, so every OFL was taken as a median. For Tier 1, add a column 'tier'."
        )
    if sloped := [row.label for row in rows if (row.tier or "").lower().endswith("b")]:
        yield (
            f"On the rule's slope the OFL is less certain than biomass is: {some_of(sloped)}. If "
            "their CV is that of biomass, their P* is higher than shown; see melsy tier."
        )
    if wide := [row.label for row in rows if (row.cv or 0) > 2 and asked.cv is None]:
        yield f"The CV is above 200% for {some_of(wide)}. If 5% was meant, write 0.05."
    shared = [(row, x) for row in rows for x in (row.at_shared_ara, row.at_shared_p_star) if x]
    if above := list(dict.fromkeys(row.label for row, x in shared if (x.buffer or 0) < 0)):
        yield f"A shared ara or P* puts the ABC above the OFL for {some_of(above)}. No ABC may be."
