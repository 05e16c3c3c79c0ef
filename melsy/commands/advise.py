"""`melsy advise`: the Tier 1 limit, the target, and the buffer between them."""

from typing import Any

from decision.advice.budget import budget
from decision.advice.regions import region_effect
from decision.advice.scenarios import YEARS, scenario, usual_choices
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.limits.horizon import point_estimates
from decision.limits.p_star import MOST_P_STAR
from decision.limits.size_error import left_out_of_projections
from decision.limits.standing import standing
from decision.projections.dynamics import why_not_projected
from decision.projections.projection import Projection
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Options
from melsy.options.advice import AdviseOptions
from melsy.options.spelling import with_flags
from melsy.results.advise import Advice, best_basis
from melsy.sources import Source, load
from melsy.sources.flags import seed_of
from posteriors.diagnostics import diagnose
from posteriors.fitting import Progress, quiet
from priors.errors import check_range
from priors.findings import texts


@command(AdviseOptions)
def advise(
    source: Source = None, *, asked: AdviseOptions, options: Options, progress: Progress = quiet
) -> Advice:
    utility, chosen = aversion.one_utility(asked.ara, asked.rra), options.checked()
    if asked.p_star is not None:
        check_range("--p-star", asked.p_star, above=0, at_most=MOST_P_STAR)
    draws = load(source, chosen, progress)
    stock = Targets(Equilibrium(draws, process_error=not chosen.no_process_error))
    stated = asked.ara, asked.rra, asked.p_star, draws.extra_cv or None, chosen.uncertainty
    is_asked = any(x is not None for x in stated)
    rule, implied = stock.rule, stock.implied
    best = stock.best([utility])[0] if asked.p_star is None else stock.capped(utility, asked.p_star)
    # An optimum that nobody asked for is only in the JSON, where a null needs its reason.
    of_best = best.findings if is_asked or best.f_target is None else ()
    warnings = (*draws.findings, *rule.findings, *of_best, *implied.findings)
    process_sd = 0.0 if chosen.no_process_error else None
    need = why_not_projected(draws, process_sd)
    projection = None if need else Projection.of(draws, YEARS, seed_of(chosen), process_sd)
    choices = usual_choices(stock, best if is_asked else None, best_basis(best))
    rows = () if rule.ofl is None else tuple(scenario(stock, projection, x) for x in choices)
    if projection and rows:
        warnings += tuple(left_out_of_projections(draws))
    figures: dict[str, Any] = vars(rule) | vars(standing(draws, rule))
    figures |= {"findings": warnings, "warnings": texts(warnings)}
    return Advice(
        **figures,
        stock=draws.stock,
        year=draws.year,
        rate=draws.rate,
        units=draws.units,
        extra_cv=draws.extra_cv or None,
        buffer_parts=stock.parts,
        p_star=stock.model.p_star(stock.model.harmonic),
        p_star_ofl=stock.p_star(stock.model.harmonic),
        optimum=best,
        shows_optimum=is_asked,
        implied=implied,
        scenarios=rows,
        scenarios_need=need and with_flags(need),
        point_estimates=point_estimates(draws),
        diagnostics=diagnose(draws),
        region=region_effect(draws),
        uncertainty=budget(stock, stock.model.harmonic, implied, lambda x: x.harmonic_influence),
        source=draws.origin,
        draws=draws,
    )
