"""What `melsy value` says of a posterior."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.information.surveys import SurveyValue
from decision.limits.size_error import row_of
from melsy.results.base import Result
from melsy.text.digits import UNKNOWN, number, percent, plus_minus
from melsy.text.notes import model_note, source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.draws import Draws
from priors.findings import Finding

_HEADER = ("Surveys", "CV", "Gain, % MSY", "Catch", "Money", "Narrowing, pts", "ESS")


@dataclass(frozen=True, kw_only=True)
class SurveyRow(SurveyValue):
    tonnes: float | None
    money: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Value(Result):
    """`perfect_information` is a share of MSY. `tonnes` and `money` are the same, each year."""

    stock: str | None
    ara: float | None = None
    rra: float | None = None
    perfect_information: float | None
    perfect_information_mcse: float | None
    msy: float | None
    price: float | None
    tonnes: float | None
    money: float | None
    buffer: float
    survey_plan: str | None
    surveys: tuple[SurveyRow, ...]
    model: str
    includes: tuple[str, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    draws: Draws = field(metadata=NOT_IN_JSON)

    def _records(self) -> Sequence[Any]:
        return self.surveys or [self]

    def summary(self) -> Summary:
        rows = [_cells(row) for row in self.surveys]
        grids = [Grid("More surveys", _HEADER, rows, labels=0)] if rows else []
        notes = [*self._notes(), model_note(self.model, self.includes), source_note(self.source)]
        title = f"{self.stock or 'Stock'}: the value of information"
        return Summary(title, self._sentence(), grids, notes)

    def _sentence(self) -> str:
        asked = f"rra {self.rra:g}" if self.ara is None else f"ara {self.ara:g}"
        if (share := self.perfect_information) is None:
            return f"At {asked} no rate is best, so information has no value to state."
        worth = f"{_points(share, self.perfect_information_mcse)}% of MSY"
        if self.tonnes is not None:
            worth += f": {_amount(self.tonnes, share, self.perfect_information_mcse)} a year"
            worth += f" in catch, at the median MSY of {number(self.msy, digits=3)}"
        if self.money is not None:
            worth += f", or {_amount(self.money, share, self.perfect_information_mcse)} in money"
        known = "F_MSY" if row_of(self.draws) == "fmsy" else "F_MSY and the stock's size"
        return f"At {asked}, knowing {known} exactly is worth {worth}."

    def _notes(self) -> list[str]:
        meaning = "Worth is the gain in sure long-run yield, a year, before any cost of surveys."
        if self.survey_plan is None:
            return [meaning, "No survey can be worth more. To value some, add --surveys 1,5,10."]
        table = (
            f"Narrowing is the expected fall in Tier 1's buffer of {percent(self.buffer)}, in "
            "percentage points. ESS is the median effective sample size after reweighting."
        )
        return [meaning, self.survey_plan, table]


def _points(share: float | None, error: float | None) -> str:
    if share is None:
        return UNKNOWN
    spread = round(100 * (error or 0), 5)
    return f"{number(round(100 * share, 4), spread, digits=3)} {plus_minus(spread)}".strip()


def _amount(amount: float | None, share: float | None, error: float | None) -> str:
    """Catch or money, with the relative error of the share that it came from."""
    if amount is None:
        return ""
    if not share or share < 5e-7:  # shown as 0
        return "0"
    return number(amount, amount * (error or 0) / share, digits=3)


def _cells(row: SurveyRow) -> list[str]:
    return [
        str(row.surveys),
        f"{row.cv:g}",
        _points(row.gain, row.gain_mcse),
        *(_amount(amount, row.gain, row.gain_mcse) for amount in (row.tonnes, row.money)),
        _points(row.narrowing, row.narrowing_mcse),
        f"{row.ess:,.0f}",
    ]
