"""Councils' P* policies. Each is a control rule, in the units of the OFL that it is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from decision.limits.p_star import OFL, LognormalOFL, check_p_star
from decision.limits.rules import Rates
from posteriors.draws import Draws
from posteriors.random_walk import smooth
from posteriors.series import Index
from posteriors.shapes import log_depletion_at_msy
from priors.errors import InputError, check_choice, check_range
from priors.families import Lognormal
from priors.findings import Finding

MID_ATLANTIC = {  # P* against status, linear between these points
    "mid-atlantic": ((0.1, 1, 1.5), (0, 0.45, 0.49)),
    "mid-atlantic-2019": ((0.1, 1), (0, 0.40)),
    "mid-atlantic-2019-atypical": ((0.1, 1), (0, 0.35)),
}
PACIFIC_P_STAR = 0.45
PACIFIC_SIGMA = {1: 0.5, 2: 1.0, 3: 2.0}
PACIFIC_RULES = {"40-10": (0.4, 0.1), "25-5": (0.25, 0.05)}  # depletion at full catch, and at none
CvMethod = Literal["last", "mean", "last3", "series", "kalman"]


@dataclass(frozen=True)
class MidAtlantic:
    """The Mid-Atlantic council's risk policy (Rago 2021): the ABC is the OFL's P* quantile.

    P* rises with status, in straight lines between the points of `MID_ATLANTIC`.
    """

    ofl: OFL
    version: str = "mid-atlantic"

    def p_star(self, status: Any) -> Any:
        return np.interp(status, *MID_ATLANTIC[self.version])

    def __call__(self, status: Any) -> Rates:
        return Rates(np.full(np.shape(status), self.ofl.ofl)[()], self.ofl.abc(self.p_star(status)))


@dataclass(frozen=True)
class Pacific:
    """The Pacific council's policy: the ABC at a fixed P*, cut at a low depletion d.

    The 40-10 rule multiplies it by (0.4/d)·(d − 0.1)/(0.4 − 0.1), from d = 0.4 down to 0.1. The
    25-5 rule, for flatfish, has 0.25 and 0.05. Status 1 is the rule's upper level.
    """

    ofl: OFL
    p_star: float = PACIFIC_P_STAR
    rule: str = "40-10"

    def __call__(self, status: Any) -> Rates:
        top, floor = PACIFIC_RULES[self.rule]
        left = np.clip(status * top, floor, top)
        share = top / left * (left - floor) / (top - floor)
        return Rates(np.full(np.shape(status), self.ofl.ofl)[()], share * self.ofl.abc(self.p_star))

    def at_depletion(self, depletion: float) -> tuple[float, float]:
        """The catch, and the P* that is left once the rule has cut it."""
        top = PACIFIC_RULES[self.rule][0]
        catch = float(self(depletion / top).f_abc)
        return catch, self.p_star if depletion >= top else self.ofl.p_star(catch)


def years_since_assessment(draws: Draws) -> int:
    """From the first year of a dated forecast to the advice year; and 1 for any other source."""
    assessed = draws.origin.get("assessment_year")
    return max(draws.year - assessed, 1) if draws.year and assessed else 1


def depletion(draws: Draws) -> float | None:
    """Biomass over its unfished level: the source's own, or else its status on its curve."""
    if "depletion" in draws:
        return draws.geometric_mean(draws["depletion"])
    if "status" not in draws:
        return None
    return draws.geometric_mean(draws["status"] * np.exp(log_depletion_at_msy(draws.shapes)))


def pacific_ofl(
    ofl: float,
    category: int = 1,
    years: float = 1,
    natural_mortality: float | None = None,
    sigma: float | None = None,
) -> LognormalOFL:
    """The Pacific council's uncertainty, or a `sigma` of one's own, grown over the `years` since.

        σ = min(σ₀·(1 + r·(years − 1)), 2)

    σ₀ goes by the stock's category. r is 0.075, or 0.52·M where M is above 0.15.
    """
    check_choice("category", str(category), map(str, PACIFIC_SIGMA))
    slope = 0.52 * natural_mortality if natural_mortality and natural_mortality > 0.15 else 0.075
    growth = 1 + slope * (check_range("`years_since`", years, at_least=1) - 1)
    first = PACIFIC_SIGMA[category] if sigma is None else sigma
    return LognormalOFL(ofl, Lognormal(0, min(first * growth, 2)).cv)


def survey_cv(strata: Sequence[Index], method: CvMethod) -> tuple[float, list[Finding]]:
    """Stand-ins for the OFL's CV (Hanselman 2009, section 1.2.2), and notes on how it was found.

    It is the last survey's CV, the mean of all or of the last three, the series' own sd over its
    mean, or a random walk's in its last year. Strata err independently: CV = √Σ(Bᵢ·CVᵢ)² / ΣBᵢ.
    """
    if method == "kalman":
        walk = smooth(strata)
        return float(walk.cv[-1]), list(walk.findings)
    shared = sorted(set.intersection(*(set(stratum.years.tolist()) for stratum in strata)))
    if len(shared) < (fewest := {"last3": 3, "series": 2}.get(method, 1)):
        raise InputError(
            f"{len(shared)} years have a survey in every stratum, and the method {method!r} "
            f"needs {fewest}. Use `cv_method=kalman`, or give `cv`."
        )
    parts = np.array([s.values[np.isin(s.years, shared)] for s in strata])
    errors = np.array([s.log_se[np.isin(s.years, shared)] for s in strata])
    total = parts.sum(axis=0)
    cvs = np.sqrt(np.sum(parts**2 * np.expm1(errors**2), axis=0)) / total
    recent = {"last": cvs[-1:], "mean": cvs, "last3": cvs[-3:]}
    cv = total.std(ddof=1) / total.mean() if method == "series" else recent[method].mean()
    note = Finding.warning(
        "as_read",
        f"The strata were summed in the {len(shared)} years that have all, up to {shared[-1]}.",
    )
    return float(cv), [note] if len(strata) > 1 else []


def p_star_after_overages(overages: int, years: int, margin: float = 0.0) -> float:
    """P* = 0.5 − 0.5·overages/(years + 1) − margin (Hanselman 2009, Eq. 5)."""
    check_range("`overages`", overages, at_least=0, at_most=check_range("`years`", years, above=0))
    before = 0.5 - 0.5 * overages / (years + 1)
    return check_p_star(before - check_range("`margin`", margin, at_least=0, at_most=before))


def decayed(ratio: float, years_since_survey: float) -> float:
    """ABC/OFL in year t after a survey: ratio^√t, since a random walk's sd grows as √t.

    This is melsy's reading of Hanselman (2009, Eq. 4), whose exponent is garbled in our copy.
    """
    return ratio ** (check_range("`years_since`", years_since_survey, at_least=1) ** 0.5)


def stale_abc(ofl: OFL, abc: float, years: float) -> float:
    """What a first year's ABC becomes, this many years after the survey."""
    return ofl.ofl * decayed(abc / ofl.ofl, years)


def p_star_of_stale(ofl: OFL, abc: float, years: float) -> float:
    """The P* that `stale_abc` began from."""
    return ofl.p_star(ofl.ofl * decayed(abc / ofl.ofl, years) ** (1 / years))
