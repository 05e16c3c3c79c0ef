"""ICES's rule for production models, as SPiCT applies it (Pedersen and Berg 2017; R/manage.R).

    F = F_MSY · min(1, s/0.5), and 0 where s < 0.3

s is the median status at the start of the advice year. That F is one multiple of the present F,
and the advice is a percentile of the catch at that multiple. So F_MSY's error does not enter it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision.advice.targets import Targets
from decision.limits.p_star import OFL, LognormalOFL, SampledOFL
from decision.limits.rules import Rates
from decision.limits.size_error import lasting_cv
from decision.limits.true_ofl import level, starts_from_own_ofl
from posteriors.draws import Draws
from posteriors.history import history
from priors.families import Lognormal
from priors.findings import Finding

PERCENTILE = 35.0
TRIGGER, CLOSURE = 0.5, 0.3  # the status at which F starts to fall, and below which it is 0
_PATHS = 20_000
_NO_PRESENT_F = "The source gives no present F, so the percentile is of"
_NO_STEP = Finding.note(
    "assumption",
    "This model has no yearly change in F, so the percentile rests on the change in biomass alone. "
    "SPiCT's F wanders, which would widen the buffer.",
)
_NO_LASTING_ERROR = Finding.warning(
    "unused_option",
    "`extra_cv` and the error between assessments count in P*, but do not move this ABC: the "
    "percentile is of the catch at a multiple of the present F. For a wider one, give the CV of "
    "the catch to melsy pstar `policy=ices`, with `cv`.",
)
_NO_BUFFER = Finding.warning(
    "no_cv",
    "The source gives neither a present F nor an error on biomass, so the percentile makes no "
    "buffer. Give the CV of the catch to melsy pstar `policy=ices`, with `cv`.",
)


def slope(status: Any) -> Any:
    """The share of F_MSY that the rule allows."""
    return np.minimum(status / TRIGGER, 1) * (status >= CLOSURE)


@dataclass(frozen=True)
class Forecast:
    """The advice year's catch at F = x·F_MSY is `catch_at(x·fmsy)` times the uncertain `error`.

    `present` is the x of the present F, where that is known.
    """

    fmsy: float
    catch_at: Callable[[Any], Any]
    error: OFL
    present: float | None = None
    findings: tuple[Finding, ...] = ()

    def median(self, multiple: Any) -> Any:
        return self.catch_at(multiple * self.fmsy) * self.error.ofl

    def advice(self, status: Any, percentile: float = PERCENTILE) -> Rates:
        """The median catch at the rule's F, and its percentile."""
        median = self.median(slope(status))
        return Rates(median, median * self.error.abc(percentile / 100) / self.error.ofl)


def cut_in_catch(stock: Targets, status: float) -> float:
    """The catch at the rule's F over that at F_MSY. A high F takes less than in proportion."""
    fmsy = float(stock.draws.quantile(stock.draws["fmsy"], 0.5))
    return stock.amount(float(slope(status)) * fmsy) / stock.amount(fmsy)


def forecast(stock: Targets) -> Forecast:
    """From the best that the source has: its own forecast, its past, or its present size."""
    draws, catch_at = stock.draws, np.vectorize(stock.amount, otypes=[float])
    fmsy = float(draws.quantile(draws["fmsy"], 0.5))
    own = draws.origin.get("present_f")
    if stock.has_tonnes and (found := _as_reported(**own) if own else _as_fitted(draws, fmsy)):
        spread, present, warnings = found
        uncounted = (_NO_LASTING_ERROR,) if lasting_cv(draws) else ()
        return Forecast(fmsy, catch_at, spread, present, (*warnings, *uncounted))
    sizes, what = _sizes(stock, fmsy)
    error = SampledOFL(draws, sizes)
    said = Finding.note("assumption", f"{_NO_PRESENT_F} {what}.") if error.cv > 1e-9 else _NO_BUFFER
    return Forecast(fmsy, catch_at, error, None, (said,))


def _as_reported(
    over_fmsy: float, catch_log_sd: float, is_of_advice_year: bool
) -> tuple[OFL, float, tuple[Finding, ...]]:
    """SPiCT fits again at the new F. A saved fit has the error only at the present one."""
    said = "The percentile rests on the error of SPiCT's predicted catch at the present F (logCp)."
    doubt = Finding.warning(
        "advice_year",
        f"{said} That is for its management interval, which is not known to be the advice year. "
        "A later year's error is wider, and its advice lower.",
    )
    error = LognormalOFL(1.0, Lognormal(0, catch_log_sd).cv)
    return error, over_fmsy, (Finding.note("as_read", said) if is_of_advice_year else doubt,)


def _as_fitted(draws: Draws, fmsy: float) -> tuple[OFL, float, tuple[Finding, ...]] | None:
    """Each draw goes on at its own F of the last year with a catch.

    Where the model lets F wander, it takes one more step, as SPiCT's does. That step is most of
    the buffer.
    """
    if draws.fit is None or (past := history(draws, _PATHS)).status is None:
        return None
    rates, biomass = past.rate[:, -1], past.biomass[:, -1]
    if not np.all(rates > 0):
        return None
    present = float(np.median(rates / past.fmsy))
    sizes = rates / (present * fmsy) * biomass / np.exp(np.log(biomass).mean())
    step = Lognormal(0, float(draws.quantile(draws.get("rate_sd", 0), 0.5))).cv
    paths = Draws.from_arrays(past.fmsy).replace(extra_cv=step)
    return SampledOFL(paths, sizes), present, () if step else (_NO_STEP,)


def _sizes(stock: Targets, fmsy: float) -> tuple[Any, str]:
    draws = stock.draws
    if starts_from_own_ofl(draws, slope) and draws["ofl"].any():
        return draws["ofl"] / stock.amount(fmsy), "its own OFL"
    biomass = draws.get("biomass", 1) if stock.has_tonnes else level(draws["fmsy"])
    return biomass / draws.geometric_mean(biomass), "the median F_MSY times each draw's biomass"
