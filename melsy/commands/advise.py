"""`melsy advise`: the Tier 1 limit, the target, and the buffer between them."""

from typing import Any

from decision.aversions import implied_by_tier1
from decision.equilibrium import Equilibrium
from decision.horizon import point_estimates
from decision.optima import capped, optimum
from decision.p_star import MOST_P_STAR, SampledOFL
from decision.standing import standing
from decision.tier_one import tier1
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Options
from melsy.options.advice import AdviseOptions
from melsy.results.advise import Advice
from melsy.sources import Source, load
from posteriors.diagnostics import diagnose
from posteriors.fitting import Progress, quiet
from priors.errors import check_range


@command(AdviseOptions)
def advise(
    source: Source = None, *, asked: AdviseOptions, options: Options, progress: Progress = quiet
) -> Advice:
    utility, chosen = aversion.one_utility(asked.ara, asked.rra), options.checked()
    if asked.p_star is not None:
        check_range("--p-star", asked.p_star, above=0, at_most=MOST_P_STAR)
    draws = load(source, chosen, progress)
    rule, model = tier1(draws), Equilibrium(draws, process_error=not chosen.no_process_error)
    best, implied = optimum(model, utility), implied_by_tier1(model)
    if asked.p_star is not None:
        rates = SampledOFL(draws, draws["fmsy"])
        best = capped(
            model, utility, best, float(rates.abc(asked.p_star)), rates.abc_mcse(asked.p_star)
        )
    warnings = (*draws.warnings, *rule.warnings, *best.warnings, *implied.warnings)
    figures: dict[str, Any] = vars(rule) | vars(standing(draws, rule)) | {"warnings": warnings}
    return Advice(
        **figures,
        stock=draws.stock,
        year=draws.year,
        rate=draws.rate,
        p_star=model.p_star(model.harmonic),
        optimum=best,
        implied=implied,
        point_estimates=point_estimates(draws),
        diagnostics=diagnose(draws),
        source=draws.origin,
        draws=draws,
    )
