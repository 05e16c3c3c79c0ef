"""`melsy simulate`: a buffer tested in closed loop."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from decision import aversions, optima
from decision.aversions import Implied
from decision.closed_loop import loop
from decision.closed_loop.loop import Management
from decision.closed_loop.model import LEAST_REFERENCE, ClosedLoop
from decision.closed_loop.rules import RULES
from decision.optima import Optimum
from decision.utility import CARA, Utility
from melsy.commands import aversion
from melsy.options import Numbers, Options, numbers
from melsy.output.digits import number, percent, plus_minus
from melsy.output.result import NOT_IN_JSON, Grid, Result, Section, Summary
from melsy.provenance import source_note
from melsy.report.destination import Destination, Folder
from melsy.sources import Source
from melsy.sources.operating import DRAWS, Truth, true_stock
from posteriors.arrays import Floats
from posteriors.fitting import DEFAULT_SEED, Progress, check_seed, quiet
from priors.errors import InputError, check_choice, check_range

MULTIPLIERS = np.arange(1, 41) / 20
MOST_STEPS, MOST_CURVE_POINTS = 2 * 10**9, 5 * 10**6
_TRADEOFF_ARAS = (0, 0.4, 1, 2, 4)
_FLAT = 0.15  # a span of multipliers, all as good as the best, that is too wide to pass over
_HEADER = ("Multiplier", "Mean catch", "Variation", "F > F_MSY", "B < B_MSY/2", "Closed")


@dataclass(frozen=True)
class Row:
    """Over the last half of the years. `mcse` holds each figure's Monte Carlo error.

    `catch_variation` is the mean change from one year to the next, over the mean catch. The
    three after it are shares of years.
    """

    multiplier: float
    mean_catch: float
    catch_variation: float
    overfishing: float
    overfished: float
    closed: float
    certainty_equivalent: float
    mcse: Mapping[str, float]

    def cells(self) -> list[str]:
        shares = (percent(getattr(self, name), self.mcse[name]) for name in loop.STATISTICS[1:])
        return [f"{self.multiplier:g}", number(self.mean_catch, self.mcse["mean_catch"]), *shares]


@dataclass(frozen=True, kw_only=True, repr=False)
class Simulation(Result):
    """`multiplier` is the best multiple of the rule's F, whose full value is `f_rule`.

    No multiplier within `multiplier_range` can be told from it. `implied` is the aversion at
    which the tier's own `ratio` of target to limit would be the best multiplier.
    """

    stock: str | None
    multiplier: float | None
    multiplier_mcse: float | None
    multiplier_range: tuple[float, float] | None
    f_rule: float
    ratio: float
    optimum: Optimum
    implied: Implied
    tradeoff: tuple[Optimum, ...]
    rows: tuple[Row, ...]
    settings: Mapping[str, Any]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]
    truth: Truth = field(metadata=NOT_IN_JSON)
    plan: Management = field(metadata=NOT_IN_JSON)

    def summary(self) -> Summary:
        best, years = self.optimum, self.plan.years
        asked = f"rra {best.rra:g}" if best.ara is None else f"ara {best.ara:g}"
        found = f"{number(self.multiplier, self.multiplier_mcse, digits=3)} "
        answer = f"the best multiplier is {found}{plus_minus(self.multiplier_mcse)}".strip()
        shown = self.rows[3::4] if len(self.rows) == MULTIPLIERS.size else self.rows
        kind = "rra" if best.ara is None else "ara"
        value, error = getattr(self.implied, kind), getattr(self.implied, f"{kind}_mcse")
        implied = f"no {kind}" if value is None else f"{kind} {number(value, error, digits=2)}"
        return Summary(
            f"{self.stock or 'Stock'}: closed loop",
            f"At {asked} {answer if self.multiplier else 'no multiplier is best'}. The rule's "
            f"full F is {number(self.f_rule, digits=3)}. The tier's own ratio, {self.ratio:.3f}, "
            f"implies {implied}.",
            [Grid("", _HEADER, [row.cells() for row in shown], labels=0)],
            [
                f"Figures are for the last {years - years // 2} of {years} years, in "
                f"{self.settings['draws']:,} draws. --json has every multiplier, with errors.",
                aversion.model_note(best.model, best.includes),
                source_note(self.source),
            ],
        )

    def sections(self) -> Sequence[Section]:
        from melsy.charts.closed_loop import figures

        return [Section("What each multiplier does", figures=figures(self))]


def simulate(
    source: Source = None,
    *,
    ara: float | None = None,
    rra: float | None = None,
    rule: str = "tier",
    multipliers: Numbers = None,
    years: int = 100,
    draws: int | None = None,
    assessment_cv: float = 0.2,
    autocorrelation: float = 0.0,
    implementation_cv: float = 0.0,
    interval: int = 1,
    relative_to: str = "rule",
    process_sd: float | None = None,
    recruitment_sd: float | None = None,
    stock: str | None = None,
    out: Folder = None,
    progress: Progress = quiet,
    **options: Any,
) -> Simulation:
    """Fish `source` for `years` at each multiple of a rule's F, and find the best multiple."""
    given = dict(locals())
    destination = Destination.of("simulate", given)
    utility, chosen = aversion.one_utility(ara, rra), Options.of(options)
    check_choice("rule", rule, RULES)
    check_choice("choice for --relative-to", relative_to, ("rule", "msy"))
    terms = ("years", "assessment_cv", "autocorrelation", "implementation_cv", "interval")
    settings = {name: given[name] for name in terms}
    plan = Management(rule=RULES[rule](1, assessment_cv), **settings)
    grid, seed = _grid(multipliers), check_seed(chosen.given("seed").get("seed", DEFAULT_SEED))
    _check_size(DRAWS if draws is None else draws, grid.size, years)

    own = {k: given[k] for k in ("process_sd", "recruitment_sd", "stock") if given[k] is not None}
    truth = true_stock(source, draws, own, chosen, progress)
    _check_size(truth.model.msy.size, grid.size, years, truth.cost)
    plan = replace(plan, rule=RULES[rule](truth.limit, assessment_cv))
    found = loop.simulate(truth.model, plan, grid, seed, progress)
    settings |= {"rule": rule, "relative_to": relative_to, "seed": seed, **own}
    return destination.write(_judged(truth, plan, grid, found, utility, settings))


