"""What every fitted model is: a series and priors, and the questions that it answers itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from posteriors.arrays import Floats, Ints, Sample
from posteriors.problem import Problem, Trace
from posteriors.series import Series
from posteriors.shapes import FOX, shape_prior
from priors import defaults
from priors.defaults import Choice
from priors.errors import InputError, check_choice, check_range, located
from priors.findings import Finding, texts
from priors.growth_rate import fmsy_from_r
from priors.pairs import LognormalPair
from priors.regions import Region
from priors.statements import Catchability, Priors

FEWEST_OBSERVATIONS = 5
FEWEST_CATCHES = 3
LONGEST_SPAN = 1000  # years
LIKELY = 0.25  # the posterior chance past which an extreme earns a warning

# `Draws` hold the model that made them, so this module cannot import them. Subclasses name them.
AnyDraws = Any


@dataclass(frozen=True, eq=False)
class History:
    """Equally weighted draws along each first axis, and `years` or observations along the second.

    `expected_log` and `log_sd` describe the values of each of `series.abundance`. Where the stock's
    size is unknown, `biomass` is in the index's units and `status` is None. Where any catch is
    uncertain or missing, `catch` has the true ones, in each of `years` but the last.
    """

    series: Series
    years: Ints
    fmsy: Floats
    biomass: Floats
    status: Floats | None
    expected_log: Mapping[str, Floats]
    log_sd: Mapping[str, Floats]
    catch: Floats | None = None

    @property
    def rate(self) -> Floats:
        """Catch over biomass, in each of `series.years`."""
        places = np.searchsorted(self.years, self.series.years)
        catch = self.series.catch if self.catch is None else self.catch[:, places]
        return catch / self.biomass[:, places]


@dataclass(frozen=True, eq=False)
class ProcessErrors:
    """ln(next year's biomass/what the model expected), by (draw, year), and each draw's sd."""

    years: Ints
    logs: Floats
    sd: Floats


@dataclass(frozen=True)
class Variant:
    """`model` has `setting` changed to `value`. `reweighable` draws may stand in for its fit."""

    setting: str
    change: str
    value: str
    model: "BiomassModel"
    reweighable: bool = True


@dataclass(frozen=True, eq=False)
class BiomassModel(ABC):
    """A series, with the priors and settings to fit it under.

    A new model fills in the abstract methods, and is listed in `posteriors.models.MODELS`.
    `record` is a warning that goes with all its advice, and `track_record` a plain line.
    A model that `keeps_its_rate` takes no account of later catches, and has `survey_forecast`.
    Any other has `next_surveys`.

    Parameters
    ----------
    series
        The catches and indices.
    priors
        Those that are stated. Any other takes the model's default.
    natural_mortality
        M, which centres the default prior on F_MSY.
    """

    name: ClassVar[str]
    record: ClassVar[tuple[str, ...]] = ()
    track_record: ClassVar[str] = "This model has not been scored on real stocks."
    keeps_its_rate: ClassVar[bool] = False
    series: Series
    _: KW_ONLY
    priors: Priors = field(default_factory=Priors)
    natural_mortality: float | None = None

    def __post_init__(self) -> None:
        if self.natural_mortality is not None:
            check_range("natural mortality", self.natural_mortality, above=0)
        self._check_enough_data()
        if self.priors.r:
            shape = shape_prior(getattr(self, "shape", FOX), self.priors.shape)
            with located("priors.r"):  # F_MSY is the models' own parameter
                fmsy, _ = fmsy_from_r(self.priors.r, shape)
            vars(self)["priors"] = replace(self.priors, fmsy=fmsy, r=None)
        with located("priors.index_catchability"):
            for name in self.priors.index_catchability:
                check_choice("index", name, self.series.index_names)

    @property
    @abstractmethod
    def advice_year(self) -> int: ...

    @property
    @abstractmethod
    def form(self) -> str:
        """A word or two on which form of the model this is."""

    @property
    @abstractmethod
    def priors_used(self) -> dict[str, Choice[Any]]:
        """Every prior in force, by name, each with its reason."""

    @property
    @abstractmethod
    def index_ratios(self) -> list[Catchability]:
        """The prior on each index over biomass."""

    @property
    @abstractmethod
    def data_years(self) -> list[int]:
        """The years in which the series could have ended."""

    @abstractmethod
    def problem(self) -> Problem:
        """The PyMC model, this stock's inputs to it, and what a sampler needs to know of it."""

    @abstractmethod
    def to_draws(self, trace: Trace, rng: np.random.Generator) -> AnyDraws:
        """From the variables that a sampler recorded."""

    @abstractmethod
    def strains(self, draws: AnyDraws) -> list[Finding]:
        """Where this fit strains the model."""

    @abstractmethod
    def history(self, sample: Sample) -> History:
        """The stock's past, in each of some equally weighted draws."""

    @abstractmethod
    def process_errors(self, sample: Sample) -> ProcessErrors:
        """The residuals of the process, in the same draws as `history`."""

    @abstractmethod
    def catchabilities(self, draws: AnyDraws) -> dict[str, tuple[Catchability, Floats]]:
        """By index: the prior on its catchability as `priors_used` has it, and draws of that."""

    @abstractmethod
    def log_prior(self, draws: AnyDraws) -> Floats:
        """The prior density of each draw's log parameters, up to a constant."""

    @abstractmethod
    def other_forms(self) -> list[Variant]:
        """What a check should try, beyond moving and stretching each prior."""

    @abstractmethod
    def next_index(self, draws: AnyDraws, position: int, year: int, later: Series) -> Floats:
        """Each draw's ln of an index in the first `year` after the data, given `later` catches."""

    @property
    def record_findings(self) -> list[Finding]:
        """`record`, with its code."""
        return [Finding.serious("poor_record", text) for text in self.record]

    @property
    def remarks(self) -> list[Finding]:
        """How the series was taken, where a user might think otherwise."""
        return []

    @property
    def notes(self) -> list[str]:
        """The text of `remarks`."""
        return list(texts(self.remarks))

    def cautions(self, draws: AnyDraws) -> list[str]:
        """The text of `strains`."""
        return list(texts(self.strains(draws)))

    @property
    def region_in_force(self) -> Region | None:
        """The region whose prior the fit rests on, if any."""
        return None

    def catch_residuals(self, past: History) -> tuple[Floats, float] | None:
        """ln(catch/expected) by (draw, year) and its sd, if catches err independently."""
        return None

    def size_from_data(self, draws: AnyDraws) -> float | None:
        """The share of the tonnes that the data decide; None where size is wholly the user's."""
        return None

    def for_advice(self, draws: AnyDraws, seed: int) -> AnyDraws:
        """Fitted draws, with their biomass and status in the advice year."""
        return draws.replace(year=self.advice_year).with_warnings(*self.remarks)

    def advising_on(self, year: int | None, interim_catch: tuple[float, ...]) -> Self:
        """The same fit for a later year's advice, after these catches."""
        if year in (None, self.advice_year) and not interim_catch:
            return self
        raise InputError(
            f"the {self.name} model advises only on {self.advice_year}; leave out `year` and "
            "`interim_catch`, or use `model=varying-rate`."
        )

    def until(self, end: int) -> Self:
        """The model with nothing after the year `end`. Default priors follow the shorter series."""
        series = self.series.until(end)
        return replace(self, series=series, priors=self.priors.within(series.index_names, end))

    def solve_exactly(self) -> AnyDraws:
        raise InputError(
            "the exact engine solves only the constant-rate model; "
            "add `model=constant-rate`, or use `engine=pymc`."
        )

    def survey_forecast(
        self, fmsy: Floats, process_sd: Floats, count: int
    ) -> tuple[Floats, Floats]:
        """The mean and covariance of the next years' log surveys, before their own error."""
        raise NotImplementedError(f"the {self.name} model is projected under a catch")

    def next_surveys(
        self, sample: Sample, index: str, log_biomass: Floats, count: int, log_se: float
    ) -> tuple[Floats, Floats]:
        """The expected logs of an index's next values by (draw, survey), and each draw's variance.

        `log_biomass` is by (draw, year), from the first year that is to be surveyed.
        """
        raise NotImplementedError(f"the {self.name} model keeps its own rate")

    def pair(self, first: str, second: str) -> LognormalPair:
        """Two of the priors in force, with the correlation stated between them."""
        used, key = self.priors_used, f"{first}_{second}_correlation"
        with located(f"priors.{key}"):
            return LognormalPair(
                used[first].prior, used[second].prior, self.priors.stated().get(key, 0)
            )

    def priors_and_values(self, draws: AnyDraws) -> dict[str, tuple[Any, Floats]]:
        """Each distribution in force but the catchabilities', with the draws that it is of."""
        names = (name for name in self.priors_used if name in draws and name != "catchability")
        return {name: (self.priors_used[name].prior, draws[name]) for name in names}

    def stated_correlations(self) -> dict[str, Choice[float]]:
        stated = self.priors.stated().items()
        return {k: Choice(v, defaults.STATED) for k, v in stated if k.endswith("correlation")}

    def _check_enough_data(self) -> None:
        series = self.series
        for index in series.indices:
            if not index.years.size:
                raise InputError(f"index {index.name!r} has no values; fill it in or remove it.")
        for index in series.abundance:
            if not index.years.size:
                raise InputError(
                    f"effort {index.name!r} is in no year that has a catch above 0; "
                    "check its years, or remove it."
                )
        observed = {int(year) for index in series.abundance for year in index.years[~index.is_zero]}
        above = " above 0" if any(index.is_zero.any() for index in series.abundance) else ""
        for what, count, fewest in (
            (f"an index value{above}", len(observed), FEWEST_OBSERVATIONS),
            ("a catch", series.years.size, FEWEST_CATCHES),
        ):
            if count < fewest:
                raise InputError(
                    f"too few observations: {count} years have {what}, and a fit needs {fewest}. "
                    "Add years, or give an estimate with `fmsy` and `fmsy_cv`."
                )
        years = np.concatenate([series.years, *(index.years for index in series.abundance)])
        first, last = years.min(), years.max()
        if last - first > LONGEST_SPAN:
            raise InputError(
                f"the years run from {first} to {last}, more than the limit of {LONGEST_SPAN}; "
                "look for a mistyped year."
            )
