"""The varying-rate model's default priors, each with its source.

`benchmarks/us_priors.py` derives those marked "US assessments" from NOAA's Stock SMART, leaving
out every species on which the model is scored.
"""

import math

from priors.defaults import Choice
from priors.families import Lognormal

NEW_FISHERY = 0.05  # first catches under this share of the peak: fishing had hardly begun
CLOSED = 0.01  # a catch under this share of the peak tells of a closure, and not of the stock

RATE_START = Choice(0.3, "a fishery's own growth, up to 30% of its peak, is not the stock's")
RATE_RESPONSE = Choice(0.4, "fishing eases as a stock falls; chosen by its track record")
RATE_PERSISTENCE = Choice(0.9, "the fishing rate's autocorrelation in US assessments")
RATE_SD = Choice(Lognormal(math.log(0.36), 0.55), "the rate's yearly change in US assessments")
PROCESS_SD = Choice(Lognormal(math.log(0.07), 0.8), "biomass's yearly change in US assessments")
PROCESS_PERSISTENCE = Choice(0.6, "good and bad years come in runs in US assessments")

# Model error, in logs. docs/models.md gives the evidence, and docs/track-record.md the choice.
# The mean and sd of the error in F/F_MSY; the sd of that in status; their correlation; and the sd
# of a further error in biomass, which builds up over the last years.
MODEL_ERROR = (0.5, 0.8, 0.45, -0.9, 0.3)
RECENT_YEARS = 10
FMSY_ERROR_SD = 0.5
# A stock whose indices never moved may be hardly fished. So below its usual value, F/F_MSY then
# spreads this many times as far. That fades out between these two contrasts of the indices.
LIGHT_TAIL = 3.0
CONTRAST = (0.1, 0.2)


def fmsy(natural_mortality: float | None, *, with_error: bool = False) -> Choice[Lognormal]:
    """With model error it is of the true F_MSY, which lies further out than the fitted one."""
    median, log_sd, reason = 0.15, 0.7, "how fast stocks recover in US assessments"
    if natural_mortality is not None:
        median, log_sd = 0.87 * natural_mortality, 0.5
        reason = "0.87 M, as for bony fish in Zhou et al. (2012)"
    if with_error:
        log_sd, reason = math.hypot(log_sd, FMSY_ERROR_SD), f"{reason}; widened by model error"
    return Choice(Lognormal(math.log(median), log_sd), reason)


def msy(developed_catch: float, *, scale_is_known: bool) -> Choice[Lognormal]:
    """`developed_catch` is the mean catch since the fishery developed.

    Those assessments' log sd is 0.7. It is widened because the same catches are also evidence.
    """
    reason = "1.05 times the developed fishery's mean catch, as in US assessments"
    if scale_is_known:
        reason += "; but wide, since a survey gives the stock's size"
    return Choice(Lognormal(math.log(1.05 * developed_catch), 2 if scale_is_known else 1), reason)


def initial_depletion(*, is_new: bool) -> Choice[Lognormal]:
    if is_new:
        return Choice(Lognormal(math.log(0.92), 0.15), _like("begin with the fishery"))
    return Choice(Lognormal(math.log(0.5), 0.8), _like("begin with fishing under way"))


def rate_level(*, is_new: bool) -> Choice[Lognormal]:
    """The usual F/F_MSY of a stock at B_MSY."""
    if is_new:
        return Choice(Lognormal(math.log(0.47), 0.8), _like("begin with the fishery"))
    return Choice(Lognormal(math.log(0.82), 0.9), _like("begin with fishing under way"))


def _like(kind: str) -> str:
    return f"US assessments whose catches {kind}, as these do"
