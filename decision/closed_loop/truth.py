"""The true stock of a closed loop, and what its catches are worth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from decision.closed_loop.biomass import BiomassStock
from decision.closed_loop.loop import Management, OperatingModel
from decision.closed_loop.model import LEAST_REFERENCE, ClosedLoop
from decision.dynamics import Dynamics
from decision.tier_one import tier1
from posteriors.arrays import Floats
from posteriors.diagnostics import diagnose
from posteriors.draws import Draws


@dataclass(frozen=True)
class Truth:
    """`limit` and `target` are the tier's full rates. Each draw and year costs `cost` steps."""

    model: OperatingModel
    limit: float
    target: float
    stock: str | None
    origin: Mapping[str, Any]
    warnings: tuple[str, ...]
    cost: int = 1
    inflation: float = 1.0
    draws: Draws | None = None


def truth_of_draws(draws: Draws, size: int, process_sd: float | None) -> Truth:
    model, rule = BiomassStock(Dynamics.of(draws, size, process_sd)), tier1(draws)
    if process_sd == 0:
        model.includes = model.includes[:-1]
    ess, means = diagnose(draws).ess, rule.fmsy
    warnings = (*draws.warnings, *rule.fmsy_warnings)
    truth = Truth(
        model, means.arithmetic, means.harmonic, draws.stock, draws.origin, warnings, draws=draws
    )
    return replace(truth, inflation=(1 + size / ess) ** 0.5) if ess else truth


def yield_model(
    truth: Truth, plan: Management, grid: Floats, catch: Floats, relative_to: str
) -> tuple[ClosedLoop, list[str]]:
    stock, warnings = truth.model, []
    reference = stock.msy if relative_to == "msy" else catch[np.searchsorted(grid, 1)]
    if count := np.count_nonzero(reference < LEAST_REFERENCE * stock.msy):
        warnings.append(
            f"In {count:,} draws the rule itself catches under {LEAST_REFERENCE:.0%} of MSY, so "
            "their catches were measured against that share. They weigh heavily: compare "
            "--relative-to msy."
        )
    errors = {
        "assessment error": plan.assessment_cv,
        "implementation error": plan.implementation_cv,
    }
    includes = (*stock.includes, *(name for name, cv in errors.items() if cv))
    wealth = catch / np.maximum(reference, LEAST_REFERENCE * stock.msy)
    return ClosedLoop(grid, wealth, stock.name, includes, truth.inflation), warnings
