"""A council's table: what each buffer implies, and what sharing one ara or one P* would change."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from decision.advice.councils import USUAL_CVS, known
from melsy.commands.implied.pair import reasons
from melsy.commands.implied.stocks import Council, labels_of
from melsy.options import Options
from melsy.options.advice import ImpliedOptions
from melsy.results.council.figures import CouncilRow, RulesPart, Sharing
from melsy.results.council.implied import ImpliedByCouncil
from melsy.sources.readers.specifications import Specifications
from melsy.sources.readers.specifications.rows import TOTAL_WORD, Specification
from posteriors.arrays import Floats
from posteriors.fitting import Progress
from priors.errors import some_of
from priors.findings import Finding

_KEYS = {"ara": "at_shared_ara", "p_star": "at_shared_p_star", "buffer": "at_median_buffer"}


def for_council(
    found: Specifications, asked: ImpliedOptions, options: Options, progress: Progress
) -> ImpliedByCouncil:
    council = Council(found, asked, options, progress)
    solved, listing = _Solved(council, asked), council.listing
    every = list(zip(listing.rows, solved.rows(), strict=True))
    now = [(one, row) for one, row in every if one.year in (council.year, None) and not one.lacks]
    sharing = solved.sharing()
    answered = [row for one, row in now if one.has_buffer]
    return ImpliedByCouncil(
        **council.common(**{_KEYS[x.basis]: x.abc for x in sharing}),
        # Programs have summed `rows`, which never held a row named only Total.
        rows=tuple(
            row for one, row in now if not (one.is_total and TOTAL_WORD.fullmatch(one.stock))
        ),
        subtotals=tuple(row for _, row in now if row.is_total),
        listed=tuple(row for one, row in every if one.ratio is not None),
        findings=(*council.findings(), *_remarks(answered, solved, asked), *reasons(answered)),
        medians=solved.by_tier(),
        limit=asked.limit,
        without_ofl=tuple(one.label for one in listing.now if one.lacks == "OFL"),
        shared=solved.shared,
        sharing=sharing,
        years=solved.by_year(),
    )


class _Solved:
    """Every year's buffers, solved at once."""

    def __init__(self, council: Council, asked: ImpliedOptions) -> None:
        self.council, self.asked, self.now = council, asked, council.now
        self.buffers = buffers = council.buffers
        self.own = buffers.meanings()
        lacks_cv = np.isnan(buffers.cv).any()
        self.across = [buffers.with_cv(cv).meanings() for cv in USUAL_CVS if lacks_cv]

    @cached_property
    def shared(self) -> dict[str, float | None]:
        middle, asked = self._median(self.now), self.asked
        return {
            "ara": middle["ara"] if asked.ara is None else asked.ara,
            "p_star": middle["p_star"] if asked.p_star is None else asked.p_star,
            "buffer": middle["buffer"],
        }

    @cached_property
    def wanted(self) -> dict[str, Floats]:
        """Each stock's ABC over its OFL, by what is shared, where any stock can share it."""
        buffers, (ara, p_star, buffer) = self.buffers.part(self.now), self.shared.values()
        found = {} if ara is None else {"ara": buffers.ratio_at_ara(ara)}
        found |= {} if p_star is None else {"p_star": buffers.ratio_at_p_star(p_star)}
        found["buffer"] = np.full(self.now.size, 1 - (buffer or 0))
        return {k: self.council.wanted(x) for k, x in found.items() if not np.isnan(x).all()}

    def sharing(self) -> tuple[Sharing, ...]:
        total = self.council.catches.total
        return tuple(
            Sharing(
                **vars(total(ratios)),
                basis=key,
                value=self.shared[key] or 0,
                is_median=getattr(self.asked, key, None) is None,
            )
            for key, ratios in self.wanted.items()
        )

    def rows(self) -> Iterator[CouncilRow]:
        """One for each row of the listing."""
        council, labels = self.council, labels_of(self.buffers)
        own, across = self.own.each(), [meanings.each() for meanings in self.across]
        places, this_year = iter(range(len(own))), self._of_this_year()
        for one in council.listing.rows:
            if not one.has_buffer:
                is_mean = council.limit == "ofl" and one.tier_number == "1"
                limit = "mean" if is_mean else council.limit.replace("ofl", "median")
                yield CouncilRow(**_given(one), **labels, limit=limit)
                continue
            error = council.errors[place := next(places)]
            yield CouncilRow(
                **_given(one) | vars(own[place]) | labels | this_year.get(place, {}),
                limit=str(self.buffers.limit[place]),
                cv_from=error.cv_from,
                uncertainty=error.uncertainty,
                across_cvs=() if error.cv else tuple(readings[place] for readings in across),
            )

    def by_tier(self) -> list[dict[str, Any]]:
        tiers = np.array([self.council.stocks[place].tier_number or "" for place in self.now])
        groups = {tier: self.now[tiers == tier] for tier in sorted(set(tiers.tolist()) - {""})}
        return [
            {"tier": tier, **self._median(x)} for tier, x in (groups | {None: self.now}).items()
        ]

    def by_year(self) -> list[dict[str, Any]]:
        council, counted = self.council, defaultdict(list)
        for one in (one for one in council.listing.rows if one.is_stock):
            counted[one.year].append(one)
        return [
            {"year": x, **self._median(np.flatnonzero(council.years == x))}
            | council.totals(x, counted[x])
            for x in sorted(set(council.years.tolist()) - {0})
        ]

    def _of_this_year(self) -> dict[int, dict[str, Any]]:
        """The fields that only the chosen year's rows have, by their place."""
        buffers, catches = self.buffers.part(self.now), self.council.catches
        columns: dict[str, Sequence[Any]] = {"stands_out": buffers.standing_out().tolist()}
        columns |= {_KEYS[key]: catches.each(ratios) for key, ratios in self.wanted.items()}
        most = catches.most[: self.now.size]
        readings = replace(buffers, ratio=most).meanings().each()
        columns["at_max_abc"] = [
            None if known(x) is None else RulesPart.at(x, one.ratio or 0, one.ofl, reading)
            for one, x, reading in zip(self.council.counted, most.tolist(), readings, strict=False)
        ]
        return {
            place: {key: values[i] for key, values in columns.items()}
            for i, place in enumerate(self.now.tolist())
        }

    def _median(self, places: np.ndarray) -> dict[str, Any]:
        ratio = float(np.median(self.buffers.ratio[places]))
        lacks_cv = np.isnan(self.buffers.cv[places])
        return {
            "stocks": places.size,
            "unanswered": int(lacks_cv.sum()),
            "ratio": ratio,
            "buffer": 1 - ratio,
            **vars(self.own.median(places)),
            "across_cvs": [meanings.median(places) for meanings in self.across if lacks_cv.any()],
        }


