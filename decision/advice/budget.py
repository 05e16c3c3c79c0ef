"""The uncertainty budget: what one target means, as more of the error is counted.

`decision.limits.size_error` gives the rows, which are melsy's own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from decision.advice.comparison import implied_ara
from decision.advice.targets import Targets
from decision.aversion import optima
from decision.aversion.aversions import Implied
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.utility import NEUTRAL
from decision.limits import size_error
from decision.limits.true_ofl import true_ofl
from posteriors.draws import Draws
from priors.families import log_sd_from_cv


@dataclass(frozen=True)
class BudgetRow:
    """`log_sd` is that of the true OFL, before any cut for status.

    `neutral_buffer` is the best buffer at ara 0, and `yield_given_up` the share of expected yield
    that the target loses beside that. Only the whole has a `sigma`.
    """

    row: str
    log_sd: float
    p_star: float
    ara: float | None
    ara_mcse: float | None
    neutral_buffer: float
    yield_given_up: float
    sigma: float | None = None
    sigma_from: str | None = None


def budget(
    stock: Targets, rate: float, found: Implied, influence: Callable[[Equilibrium], object]
) -> tuple[BudgetRow, ...]:
    """Each row holds the one before. `rate` is the target, before the cut for a low status.

    `found` is the aversion that it implies on the stock's own row. `influence` gives that of a
    row's outcomes on the rate's log, for the Monte Carlo errors.
    """
    solved = {stock.model.includes: (found, stock.neutral)}  # rows with the same errors are one
    rows = []
    for model in models_by_row(stock.model):
        if model.includes not in solved:
            neutral = optima.best_rate(model, NEUTRAL)
            solved[model.includes] = implied_ara(model, rate, influence(model)), neutral
        rows.append(_row(stock, model, rate, *solved[model.includes]))
    return tuple(rows)


def models_by_row(model: Equilibrium) -> list[Equilibrium]:
    draws, has_process_error = model.draws, model.has_process_error
    return [
        model
        if row == size_error.row_of(draws)
        else Equilibrium(size_error.on_row(draws, row), process_error=has_process_error)
        for row in size_error.rows_of(draws)
    ]


def log_sds(draws: Draws) -> dict[str, float]:
    """The log sd of the true OFL, by row."""
    return {row: _log_sd(size_error.on_row(draws, row)) for row in size_error.rows_of(draws)}


def _log_sd(draws: Draws) -> float:
    held = size_error.log_sd(draws, draws["fmsy"] * size_error.size_errors(draws))
    return math.hypot(held, log_sd_from_cv(size_error.lasting_cv(draws)))


def _row(
    stock: Targets, model: Equilibrium, rate: float, found: Implied, neutral: float
) -> BudgetRow:
    draws, row = model.draws, size_error.row_of(model.draws)
    if row == "fmsy" and stock.rule.cut:
        p_star = model.p_star(rate)
    else:
        p_star = true_ofl(draws).p_star(stock.amount(rate * stock.rule.cut))
    return BudgetRow(
        row,
        _log_sd(draws),
        p_star,
        found.ara,
        found.ara_mcse,
        1 - neutral / model.limit,
        optima.yield_given_up(model, rate, neutral),
        *(size_error.sigma_of(draws) if row == "whole" else ()),
    )
