"""What `melsy rebuild` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from melsy.results.base import Result
from melsy.text.digits import UNKNOWN, number, percent
from melsy.text.notes import source_note
from melsy.text.summary import Grid, Summary
from priors.findings import Finding

_OPTIMISM = (
    "The method takes growth against a five-year mean for one year's growth, which can overstate "
    "the pace of rebuilding or decline about threefold. Intervals are 90%. They include the "
    "regression's error and scatter, but not that bias or error in the starting index."
)


@dataclass(frozen=True)
class LineEstimates:
    """Of ln(replacement ratio) = a + b·ln(relative F). `p_value` is from shuffled catches."""

    a: float
    b: float
    a_se: float
    b_se: float
    residual_sd: float
    autocorrelation: float
    r_squared: float
    points: int
    p_value: float


@dataclass(frozen=True)
class ObservedYear:
    year: int
    catch: float
    index: float
    relative_f: float
    replacement_ratio: float


@dataclass(frozen=True)
class RebuildScenario:
    """`relative_f` and `catch` are the first year's. `chance` is of rebuilding by the last."""

    scenario: str
    relative_f: float
    catch: float
    total_catch: float
    final_index: float
    year_rebuilt: int | None
    chance: float


@dataclass(frozen=True)
class ProjectedYear:
    """A year of a scenario as planned, with the 5% and 95% points of its simulations."""

    scenario: str
    year: int
    relative_f: float
    index: float
    index_low: float
    index_high: float
    catch: float
    catch_low: float
    catch_high: float
    chance: float


@dataclass(frozen=True, repr=False)
class Rebuilding(Result):
    """Without a target there is no projection, and what belongs to one is None or empty."""

    regression: LineEstimates
    replacement_f: float
    replacement_f_interval: tuple[float, float] | None
    history: tuple[ObservedYear, ...]
    source: Mapping[str, Any]
    findings: tuple[Finding, ...]
    current_index: float | None = None
    current_f: float | None = None
    target: float | None = None
    target_year: int | None = None
    msy_proxy: float | None = None
    scenarios: tuple[RebuildScenario, ...] = ()
    rows: tuple[ProjectedYear, ...] = ()

    def summary(self) -> Summary:
        ends = self.replacement_f_interval
        interval = " to ".join(map(_short, ends)) if ends else "unbounded"
        sentence = (
            "The stock replaces itself at a relative F (catch over index) of "
            f"{_short(self.replacement_f)} (90% interval {interval}). {self._outlook()}"
        )
        grids = [self._scenarios(), *map(self._yearly, ("index", "catch"))] if self.rows else []
        notes = [self._fit(), *([_OPTIMISM] if self.rows else []), source_note(self.source)]
        return Summary("Rebuilding an index stock", sentence, grids, notes)

    def _outlook(self) -> str:
        if not self.rows:
            return "Give the index to rebuild to, with --target, for the four scenarios."
        return (
            f"Over the last three years relative F was {_short(self.current_f)} and the index "
            f"{_short(self.current_index)}. At its target of {self.target:g}, the stock would "
            f"yield {_short(self.msy_proxy)} a year."
        )

    def _fit(self) -> str:
        fit = self.regression
        return (
            f"ln(replacement ratio) = a + b ln(relative F), over {fit.points} years: "
            f"a = {_short(fit.a)} (se {number(fit.a_se, digits=2)}), b = {_short(fit.b)} "
            f"(se {number(fit.b_se, digits=2)}); p = {number(fit.p_value, digits=1)} against "
            "shuffled catches."
        )

    def _scenarios(self) -> Grid:
        first, last = self.rows[0].year, self.target_year
        header = ("Scenario", f"Rel. F {first}", "Total catch", "Rebuilt in", f"Chance by {last}")
        rows = [
            (
                one.scenario,
                _short(one.relative_f),
                _short(one.total_catch),
                UNKNOWN if one.year_rebuilt is None else str(one.year_rebuilt),
                percent(one.chance, places=0),
            )
            for one in self.scenarios
        ]
        return Grid("", header, rows)

    def _yearly(self, what: str) -> Grid:
        years: dict[int, list[str]] = {}
        for row in self.rows:
            years.setdefault(row.year, [str(row.year)]).append(_short(getattr(row, what)))
        for row in (row for row in self.rows if row.scenario == "rebuild"):
            ends = (_short(getattr(row, f"{what}_{end}")) for end in ("low", "high"))
            years[row.year].append(" to ".join(ends))
        names = (one.scenario.capitalize() for one in self.scenarios)
        return Grid(what.capitalize(), ("Year", *names, "Rebuild, 90%"), list(years.values()))


def _short(value: float | None) -> str:
    return number(value, digits=3)
