"""The decision table: what each catch risks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from decision.advice.scenarios import Scenario
from decision.limits.size_error import in_words, row_of
from decision.projections.projection import LEAST_STATUS
from melsy.results.base import Result
from melsy.text.digits import UNKNOWN, amount, as_given, chance, interval, number
from melsy.text.notes import source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary, titled
from posteriors.draws import Draws
from priors.findings import Finding

P_STAR = "P* is the chance that the catch exceeds the true OFL."
_OF_RATES = (
    "That OFL is Tier 1's, in every row. A row for F_MSY or the present F has the median catch at "
    "that F, with no cut for a low status."
)

_DRAGS_STATUS = 0.005  # so many collapsed draws lower a geometric mean by about 3%


@dataclass(frozen=True, kw_only=True, repr=False)
class Scenarios(Result):
    """One row a catch in `year`. The later figures follow `years` of that catch."""

    stock: str | None
    year: int | None
    years: int
    units: str | None
    last_catch: float | None
    rows: tuple[Scenario, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    draws: Draws = field(metadata=NOT_IN_JSON)
    catch_mcse: float | None = field(default=None, metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        abc = next(row for row in self.rows if row.basis == "max ABC")
        size = (
            ""
            if abc.catch is None
            else f" of {amount(number(abc.catch, self.catch_mcse), self.units)}"
        )
        said = f"The max ABC{size} has a {chance(abc.p_star)} chance of exceeding the true OFL"
        if abc.chance_below_bmsy is not None:
            said += (
                f", and leaves a {chance(abc.chance_below_bmsy)} chance of being below B_MSY "
                "next year"
            )
        notes = [scenario_note(self.rows, self.years), _OF_RATES, source_note(self.source)]
        if row_of(self.draws) != "fmsy":
            errors = ", ".join(("F_MSY", *in_words(self.draws)))
            notes.insert(1, f"Uncertain, for P* and the best catch: {errors}.")
        return Summary(
            titled(self.stock or "Stock", "catch scenarios", self.year),
            f"{said}.",
            [scenario_grid(self.rows, self.draws, self.years, self.catch_mcse)],
            notes,
        )


def scenario_grid(rows: Sequence[Scenario], draws: Draws, years: int, error: float | None) -> Grid:
    now = draws.year
    soon, later = (str(now + 1), str(now + years)) if now else ("next", "later")
    has_catches = any(row.catch is not None for row in rows)
    ends = {"": soon} if years == 1 else {"": soon, "_later": later}
    risks = {
        f"{name}{suffix}": f"Below {level} {when}"
        for name, level in (("chance_below_bmsy", "B_MSY"), ("chance_below_half_bmsy", "half"))
        for suffix, when in ends.items()
    }
    header = (
        *("Basis", "F", f"Catch ({draws.units})" if draws.units else "Catch", "Change", "P*"),
        *(f"Status {soon} (90%)", *risks.values()),
    )
    cells = [
        (
            row.basis[0].upper() + row.basis[1:] if row.basis != "max ABC" else row.basis,
            "" if has_catches and rows[0].catch is not None else number(row.f, digits=3),
            _catch(row, error) if has_catches else "",
            ""
            if row.change is None
            else f"{row.change:+,.0%}".replace("+0%", "0%").replace("-0%", "0%"),
            UNKNOWN if row.p_star is None else f"{row.p_star:.2f}",
            ""
            if row.status_next is None
            else status_cell(row.status_next, row.status_next_interval),
            *("" if (risk := getattr(row, name)) is None else chance(risk) for name in risks),
        )
        for row in rows
    ]
    return Grid(f"Catch scenarios{f' for {now}' if now else ''}", header, cells)


def scenario_note(rows: Sequence[Scenario], years: int) -> str:
    if all(row.status_next is None for row in rows):
        return P_STAR
    later = "" if years == 1 else f" The later chances follow {years} years of that catch."
    status = "A scenario's status is a geometric mean, after its catch."
    if (collapsed := max(row.chance_collapsed_next for row in rows)) > _DRAGS_STATUS:
        status += (
            f" Up to {chance(collapsed)} of draws lose the whole stock at once, and count as "
            f"{LEAST_STATUS:g}. That drags the mean down, so go by the chances."
        )
    return f'{P_STAR} {status} "Half" is half of B_MSY.{later}'


def status_cell(status: float, ends: Sequence[float] | None) -> str:
    return f"{status:.2f}" + (f" ({interval(ends, '–')})" if ends else "")


def _catch(row: Scenario, error: float | None) -> str:
    is_stated = row.basis in ("last catch", "given") and row.catch is not None
    return as_given(row.catch or 0) if is_stated else number(row.catch, error)
