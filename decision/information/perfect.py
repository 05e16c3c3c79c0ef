"""The value of knowing F_MSY: the certainty equivalent gained by fishing each draw at its own."""

import numpy as np

from decision.aversion.equilibrium import Equilibrium
from decision.aversion.optima import best_rate
from decision.aversion.utility import CRRA, Utility
from decision.limits.means import Estimate
from decision.limits.standing import reference_points
from posteriors.draws import Draws
from priors.findings import Finding


def perfect_information(model: Equilibrium, utility: Utility) -> Estimate:
    """The certainty equivalent at each draw's own F_MSY, less that at the one best rate.

    It is a share of MSY. Process error stays, known F_MSY or not. Berck and Johns (1985) value a
    better estimate of the stock; this value for F_MSY is melsy's own. Raises NoAnswer.
    """
    rate = best_rate(model, utility)
    # The best rate's own error moves the value only to second order.
    both = model.at(np.stack([rate / model.fmsy, np.ones(model.fmsy.size)]))
    now, informed = equivalents = utility.certainty_equivalent(both)
    influence = utility.influence(both)
    if isinstance(utility, CRRA):  # whose merit is a log
        influence = influence * equivalents[:, np.newaxis]
    few = f"At {utility} a few extreme draws decide the value; do not trust it."
    return Estimate(
        max(float(informed - now), 0.0),
        model.mcse(influence[1] - influence[0]),
        (Finding.warning("sampling", few),) if model.hangs_on_few_draws(utility, rate) else (),
    )


def median_msy(draws: Draws) -> float | None:
    """The median, since MSY may have no mean."""
    msy = reference_points(draws).get("msy")
    return None if msy is None else float(draws.quantile(msy, 0.5))