def _given(one: Specification) -> dict[str, Any]:
    names = ("stock", "area", "year", "tier", "ofl", "abc", "max_abc", "tac", "ratio", "is_total")
    buffer = None if one.ratio is None else 1 - one.ratio
    return {name: getattr(one, name) for name in names} | {"buffer": buffer, "cv": one.cv}


def _remarks(
    rows: Sequence[CouncilRow], solved: _Solved, asked: ImpliedOptions
) -> Iterator[Finding]:
    if count := sum(row.cv is None for row in rows):
        remedy = "Give --region or --history, or add a column 'cv' or 'source'."
        if count < len(rows):
            remedy += " At a shared ara or P* they keep their ABCs."
        elif (asked.ara, asked.p_star) != (None, None):
            remedy += " --ara and --p-star need one too."
        yield Finding.warning(
            "no_cv",
            f"{count} of {len(rows)} rows have no CV, so their P* and ara are given across CVs "
            f"from {USUAL_CVS[0]:g} to {USUAL_CVS[-1]:g}. {remedy}",
        )
    if count < len(rows) and solved.shared["ara"] is None:
        yield Finding.warning(
            "no_answer",
            "The median ara is off the scale, so there is none to share. Choose one with --ara.",
        )
    at_ofl = [
        row.label
        for row in rows
        if any(x and x.held and not x.buffer for x in (row.at_shared_ara, row.at_shared_p_star))
    ]
    if at_ofl:
        said = f"A shared ara or P* would put the ABC above the OFL for {some_of(at_ofl)}"
        yield Finding.note("above_limit", f"{said}. No ABC may be, so it is held there.")
