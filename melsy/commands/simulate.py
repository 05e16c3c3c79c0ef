"""`melsy simulate`: a buffer tested in closed loop."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from decision.advice import own_rule
from decision.aversion import aversions, optima
from decision.aversion.aversions import Implied
from decision.aversion.utility import CARA, Utility
from decision.closed_loop import loop
from decision.closed_loop.loop import Management
from decision.closed_loop.performance import performance
from decision.closed_loop.rules import LoopRule, estimates_of, loop_rule
from decision.closed_loop.truth import Truth, yield_model
from decision.limits.rules import Ramp
from decision.limits.size_error import lasting_in_a_loop
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Numbers, Options, numbers
from melsy.options.testing import SimulateOptions
from melsy.results.simulate import MULTIPLIERS, Simulation
from melsy.sources import Source
from melsy.sources.flags import seed_of
from melsy.sources.operating import DRAWS, true_stock
from posteriors.arrays import Floats
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range, located
from priors.findings import Finding

MOST_STEPS, MOST_CURVE_POINTS = 2 * 10**9, 5 * 10**6
_TRADEOFF_ARAS = (0, 0.4, 1, 2, 4)
_FLAT = 0.15  # a span of multipliers, all as good as the best, that is too wide to pass over


@command(SimulateOptions)
def simulate(
    source: Source = None, *, asked: SimulateOptions, options: Options, progress: Progress = quiet
) -> Simulation:
    given = vars(asked)
    utility, chosen = aversion.one_utility(asked.ara, asked.rra), options.checked()
    if len(rules := own_rule.chosen(asked.rule)) != 1:
        raise InputError(f"a closed loop follows one rule, and {len(rules)} were given.")
    check_choice("choice for --relative-to", asked.relative_to, ("rule", "msy"))
    terms = ("years", "assessment_cv", "autocorrelation", "implementation_cv", "interval")
    settings = {name: given[name] for name in terms}
    plan = Management(rule=Ramp(1, 1), **settings)  # so that a bad flag is caught before a fit
    grid, seed = _grid(asked.multipliers), seed_of(chosen)
    _check_size(DRAWS if asked.draws is None else asked.draws, grid.size, asked.years)

    names = ("assessment_cv", "process_sd", "recruitment_sd", "stock")
    own = {name: given[name] for name in names if given[name] is not None}
    truth = true_stock(source, asked, chosen, progress)
    _check_size(truth.model.msy.size, grid.size, asked.years, truth.cost)
    known = estimates_of(truth, asked.assessment_cv)
    control = rules[0](known)
    with located(control.title):
        rule = loop_rule(control, known)
    doubts = (warning.about(control.title) for warning in control.findings(known))
    truth = replace(truth, findings=(*truth.findings, *doubts))
    extra_cv = lasting_in_a_loop(truth.draws) if truth.draws else chosen.extra_cv or 0.0
    plan = replace(plan, rule=rule.rule, extra_cv=extra_cv)
    found = loop.simulate(truth.model, plan, np.r_[grid, rule.limit, rule.target], seed, progress)
    found["share_of_msy"] = found["mean_catch"] / truth.model.msy
    name = asked.rule if isinstance(asked.rule, str) else control.title
    settings |= {"rule": name, "relative_to": asked.relative_to, "seed": seed, **own}
    judged = _judged(truth, plan, rule, grid, found, utility, settings)
    return replace(judged, shows_optimum=asked.ara is not None or asked.rra is not None)


def _grid(multipliers: Numbers) -> Floats:
    if multipliers is None:
        return MULTIPLIERS
    given = numbers("--multipliers", multipliers)
    return np.union1d([check_range("--multipliers", x, above=0, at_most=20) for x in given], 1.0)


def _check_size(draws: int, multipliers: int, years: int, ages: int = 1) -> None:
    points = check_range("--draws", draws, at_least=2) * multipliers
    if points * years * ages > MOST_STEPS or points > MOST_CURVE_POINTS:
        by_age = f" × {ages} ages" if ages > 1 else ""
        raise InputError(
            f"{draws:,} draws × {multipliers} multipliers × {years:,} years{by_age} is "
            f"{points * years * ages:,.0f} steps. The limits are {MOST_STEPS:,} steps, and "
            f"{MOST_CURVE_POINTS:,} draws × multipliers; lower --draws or --years."
        )


def _judged(
    truth: Truth,
    plan: Management,
    rule: LoopRule,
    grid: Floats,
    found: Mapping[str, Floats],
    utility: Utility,
    settings: Mapping[str, Any],
) -> Simulation:
    """`found` holds the grid's multipliers, and then the rule's own limit and target."""
    every = np.r_[grid, rule.limit, rule.target]
    catch, terms = found["mean_catch"], (settings["relative_to"], rule.limit)
    model, warnings = yield_model(truth, plan, grid, catch[: grid.size], *terms)
    whole, _ = yield_model(truth, plan, every, catch, *terms)
    *rows, at_limit, at_target = (performance(whole, utility, i, found) for i in range(every.size))
    best, *others = optima.tradeoff(model, [utility, *map(CARA, _TRADEOFF_ARAS)])
    span = None if best.f_target is None else model.as_good_as(utility, best.f_target)
    if span and span[1] - span[0] > _FLAT:
        warnings.append(
            Finding.warning(
                "sampling",
                f"The curve is too flat to place the optimum: multipliers from {span[0]:.3g} to "
                f"{span[1]:.3g} are as good, within Monte Carlo error. More --draws would narrow "
                "that.",
            )
        )
    ratio = rule.target
    implied = Implied(model=model.name, includes=model.includes)
    if grid[0] < ratio < grid[-1]:
        implied = aversions.implied(model, ratio, kinds=(type(utility),))
    if best.f_target is None or not grid[0] < ratio < grid[-1]:
        warnings.append(
            Finding.warning(
                "no_answer",
                f"Only multipliers from {grid[0]:g} to {grid[-1]:g} were tried, and no optimum or "
                "implied aversion is sought beyond them. Widen --multipliers to look further.",
            )
        )
    if settings["relative_to"] == "rule" and (implied.findings or best.findings):
        warnings.append(
            Finding.warning(
                "assumption",
                "Measured against the rule's own catch, multiplier 1 carries no risk, so aversion "
                "moves the optimum towards 1 from either side. Compare --relative-to msy.",
            )
        )
    if above := [one for one in others if (one.f_target or 0) > rule.limit and one.ara != best.ara]:
        aras = ", ".join(f"{one.ara:g}" for one in above)
        warnings.append(
            Finding.warning(
                "above_limit",
                f"At ara {aras} the best multiplier lies above the limit, where no target may. A "
                "rule's slope flattens the curve; compare --rule constant.",
            )
        )
    return Simulation(
        stock=truth.stock,
        multiplier=best.f_target,
        multiplier_mcse=best.f_target_mcse,
        multiplier_range=span,
        f_rule=rule.rate,
        ratio=rule.target / rule.limit,
        at_limit=at_limit,
        at_target=at_target,
        optimum=best,
        implied=implied,
        tradeoff=tuple(others),
        rows=tuple(rows),
        settings={**settings, "draws": truth.model.msy.size},
        source=truth.origin,
        findings=(*truth.findings, *warnings, *best.findings, *implied.findings),
        truth=truth,
        plan=plan,
    )
