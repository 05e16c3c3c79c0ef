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
from priors.findings import Finding

_NOTABLE = 0.05  # the chance that an interim catch cannot be taken
_DRAGGED = 0.9  # the geometric mean of biomass, over that of the draws that can bear the catch


def in_advice_year(draws: Draws, timeline: Timeline, seed: int) -> Draws:
    """With that year's biomass and status. Each year past the fit adds its process error."""
    fitted, rng = min(timeline.advice_year, timeline.years[-1]), np.random.default_rng([seed, 1])
    biomass = biomass_in(draws, fitted)
    score, warnings, has_borne = draws.get("process_score", 0.0), [], np.ones(len(draws), bool)
    for year in range(fitted, timeline.advice_year):
        catch = timeline.assumed[year]
        if (chance := draws.mean(biomass < catch)) > _NOTABLE:
            warnings.append(
                Finding.warning(
                    "catch_over_biomass",
                    f"There is a {chance:.0%} chance that the catch of {catch:,.6g} in {year} "
                    "exceeds the whole stock. Check `interim_catch` and its units.",
                )
            )
        has_borne &= biomass >= catch
        fresh = rng.standard_normal(len(draws))[draws.originals]  # a repeated draw stays one
        score = next_score(score, fresh, draws.get("process_persistence", 0.0))
        error = score * np.sqrt(process_variance(draws["fmsy"], draws["process_sd"]))
        biomass = biomass * np.exp(_projected_change(draws, biomass, catch) + error)
    warnings += _of_collapses(draws, biomass, has_borne)
    draws = draws.assign(biomass=biomass, status=biomass / at_msy(draws))
    return draws.replace(year=timeline.advice_year).with_warnings(*warnings)


def _of_collapses(draws: Draws, biomass: Floats, has_borne: np.ndarray) -> list[Finding]:
    """What such a draw leaves is arbitrary, and a few of them can move a geometric mean far."""
    if not has_borne.any():
        return []
    others = np.average(np.log(biomass[has_borne]), weights=draws.weights[has_borne])
    if (share := draws.geometric_mean(biomass) / np.exp(others)) > _DRAGGED:
        return []
    return [
        Finding.warning(
            "catch_over_biomass",
            f"In {draws.mean(~has_borne):.1%} of the draws the interim catches take the whole "
            f"stock. Those few lower biomass and status by {1 - share:.0%}, and the advice with "
            "them, so it is too low if the catches can be taken. Advise on an earlier year, or fit "
            "newer data.",
        )
    ]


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
