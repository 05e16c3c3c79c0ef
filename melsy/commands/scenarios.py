"""`melsy scenarios`: the decision table of catches and their risks."""

from collections.abc import Iterator, Sequence

from decision.advice import own_rule
from decision.advice.estimates import Estimates
from decision.advice.scenarios import (
    CatchOption,
    Scenario,
    at_fixed_rates,
    scenario,
    under_rule,
    usual_choices,
    within_step,
)
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.limits.size_error import left_out_of_projections
from decision.limits.standing import last_catch
from decision.projections.dynamics import why_not_projected
from decision.projections.projection import Projection
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Options, catches
from melsy.options.advice import ScenariosOptions
from melsy.results.scenarios import Scenarios
from melsy.sources import Source, load
from melsy.sources.flags import seed_of
from melsy.text.digits import chance
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_count, check_range, located, some_of
from priors.findings import Finding

MOST_YEARS, MOST_CATCHES = 50, 100
_NOTABLE = 0.05  # the chance of a collapse


@command(ScenariosOptions)
def scenarios(
    source: Source = None, *, asked: ScenariosOptions, options: Options, progress: Progress = quiet
) -> Scenarios:
    utility, chosen = aversion.one_utility(asked.ara, asked.rra), options.checked()
    years, given = check_count("--years", asked.years, 1, MOST_YEARS), _given(asked)
    more = own_rule.chosen(asked.rule)
    draws = load(source, chosen, progress)
    stock = Targets(Equilibrium(draws, process_error=not chosen.no_process_error))
    (best,) = stock.best([utility])
    choices = list(usual_choices(stock, best, f"best at {utility}"))
    warnings = [*draws.findings, *stock.rule.findings, *best.findings]
    known = Estimates.of(stock)
    ruled = _under_rules(stock, known, more, warnings)
    advised = [one for one in choices if one.basis == "max ABC" or one.basis.startswith("best")]
    choices += [*at_fixed_rates(stock, known), *ruled]
    if known.forecast.present is None:
        warnings.append(
            Finding.note("no_answer", "There is no row for the present F: the source gives none.")
        )
    if asked.max_change is not None:
        choices += _capped(stock, [*advised, *ruled], asked.max_change, warnings)
    process_sd = 0.0 if chosen.no_process_error else asked.process_sd
    projection = None
    if reason := why_not_projected(draws, process_sd):
        warnings.append(
            Finding.warning("no_answer", f"There is no status or risk for later years: {reason}")
        )
    else:
        projection = Projection.of(draws, years, seed_of(chosen), process_sd)
        warnings += left_out_of_projections(draws)
    rows = tuple(scenario(stock, projection, choice) for choice in (*choices, *given))
    if not (last := last_catch(draws)):
        why = "it was 0" if last == 0 else "it is not known. Give it with --last-catch"
        warnings.append(
            Finding.warning("no_answer", f"There is no change from the last catch: {why}.")
        )
    return Scenarios(
        stock=draws.stock,
        year=draws.year,
        years=years,
        units=draws.units,
        last_catch=last,
        rows=rows,
        source=draws.origin,
        findings=(*warnings, *_collapses(rows, years)),
        draws=draws,
        catch_mcse=stock.rule.mcse["max_abc"],
    )


def _given(asked: ScenariosOptions) -> list[CatchOption]:
    if (
        asked.max_change is not None
        and check_range("--max-change", asked.max_change, at_least=0) > 1
    ):
        raise InputError(f"--max-change is {asked.max_change:g}; write 20% as 0.2, up to 1.")
    stated = () if asked.catch is None else catches("--catch", asked.catch)
    check_range("the number of catches", len(stated), at_most=MOST_CATCHES)
    return [CatchOption("given", check_range("--catch", x, at_least=0, below=1e30)) for x in stated]


def _under_rules(
    stock: Targets, known: Estimates, more: Sequence[own_rule.Chosen], warnings: list[Finding]
) -> list[CatchOption]:
    found = []
    for rule in (choose(known) for choose in more):
        with located(rule.title):
            found.append(under_rule(stock, known, rule))
        warnings += (warning.about(rule.title) for warning in rule.findings(known))
    return found


def _capped(
    stock: Targets, advised: Sequence[CatchOption], most: float, warnings: list[Finding]
) -> list[CatchOption]:
    last, abc, ofl = last_catch(stock.draws), stock.rule.max_abc, stock.rule.ofl
    if last is None:
        raise InputError("--max-change is a step from the last catch; give that with --last-catch.")
    held = list(within_step(advised, last, most))
    if abc is None or ofl is None:
        warnings.append(
            Finding.warning(
                "unused_option", "--max-change was not used: this source gives no catch to cap."
            )
        )
    elif not held:
        warnings.append(
            Finding.note(
                "unused_option",
                f"--max-change adds no row: the advice is within {most:.0%} already.",
            )
        )
    elif (least := last * (1 - most)) > abc:
        limit = "OFL" if least > ofl else "max ABC"
        warnings.append(
            Finding.warning(
                "above_limit",
                f"A cut of only {most:.0%} leaves the catch above the {limit}, which the rule does "
                "not allow. A larger cut is needed.",
            )
        )
    return held


def _collapses(rows: Sequence[Scenario], years: int) -> Iterator[Finding]:
    risky = [row for row in rows if (row.chance_collapsed_later or 0) >= _NOTABLE]
    if listed := [f"{row.basis} ({chance(row.chance_collapsed_later)})" for row in risky]:
        yield Finding.warning(
            "collapse",
            f"Held for {years} year{'s' if years > 1 else ''} whatever the stock does, these "
            f"catches may take all of it: {some_of(listed)}. Those draws count as below half "
            "of B_MSY.",
        )
