"""Looking for the posterior's other modes.

Weights cannot show a mode that no point came near. Modes arise where the data and the priors are
at odds: the misfit may go to process error, to one index's error or another's, or to a parameter
far from its prior. Each way leaves some parameter strained, and that is the cue to try the others.
"""

from collections.abc import Iterator

import numpy as np
import scipy

from posteriors.mcmc.importance.proposal import Proposal
from posteriors.mcmc.importance.tuning import BRISK, CAREFUL, Pace, tuned
from posteriors.mcmc.target import TargetDensity

STRAINED = 2.0  # prior standard deviations from the prior's centre
_WIDER = 3.0
_POINTS = 2_000
_NEGLIGIBLE = 1e-6  # share of the posterior, below which a mode is dropped
_LEAST_SHARE = 0.1  # of the proposal, for a mode that is kept


def explored(target: TargetDensity, rng: np.random.Generator) -> Proposal | None:
    """A proposal over every mode that was found; None if the first search gets lost."""
    has_rivals = len(target.columns.get("observation_sd", ())) > 1
    first = tuned(Proposal.first(target), CAREFUL if has_rivals else BRISK, rng)
    if first is None:
        return None
    others = (tuned(start, pace, rng, first) for start, pace in _other_starts(first))
    found = [first, *filter(None, others)]
    if len(found) == 1:
        return first
    # The mean weight is the mass of whatever a proposal covers.
    masses = scipy.special.softmax(
        [scipy.special.logsumexp(each.weigh(_POINTS, rng).log_weights) for each in found]
    )
    kept = [each for each, mass in zip(found, masses, strict=True) if mass > _NEGLIGIBLE]
    return Proposal.merged(kept, np.maximum(masses[masses > _NEGLIGIBLE], _LEAST_SHARE))


def _other_starts(found: Proposal) -> Iterator[tuple[Proposal, Pace]]:
    target, means = found.target, found.fitted.shares @ found.fitted.centres
    if np.abs(means[target.scores]).max() < STRAINED:
        return
    yield Proposal.first(target, dict.fromkeys(target.scores, (0, _WIDER))), CAREFUL
    errors = _error_priors(target)
    for blamed, (log_mean, log_sd) in errors.items():
        if means[blamed] >= STRAINED:
            size = log_mean + log_sd * means[blamed]
            others = {i: ((size - m) / s, 1) for i, (m, s) in errors.items() if i != blamed}
            if others:
                yield Proposal.first(target, others), BRISK


def _error_priors(target: TargetDensity) -> dict[int, tuple[float, float]]:
    """The log mean and log sd of each kind of error that is not fixed, by its score's column."""
    return {
        column: (prior.centre, prior.spread)
        for name, prior in target.problem.parameters.items()
        if name in ("process_sd", "observation_sd") and prior.spread
        for column in target.columns[name]
    }
