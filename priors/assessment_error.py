"""How far assessments err: sigma, the log sd of an estimate of biomass about the truth.

`benchmarks/assessment_error.py` derives the sigmas from NOAA's Stock SMART, by the model of
`melsy history`. Each is that of a typical stock. A region has its own where ten or more of its
stocks have assessments that can be compared.
"""

from priors.regions import region_named

SIGMAS = {"alaska": 0.37, "us-northeast": 0.62, "us-southeast": 0.53, "us-west-coast": 0.52}
SIGMA_ELSEWHERE = 0.48
LOW_SIGMA = 0.15  # well under that of any stock in those assessments

# The priors of `melsy history`. Spreads are of ln sigma.
SHARED_SCALE = 0.1  # of all a file's stocks about the defaults: t on 4 df, so data can overrule it
REGION_SD = 0.1  # of a region about its own default, which is known about that well
GROUP_SD = 0.25  # of any other group about the default: as far as US regions differ
STOCK_SD = (0.25, 0.05)  # gamma's mean and sd; small, as a stock's past says little of its future
# Persistence is the limit times a beta. Its mode, 0.84, is what pairs of US assessments give. An
# error that persists more would outlast the records, which could then set no bound on sigma.
MOST_PERSISTENCE = 0.9
PERSISTENCE_BETA = (57.0, 5.0)
LOW_PERSISTENCE = 0.74  # that prior's first percentile
EXTRA_DEGREES = (2.0, 0.1)  # gamma's shape and rate, of the degrees over 2: vague, with mean 20


def default_sigma(region: str | None) -> tuple[float, str]:
    """Sigma for a stock with no history of its own, and a phrase that says what it rests on."""
    name = None if region is None else region_named(region).name
    if name in SIGMAS:
        return SIGMAS[name], f"past assessments in {name}"
    return SIGMA_ELSEWHERE, "past US assessments, of all regions"


def group_prior(group: str) -> tuple[float, float]:
    """The median of a group's sigma, and its log sd. The group may have any name."""
    return (SIGMAS[group], REGION_SD) if group in SIGMAS else (SIGMA_ELSEWHERE, GROUP_SD)
