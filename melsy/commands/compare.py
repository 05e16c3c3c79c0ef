"""`melsy compare`: every buffer rule on one scale."""

from decision.advice.own_rule import chosen
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from melsy.calling import command
from melsy.commands import aversion
from melsy.options import Options
from melsy.options.rules import CompareOptions
from melsy.results.compare import Comparison, for_stock
from melsy.sources import Source, load
from posteriors.fitting import Progress, quiet


@command(CompareOptions)
def compare(
    source: Source = None, *, asked: CompareOptions, options: Options, progress: Progress = quiet
) -> Comparison:
    utility, given = aversion.one_utility(asked.ara, asked.rra), options.checked()
    more = chosen(asked.rule)
    model = Equilibrium(load(source, given, progress), process_error=not given.no_process_error)
    return for_stock(Targets(model), utility, more)
