"""The error in a stock's size: the assessment's own, and that between assessments.

Yield hangs on F over F_MSY alone. So a biomass that is wrong by a factor acts as an F_MSY that is
wrong by that factor. With log sds s_F and s_B in the assessment, and sigma between assessments,
the true OFL's log variance in each row of the uncertainty budget is, for independent errors,

    fmsy: s_F²        assessment: s_F² + s_B²        whole: s_F² + max(s_B, sigma)²

The budget is melsy's own. Sigma is the kind of error that Ralston et al. (2011) measured.
"""

import math

import numpy as np

from decision.limits.catch import has_tonnes_by_biomass
from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.uncertainty import ROWS, Row
from priors.assessment_error import default_sigma
from priors.families import log_sd_from_cv
from priors.findings import Finding

_LEAST_OFL = 1e-3  # of the median. An OFL of 0 has no log


def extra_error(cv: float) -> str:
    return f"a lasting error of CV {cv:g}"


def on_row(draws: Draws, row: Row) -> Draws:
    return draws.replace(uncertainty=draws.uncertainty._replace(row=row))


def rows_of(draws: Draws) -> tuple[Row, ...]:
    """Model error was measured against full assessments, so it holds their error already."""
    return ROWS[:2] if "fmsy_error" in draws and draws.varies("biomass") else ROWS


def row_of(draws: Draws) -> Row:
    """The row that was asked for, or the last that these draws have."""
    return min(draws.uncertainty.row, rows_of(draws)[-1], key=ROWS.index)


def sigma_of(draws: Draws) -> tuple[float, str]:
    """The error between assessments, and whence it came."""
    own = draws.uncertainty
    return default_sigma(None) if own.sigma is None else (own.sigma, own.sigma_from)


def size_errors(draws: Draws) -> Floats:
    """Each draw's size over the estimate, on the draws' row."""
    return np.ones(len(draws)) if row_of(draws) == "fmsy" else _own_errors(draws)


def own_log_sd(draws: Draws) -> float:
    """Of the assessment's error in size. In its own OFL, that is what F_MSY's does not explain."""
    errors, fmsy = _own_errors(draws), draws["fmsy"]
    if _has_biomass(draws):
        return log_sd(draws, errors)
    return math.sqrt(max(log_sd(draws, errors * fmsy) ** 2 - log_sd(draws, fmsy) ** 2, 0))


def lasting_cv(draws: Draws) -> float:
    """The CV of the errors that the draws do not hold: any extra CV, and the rest of sigma."""
    if row_of(draws) != "whole":
        return draws.extra_cv
    held = own_log_sd(draws)
    if draws.uncertainty.is_of_ofl:  # such a sigma holds F_MSY's error too
        held = log_sd(draws, draws["fmsy"] * _own_errors(draws))
    return topped_up(draws.extra_cv, held, sigma_of(draws)[0])


def lasting_in_a_loop(draws: Draws) -> float:
    """A simulated manager sees each draw's own size, so the assessment's error must be added."""
    return topped_up(lasting_cv(draws), 0, 0 if row_of(draws) == "fmsy" else own_log_sd(draws))


def topped_up(extra_cv: float, own_log_sd: float, sigma: float) -> float:
    """Sigma holds the assessment's own error, so only √(sigma² − own²) is added to that."""
    if sigma <= own_log_sd:
        return extra_cv
    return math.sqrt(math.expm1(log_sd_from_cv(extra_cv) ** 2 + sigma**2 - own_log_sd**2))


def in_words(draws: Draws) -> tuple[str, ...]:
    """The errors that count, beyond F_MSY's."""
    words = ["the assessment's estimate of size"] if np.ptp(size_errors(draws)) else []
    if lasting_cv(draws) > draws.extra_cv:
        words.append(between_assessments(*sigma_of(draws)))
    return (*words, extra_error(draws.extra_cv)) if draws.extra_cv else tuple(words)


def left_out_of_projections(draws: Draws) -> list[Finding]:
    """A warning, where the row counts an error that a projection of the draws does not."""
    if lasting_cv(draws) <= draws.extra_cv:
        return []
    return [
        Finding.warning(
            "error_too_small",
            "P* counts the error between assessments, but later years' status does not. If the "
            "stock is smaller than assessed, a catch will lower it more than is shown.",
        )
    ]


def between_assessments(sigma: float, whence: str) -> str:
    return f"the error between assessments (σ {sigma:.2f}, from {whence})"


def log_sd(draws: Draws, values: Floats) -> float:
    logs = np.log(values)
    return math.sqrt(draws.mean((logs - draws.mean(logs)) ** 2))


def _own_errors(draws: Draws) -> Floats:
    if _has_biomass(draws):
        return draws["biomass"] / draws.geometric_mean(draws["biomass"])
    if not draws.varies("ofl") or not (middle := draws.quantile(draws["ofl"], 0.5)):
        return np.ones(len(draws))
    rates = draws["fmsy"] / draws.quantile(draws["fmsy"], 0.5)
    return np.maximum(draws["ofl"] / middle, _LEAST_OFL) / rates


def _has_biomass(draws: Draws) -> bool:
    return draws.varies("biomass") and has_tonnes_by_biomass(draws)
