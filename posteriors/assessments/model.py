"""A hierarchical model of assessments' errors, as a PyMC model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.assessments.revisions import Record
from posteriors.lazy_pymc import pm, pt
from priors import assessment_error as prior

SHARED_DEGREES = 4
RECORDED = ("group_log_sigma", "log_sigma", "stock_sd", "persistence", "degrees")


class GroupPriors(NamedTuple):
    """Each group's median sigma and log sd, and the scale of a shift that all groups share."""

    of: Callable[[str], tuple[float, float]] = prior.group_prior
    shared_scale: float = prior.SHARED_SCALE


@dataclass(frozen=True)
class Revisions:
    """Every revision between successive assessments, with the indices that place it.

    `moved` is the sum of the earlier revisions in its run, and `gap` is in years.
    """

    change: Floats
    moved: Floats
    gap: Floats
    run: Ints
    stock_of_run: Ints

    @classmethod
    def of(cls, records: Sequence[Record]) -> Self:
        runs = [run for record in records for run in record.compared]
        counts = [len(record.compared) for record in records]
        return cls(
            change=np.concatenate([run.revisions for run in runs]),
            moved=np.concatenate([np.cumsum([0.0, *run.revisions[:-1]]) for run in runs]),
            gap=np.concatenate([np.diff([float(x.year) for x in run.assessments]) for run in runs]),
            run=np.repeat(np.arange(len(runs)), [len(run.revisions) for run in runs]),
            stock_of_run=np.repeat(np.arange(len(records)), counts),
        )


def build(data: Revisions, groups: Sequence[str], group_of_stock: Ints, priors: GroupPriors) -> Any:
    """Each assessment's ln estimate is the truth plus an error e, of sd σ, which persists:

        e₁ = σ ε₁,    eᵢ₊₁ = ρᵏ eᵢ + σ √(1 − ρ²ᵏ) εᵢ₊₁    for assessments k years apart,
        ln σ = its group's + τ z.

    ε is Student's t on over 2 degrees of freedom, scaled to variance 1, so σ is the errors' sd
    whatever the tails. The truth cancels from a revision, eᵢ₊₁ − eᵢ. So, given a run's first error,
    all its others are known, and no assessment is counted twice as it would be among pairs. This
    extends the variation among assessments of Ralston et al. (2011) to errors that persist.
    """
    medians, spreads = np.array([priors.of(group) for group in groups]).T
    stocks, runs = len(group_of_stock), len(data.stock_of_run)
    with pm.Model(model=None) as model:
        shared = pm.StudentT("shared", nu=SHARED_DEGREES, sigma=priors.shared_scale)
        of_group = np.log(medians) + shared + spreads * pm.Normal("group", shape=len(groups))
        pm.Deterministic("group_log_sigma", of_group)
        stock_sd = pm.Gamma("stock_sd", mu=prior.STOCK_SD[0], sigma=prior.STOCK_SD[1])
        log_sigma = of_group[group_of_stock] + stock_sd * pm.Normal("stock", shape=stocks)
        pm.Deterministic("log_sigma", log_sigma)
        share = pm.Beta("persistence_share", *prior.PERSISTENCE_BETA)
        persistence = pm.Deterministic("persistence", prior.MOST_PERSISTENCE * share)
        degrees = pm.Deterministic("degrees", 2 + pm.Gamma("extra_degrees", *prior.EXTRA_DEGREES))

        scale = (pt.exp(log_sigma) * pt.sqrt(1 - 2 / degrees))[data.stock_of_run]
        first_error = scale * pm.StudentT("first", nu=degrees, shape=runs)
        error, kept = first_error[data.run] + data.moved, pt.exp(data.gap * pt.log(persistence))
        pm.StudentT(
            "revision",
            nu=degrees,
            mu=(kept - 1) * error,
            sigma=scale[data.run] * pt.sqrt(1 - kept**2),
            observed=data.change,
        )
    return model


def from_the_priors(
    groups: Sequence[str], priors: GroupPriors, size: int, rng: np.random.Generator
) -> dict[str, Floats]:
    """Draws of what `build` records, where there is no revision to fit and so no need of PyMC.

    The groups' come in mirrored pairs, so that each median is exactly its default.
    """
    medians, spreads = np.array([priors.of(group) for group in groups]).T
    shifts = priors.shared_scale * rng.standard_t(SHARED_DEGREES, (size // 2, 1))
    shifts = shifts + spreads * rng.standard_normal((size // 2, len(groups)))
    mean, sd = prior.STOCK_SD
    shape, rate = prior.EXTRA_DEGREES
    return {
        "group_log_sigma": np.log(medians) + np.concatenate([shifts, -shifts]),
        "log_sigma": np.empty((size, 0)),
        "stock_sd": rng.gamma((mean / sd) ** 2, sd**2 / mean, size),
        "persistence": prior.MOST_PERSISTENCE * rng.beta(*prior.PERSISTENCE_BETA, size),
        "degrees": 2 + rng.gamma(shape, 1 / rate, size),
    }
