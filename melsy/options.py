"""The options that every command with a SOURCE shares, on the command line and in Python."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal, Self

from priors.errors import InputError, check_choice, check_range

Numbers = str | float | Sequence[float] | None  # one, several, or "0,0.4,1"


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read a SOURCE, and how to fit it.

    Parameters
    ----------
    fmsy
        The median of F_MSY. With --fmsy-cv, it stands in for a SOURCE.
    fmsy_cv
        The CV of F_MSY, as a fraction: 0.3 for 30%.
    model
        The model for a table of catch and index. The default is varying-rate.
    engine
        pymc (the default) takes the quickest sampler that can be trusted. nuts is slower, for a
        second opinion. exact solves the constant-rate model on a grid.
    shape
        The production curve: fox (the default), schaefer, a Pella-Tomlinson n, or estimate.
    year
        The year to advise on, for a fit. The default is the first year after the data.
    interim_catch
        The catch between the last known one and --year: one for all, or one a year (1200,1100).
    index
        A separate table of indices, as JABBA takes it. SOURCE then holds the catch.
    se
        A separate table of those indices' standard errors, on the log scale.
    sheet
        The sheet to read, in a workbook with several.
    column
        The row or column that holds F_MSY, in another program's output.
    burn_in
        How many draws to drop from the start of each chain, beyond any marked warm-up.
    biomass
        The biomass that the rate applies to, in the advice year.
    status
        Biomass over B_MSY, in the advice year.
    natural_mortality
        M. It centres the default prior on F_MSY, and turns an instantaneous rate into a catch.
    rate
        Whether F_MSY is a fraction of biomass or an instantaneous rate.
    weights
        One weight for each SOURCE, such as 0.7,0.3, to pool several runs of one stock.
    no_process_error
        Leave process error out of the yield, so that only F_MSY is uncertain.
    fmsy_position
        For life histories: where f_msy lies in its admissible range, between 0 and 1.
    cv_process
        For a projection-model file: 0.05 if selectivity changes at least once a decade, else 0.1.
    cv_abundance
        For a projection-model file: the CV of current spawning biomass.
    seed
        The seed for sampling. It is fixed by default, so a run repeats.
    force
        Go on with a fit that cannot be trusted.
    """

    fmsy: float | None = None
    fmsy_cv: float | None = None
    model: Literal["varying-rate", "catch-driven", "constant-rate"] | None = None
    engine: Literal["pymc", "nuts", "exact"] | None = None
    shape: str | float | None = None
    year: int | None = None
    interim_catch: str | None = None
    index: Path | None = None
    se: Path | None = None
    sheet: str | None = None
    column: str | None = None
    burn_in: int | None = None
    biomass: float | None = None
    status: float | None = None
    natural_mortality: float | None = None
    rate: Literal["fraction", "instantaneous"] | None = None
    weights: str | None = None
    no_process_error: bool = False
    fmsy_position: float | None = None
    cv_process: float | None = None
    cv_abundance: float | None = None
    seed: int | None = None
    force: bool = False

    @classmethod
    def of(cls, given: dict[str, Any]) -> Self:
        """From keyword arguments, checked."""
        for name in given:
            check_choice("option", name, (field.name for field in fields(cls)))
        options = cls(**given)
        if options.rate is not None:
            check_choice("kind of rate", options.rate, ("fraction", "instantaneous"))
        if options.burn_in is not None:
            check_range("--burn-in", options.burn_in, at_least=0)
        if options.fmsy_position is not None:
            check_range("--fmsy-position", options.fmsy_position, above=0, below=1)
        for name, cv in options.given("cv_process", "cv_abundance").items():
            check_range(flag(name), cv, at_least=0, at_most=1)
        if (options.fmsy is None) != (options.fmsy_cv is None):
            raise InputError("--fmsy and --fmsy-cv go together; give both.")
        return options

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def stated(self) -> list[str]:
        """The names of all that were set."""
        return [k for k, value in vars(self).items() if value is not None and value is not False]

    def unused(self, *names: str, because: str) -> list[str]:
        """A warning for each of the named options that was set."""
        return unused_flags(vars(self), names, because)


def unused_flags(given: Mapping[str, Any], names: Iterable[str], because: str) -> list[str]:
    stated = (name for name in names if given[name] is not None and given[name] is not False)
    return [f"{flag(name)} was not used: {because}." for name in stated]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def numbers(name: str, given: Any) -> list[float]:
    """A list of numbers, from one, from several, or from text with commas between them."""
    items: Any = given.split(",") if isinstance(given, str) else given
    try:
        values = [float(x) for x in items] if hasattr(items, "__iter__") else [float(items)]
    except (TypeError, ValueError):
        values = []
    if not values:
        raise InputError(f"{name} is {given!r}; write numbers with commas between: 0.25,0.5,1.")
    return [check_range(name, value) for value in values]


def catches(name: str, given: Any) -> tuple[float, ...]:
    """As `numbers`, but 12,500 could be one catch or two."""
    if isinstance(given, str) and re.search(r"(^|,)[1-9]\d{0,2},\d{3}(\.\d*)?(,|$)", given):
        raise InputError(
            f"{name} is {given!r}, which could be read two ways. Write one catch with no comma "
            "(12500), or several with a decimal point each (410.0,380.0)."
        )
    return tuple(numbers(name, given))
