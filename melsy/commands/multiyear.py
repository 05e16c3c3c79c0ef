"""`melsy multiyear`: what holding an ABC constant for several years does to P*."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from decision.dynamics import Dynamics
from decision.multiyear import (
    MassBalance,
    Projected,
    Stock,
    Year,
    held_constant,
    largest_constant_catch,
    under_the_rule,
    violations,
)
from decision.p_star import MOST_P_STAR
from decision.policies import MID_ATLANTIC
from melsy.options import Numbers, Options, flag, numbers
from melsy.output.digits import number
from melsy.output.result import Grid, Result, Summary
from melsy.provenance import source_note
from melsy.sources import Source, load
from melsy.sources.loading import as_list
from posteriors.fitting import DEFAULT_SEED, Progress, check_seed, quiet
from priors.errors import InputError, check_choice, check_count, check_range

MOST_YEARS = 20
DRAWS = 20_000


class _Terms(NamedTuple):
    years: int
    policy: str
    abc: float | None


@dataclass(frozen=True)
class Row:
    """One year under the rule; and, in the keys that end in `_constant`, at the held ABC."""

    year: int
    biomass: float
    ofl: float
    abc: float
    p_star: float
    biomass_constant: float
    ofl_constant: float
    p_star_constant: float
    collapse_constant: float


@dataclass(frozen=True)
class Scenario:
    """`violations` counts the years in which the average ABC has a P* above 0.5."""

    status: float
    growth: float
    violations: int
    average_abc: float
    constant_catch: float
    collapses: bool


@dataclass(frozen=True, repr=False)
class Multiyear(Result):
    """`constant_catch` is the largest with every P* at most 0.5. Lists give a row a scenario."""

    average_abc: float | None
    constant_catch: float | None
    violations: int | None
    rows: tuple[Row, ...] | tuple[Scenario, ...]
    warnings: tuple[str, ...] = ()
    source: Mapping[str, Any] = field(default_factory=dict)
    held: float | None = None

    def summary(self) -> Summary:
        if self.average_abc is None:
            catch = "the average ABC" if self.held is None else f"a catch of {self.held:g}"
            sentence = f"Years in which {catch} has a P* above 0.5, by status and growth."
            return Summary("Multi-year ABC", sentence, [_scenario_grid(self.rows)])
        digits = 3 if self.source else 5  # a projection of draws is good to about 1%

        def cells(row: Any) -> list[str]:
            sizes = (number(x, digits=digits) for x in (row.biomass, row.ofl, row.abc))
            held = number(row.biomass_constant, digits=digits), f"{row.p_star_constant:.3f}"
            return [str(row.year), *sizes, f"{row.p_star:.3f}", *held]

        header = ("Year", "Biomass", "OFL", "ABC", "P*", "Biomass if held", "P* if held")
        return Summary(
            "Multi-year ABC",
            f"The ABCs average {number(self.average_abc, digits=digits)}. "
            f"Held at {number(self.held, digits=digits)}, the ABC has a P* "
            f"above {MOST_P_STAR} in {self.violations} of {len(self.rows)} years. The largest "
            f"constant catch that never has is {number(self.constant_catch, digits=digits)}.",
            [Grid("", header, [cells(row) for row in self.rows])],
            [f"{source_note(self.source)} Biomass and OFL are medians."] if self.source else [],
        )


def multiyear(
    source: Source = None,
    *,
    years: int = 3,
    abc: float | None = None,
    bmsy: float | None = None,
    growth: Numbers = None,
    cv: Numbers = None,
    process_sd: float | None = None,
    policy: str = "mid-atlantic",
    progress: Progress = quiet,
    **options: Any,
) -> Multiyear:
    """Each year's ABC under a P* policy, and the P* of holding their average constant.

    `abc` is a catch to hold in place of the average.
    Without a `source` the stock is Rago's, from `biomass` (or `status`), `bmsy`, `fmsy`,
    `natural_mortality`, `growth` and `cv`. Lists of `status` and `growth` give a table.
    """
    years = check_count("--years", years, 1, MOST_YEARS)
    check_choice("policy", policy, MID_ATLANTIC)
    terms = _Terms(years, policy, None if abc is None else check_range("--abc", abc, at_least=0))
    cvs = None if cv is None else _cvs(cv, years)
    given = {k: v for k, v in options.items() if v is not None and v is not False}
    if as_list(source) or "fmsy_cv" in given:
        if bmsy is not None or growth is not None:
            raise InputError("a SOURCE has its own B_MSY and growth; leave out those flags.")
        return _for_source(source, terms, cvs, process_sd, given, progress)
    stocks = _typed_stocks(
        {"bmsy": bmsy, "growth": growth, "cv": cvs, "process_sd": process_sd, "abc": abc} | given
    )
    replaced = {"biomass", "status"} <= set(given)
    warnings = ["--biomass was not used: --status times --bmsy stands for it."] * replaced
    if len(stocks) == 1:
        plan = _plan(stocks[0], terms)
        return replace(plan, warnings=(*warnings, *plan.warnings))
    rows = tuple(_scenario(stock, _plan(stock, terms)) for stock in stocks)
    count = sum(row.collapses for row in rows)
    warnings += [f"The stock collapses in {count} of these scenarios (†)."] * bool(count)
    warnings.append("With lists, each row holds its own average ABC and constant catch.")
    return Multiyear(None, None, None, rows, tuple(warnings), held=terms.abc)


def _cvs(cv: Numbers, years: int) -> list[float]:
    cvs = [check_range("--cv", x, above=0, below=10) for x in numbers("--cv", cv)]
    if len(cvs) not in (1, years):
        raise InputError(f"--cv has {len(cvs)} values; give one, or one for each of {years} years.")
    return cvs * (years // len(cvs))


def _typed_stocks(given: dict[str, Any]) -> list[MassBalance]:
    needed = ("bmsy", "fmsy", "natural_mortality", "growth", "cv")
    given = {name: value for name, value in given.items() if value is not None}
    if "status" in given and not {"biomass", "abc"} & set(given):
        given.setdefault("bmsy", 1.0)
    missing = [flag(name) for name in needed if name not in given]
    missing += ["--biomass (or --status)"] * (not {"biomass", "status"} & set(given))
    if missing:
        raise InputError(f"give a SOURCE, or add {', '.join(missing)}.")
    for name in given.keys() - {*needed, "abc", "biomass", "status"}:
        raise InputError(f"{flag(name)} has no meaning without a SOURCE; leave it out.")

    def positive(name: str) -> list[float]:
        return [
            check_range(flag(name), x, above=0, below=1e15)
            for x in numbers(flag(name), given[name])
        ]

    bmsy, fmsy, mortality = (positive(name)[0] for name in needed[:3])
    sizes = [s * bmsy for s in positive("status")] if "status" in given else positive("biomass")
    growths = [check_range("--growth", x, below=100) for x in positive("growth")]
    return [MassBalance(b, bmsy, fmsy, mortality, g, given["cv"]) for b in sizes for g in growths]


def _for_source(
    source: Source,
    terms: _Terms,
    cvs: Sequence[float] | None,
    process_sd: float | None,
    given: dict[str, Any],
    progress: Progress,
) -> Multiyear:
    if "status" in given:
        given["status"], *others = numbers("--status", given["status"])
        if others:
            raise InputError("a SOURCE has one status; give one value, or leave out --status.")
    options = Options.of(given)
    draws = load(source, options, progress)
    dynamics = Dynamics.of(draws, DRAWS, 0.0 if options.no_process_error else process_sd)
    rng = np.random.default_rng(check_seed(given.get("seed", DEFAULT_SEED)))
    stock = Projected(dynamics, rng.standard_normal((terms.years, DRAWS)), cvs)
    plan = _plan(stock, terms, draws.year or 1)
    return replace(plan, warnings=(*draws.warnings, *plan.warnings), source=draws.origin)


def _plan(stock: Stock, terms: _Terms, first: int = 1) -> Multiyear:
    years, policy, abc = terms
    ruled = under_the_rule(stock, years, policy)
    average = fmean(year.catch for year in ruled)
    held = held_constant(stock, years, average if abc is None else abc)
    rows = tuple(
        Row(first + i, a.biomass, a.ofl, a.catch, a.p_star, b.biomass, b.ofl, b.p_star, b.collapse)
        for i, (a, b) in enumerate(zip(ruled, held, strict=True))
    )
    warnings = []
    for how, path in {"Under the rule": ruled, "At the constant ABC": held}.items():
        if warning := _collapse(path, first):
            warnings.append(f"{how} {warning}")
    largest = largest_constant_catch(stock, years)
    return Multiyear(average, largest, violations(held), rows, tuple(warnings), held=held[0].catch)


def _collapse(path: Sequence[Year], first: int) -> str | None:
    """The first year by which it is likely; or else the chance by the last."""
    for year, found in enumerate(path, start=first):
        if found.collapse > 0.5 or (found is path[-1] and found.collapse >= 0.01):
            if found.collapse == 1:
                return f"the stock collapses in year {year}: nothing is left."
            return f"the stock collapses by year {year} in {found.collapse:.0%} of the draws."
    return None


def _scenario(stock: MassBalance, plan: Any) -> Scenario:
    figures = plan.violations, plan.average_abc, plan.constant_catch, bool(plan.warnings)
    return Scenario(stock.start / stock.bmsy, stock.growth, *figures)


def _scenario_grid(rows: Sequence[Any]) -> Grid:
    by_status: dict[float, list[str]] = {}
    for row in rows:
        by_status.setdefault(row.status, []).append(f"{row.violations}{'†' * row.collapses}")
    growths = dict.fromkeys(f"{row.growth:g}" for row in rows)
    cells = [(f"{status:g}", *counts[: len(growths)]) for status, counts in by_status.items()]
    return Grid("", ("Status", *growths), cells)
