"""A council's total ABC at each risk aversion."""

from dataclasses import dataclass

from decision.advice.councils import Reading
from melsy.results.council import words
from melsy.results.council.figures import OfCouncil
from melsy.results.council.grids import grid_of
from melsy.results.tradeoff import Tradeoff, TradeoffRow
from melsy.text.digits import percent
from melsy.text.notes import model_note
from melsy.text.summary import Summary

_MEANING = (
    "Every stock takes the catch that is best at that ara, given its own CV. None may pass its "
    "OFL, or its max ABC where that is known: Held counts those that would. The buffer is that of "
    "the totals."
)


@dataclass(frozen=True, kw_only=True)
class TotalRow(TradeoffRow):
    """The fields of a `SharedTotal`. `cv` is that given to all the stocks, where none has one."""

    cv: float | None
    abc: float | None
    change: float | None
    gained: float | None
    lost: float | None
    tac_cut: float | None
    held: int
    unchecked: int


@dataclass(frozen=True)
class Today:
    """The one ara that gives today's total ABC, on the curve of that `cv`."""

    cv: float | None
    ara: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class CouncilTradeoff(OfCouncil, Tradeoff):
    """One row for each ara that all the stocks might share."""

    rows: tuple[TotalRow, ...]
    today: tuple[Today, ...]

    def summary(self) -> Summary:
        year, first = f" in {self.year}" if self.year else "", self.rows[0]
        lines = [(row.cv, row.ara, self._cells(row)) for row in self.rows]
        lines += [(x.cv, x.ara, self._today(x)) for x in self.today if x.ara is not None]
        lines.sort(key=lambda line: (line[0] or 0, line[1]))
        grid = grid_of("", [cells for *_, cells in lines], list(self._cells(first)), labels=2)
        notes = [_MEANING, words.ara_in_words(None), *words.bases_note(self.bases)]
        if count := max(row.unchecked for row in self.rows):
            notes.insert(1, f"No max ABC is known for up to {count} of the stocks that would gain.")
        return Summary(
            f"{self.name}: total ABC against risk aversion{year}",
            " ".join(filter(None, (words.totals_sentence(self), self._sentence(), self._cap()))),
            [grid],
            [*notes, model_note(first.model, first.includes)],
        )

    def _cells(self, row: TotalRow) -> dict[str, str]:
        return {
            "CV": "" if row.cv is None else f"{row.cv:g}",
            "ara": row.aversion,
            "Total ABC": words.catch_text(row.abc),
            "Change": words.change_text(row.change, self.totals.abc),
            "Buffer": percent(row.buffer_from_ofl),
            "Within the cap": "" if self.totals.cap is None else words.catch_text(row.catch),
            "Held": str(row.held or ""),
        }

    def _today(self, today: Today) -> dict[str, str]:
        abc, cap = self.totals.abc or 0, self.totals.cap
        return {
            "CV": "" if today.cv is None else f"{today.cv:g}",
            "ara": f"{_ara(today)} (today's total)",
            "Total ABC": words.catch_text(abc),
            "Change": "0",
            "Buffer": percent(1 - abc / (self.totals.ofl or 1)),
            "Within the cap": "" if cap is None else words.catch_text(min(abc, cap)),
        }

    def _sentence(self) -> str:
        if not (found := [one for one in self.today if one.ara is not None]):
            return "No one ara stands for today's total ABC."
        if self.bases:
            on = words.rests_on(self.bases)
            return f"On {on}, one ara of {_ara(found[0])} for all would give that total ABC."
        each = ", ".join(f"{_ara(one)} at a CV of {one.cv:g}" for one in found)
        return f"The one ara that would give that total ABC is {each}."

    def _cap(self) -> str:
        if (cap := self.totals.cap) is None:
            return ""
        named = f"the cap of {words.weight(cap, self)}"
        below = [row.ara or 0 for row in self.rows if (row.abc or 0) < cap]
        if not below or len(below) == len(self.rows):
            return f"At every ara here, the total is {'within' if below else 'above'} {named}."
        return f"Of these aras, {min(below):g} is the first at which it is within {named}."


def _ara(today: Today) -> str:
    return words.ara_text(Reading(None, None, today.ara, None))
