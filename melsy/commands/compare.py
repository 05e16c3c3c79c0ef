"""`melsy compare`: every buffer rule on one scale."""

from decision.equilibrium import Equilibrium
from decision.targets import Targets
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
    utility, chosen = aversion.one_utility(asked.ara, asked.rra), options.checked()
    model = Equilibrium(load(source, chosen, progress), process_error=not chosen.no_process_error)
    return for_stock(Targets(model), utility)
