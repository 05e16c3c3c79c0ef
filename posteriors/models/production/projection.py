"""A fitted stock, carried from its last fitted year to the advice year."""

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.draws import Draws
from posteriors.models.growth import (
    expected_step,
    next_score,
    process_variance,
    remnant_step,
)
from posteriors.models.production.timeline import Timeline
from posteriors.shapes import log_depletion_at_msy

_NOTABLE = 0.05  # the chance that an interim catch cannot be taken


def in_advice_year(draws: Draws, timeline: Timeline, seed: int) -> Draws:
    """With that year's biomass and status. Each year past the fit adds its process error."""
    fitted, rng = min(timeline.advice_year, timeline.years[-1]), np.random.default_rng([seed, 1])
    biomass = biomass_in(draws, fitted)
    score, warnings = draws.get("process_score", 0.0), []
    for year in range(fitted, timeline.advice_year):
        catch = timeline.assumed[year]
        if (chance := draws.mean(biomass < catch)) > _NOTABLE:
            warnings.append(
                f"There is a {chance:.0%} chance that the catch of {catch:,.6g} in {year} exceeds "
                "the whole stock. Check --interim-catch and its units."
            )
        fresh = rng.standard_normal(len(draws))[draws.originals]  # a repeated draw stays one
        score = next_score(score, fresh, draws.get("process_persistence", 0.0))
        error = score * np.sqrt(process_variance(draws["fmsy"], draws["process_sd"]))
        biomass = biomass * np.exp(_projected_change(draws, biomass, catch) + error)
    draws = draws.assign(biomass=biomass, status=biomass / at_msy(draws))
    return draws.replace(year=timeline.advice_year).with_warnings(*warnings)


def expected_change(draws: Draws, biomass: Floats, catch: float) -> Floats:
    """In ln biomass over a year, before process error, as the fit itself would have it."""
    now = np.log(biomass / draws["capacity"])
    return expected_step(now, np.minimum(catch / biomass, 1), draws["fmsy"], draws.shapes) - now


def _projected_change(draws: Draws, biomass: Floats, catch: float) -> Floats:
    """The same within the mass balance. A catch of it all leaves a remnant."""
    now = np.log(biomass / draws["capacity"])
    return remnant_step(now, catch / biomass, draws["fmsy"], draws.shapes) - now


def biomass_in(draws: Draws, years: int | Ints) -> Floats:
    return draws.data["biomass_by_year"].sel(year=years).to_numpy()


def at_msy(draws: Draws) -> Floats:
    return draws["capacity"] * np.exp(log_depletion_at_msy(draws.shapes))
