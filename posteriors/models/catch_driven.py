"""The catch-driven model: a state-space production model in which each catch sets its rate."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from posteriors.arrays import Ints
from posteriors.draws import Draws
from posteriors.models.common import LIKELY, BiomassModel
from posteriors.shapes import FOX, parse_shape
from priors import defaults
from priors.defaults import Choice
from priors.errors import InputError
from priors.families import Lognormal, log_ratio
from priors.statements import Catchability

_AT_ODDS = 3  # standard deviations of the prior
_FAR_WORSE = 3
_SMALL_ERROR = 0.07  # beside so precise an index, an ordinary one would seem ignored


def expected_step(log_depletion: Any, rate: Any, fmsy: Any, shape: Any, xp: Any = np) -> Any:
    """Next year's p = ln(biomass/k), before process error, after fishing at `rate`.

        p + (1 − e^(−a))·(g(p) − F/a)        g(p) = n/(n − 1)·(1 − e^((n−1)p))

    g tends to Fox's −p as n tends to 1. `xp` is NumPy or pytensor.tensor.
    """
    if isinstance(shape, float) and shape == FOX:
        growth = -log_depletion
    else:
        bend = xp.where(abs(shape - 1) < 1e-12, 1e-12, shape - 1)  # compiled code serves Fox too
        growth = -shape * xp.expm1(bend * log_depletion) / bend
    return log_depletion - xp.expm1(-fmsy) * (growth - rate / fmsy)


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchDriven(BiomassModel):
    """Biomass follows `expected_step` with process error. Each index is lognormal about q × it."""

    name: ClassVar[str] = "catch-driven"
    shape: float = FOX

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self)["shape"] = parse_shape(self.shape)
        self._check_catches()
        self._check_index_years()
        self._check_catchability()
        self.pair("fmsy", "process_sd")

    @property
    def advice_year(self) -> int:
        return int(self.series.years[-1]) + 1

    @property
    def years(self) -> Ints:
        """The years with a state: those with a catch, then the advice year."""
        return np.append(self.series.years, self.advice_year)

    @cached_property
    def priors_used(self) -> dict[str, Choice[Any]]:
        stated = self.priors
        catchability = {f"catchability[{name}]": q for name, q in self._catchabilities.items()}
        scale_is_known = any(isinstance(q.prior, Lognormal) for q in catchability.values())
        msy = defaults.msy(self.series.catch.max(), scale_is_known=scale_is_known)
        area = {} if stated.area is None else {"area": Choice(stated.area, defaults.STATED)}
        return {
            "fmsy": defaults.fmsy(self.natural_mortality).unless(stated.fmsy),
            "msy": msy.unless(stated.msy),
            "process_sd": defaults.PROCESS_SD.unless(stated.process_sd),
            "observation_sd": defaults.OBSERVATION_SD.unless(stated.observation_sd),
            "initial_depletion": defaults.INITIAL_DEPLETION.unless(stated.initial_depletion),
            **catchability,
            **area,
            **self.stated_correlations(),
        }

    @property
    def index_ratios(self) -> list[Catchability]:
        """The prior on each index over biomass: catchability, over the area if one is stated."""
        ratios = [choice.prior for choice in self._catchabilities.values()]
        if self.priors.area is None:
            return ratios
        return [
            log_ratio(ratios[0], self.priors.area, self.priors.catchability_area_correlation or 0)
        ]

    def cautions(self, draws: Draws) -> list[str]:
        found = [
            f"Index {index.name!r} is named as biomass, but only its trend was used. To use its "
            "level too, state a catchability prior in a stock file."
            for index, ratio in zip(self.series.indices, self.index_ratios, strict=True)
            if index.absolute and isinstance(ratio, str)
        ]
        too_small = draws["biomass_by_year"][:, :-1] < self.series.catch
        if (years := self.series.years[[draws.mean(year) > LIKELY for year in too_small.T]]).size:
            found.append(
                f"The catch is likely to exceed the biomass in {', '.join(map(str, years))}, "
                "where this model is poor. Check the units of the catch and the catchability."
            )
        if draws.mean(draws["fmsy"] > 1) > LIKELY:
            found.append("F_MSY is likely to exceed 1, where a model with yearly steps is poor.")
        if draws.mean(self.shape * -np.expm1(-draws["fmsy"]) > 2) > LIKELY:
            found.append(
                f"With shape {self.shape:g} and this F_MSY an unfished stock would oscillate; "
                "try a smaller --shape."
            )
        if ignored := self._all_but_ignored(draws):
            found.append(
                f"The fit may all but ignore {', '.join(map(repr, ignored))}, with an extra error "
                f"over {_FAR_WORSE} times another index's whole error. If the indices conflict, "
                "fit them apart and compare."
            )
        return found + list(self._priors_at_odds(draws))

    def _priors_at_odds(self, draws: Draws) -> Iterator[str]:
        for name in ("fmsy", "msy", "process_sd", "observation_sd"):
            prior = self.priors_used[name].prior
            gap = np.abs(draws.weights @ np.log(draws[name]) - prior.log_mean).max()
            if not prior.is_fixed and gap > _AT_ODDS * prior.log_sd:
                yield (
                    f"The data are at odds with the prior on {name}: they put it "
                    f"{gap / prior.log_sd:.1f} standard deviations from the prior's centre. "
                    "Check the data, or widen that prior."
                )

    def _all_but_ignored(self, draws: Draws) -> list[str]:
        """Where indices conflict, the model follows one and puts the others down to noise."""
        stated = [np.mean(np.nan_to_num(index.log_se) ** 2) for index in self.series.indices]
        extra = draws["observation_sd"]
        best = np.sqrt(stated + extra**2).min(axis=1, keepdims=True)
        chances = draws.weights @ (extra > _FAR_WORSE * np.maximum(best, _SMALL_ERROR))
        return [
            name for name, x in zip(self.series.index_names, chances, strict=True) if x > LIKELY
        ]

    @property
    def _catchabilities(self) -> dict[str, Choice[Any]]:
        stated = self.priors
        default = defaults.FLAT_CATCHABILITY if stated.area is None else defaults.UNIT_SCALE
        return {
            name: default.unless(stated.index_catchability.get(name, stated.catchability))
            for name in self.series.index_names
        }

    def _check_catches(self) -> None:
        years = self.series.years
        if (gaps := np.setdiff1d(np.arange(years[0], years[-1]), years)).size:
            more = f" (and {gaps.size - 1} more years)" if gaps.size > 1 else ""
            raise InputError(
                f"there is no catch for {gaps[0]}{more}, and the catch-driven model needs every "
                "year's. Add it, writing 0 if there was no fishing, or use --model constant-rate."
            )
        if not self.series.catch.any():
            raise InputError(
                "every catch is 0, so nothing shows how the stock responds to fishing; "
                "add the catches."
            )

    def _check_index_years(self) -> None:
        first = self.series.years[0]
        for index in self.series.indices:
            if index.years[0] < first:
                raise InputError(
                    f"index {index.name!r} starts in {index.years[0]}, before the first catch "
                    f"in {first}. Add the earlier catches (0 if none), or remove those years."
                )
            if index.years[-1] + index.timing > self.advice_year:
                raise InputError(
                    f"index {index.name!r} has a value in {index.years[-1]}, but there is no "
                    f"catch for {self.advice_year}. Add that catch, or remove the index's value."
                )

    def _check_catchability(self) -> None:
        stated, names = self.priors, self.series.index_names
        if len(names) > 1 and (isinstance(stated.catchability, Lognormal) or stated.area):
            raise InputError(
                f"priors.catchability and priors.area do not say which of the indices "
                f"({', '.join(names)}) they are for; use [priors.index_catchability], by name."
            )
        only = self._catchabilities[names[0]].prior
        if stated.area and isinstance(only, str):
            raise InputError(f"priors.area has no effect with a {only} catchability; remove it.")
        if stated.catchability_area_correlation and not (
            stated.area and stated.area.log_sd and only.log_sd
        ):
            raise InputError(
                "priors.catchability_area_correlation needs priors with a spread on both "
                "catchability and area; state them, or remove it."
            )
