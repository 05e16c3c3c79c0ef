"""How one multiple of a rule performs in closed loop."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from decision.aversion.utility import CRRA, Utility
from decision.closed_loop.model import ClosedLoop
from posteriors.arrays import Floats


@dataclass(frozen=True)
class Performance:
    """Over the last half of the years. `mcse` holds each figure's Monte Carlo error.

    `share_of_msy` is the mean of each draw's catch over its own MSY. `catch_variation` is the mean
    change from one year to the next, over the mean catch. The three after it are shares of years.
    """

    multiplier: float
    mean_catch: float
    share_of_msy: float
    catch_variation: float
    overfishing: float
    overfished: float
    closed: float
    certainty_equivalent: float
    mcse: Mapping[str, float]


def performance(
    model: ClosedLoop, utility: Utility, position: int, found: Mapping[str, Floats]
) -> Performance:
    values = {name: by_draw[position] for name, by_draw in found.items()}
    catch, change = values["mean_catch"], values["catch_variation"]
    # Each draw's own ratio, so that the draws of a large stock do not speak for all.
    # It can pass 2 only where the stock collapsed just as the judged years began.
    values["catch_variation"] = change / np.maximum(catch, change / 2).clip(min=1e-300)
    lottery = model.simulated(position)
    sure = float(utility.certainty_equivalent(lottery)[0])
    with np.errstate(invalid="ignore"):
        error = model.mcse(utility.influence(lottery)[0])
    if isinstance(utility, CRRA):  # whose merit is a log
        error *= sure
    return Performance(
        multiplier=float(model.rates[position]),
        certainty_equivalent=sure,
        mcse={k: model.mcse(x) for k, x in values.items()} | {"certainty_equivalent": error},
        **{name: float(by_draw.mean()) for name, by_draw in values.items()},
    )
