"""A batch's result: one row a stock with trouble first, and what only the whole run can show."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self, get_args

from melsy.commands.batch.work import BatchRow, Outcome
from melsy.disk.folders import whole_folder
from melsy.disk.spreadsheet import write_csv
from melsy.results.base import Result
from melsy.results.scenarios import status_cell
from melsy.text.digits import as_given, number, percent
from melsy.text.plain import plain
from melsy.text.summary import Grid, Summary
from posteriors.diagnostics import MOST_R_HAT
from priors.errors import some_of
from priors.findings import Finding

FILES = ("summary.html", "summary.csv", "summary.json")
_HEADER = (
    *("Stock", "Outcome", "Tier", "Year", "Status (90%)", "Buffer", "OFL", "max ABC"),
    *("Last catch", "ABC over it"),
)
_ON_A_SCREEN = (0, 1, 3, 4, 7, 8, 9)
_LEGEND = "Status is B/B_MSY in the year advised on. Catches are in each source's own units."


@dataclass(frozen=True, repr=False)
class Batch(Result):
    """One row a stock, with trouble first. `errors` names the stocks that got no advice."""

    rows: tuple[BatchRow, ...]
    findings: tuple[Finding, ...]
    errors: tuple[str, ...]
    command: str = ""

    @classmethod
    def of(cls, rows: Sequence[BatchRow], notes: Iterable[Finding], command: str) -> Self:
        rows = sorted(rows, key=_trouble_first)
        errors = (f"{row.stock}: {row.message}" for row in rows if not row.has_advice)
        return cls(tuple(rows), (*notes, *_twins(rows), *_behind(rows)), tuple(errors), command)

    @property
    def only_untrusted(self) -> bool:
        return all(row.outcome != "failed" for row in self.rows)

    def summary(self) -> Summary:
        whole = self.headline()
        header, *rows = ([row[i] for i in _ON_A_SCREEN] for row in (_HEADER, *whole.grids[0].rows))
        more = "summary.html and summary.csv have each stock's tier, buffer, OFL and warnings."
        return replace(whole, grids=[Grid("", header, rows, labels=2)], notes=[_LEGEND, more])

    def headline(self) -> Summary:
        counts = Counter(map(_outcome, self.rows))
        words = {
            "untrusted": "cannot be trusted",
            "warnings": "with warnings",
            "notes": "with only notes",
        }
        outcomes = ", ".join(f"{count} {words.get(name, name)}" for name, count in counts.items())
        reused = sum(row.reused for row in self.rows)
        return Summary(
            f"Tier 1 advice for {len(self.rows)} stock{('s' if len(self.rows) > 1 else '')}",
            f"{outcomes}." + (f" {reused} unchanged since the last run." if reused else ""),
            [Grid("", _HEADER, [_cells(row) for row in self.rows], labels=3)],
            [_LEGEND],
        )


def write_summary(folder: Path, result: Batch) -> None:
    from melsy.charts.kobe_plot import kobe_of_stocks  # charts are slow to import
    from melsy.report.page import render_batch

    with whole_folder(folder, "batch") as scratch:
        page, table, answer = (scratch / name for name in FILES)
        points = [
            (x.stock, x.last_status, x.last_f_over_fmsy) for x in result.rows if x.last_status
        ]
        page.write_text(
            render_batch(result, kobe_of_stocks(points) if points else None), encoding="utf-8"
        )
        write_csv(table, plain(result.rows))
        answer.write_text(result.to_json() + "\n", encoding="utf-8")


def withdraw_summary(folder: Path) -> None:
    """If this run is cut short, the last one's summary would disagree with the stocks' folders."""
    with whole_folder(folder, "batch"):
        pass


def _trouble_first(row: BatchRow) -> tuple[int, bool, int, str, str]:
    chains_agree = (row.r_hat or 1) <= MOST_R_HAT
    return get_args(Outcome).index(row.outcome), chains_agree, -row.doubts, row.stock, row.folder


def _behind(rows: Sequence[BatchRow]) -> Iterator[Finding]:
    """A series cut short by a misspelt name is sound in itself."""
    dated = sorted((row.year, row.stock) for row in rows if row.year)
    if early := [f"{stock} ({year})" for year, stock in dated if year < dated[-1][0]]:
        yield Finding.warning(
            "advice_year",
            f"Some advice is for a year before {dated[-1][0]}: {some_of(early)}. Check that no "
            "later rows are missing, or under another spelling of the name.",
        )


def _twins(rows: Sequence[BatchRow]) -> list[Finding]:
    counts = Counter(" ".join(row.stock.casefold().split()) for row in rows)
    return [
        Finding.warning(
            "guess",
            f"{count} stocks are named {name!r}, and each has its own folder. If they are one "
            "stock, spell it one way and keep it in one place.",
        )
        for name, count in counts.items()
        if count > 1
    ]


def _outcome(row: BatchRow) -> str:
    """Notes on how a table was read are no trouble, though the files count them as warnings."""
    return "notes" if row.outcome == "warnings" and not row.doubts else row.outcome


def _cells(row: BatchRow) -> list[str]:
    labels = row.stock, _outcome(row), row.tier or "", str(row.year or "")
    catches = (number(catch, row.max_abc_mcse) for catch in (row.ofl, row.max_abc))
    ends = None if row.status_low is None else (row.status_low, row.status_high or 0)
    status = number(None) if row.status is None else status_cell(row.status, ends)
    last = "" if row.last_catch is None else as_given(row.last_catch)
    over = "" if row.abc_over_last_catch is None else number(row.abc_over_last_catch, digits=2)
    return [*labels, status, percent(row.buffer), *catches, last, over]
