"""`melsy multiyear`: what holding an ABC constant for several years does to P*."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from decision.limits.p_star import combined_cv
from decision.limits.policies import MID_ATLANTIC
from decision.limits.size_error import in_words, lasting_cv, on_row, row_of
from decision.limits.tier_one import tier1
from decision.projections.multiyear import (
    MassBalance,
    Projectable,
    Projected,
    Year,
    held_constant,
    largest_constant_catch,
    under_the_rule,
    violations,
)
from decision.projections.projection import Projection
from melsy.calling import command
from melsy.options import Numbers, Options, SourceKind, flag, not_for, numbers
from melsy.options.rules import MultiyearOptions
from melsy.results.multiyear import HeldYear, Multiyear, MultiyearCase
from melsy.sources import Source, load
from melsy.sources.flags import seed_of
from melsy.sources.loading import as_list
from melsy.sources.plausibility import (
    OTHER_UNITS,
    TYPED_RATE,
    TYPED_STATUS,
    rate_doubts,
    status_doubts,
)
from posteriors.draws import Draws
from posteriors.fitting import Progress, quiet
from posteriors.uncertainty import Row
from priors.errors import InputError, check_choice, check_count, check_range
from priors.findings import Finding

MOST_YEARS = 20
MOST_GROWTH = 5  # more is surely a percentage, or a decimal comma


class _Terms(NamedTuple):
    years: int
    policy: str
    abc: float | None


@command(MultiyearOptions)
def multiyear(
    source: Source = None, *, asked: MultiyearOptions, options: Options, progress: Progress = quiet
) -> Multiyear:
    years = check_count("--years", asked.years, 1, MOST_YEARS)
    check_choice("policy", asked.policy, MID_ATLANTIC)
    abc = None if asked.abc is None else check_range("--abc", asked.abc, at_least=0)
    terms = _Terms(years, asked.policy, abc)
    cvs = None if asked.cv is None else _cvs(asked.cv, years)
    if as_list(source) or options.fmsy_cv is not None:
        if asked.bmsy is not None or asked.growth is not None:
            raise InputError("a SOURCE has its own B_MSY and growth; leave out those flags.")
        options = replace(options, status=_one_status(asked.status, options)).checked()
        return _for_source(source, terms, cvs, asked.process_sd, options, progress)
    given = options.given(*options.stated())
    given |= {
        name: value for name, value in (vars(asked) | {"cv": cvs}).items() if value is not None
    }
    stocks = _typed_stocks(given)
    if unused := not_for(options, SourceKind.TYPED_STOCK) + not_for(asked, SourceKind.TYPED_STOCK):
        raise InputError(f"{flag(unused[0].name)} has no meaning without a SOURCE; leave it out.")
    cause = TYPED_STATUS if "status" in given else OTHER_UNITS
    warnings = status_doubts(max(stock.start / stock.bmsy for stock in stocks), cause)
    warnings += rate_doubts("F_MSY", stocks[0].fmsy, TYPED_RATE)
    if {"biomass", "status"} <= set(given):
        warnings.append(
            Finding.warning(
                "unused_option", "--biomass was not used: --status times --bmsy stands for it."
            )
        )
    if len(stocks) == 1:
        plan = _plan(stocks[0], terms, options.year or 1)
        return replace(
            plan.with_findings((*warnings, *plan.findings)), stock=options.name, units=options.units
        )
    rows = tuple(_scenario(stock, _plan(stock, terms)) for stock in stocks)
    if count := sum(row.collapses for row in rows):
        warnings.append(
            Finding.warning("collapse", f"The stock collapses in {count} of these scenarios (†).")
        )
    warnings.append(
        Finding.warning(
            "as_read", "With lists, each row holds its own average ABC and constant catch."
        )
    )
    return Multiyear(None, None, None, rows, tuple(warnings), held=terms.abc, stock=options.name)


def _one_status(given: Numbers, options: Options) -> float | None:
    if given is None:
        return options.status
    status, *others = numbers("--status", given)
    if others:
        raise InputError("a SOURCE has one status; give one value, or leave out --status.")
    return status


def _cvs(cv: Numbers, years: int) -> list[float]:
    cvs = [check_range("--cv", x, above=0, below=10) for x in numbers("--cv", cv)]
    if len(cvs) not in (1, years):
        raise InputError(f"--cv has {len(cvs)} values; give one, or one for each of {years} years.")
    return cvs * (years // len(cvs))


def _typed_stocks(given: dict[str, Any]) -> list[MassBalance]:
    needed = ("bmsy", "fmsy", "natural_mortality", "growth", "cv")
    if "status" in given and not {"biomass", "abc"} & set(given):
        given = {"bmsy": 1.0} | given
    missing = [flag(name) for name in needed if name not in given]
    if not {"biomass", "status"} & set(given):
        missing.append("--biomass (or --status)")
    if missing:
        raise InputError(f"give a SOURCE, or add {', '.join(missing)}.")

    def positive(name: str) -> list[float]:
        return [
            check_range(flag(name), x, above=0, below=1e15)
            for x in numbers(flag(name), given[name])
        ]

    bmsy, fmsy, mortality = (positive(name)[0] for name in needed[:3])
    sizes = [s * bmsy for s in positive("status")] if "status" in given else positive("biomass")
    if max(growths := positive("growth")) > MOST_GROWTH:
        raise InputError(
            f"--growth has the value {max(growths):g}, and no stock grows so many times over in a "
            "year. Write 1.25 for 25%, with a decimal point."
        )
    extra = check_range("--extra-cv", given.get("extra_cv", 0), at_least=0, at_most=2)
    cvs = [combined_cv(cv, extra) for cv in given["cv"]]
    return [MassBalance(b, bmsy, fmsy, mortality, g, cvs) for b in sizes for g in growths]


def _for_source(
    source: Source,
    terms: _Terms,
    cvs: Sequence[float] | None,
    process_sd: float | None,
    options: Options,
    progress: Progress,
) -> Multiyear:
    draws = load(source, options, progress)
    process_sd = 0.0 if options.no_process_error else process_sd
    stock = Projected(Projection.of(draws, terms.years, seed_of(options), process_sd), cvs)
    plan = _plan(stock, terms, draws.year or 1)
    return replace(
        plan.with_findings((*draws.findings, *tier1(draws).lasting_findings, *plan.findings)),
        source=draws.origin,
        draws=draws,
        stock=draws.stock,
        units=draws.units,
        rests_on=_rests_on(draws, has_cv=cvs is not None, has_process=process_sd != 0),
    )


def _rests_on(draws: Draws, *, has_cv: bool, has_process: bool) -> str:
    """As everywhere, the P* of a catch counts at least the assessment's row."""
    if has_cv:
        lasting = f", with a lasting error of CV {cv:.2g}" if (cv := lasting_cv(draws)) else ""
        return f"P* rests on the OFL's error as typed in --cv{lasting}, and not on the source's."
    row: Row = "whole" if row_of(draws) == "whole" else "assessment"
    errors = ", ".join(("F_MSY", *in_words(on_row(draws, row))))
    later = " Later years add process error." if has_process else ""
    return f"P* rests on the '{row}' row of the uncertainty budget. Uncertain: {errors}.{later}"


def _plan(stock: Projectable, terms: _Terms, first: int = 1) -> Multiyear:
    years, policy, abc = terms
    ruled = under_the_rule(stock, years, policy)
    average = fmean(year.catch for year in ruled)
    held = held_constant(stock, years, average if abc is None else abc)
    rows = tuple(
        HeldYear(
            first + i, a.biomass, a.ofl, a.catch, a.p_star, b.biomass, b.ofl, b.p_star, b.collapse
        )
        for i, (a, b) in enumerate(zip(ruled, held, strict=True))
    )
    warnings = []
    for how, path in {"Under the rule": ruled, "At the constant ABC": held}.items():
        if warning := _collapse(path, first):
            warnings.append(Finding.warning("collapse", f"{how} {warning}"))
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


def _scenario(stock: MassBalance, plan: Any) -> MultiyearCase:
    figures = plan.violations, plan.average_abc, plan.constant_catch, bool(plan.findings)
    return MultiyearCase(stock.start / stock.bmsy, stock.growth, *figures)
