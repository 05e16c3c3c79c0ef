"""Where a fit strains the production model."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from posteriors.biomass_model import LIKELY
from posteriors.draws import Draws
from posteriors.models.production.projection import biomass_in
from posteriors.series import Series
from priors.families import Lognormal
from priors.findings import Finding

_AT_ODDS = 3  # standard deviations of the prior
_FAR_WORSE = 3
_SMALL_ERROR = 0.07  # beside so precise an index, an ordinary one would seem ignored


def extremes(draws: Draws, fitted: Draws, series: Series, *, has_scale: bool) -> Iterator[Finding]:
    """Where yearly steps are a poor model. With a stated catchability, the true stock is known."""
    too_small = biomass_in(draws if has_scale else fitted, series.years) < series.catch
    if (years := series.years[draws.weights @ too_small > LIKELY]).size:
        yield Finding.warning(
            "catch_over_biomass",
            f"The catch is likely to exceed the biomass in {', '.join(map(str, years))}, "
            "where this model is poor. Check the units of the catch and the catchability.",
        )
    if draws.mean(draws["fmsy"] > 1) > LIKELY:
        yield Finding.warning(
            "model_strained",
            "F_MSY is likely to exceed 1, where a model with yearly steps is poor. The OFL may "
            "then exceed the start-of-year biomass. State a prior on F_MSY, if you know it is "
            "less.",
        )
    if draws.mean(draws.shapes * -np.expm1(-fitted["fmsy"]) > 2) > LIKELY:
        yield Finding.warning(
            "model_strained",
            f"With shape {draws.shape:g} and this F_MSY an unfished stock would oscillate; "
            "try a smaller `shape`.",
        )


def ignored_indices(draws: Draws, series: Series) -> Iterator[Finding]:
    """Where indices conflict, the model follows one and puts the others down to noise."""
    stated = [np.mean(np.nan_to_num(index.log_se) ** 2) for index in series.indices]
    extra = draws["observation_sd"]
    best = np.sqrt(stated + extra**2).min(axis=1, keepdims=True)
    chances = draws.weights @ (extra > _FAR_WORSE * np.maximum(best, _SMALL_ERROR))
    if ignored := [name for name, x in zip(series.index_names, chances, strict=True) if x > LIKELY]:
        yield Finding.note(
            "ignored_index",
            f"The fit may all but ignore {', '.join(map(repr, ignored))}, with an extra error "
            f"over {_FAR_WORSE} times another index's whole error. If the indices conflict, "
            "fit them apart and compare.",
        )


def priors_at_odds(
    draws: Draws, priors_and_values: Mapping[str, Any], stated: Collection[str]
) -> Iterator[Finding]:
    """Strain on a default marks no larger error on real stocks, so that is only a note."""
    for name, (prior, values) in priors_and_values.items():
        if isinstance(prior, Lognormal) and not prior.is_fixed:
            gaps = np.abs(draws.weights @ np.log(values) - prior.log_mean) / prior.log_sd
            if (gap := gaps.max()) > _AT_ODDS:
                kind = Finding.warning if name.partition("[")[0] in stated else Finding.note
                if gaps.ndim:  # one for each index
                    indices = draws["index"][gaps > _AT_ODDS].tolist()
                    name += f" for {', '.join(map(repr, indices))}"
                yield kind(
                    "prior_at_odds",
                    f"The data are at odds with the prior on {name}: they put it {gap:.1f} "
                    "standard deviations from the prior's centre. Check the data, or widen that "
                    "prior.",
                )
