"""A council's stocks, ready to be solved: what `implied` and `tradeoff` share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from decision.advice.council_rules import max_ratio
from decision.advice.council_totals import Catches
from decision.advice.councils import Buffers, known
from decision.limits.size_error import extra_error
from melsy.disk.provenance import fingerprints
from melsy.options import Options, SourceKind, unused_by
from melsy.options.advice import ImpliedOptions, TradeoffOptions
from melsy.results.council.figures import Basis, Totals
from melsy.sources.councils.listing import read_listing
from melsy.sources.councils.uncertainty import RowError, RowErrors
from melsy.sources.readers.specifications import Specifications
from melsy.sources.readers.specifications.rows import Specification
from melsy.sources.readers.specifications.subtotals import adds_up
from melsy.tables.names import tonnes_in
from melsy.text.digits import as_given
from posteriors.arrays import Floats
from posteriors.fitting import Progress
from posteriors.shapes import FOX, parse_shape, shape_name
from priors.errors import check_range, some_of
from priors.findings import Finding


class Council:
    """`stocks` are every year's rows that have a buffer, and `now` the chosen year's places."""

    def __init__(
        self,
        found: Specifications,
        asked: ImpliedOptions | TradeoffOptions,
        options: Options,
        progress: Progress,
    ) -> None:
        where = [asked.where] if isinstance(asked.where, str) else list(asked.where or ())
        self.found, self.asked, self.options = found, asked, options
        self.limit: str = getattr(asked, "limit", "ofl")
        self.listing = listing = read_listing(found, where, options.year)
        self.year, self.units = listing.year, listing.unit or options.units
        self.cap = self._cap()
        self.stocks = [one for one in listing.rows if one.has_buffer]
        self.years = np.array([one.year or 0 for one in self.stocks])
        self.now = np.flatnonzero(self.years == (self.year or 0))
        folders = [table.folder for table in listing.tables]
        self._finder = RowErrors(options, asked.cv, self.year, folders, progress)
        self.errors = [self._finder(one) for one in self.stocks]
        self.buffers = buffers_of(self.stocks, self.errors, self.limit, options)
        self._over = [one for one in listing.now if one.is_stock and not one.has_buffer]
        self.counted = [*(self.stocks[place] for place in self.now), *self._over]
        tier_1 = [self.errors[place].tier_1_ratio for place in self.now] + [None] * len(self._over)
        columns = [
            (
                x.ofl or None,
                x.ratio,
                max_ratio(x.tier_number, x.ratio or 0, x.ofl, x.max_abc, own),
                x.tac,
            )
            for x, own in zip(self.counted, tier_1, strict=True)
        ]
        ofl, ratio, most, tac = np.array(columns, dtype=float).T
        self.catches = Catches(ofl, ratio, most, tac, self.cap)

    def wanted(self, ratios: Floats) -> Floats:
        """For all that are counted. One whose ABC is above its OFL stays as it is."""
        return np.concatenate([ratios, np.full(len(self._over), np.nan)])

    def totals(self, year: int | None, stocks: Sequence[Specification]) -> dict[str, Any]:
        ofls = [one.ofl or np.nan for one in stocks]
        abcs = [one.abc or (one.ratio or 0) * ofl for one, ofl in zip(stocks, ofls, strict=True)]
        tacs, other = [one.tac for one in stocks if one.tac is not None], self.listing.other_tac
        tac = sum(tacs) + other[year] if tacs or other[year] else None
        return {"ofl": known(sum(ofls)), "abc": known(sum(abcs)), "tac": tac}

    def common(self, **shared: float | None) -> dict[str, Any]:
        """The fields that both commands' results have."""
        listing, errors = self.listing, [self.errors[place] for place in self.now]
        inputs = [x for one in (self.found, *self.found.others) for x in one.inputs]
        if isinstance(history := self.options.history, str | Path) and Path(history).is_file():
            inputs += fingerprints([Path(history)])
        unread = [one.error for one in listing.now if one.error]
        totals = Totals(
            stocks=len(self.counted),
            **self.totals(self.year, self.counted),
            **shared,
            cap=self.cap,
            other_tac=listing.other_tac[self.year],
            unread=len(unread),
        )
        return {
            "name": self.options.name or listing.name,
            "year": self.year,
            "units": self.units,
            "tac_name": listing.tac_name,
            "totals": totals,
            "bases": bases_of(errors, self._finder),
            "source": {"description": listing.name, "inputs": [*inputs, *self._finder.inputs]},
            "errors": (*unread, *self._finder.errors),
        }

    def findings(self) -> Iterator[Finding]:
        yield from self.listing.findings
        yield from self._doubts_of_totals()
        yield from self._unlawful()
        if self.asked.cv is not None and any(x.cv or x.source or x.category for x in self.stocks):
            yield Finding.warning(
                "replaced", f"--cv {self.asked.cv:g} replaces the table's own CVs."
            )
        yield from self._finder.remarks()
        pairs = [(self.stocks[place], self.errors[place]) for place in self.now]
        yield from on_other_rows(pairs, self.options)
        yield from self._assumed(pairs)
        yield from unused_by(self.options, SourceKind.COUNCIL)
        yield from self.listing.notes

    def _cap(self) -> float | None:
        """In the table's own unit."""
        if self.asked.cap is None:
            return None
        return check_range("--cap", self.asked.cap, above=0) / (tonnes_in(self.units or "t") or 1)

    def _assumed(self, pairs: Sequence[tuple[Specification, RowError]]) -> Iterator[Finding]:
        # The Pacific council has categories, and no tiers.
        tiered = {x.table for x, error in pairs if x.tier or "category" in (error.cv_from or "")}
        if self.limit == "ofl" and len(tiered) < len(tables := self.listing.tables):
            bare = [x.table.name for place, x in enumerate(tables) if place not in tiered]
            where = f" in {some_of(bare)}" if tiered else ""
            yield Finding.warning(
                "assumption",
                f"No tier is given{where}, so every OFL was taken as a median, with nothing "
                "known of F_MSY's error. For Tier 1, add columns 'tier' and 'max_abc'.",
            )
        whole = [(x, e) for x, e in pairs if x.tier_number == "1" and e.uncertainty == "whole"]
        if tier_1 := [x.label for x, e in whole if not (e.of_fmsy or e.own)]:
            yield Finding.warning(
                "error_too_small",
                f"Tier 1 gives F_MSY's error by its max ABC, which is not given for "
                f"{some_of(tier_1)}. Their CVs lack it: add a column 'max_abc'.",
            )
        if sloped := [one.label for one, _ in pairs if (one.tier or "").lower().endswith("b")]:
            yield Finding.warning(
                "error_too_small",
                "On the rule's slope the OFL is less certain than biomass is: "
                f"{some_of(sloped)}. If their CV is that of biomass, their P* is higher than "
                "shown; see melsy tier.",
            )
        if wide := [x.label for x, e in pairs if e.cv_from == "table" and (x.cv or 0) > 2]:
            yield Finding.warning(
                "odd_input",
                f"The CV is above 200% for {some_of(wide)}. If 5% was meant, write 0.05.",
            )
        narrow = [x.label for x, e in pairs if e.own and e.own < 0.99 * (e.of_fmsy or 0)]
        if narrow:
            yield Finding.warning(
                "odd_input",
                f"The CV of {some_of(narrow)} is below that of F_MSY alone, which the max ABC "
                "gives. If it is that of biomass, it is too small for the OFL.",
            )

    def _unlawful(self) -> Iterator[Finding]:
        pairs = zip(self.counted, self.catches.most.tolist(), strict=True)
        if over := [one.label for one, most in pairs if (one.ratio or 0) > most + 1e-9]:
            yield Finding.warning(
                "above_limit",
                f"The ABC is above its maximum for {some_of(over)}. In Tiers 5 and 6 that is "
                "taken as Alaska's, 75% of the OFL. Check those rows, or give a column "
                "'max_abc'.",
            )
        if over := [x.label for x in self.counted if (x.max_abc or 0) > (x.ofl or np.inf)]:
            yield Finding.warning(
                "odd_input", f"The max ABC is above the OFL for {some_of(over)}, and was not used."
            )

    def _doubts_of_totals(self) -> Iterator[Finding]:
        tac, abc = self.listing.tac_name, self.catches.today().abc
        total = self.totals(self.year, self.counted)["tac"] or 0
        lacking = [one.label for one in self.counted if one.tac is None]
        if 0 < len(lacking) < len(self.counted):
            yield Finding.warning(
                "totals",
                f"The total {tac} may be short, since none is given for {some_of(lacking)}.",
            )
        yield from self._against_its_own_total()
        if abc is None:
            said = "There are no totals, since not every row has an OFL."
            yield (
                Finding.warning("totals", f"{said} So --cap was not used.")
                if self.cap
                else Finding.note("totals", said)
            )
        elif self.cap and not 0.02 < self.cap / (abc or 1) < 50:
            yield Finding.warning(
                "odd_input",
                f"--cap is {as_given(self.cap)}, and the total ABC {as_given(abc)}. If the "
                "table is not in tonnes, give its unit with --units, such as kt.",
            )
        elif self.cap and total > self.cap * (1 + 1e-9):
            yield Finding.warning(
                "above_limit",
                f"The total {tac} of {as_given(total)} is above the cap of "
                f"{as_given(self.cap)}. Check that no stock is counted twice.",
            )

    def _against_its_own_total(self) -> Iterator[Finding]:
        ours = self.totals(self.year, self.counted)
        for one in (x for x in self.listing.now if x.is_total and x.tac and ours["tac"]):
            if adds_up(one.ofl, [ours["ofl"]]) and abs(one.tac / ours["tac"] - 1) > 1e-3:
                yield Finding.warning(
                    "totals",
                    f"{one.label} gives a {self.listing.tac_name} of {as_given(one.tac or 0)}, "
                    f"but the stocks' come to {as_given(ours['tac'])}. Check the areas' rows.",
                )


