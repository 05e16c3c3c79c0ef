"""`melsy rebuild`: replacement and rebuilding for a stock that has only an index."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from melsy.calling import command
from melsy.methods.rebuild import projection
from melsy.methods.rebuild.projection import Goal, Path
from melsy.methods.rebuild.reader import COLUMNS, check_recent, read_history
from melsy.methods.rebuild.regression import IndexHistory, Regression, regress, shuffled_p
from melsy.methods.rebuild.result import (
    LineEstimates,
    ObservedYear,
    ProjectedYear,
    Rebuilding,
    RebuildScenario,
)
from melsy.options.methods import RebuildOptions
from melsy.report.parts import Section
from melsy.sources.tables import TableSource, open_table
from priors.errors import InputError, check_count, check_range, located
from priors.findings import Finding

YEARS, DRAWS = 7, 10_000


def _sections(result: Rebuilding) -> list[Section]:
    from melsy.methods.rebuild.chart import sections  # charts are slow to import

    return sections(result)


@command(RebuildOptions, _sections)
def rebuild(table: TableSource, *, asked: RebuildOptions) -> Rebuilding:
    years, draws = _settings(asked.target, asked.years, asked.draws)
    seed = check_count("--seed", asked.seed, 0)
    opened, source = open_table(table, sheet=asked.sheet, expect=COLUMNS)
    history = read_history(opened, asked.column)
    with located(opened.name):
        fit = regress(history)
        estimates = _estimates(fit, shuffled_p(history, np.random.default_rng(seed)))
        replacement = math.exp(fit.line.log_f_for(0)), fit.replacement_interval()
        result = Rebuilding(estimates, *replacement, _observed(history), source, ())
        if asked.target is not None:
            result = _projected(result, history, fit, asked.target, years, draws, seed)
    warnings = (*opened.notes, *_doubts(result), *_extrapolations(result, history))
    return result.with_findings(warnings)


def _settings(target: float | None, years: int | None, draws: int | None) -> tuple[int, int]:
    if target is not None:
        check_range("--target", target, above=0)
    elif years is not None or draws is not None:
        raise InputError("--years and --draws are for a projection. Give its --target index too.")
    return (
        YEARS if years is None else check_count("--years", years, 1, 100),
        DRAWS if draws is None else check_count("--draws", draws, 100, 100_000),
    )


def _estimates(fit: Regression, p_value: float) -> LineEstimates:
    a_se, b_se = np.sqrt(np.diag(fit.covariance)).tolist()
    scatter = fit.residual_sd, fit.autocorrelation, fit.r_squared
    return LineEstimates(fit.line.a, fit.line.b, a_se, b_se, *scatter, fit.points, p_value)


def _observed(history: IndexHistory) -> tuple[ObservedYear, ...]:
    columns = (history.years, history.catch, history.index, history.relative_f, history.ratio)
    return tuple(map(ObservedYear, *(column.tolist() for column in columns)))


def _projected(
    result: Rebuilding,
    history: IndexHistory,
    fit: Regression,
    target: float,
    years: int,
    draws: int,
    seed: int,
) -> Rebuilding:
    check_recent(history)
    index, rate = projection.present(history)
    goal = Goal(index * math.exp(fit.line.log_growth(math.log(rate))), target, years)
    most_f, first = float(np.nanmax(history.relative_f)), int(history.years[-1]) + 1
    scenarios = []
    for policy in projection.policies(fit.line, goal, rate):
        futures = projection.simulated(fit, goal, policy, most_f=most_f, draws=draws, seed=seed)
        plan = projection.planned(fit.line, goal, policy)
        scenarios.append(_rows(policy.name, first, plan, futures))
    return replace(
        result,
        current_index=index,
        current_f=rate,
        target=target,
        target_year=first + years,
        msy_proxy=result.replacement_f * target,
        scenarios=tuple(_scenario(rows, target) for rows in scenarios),
        rows=tuple(row for rows in scenarios for row in rows),
    )


def _rows(name: str, first: int, plan: Path, futures: Path) -> list[ProjectedYear]:
    index, catch = (np.quantile(x, [0.05, 0.95], axis=0) for x in (futures.index, futures.catch))
    chance = futures.rebuilt.mean(axis=0)
    table = np.column_stack([plan.relative_f, plan.index, *index, plan.catch, *catch, chance])
    return [ProjectedYear(name, year, *row) for year, row in enumerate(table.tolist(), start=first)]


def _scenario(rows: list[ProjectedYear], target: float) -> RebuildScenario:
    first, last, total = rows[0], rows[-1], sum(row.catch for row in rows)
    year = next((row.year for row in rows if row.index >= target), None)
    return RebuildScenario(
        first.scenario, first.relative_f, first.catch, total, last.index, year, last.chance
    )


def _doubts(result: Rebuilding) -> Iterator[Finding]:
    if (p := result.regression.p_value) > 0.05:
        yield Finding.warning(
            "misfit",
            f"catches in a random order fit as well {p:.0%} of the time. The slope may come "
            "only from the index being on both sides of the regression, and not from fishing.",
        )
    if result.replacement_f_interval is None:
        yield Finding.warning(
            "no_answer",
            "the slope could be 0, so the relative F at replacement has no 90% interval.",
        )
    if result.rows and result.rows[0].index == result.target:
        yield Finding.warning(
            "odd_input",
            f"the index already reaches its target in {result.rows[0].year}, so every scenario "
            "holds it there, at the relative F of replacement.",
        )


def _extrapolations(result: Rebuilding, history: IndexHistory) -> Iterator[Finding]:
    seen = history.relative_f[history.usable]
    rates = [("replacement", result.replacement_f)]
    rates += [(f"the scenario {row.scenario!r}", row.relative_f) for row in result.rows]
    for name, rate in {n: f for n, f in rates if not seen.min() <= f <= seen.max()}.items():
        yield Finding.warning(
            "extrapolated",
            f"{name} takes a relative F of {rate:.3g}, outside the {seen.min():.3g} to "
            f"{seen.max():.3g} that the regression was fitted to.",
        )
