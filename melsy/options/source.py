"""The options that every command with a SOURCE shares, on the command line and in Python."""

# ruff: noqa: RUF009 - these calls make fields
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from melsy.options.keywords import not_for
from melsy.options.kinds import SourceKind as Kind
from melsy.options.kinds import used_by
from melsy.options.values import Numbers, Roles, Tabular, flag, unused_flags
from priors.errors import InputError, check_choice, check_count, check_range
from priors.findings import Finding
from priors.statements import Priors


@dataclass(frozen=True, kw_only=True, repr=False)
class Options:
    """How to read a SOURCE, and how to fit it.

    Parameters
    ----------
    fmsy
        F_MSY's median, with --fmsy-cv, in place of a SOURCE.
    fmsy_cv
        The CV of F_MSY, as a fraction: 0.3 for 30%.
    name
        The stock's name, for titles. The default is the file's.
    units
        The units of catch and biomass, such as t. They label the figures, and convert nothing.
    model
        The model for a table of catch and index. The default is varying-rate.
    engine
        pymc (the default) takes the quickest sampler that can be trusted. nuts is slower, for a
        second opinion. exact solves the constant-rate model on a grid.
    shape
        The production curve: fox (the default), schaefer, a Pella-Tomlinson n, or estimate.
    priors
        As a stock file's [priors], such as {"fmsy": {"median": 0.2, "cv": 0.5}}. Each one takes
        the place of the file's own.
    timing
        The part of the year gone when an index is taken: one number, or one for each by name.
    nuisance
        For the constant-rate model: profile (the default) or integrate its two levels.
    catch_log_sd
        For the constant-rate model: the error of the catch. The default is 0.5.
    catch_cv
        The CV of every year's catch, such as 0.2. It takes the place of any in the table.
    year
        The year to advise on. A fit is projected to it; the default is the first after the data.
        In another program's forecast, or a council's table, it picks that year.
    interim_catch
        The catch between the last known one and --year: one for all, or one a year (1200,1100).
    last_catch
        The last catch, to set beside the advice, for a source that holds no catches.
    index
        A separate table of indices, as JABBA takes it. SOURCE then holds the catch.
    se
        A separate table of those indices' standard errors, on the log scale.
    use
        What a table's columns are, such as catch=A+B,index=C,cv=D. Nothing else is then read or
        guessed. Other roles: year, season, series, value, log_catch, catch_cv, catch_log_se,
        biomass, log_index, effort, natural_mortality and region; and after an index, log_se, se,
        natural_se, lower, upper, level and timing.
    sheet
        The sheet to read, in a workbook with several.
    column
        The row or column that holds F_MSY, in another program's output.
    burn_in
        How many draws to drop from the start of each chain, beyond any marked warm-up.
    biomass
        The advice year's biomass, to which the rate applies.
    status
        Biomass over B_MSY, in the advice year.
    natural_mortality
        M, the yearly rate of natural deaths. It centres the default prior on F_MSY, and turns an
        instantaneous rate into a catch.
    rate
        Whether F_MSY is a fraction of biomass or an instantaneous rate.
    extra_cv
        The CV of a lasting error in the OFL that the assessment does not see, such as 0.4. It
        widens P* and moves the best rate. Tier 1's own figures stay.
    weights
        One weight for each SOURCE, such as 0.7,0.3, to pool several runs of one stock.
    no_process_error
        Leave process error out of the yield, so that only F_MSY is uncertain.
    fmsy_position
        For life histories: where f_msy lies in its admissible range, between 0 and 1.
    cv_process
        For a stock by age: 0.05 if selectivity changes at least once a decade, else 0.1.
    cv_abundance
        For a stock by age: the CV of current spawning biomass.
    recruits
        Whose recruits a two-sex projection-model file lists. The default is what its numbers at
        age show, or else both.
    seed
        The seed for sampling. It is fixed by default, so a run repeats.
    force
        Go on with a fit that cannot be trusted.
    max_seconds
        How long NUTS may take. The default is 120, or no limit where NUTS was asked for.
    region
        The stock's region, such as alaska or northeast-atlantic. Its assessed stocks give the
        prior on how hard a stock is fished, and the error between assessments. Without it, they are
        the world's.
    no_model_error
        Leave out the varying-rate model's own error, and the region's prior. The intervals are
        then too narrow.
    uncertainty
        The error on which each ara and optimum rests. That is F_MSY's alone (the default), or with
        the assessment's own in biomass, or the whole, with the error between assessments.
    history
        Past assessments, or a saved answer of melsy history, for the error between assessments.
    history_sd
        That error itself, as a log sd, such as 0.37.
    years_ahead
        In an ADMB forecast whose rows have no dates, take the row this many years after the first.
    """

    fmsy: float | None = used_by(Kind.TYPED_FMSY | Kind.TYPED_STOCK)
    fmsy_cv: float | None = used_by(Kind.TYPED_FMSY)
    name: str | None = used_by(Kind.DRAWS | Kind.OFLS | Kind.TYPED_STOCK | Kind.LOOP)
    units: str | None = used_by(Kind.DRAWS | Kind.COUNCIL | Kind.TYPED_OFL | Kind.TYPED_STOCK)
    model: Literal["varying-rate", "catch-driven", "constant-rate"] | None = used_by(Kind.TO_MODEL)
    engine: Literal["pymc", "nuts", "exact"] | None = used_by(Kind.TO_FIT)
    shape: str | float | None = used_by(Kind.DRAWS & ~Kind.MODEL | Kind.UNFITTED | Kind.OFLS)
    priors: Priors | Mapping[str, Any] | None = used_by(Kind.TO_MODEL, is_flag=False)
    timing: float | Mapping[str, float] | None = used_by(Kind.TO_MODEL, is_flag=False)
    nuisance: Literal["profile", "integrate"] | None = used_by(Kind.TO_MODEL)
    catch_log_sd: float | None = used_by(Kind.TO_MODEL)
    catch_cv: float | None = used_by(Kind.TO_MODEL)
    year: int | None = used_by(
        Kind.DRAWS & ~Kind.PYMC | Kind.UNFITTED | Kind.COUNCIL | Kind.TYPED_OFL | Kind.TYPED_STOCK
    )
    interim_catch: Numbers = used_by(Kind.TO_FIT | Kind.SAVED | Kind.UNFITTED)
    last_catch: float | None = used_by(Kind.DRAWS)
    index: Tabular = used_by(Kind.TABLE | Kind.UNFITTED)
    se: Tabular = used_by(Kind.TABLE | Kind.UNFITTED)
    use: Roles = used_by(Kind.TABLE | Kind.UNFITTED)
    sheet: str | None = used_by(Kind.FROM_READERS | Kind.TYPED_OFL | Kind.UNFITTED)
    column: str | None = used_by(Kind.OUTPUT)
    burn_in: int | None = used_by(Kind.OUTPUT)
    biomass: float | None = used_by(Kind.DRAWS | Kind.TYPED_STOCK | Kind.QUOTA)
    status: float | None = used_by(Kind.DRAWS | Kind.TYPED_OFL | Kind.TYPED_STOCK)
    natural_mortality: float | None = used_by(
        Kind.DRAWS & ~Kind.MODEL | Kind.UNFITTED | Kind.AGES | Kind.TYPED_OFL | Kind.TYPED_STOCK
    )
    rate: Literal["fraction", "instantaneous"] | None = used_by(Kind.DRAWS)
    extra_cv: float | None = used_by(
        Kind.DRAWS | Kind.OFLS | Kind.LIVES | Kind.TYPED_STOCK | Kind.LOOP
    )
    weights: Numbers = used_by(Kind.DRAWS & ~Kind.TYPED_FMSY, is_key=False)
    no_process_error: bool = used_by(Kind.DRAWS | Kind.LOOP, default=False, is_key=False)
    fmsy_position: float | None = used_by(Kind.LIVES)
    cv_process: float | None = used_by(Kind.PROJECTION | Kind.LOOP)
    cv_abundance: float | None = used_by(Kind.PROJECTION | Kind.LOOP)
    recruits: Literal["female", "both"] | None = used_by(Kind.PROJECTION | Kind.AGES)
    seed: int | None = used_by(Kind.DRAWS | Kind.COUNCIL | Kind.TYPED_PAIR | Kind.LOOP)
    force: bool = used_by(Kind.DRAWS | Kind.COUNCIL | Kind.TYPED_PAIR, default=False, is_key=False)
    max_seconds: float | None = used_by(Kind.TO_FIT | Kind.PYMC | Kind.SAVED)  # check refits
    region: str | None = used_by(Kind.DRAWS | Kind.OFLS | Kind.UNFITTED)
    no_model_error: bool = used_by(Kind.TO_MODEL, default=False)
    uncertainty: Literal["fmsy", "assessment", "whole"] | None = used_by(
        Kind.DRAWS | Kind.OFLS, is_key=False
    )
    history: Tabular = used_by(Kind.DRAWS | Kind.OFLS)
    history_sd: float | None = used_by(Kind.DRAWS | Kind.OFLS)
    years_ahead: int | None = used_by(
        Kind.OUTPUT | Kind.COUNCIL, instead="For a later year, give --year."
    )

    def __repr__(self) -> str:
        return f"Options({', '.join(f'{name}={getattr(self, name)!r}' for name in self.stated())})"

    def checked(self) -> Self:
        """These options, once each is seen to be in its range."""
        if self.rate is not None:
            check_choice("kind of rate", self.rate, ("fraction", "instantaneous"))
        if self.recruits is not None:
            check_choice("choice for --recruits", self.recruits, ("female", "both"))
        if self.uncertainty is not None:
            check_choice("row for --uncertainty", self.uncertainty, ("fmsy", "assessment", "whole"))
        if self.history_sd is not None:
            check_range("--history-sd", self.history_sd, at_least=0, at_most=2)
        if self.years_ahead is not None:
            check_count("--years-ahead", self.years_ahead, 0, 100)
        if self.burn_in is not None:
            check_range("--burn-in", self.burn_in, at_least=0)
        if self.max_seconds is not None:
            check_range("--max-seconds", self.max_seconds, above=0)
        if self.catch_cv is not None:
            check_range("--catch-cv (0.2 is 20%)", self.catch_cv, at_least=0, at_most=1)
        if self.extra_cv is not None:
            check_range("--extra-cv", self.extra_cv, at_least=0, at_most=2)
        if self.fmsy_position is not None:
            check_range("--fmsy-position", self.fmsy_position, above=0, below=1)
        for name, cv in self.given("cv_process", "cv_abundance").items():
            check_range(flag(name), cv, at_least=0, at_most=1)
        if (self.fmsy is None) != (self.fmsy_cv is None):
            raise InputError("--fmsy and --fmsy-cv go together; give both.")
        return self

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named options that were set."""
        return {name: getattr(self, name) for name in names if name in self.stated()}

    def only_for(self, kinds: Kind) -> Self:
        """These options, without those that none of these kinds of source uses."""
        return replace(self, **{one.name: one.default for one in not_for(self, kinds)})

    def stated(self) -> list[str]:
        """The names of all that were set."""
        return [k for k, value in vars(self).items() if value is not None and value is not False]

    def unused(self, *names: str, because: str) -> list[Finding]:
        """A warning for each of the named options that was set."""
        return unused_flags(vars(self), names, because)