def buffers_of(
    stocks: Sequence[Specification], errors: Sequence[RowError], limit: str, options: Options
) -> Buffers:
    """Tier 1's OFL is the mean over F_MSY alone, so no further error moves the true median."""
    is_tier_1 = [limit == "ofl" and one.tier_number == "1" for one in stocks]
    others = "median" if limit == "ofl" else limit
    over = [
        x.of_fmsy or x.own if first else x.own for x, first in zip(errors, is_tier_1, strict=True)
    ]
    return Buffers(
        np.array([one.ratio for one in stocks], dtype=float),
        np.array([one.cv for one in errors], dtype=float),
        np.where(is_tier_1, "mean", others),
        np.array(over, dtype=float),
        FOX if options.shape is None else parse_shape(options.shape),
        options.extra_cv or 0.0,
    )


def labels_of(buffers: Buffers) -> dict[str, Any]:
    extra = (extra_error(buffers.extra_cv),) if buffers.extra_cv else ()
    model = f"equilibrium {shape_name(buffers.shape)} curve"
    return {"model": model, "includes": ("the OFL, lognormal", *extra)}


def bases_of(errors: Sequence[RowError], finder: RowErrors) -> tuple[Basis, ...]:
    cvs = defaultdict[tuple[str, str], list[float]](list)
    for one in errors:
        if one.cv and one.cv_from and one.uncertainty:
            cvs[one.cv_from, one.uncertainty].append(one.cv)
    return tuple(
        Basis(whence, row, len(x), (min(x), max(x)), finder.bases.get(whence.split(" + ")[-1]))
        for (whence, row), x in cvs.items()
    )


def on_other_rows(
    pairs: Sequence[tuple[Specification, RowError]], options: Options
) -> Iterator[Finding]:
    """Where the row of the budget that was asked for is not known."""
    asked = options.uncertainty
    others = [one.label for one, error in pairs if asked and error.uncertainty not in (asked, None)]
    if others:
        what = {
            "fmsy": "F_MSY's error is known only from Tier 1's max ABC, or from a source",
            "assessment": "The assessment's own error is known only from a CV, or from a source",
        }
        yield Finding.warning(
            "unused_option",
            f"{what[asked or '']}. So --uncertainty {asked} does not hold for {some_of(others)}.",
        )
