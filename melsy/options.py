"""The options that every command with a SOURCE shares, on the command line and in Python."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Literal, Self

from priors.errors import InputError, check_choice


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
        The model for a table of catch and index. The default is catch-driven.
    engine
        pymc (the default) samples. exact solves the constant-rate model on a grid.
    shape
        The production curve: fox (the default), schaefer, or a Pella-Tomlinson n.
    index
        A separate table of indices, as JABBA takes it. SOURCE then holds the catch.
    se
        A separate table of those indices' standard errors, on the log scale.
    sheet
        The sheet to read, in a workbook with several.
    biomass
        The biomass that the rate applies to, in the advice year.
    status
        Biomass over B_MSY, in the advice year.
    natural_mortality
        M. It centres the default prior on F_MSY, and turns an instantaneous rate into a catch.
    rate
        Whether F_MSY is a fraction of biomass or an instantaneous rate.
    seed
        The seed for sampling. It is fixed by default, so a run repeats.
    force
        Go on with a fit that cannot be trusted.
    """

    fmsy: float | None = None
    fmsy_cv: float | None = None
    model: Literal["catch-driven", "constant-rate"] | None = None
    engine: Literal["pymc", "exact"] | None = None
    shape: str | float | None = None
    index: Path | None = None
    se: Path | None = None
    sheet: str | None = None
    biomass: float | None = None
    status: float | None = None
    natural_mortality: float | None = None
    rate: Literal["fraction", "instantaneous"] | None = None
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
        if (options.fmsy is None) != (options.fmsy_cv is None):
            raise InputError("--fmsy and --fmsy-cv go together; give both.")
        return options

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def unused(self, *names: str, because: str) -> list[str]:
        """A warning for each of the named options that was set."""
        return [f"{flag(name)} was not used: {because}." for name in self.given(*names)]


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
