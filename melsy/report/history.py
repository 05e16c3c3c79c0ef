"""The body of the report on past assessments."""

from collections.abc import Sequence
from typing import TypeVar

from melsy.charts import assessments
from melsy.report.parts import Figure, Section
from melsy.results.history import AssessmentHistory
from melsy.text.summary import Grid
from posteriors.assessments.records import Remark

T = TypeVar("T")
_STOCKS_A_FIGURE, _PANELS_A_FIGURE = 50, 12


def history_sections(result: AssessmentHistory) -> list[Section]:
    sections = [
        Section("Sigma by stock", result.stock_notes(), _sigmas(result), [result.stock_grid()])
    ]
    if figures := _series(result):
        text = (
            "Each panel has the assessments of one measure. Repeats, survey indices and ratios "
            "are not drawn."
        )
        sections.append(Section("Every assessment's series", [text], figures))
    found = {"Left out": result.left_out, "Changes among the series used": result.changes}
    return sections + [Section(title, grids=[_grid(x)]) for title, x in found.items() if x]


def _sigmas(result: AssessmentHistory) -> list[Figure]:
    rows = sorted(result.rows, key=lambda row: row.sigma)
    most = 1.05 * max(row.sigma_interval[1] for row in rows)
    caption = "Medians and 90% intervals. The dashed line is a typical stock's."
    return [
        Figure(name, caption, assessments.sigmas(page, result.pooled.sigma, most))
        for name, page in _pages("sigma", rows, _STOCKS_A_FIGURE).items()
    ]


def _series(result: AssessmentHistory) -> list[Figure]:
    runs = [run for record in result.records for run in record.runs]
    caption = (
        "A dot is an assessment's last estimate. The next one's distance from it is a revision."
    )
    return [
        Figure(name, caption, assessments.series(page))
        for name, page in _pages("assessments", runs, _PANELS_A_FIGURE).items()
    ]


def _pages(name: str, items: Sequence[T], size: int) -> dict[str, Sequence[T]]:
    return {
        f"{name}_{start // size + 1}" if start else name: items[start : start + size]
        for start in range(0, len(items), size)
    }


def _grid(remarks: Sequence[Remark]) -> Grid:
    rows = [(one.stock, str(one.assessment_year), one.reason, one.detail) for one in remarks]
    return Grid("", ("Stock", "Assessment", "Why", "Particulars"), rows, labels=4)