def _grid(multipliers: Numbers) -> Floats:
    if multipliers is None:
        return MULTIPLIERS
    given = numbers("--multipliers", multipliers)
    return np.union1d([check_range("--multipliers", x, above=0, at_most=20) for x in given], 1.0)


def _check_size(draws: int, multipliers: int, years: int, ages: int = 1) -> None:
    points = check_range("--draws", draws, at_least=2) * multipliers
    if points * years * ages > MOST_STEPS or points > MOST_CURVE_POINTS:
        by_age = f" × {ages} ages" * (ages > 1)
        raise InputError(
            f"{draws:,} draws × {multipliers} multipliers × {years:,} years{by_age} is "
            f"{points * years * ages:,.0f} steps. The limits are {MOST_STEPS:,} steps, and "
            f"{MOST_CURVE_POINTS:,} draws × multipliers; lower --draws or --years."
        )


def _judged(
    truth: Truth,
    plan: Management,
    grid: Floats,
    found: Mapping[str, Floats],
    utility: Utility,
    settings: Mapping[str, Any],
) -> Simulation:
    model, warnings = _yield_model(truth, plan, grid, found["mean_catch"], settings["relative_to"])
    best, *others = optima.tradeoff(model, [utility, *map(CARA, _TRADEOFF_ARAS)])
    span = None if best.f_target is None else model.as_good_as(utility, best.f_target)
    if span and span[1] - span[0] > _FLAT:
        warnings.append(
            f"The curve is too flat to place the optimum: multipliers from {span[0]:.3g} to "
            f"{span[1]:.3g} are as good, within Monte Carlo error. More --draws would narrow that."
        )
    ratio = truth.target / truth.limit
    implied = Implied(model=model.name, includes=model.includes)
    if grid[0] < ratio < grid[-1]:
        implied = aversions.implied(model, ratio, kinds=(type(utility),))
    if best.f_target is None or not grid[0] < ratio < grid[-1]:
        warnings.append(
            f"Only multipliers from {grid[0]:g} to {grid[-1]:g} were tried, and no optimum or "
            "implied aversion is sought beyond them. Widen --multipliers to look further."
        )
    if settings["relative_to"] == "rule" and (implied.warnings or best.warnings):
        warnings.append(
            "Measured against the rule's own catch, multiplier 1 carries no risk, so aversion "
            "pulls the optimum towards 1 from either side. Compare --relative-to msy."
        )
    return Simulation(
        stock=truth.stock,
        multiplier=best.f_target,
        multiplier_mcse=best.f_target_mcse,
        multiplier_range=span,
        f_rule=truth.limit,
        ratio=ratio,
        optimum=best,
        implied=implied,
        tradeoff=tuple(others),
        rows=tuple(_row(model, utility, i, found) for i in range(grid.size)),
        settings={**settings, "draws": truth.model.msy.size},
        source=truth.origin,
        warnings=(*truth.warnings, *warnings, *best.warnings, *implied.warnings),
        truth=truth,
        plan=plan,
    )


def _yield_model(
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


def _row(model: ClosedLoop, utility: Utility, position: int, found: Mapping[str, Floats]) -> Row:
    values = {name: by_draw[position] for name, by_draw in found.items()}
    catch, change = values["mean_catch"], values["catch_variation"]
    # Each draw's own ratio, so that the draws of a large stock do not speak for all.
    values["catch_variation"] = np.divide(change, catch, out=np.zeros(catch.size), where=catch > 0)
    lottery = model.simulated(position)
    sure = float(utility.certainty_equivalent(lottery)[0])
    with np.errstate(invalid="ignore"):
        error = model.mcse(utility.influence(lottery)[0]) * (1 if utility.name == "ara" else sure)
    return Row(
        multiplier=float(model.rates[position]),
        certainty_equivalent=sure,
        mcse={k: model.mcse(x) for k, x in values.items()} | {"certainty_equivalent": error},
        **{name: float(by_draw.mean()) for name, by_draw in values.items()},
    )
