"""The true stock of a closed loop, and what its catches are worth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from decision.closed_loop.biomass import BiomassStock
from decision.closed_loop.loop import Management, OperatingModel
from decision.closed_loop.model import LEAST_REFERENCE, ClosedLoop
from decision.limits.tier_one import tier1
from decision.projections.dynamics import Dynamics
from posteriors.arrays import Floats
from posteriors.diagnostics import diagnose
from posteriors.draws import Draws
from posteriors.shapes import log_depletion_at_msy
from priors.findings import Finding


@dataclass(frozen=True)
class Truth:
    """`limit` and `target` are the tier's full rates. Each draw and year costs `cost` steps.

    `depletion_at_msy` and today's `status` are as the manager takes them.
    """

    model: OperatingModel
    limit: float
    target: float
    stock: str | None
    origin: Mapping[str, Any]
    findings: tuple[Finding, ...]
    depletion_at_msy: float
    status: float = 1.0
    cost: int = 1
    inflation: float = 1.0
    draws: Draws | None = None


def truth_of_draws(draws: Draws, size: int, process_sd: float | None) -> Truth:
    model, rule = BiomassStock(Dynamics.of(draws, size, process_sd)), tier1(draws)
    if process_sd == 0:
        model.includes = model.includes[:-1]
    ess, means = diagnose(draws).ess, rule.fmsy
    truth = Truth(
        model,
        limit=means.arithmetic,
        target=means.harmonic,
        stock=draws.stock,
        origin=draws.origin,
        findings=(*draws.findings, *rule.lasting_findings),
        depletion_at_msy=float(np.exp(draws.mean(log_depletion_at_msy(draws.shapes)))),
        status=draws.geometric_mean(draws["status"]),
        draws=draws,
    )
    return replace(truth, inflation=(1 + size / ess) ** 0.5) if ess else truth


def yield_model(
    truth: Truth, plan: Management, grid: Floats, catch: Floats, relative_to: str, limit: float
) -> tuple[ClosedLoop, list[Finding]]:
    """Wealth is each draw's mean catch, over its own at a multiplier of 1 (Punt et al. 2009).

    With `relative_to` "msy" it is over the draw's MSY, as on the equilibrium curve.
    """
    stock, warnings = truth.model, []
    reference = stock.msy if relative_to == "msy" else catch[np.argmax(grid == 1)]
    if count := np.count_nonzero(reference < LEAST_REFERENCE * stock.msy):
        warnings.append(
            Finding.warning(
                "collapse",
                f"In {count:,} draws the rule itself catches under {LEAST_REFERENCE:.0%} of MSY, "
                "so their catches were measured against that share. They weigh heavily: compare "
                "`relative_to=msy`.",
            )
        )
    errors = {
        "assessment error": plan.assessment_cv,
        "implementation error": plan.implementation_cv,
    }
    includes = (*stock.includes, *(name for name, cv in errors.items() if cv))
    if plan.extra_cv:
        includes += (f"a lasting error of CV {plan.extra_cv:.3g}",)
    wealth = catch / np.maximum(reference, LEAST_REFERENCE * stock.msy)
    return ClosedLoop(grid, wealth, stock.name, includes, truth.inflation, limit), warnings
