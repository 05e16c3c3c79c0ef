"""The risk aversion behind a council's buffers, and behind one typed pair."""

import math
from dataclasses import dataclass, field, replace

from decision.advice.councils import Buffers
from melsy.results.council import grids, words
from melsy.results.council.figures import Basis, CouncilFigures, CouncilRow
from melsy.results.implied import LIMITS, ImpliedAversion, readings_grid
from melsy.text.digits import number, percent
from melsy.text.notes import model_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Summary

MOST_ROWS, MOST_YEARS = 150, 8  # on a screen
_TAKEN = {
    "ofl": "A Tier 1 OFL is taken as the mean of the true one, and any other as its median.",
    **{limit: f"Each OFL is taken as {LIMITS[limit]}." for limit in ("mean", "median", "neutral")},
}
_TIER_1 = " Where Tier 1's max ABC is given, the median is √(OFL × max ABC)."


@dataclass(frozen=True, kw_only=True, repr=False)
class ImpliedByPair(ImpliedAversion):
    rows: tuple[CouncilRow, ...]
    bases: tuple[Basis, ...]
    buffers: Buffers = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        (row,) = self.rows
        said = f"With the OFL as {LIMITS[row.limit]}, a buffer of {percent(row.buffer)} implies"
        if row.cv is None:
            sentence = f"{said} {words.across(row.across_cvs)}. Give the OFL's own CV with --cv."
        else:
            sentence = (
                f"{said} ara {words.ara_text(row)} and a P* of {number(row.p_star, digits=2)}, on "
                f"{words.rests_on(self.bases)}."
            )
        shown = [grids.reading_grid("", row.across_cvs or [row]), *readings_grid(row)]
        sigmas = [f"The error between assessments is {x.sigma}." for x in self.bases if x.sigma]
        notes = [words.MEANING, *sigmas, model_note(row.model, row.includes)]
        return Summary("Implied risk aversion", sentence, shown, notes)


@dataclass(frozen=True, kw_only=True, repr=False)
class ImpliedByCouncil(CouncilFigures):
    """A council's buffers: its totals, what each buffer implies, and what sharing would change."""

    def headline(self) -> Summary:
        year = f" in {self.year}" if self.year else ""
        notes = [*grids.totals_notes(self), f"{words.MEANING} {self.ara_in_words()}"]
        title = f"{self.name}: buffers{year}"
        return Summary(title, words.finding(self), [grids.totals_grid(self)], notes)

    def summary(self) -> Summary:
        top, is_long = self.headline(), len(self.rows) > MOST_ROWS
        step = max(math.ceil(len(self.years) / MOST_YEARS), 1)
        each = [] if is_long else grids.screen_grids(self)
        shown = [*top.grids, *grids.median_grids(self), *each, grids.year_grid(self, step)]
        more = ["--out and --json have every stock and year."] if is_long or step > 1 else []
        return replace(top, grids=shown, notes=[*top.notes, *self.assumptions(), *more])

    def ara_in_words(self) -> str:
        return words.ara_in_words(self.medians[-1]["ara"])

    def assumptions(self) -> list[str]:
        """What every ara in the table rests on."""
        first, tier_1 = self.stocks[0], [row for row in self.rows if row.limit == "mean"]
        median = _TIER_1 if self.limit == "ofl" and any(row.max_abc for row in tier_1) else ""
        taken = f"{_TAKEN[self.limit]}{median} {model_note(first.model, first.includes)}"
        marks = ["A row that is not counted is the sum of others."] if self.subtotals else []
        if any(row.stands_out for row in self.rows):
            marks.append(f"{grids.STANDS_OUT} marks a stock that stands out from the rest.")
        return [*words.bases_note(self.bases), " ".join([*marks, taken])]
