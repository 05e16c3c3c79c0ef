"""Catches against their risks."""

import numpy as np
from scipy.special import ndtri

from melsy.charts.style import Chart, axis, band, finish, level, lines, plot, years
from melsy.results.multiyear import HeldYear, Multiyear
from melsy.results.pstar import PStar
from melsy.results.scenarios import Scenarios
from melsy.results.tier import TierAdvice
from priors.errors import InputError
from priors.families import log_sd_from_cv


def pstar(result: PStar) -> Chart:
    """The chance that each catch exceeds the true OFL, with this one marked.

    Parameters
    ----------
    result
        What `melsy.pstar` returned.
    """
    chances = np.linspace(0.005, max(0.6, min(result.p_star + 0.05, 0.995)), 120)
    title = "Catch over the OFL" if result.abc is None else _catch_title(result.units)
    x, y = axis("x", title), axis("y", "P*")
    curve = plot(x=result.belief.abc(chances), y=chances).mark_line().encode(x=x, y=y)
    here = plot(x=result.ratio if result.abc is None else result.abc, y=result.p_star)
    return finish(curve + here.mark_point(size=90).encode(x=x, y=y))


def multiyear(result: Multiyear) -> Chart:
    """Each year's P*, under the rule and at the constant catch.

    Parameters
    ----------
    result
        What `melsy.multiyear` returned for one stock.
    """
    if not (rows := [row for row in result.rows if isinstance(row, HeldYear)]):
        raise InputError("a table of violations has no chart; give one status and one growth.")
    curves = {
        "Under the rule": [x.p_star for x in rows],
        "If held": [x.p_star_constant for x in rows],
    }
    return finish(lines([x.year for x in rows], curves, years("x"), axis("y", "P*")) + level(0.5))


def scenarios(result: Scenarios) -> Chart:
    """Each risk against the catch.

    Parameters
    ----------
    result
        What `melsy.scenarios` returned.
    """
    size = "f" if all(row.catch is None for row in result.rows[2:]) else "catch"
    rows = sorted(
        (x for x in result.rows if getattr(x, size) is not None), key=lambda x: getattr(x, size)
    )
    names = {
        "p_star": "P*",
        "chance_below_bmsy": "Below B_MSY next year",
        "chance_below_bmsy_later": f"After {result.years} years",
    }
    known = {k: label for k, label in names.items() if any(getattr(x, k) is not None for x in rows)}
    curves = {label: [getattr(row, name) for row in rows] for name, label in known.items()}
    x = axis("x", "F (per year)" if size == "f" else _catch_title(result.units))
    return finish(
        lines([getattr(row, size) for row in rows], curves, x, axis("y", "Chance", format="%"))
    )


def smoothed_biomass(result: TierAdvice) -> Chart:
    """Tier 5's random walk, within its 50% and 90% intervals."""
    rows = result.smoothed or ()
    middle, sd = np.array([(row["biomass"], log_sd_from_cv(row["cv"])) for row in rows]).T
    samples = middle * np.exp(np.outer(ndtri(np.linspace(0.0025, 0.9975, 200)), sd))
    title = f"Biomass ({result.units})" if result.units else "Biomass"
    return finish(band([row["year"] for row in rows], samples, years(), title))


def _catch_title(units: str | None) -> str:
    return f"Catch ({units})" if units else "Catch"
