"""Survey biomass smoothed by a random walk on its log, as Alaska's Tier 5 assessments do it.

    ln B[t+1] = ln B[t] + process error        ln survey[t] = ln B[t] + error of known sd

The walk of Hanselman (2009, Appendix 1A) is on biomass itself, with a process variance that the
paper does not give. So its CVs are not these.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.biomass_model import LONGEST_SPAN
from posteriors.series import Index
from priors.errors import InputError
from priors.findings import Finding

FEWEST_SURVEYS = 3
_LOG_SDS = np.linspace(-9, 2, 34)


@dataclass(frozen=True, eq=False)
class Smoothed:
    """The strata's summed biomass, e^estimate with no bias correction, and its CV, by year."""

    process_sd: float
    years: Ints
    biomass: Floats
    cv: Floats
    findings: tuple[Finding, ...] = ()


def smooth(strata: Sequence[Index]) -> Smoothed:
    """Each stratum has its own walk and a diffuse start. They share a maximum-likelihood sd."""
    from scipy.optimize import minimize_scalar

    years = _years(strata)

    def misfit(log_sd: float) -> float:
        return -sum(_solve(stratum, years, np.exp(log_sd))[0] for stratum in strata)

    best, warnings = int(np.argmin([misfit(x) for x in _LOG_SDS])), []
    bounds = _LOG_SDS[max(best - 1, 0)], _LOG_SDS[min(best + 1, _LOG_SDS.size - 1)]
    sd = float(np.exp(minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-9}).x))
    if sd > np.exp(_LOG_SDS[-2]):
        raise InputError("the surveys jump too far to be one stock; check their units.")
    if sd < 1e-3:
        warnings.append(
            Finding.warning(
                "error_too_small",
                "The surveys differ by no more than their errors, so the random walk is flat: "
                "biomass is their weighted mean, and its CV is likely too small.",
            )
        )
    _, logs, variances = zip(*(_solve(stratum, years, sd) for stratum in strata), strict=True)
    parts = np.exp(logs)
    log_variance = np.sum(parts**2 * variances, axis=0) / parts.sum(axis=0) ** 2
    return Smoothed(sd, years, parts.sum(axis=0), np.sqrt(np.expm1(log_variance)), tuple(warnings))


def _solve(stratum: Index, years: Ints, sd: float) -> tuple[float, Floats, Floats]:
    """The log likelihood, and each year's mean and variance, from the path's precision matrix."""
    weight, seen = np.zeros((2, years.size))
    level = np.log(stratum.values).mean()
    weight[stratum.years - years[0]] = stratum.log_se**-2
    seen[stratum.years - years[0]] = np.log(stratum.values) - level
    steps = np.diff(np.eye(years.size), axis=0) / sd
    precision = steps.T @ steps + np.diag(weight)
    covariance = np.linalg.inv(precision)
    mean = covariance @ (weight * seen)
    squares = weight @ (seen - mean) ** 2 + np.sum((steps @ mean) ** 2)
    log_scale = np.linalg.slogdet(precision)[1] / 2 + (years.size - 1) * np.log(sd)
    return -squares / 2 - log_scale, mean + level, np.diag(covariance)


def _years(strata: Sequence[Index]) -> Ints:
    if (most := max((s.years.size for s in strata), default=0)) < FEWEST_SURVEYS:
        raise InputError(f"there are {most} surveys, and a random walk needs {FEWEST_SURVEYS}.")
    for stratum in strata:
        if stratum.is_effort or stratum.is_zero.any() or np.ndim(stratum.timing):
            raise InputError(f"{stratum.name!r} must be one survey a year, each above 0.")
        if (unknown := stratum.years[~(stratum.log_se > 0)]).size:
            raise InputError(f"{stratum.name!r} has no CV above 0 in {unknown[0]}; add it.")
    first, last = min(s.years[0] for s in strata), max(s.years[-1] for s in strata)
    if last - first > LONGEST_SPAN / 5:
        raise InputError(f"the years run from {first} to {last}; look for a mistyped year.")
    return np.arange(first, last + 1)
