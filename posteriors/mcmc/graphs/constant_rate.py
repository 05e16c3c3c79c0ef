"""The constant-rate model in PyMC: two parameters, and the Kalman filter as their likelihood."""

from typing import Any

import pymc as pm
import pytensor
import pytensor.tensor as pt

from posteriors.models import kalman
from priors.pairs import correlated_logs


def build(data: dict[str, Any]) -> None:
    scores = pm.Normal("fmsy_score"), pm.Normal("process_sd_score")
    fmsy, process_sd = map(pt.exp, correlated_logs(data["growth_prior"], *scores))
    first = kalman.State(*data["start"])
    sums = _filter(first, kalman.Observation(*data["observations"]), fmsy, process_sd)
    pm.Potential("likelihood", sums.log_likelihood(data["integrate"], pt))
    pm.Deterministic("recorded", pt.stack([fmsy, process_sd]))


def _filter(
    first: kalman.State, rest: kalman.Observation, fmsy: Any, process_sd: Any
) -> kalman.Sums:
    """`kalman.run`. Only the recursion is in the scan, which is slow to compile and to run."""
    drift = kalman.Drift.over(rest.gap, fmsy, process_sd, pt)

    def step(decay: Any, added: Any, value: Any, variance: Any, is_catch: Any, *state: Any) -> Any:
        prediction = kalman.predict(kalman.State(*state), kalman.Drift(decay, added))
        return list(kalman.update(prediction, kalman.Observation(0, value, variance, is_catch, 0)))

    sequences = [*drift, rest.value, rest.variance, rest.is_catch]
    later = pytensor.scan(step, sequences, list(first), return_updates=False)
    before = (pt.concatenate([x[None], xs[:-1]]) for x, xs in zip(first, later, strict=True))
    terms = kalman.score(kalman.predict(kalman.State(*before), drift), rest, pt)
    return kalman.Sums(*(term.sum() for term in terms))
