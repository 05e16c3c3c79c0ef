"""The error between assessments, of each stock and of all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from melsy.results.base import Result
from melsy.text.digits import percent
from melsy.text.history import describe_sampling
from melsy.text.notes import source_note
from melsy.text.plain import NOT_IN_JSON
from melsy.text.summary import Grid, Summary
from posteriors.assessments.records import Remark
from posteriors.assessments.revisions import Record
from posteriors.diagnostics import Diagnostics
from priors.findings import Finding

Interval = tuple[float, float]
_MEANING = (
    "Sigma is the log sd of an assessment's error. Intervals hold 90%. An error that every "
    "assessment shares cannot be seen, and biomass's sigma is only a floor for the OFL's."
)


@dataclass(frozen=True)
class StockHistory:
    """`assessments` counts those compared, or is 1 for a lone one. `quantity` is biomass or ofl.

    `revision_interval` holds 90% of ln(latest estimate / a later one of that year), and
    `later_over_latest` is the same as ratios. With no `revisions`, sigma is the group's.
    """

    stock: str
    group: str
    quantity: str
    assessments: int
    revisions: int
    sigma: float
    sigma_interval: Interval
    revision_interval: Interval
    later_over_latest: Interval


@dataclass(frozen=True)
class GroupHistory:
    """The sigma of a typical stock of the group. `stocks` counts those with revisions."""

    group: str
    stocks: int
    sigma: float
    sigma_interval: Interval


@dataclass(frozen=True)
class PooledHistory:
    """`persistence` is the correlation of errors a year apart. Few degrees mean heavy tails."""

    sigma: float
    sigma_interval: Interval
    persistence: float
    persistence_interval: Interval
    degrees_of_freedom: float


@dataclass(frozen=True, repr=False)
class AssessmentHistory(Result):
    """`rows` are in the file's order. `changes` are those found among the series that were used.

    `problems` says why a forced fit cannot be trusted.
    """

    history_format: int
    horizon: int
    pooled: PooledHistory
    groups: tuple[GroupHistory, ...]
    rows: tuple[StockHistory, ...]
    left_out: tuple[Remark, ...]
    changes: tuple[Remark, ...]
    diagnostics: Diagnostics
    problems: tuple[str, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    records: Sequence[Record] = field(metadata=NOT_IN_JSON, compare=False)

    def summary(self) -> Summary:
        top = self.headline()
        grids = [*top.grids, self.stock_grid()]
        return Summary(top.title, top.sentence, grids, [*self.stock_notes(), *top.notes])

    def headline(self) -> Summary:
        rows = [
            (one.group, str(one.stocks), f"{one.sigma:.2f}", _between(one.sigma_interval))
            for one in self.groups
        ]
        grid = Grid("", ("Group", "Stocks compared", "Sigma", "Interval"), rows)
        notes = [_MEANING, source_note(self.source), describe_sampling(self.diagnostics)]
        grids = [grid] if len(rows) > 1 else []
        return Summary("The error between assessments", self._sentence(), grids, notes)

    def stock_grid(self) -> Grid:
        header = ("Stock", "Used", "Sigma", "Interval", f"Revision in {_years(self.horizon)}")
        return Grid("", header, [_cells(row) for row in self.rows])

    def stock_notes(self) -> list[str]:
        notes = [
            "Used counts the assessments. The revision is how far a later one may move the "
            "latest figure."
        ]
        if not all(row.revisions for row in self.rows):
            notes.append("* The group's figure: this stock has no two assessments to compare.")
        return notes

    def _sentence(self) -> str:
        one = self.rows[0] if len(self.rows) == 1 else self.pooled
        whose = self.rows[0].stock if len(self.rows) == 1 else "a typical stock"
        figure = f"{one.sigma:.2f} ({_between(one.sigma_interval)})"
        if not any(row.revisions for row in self.rows):
            return f"No two assessments can be compared, so sigma is the group's default, {figure}."
        return (
            f"For {whose}, an assessment errs with a log sd (sigma) of {figure}. Errors persist: "
            f"those a year apart have a correlation of {self.pooled.persistence:.2f}."
        )


def _cells(row: StockHistory) -> list[str]:
    low, high = (percent(ratio - 1, places=0) for ratio in row.later_over_latest)
    return [
        row.stock + (" (OFL)" if row.quantity == "ofl" else "") + ("" if row.revisions else " *"),
        str(row.assessments),
        f"{row.sigma:.2f}",
        _between(row.sigma_interval),
        f"{low} to +{high}",
    ]


def _between(ends: Interval) -> str:
    return f"{ends[0]:.2f} to {ends[1]:.2f}"


def _years(count: int) -> str:
    return f"{count} year" + ("s" if count > 1 else "")
