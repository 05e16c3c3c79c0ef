"""The constant-rate model's numbers, on their way into the sampler and out of it."""

import numpy as np

from posteriors.draws import Draws
from posteriors.mcmc.problem import Problem, Trace
from posteriors.models import kalman
from posteriors.models.constant_rate import SCORES, ConstantRate


def problem(model: ConstantRate) -> Problem:
    first = kalman.Observation(*(column[0] for column in model.observations))
    data = {
        "start": tuple(map(float, kalman.start(first))),
        "observations": tuple(column[1:] for column in model.observations),
        "growth_prior": model.pair("fmsy", "process_sd").transform,
        "integrate": float(model.nuisance == "integrate"),
    }
    return Problem("constant_rate", data, sizes={}, recorded=2)


def to_draws(model: ConstantRate, trace: Trace, rng: np.random.Generator) -> Draws:
    fmsy, process_sd = np.moveaxis(trace.recorded, -1, 0)
    scores = rng.standard_normal((SCORES, *fmsy.shape))
    return Draws.from_arrays(fmsy, **model.derive(fmsy, process_sd, scores))
