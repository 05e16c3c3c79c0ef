"""A posterior's draws, carried forward under given catches."""

from typing import Self

import numpy as np

from decision.projections.dynamics import LOG_EXTINCT, Dynamics
from posteriors.arrays import Floats
from posteriors.draws import Draws

DRAWS = 20_000
LEAST_STATUS = 1e-3


def typical_status(status: Floats, weights: Floats | None = None) -> float:
    """The geometric mean, which a collapsed draw lowers and does not erase."""
    return float(np.exp(np.average(np.log(np.maximum(status, LEAST_STATUS)), weights=weights)))


class Projection:
    """Every catch meets the same process errors: `scores`, which are by (year, draw).

    A state is each draw's ln(biomass/capacity). A draw that collapses stays, with no biomass.
    """

    def __init__(self, draws: Draws, dynamics: Dynamics, scores: Floats) -> None:
        self.draws, self.dynamics, self.scores = draws, dynamics, scores

    @classmethod
    def of(cls, draws: Draws, years: int, seed: int, process_sd: float | None = None) -> Self:
        dynamics = Dynamics.of(draws, DRAWS, process_sd)
        scores = np.random.default_rng(seed).standard_normal((years, DRAWS))
        for year in range(years):
            scores[year] = dynamics.next_process_score(
                scores[year - 1] if year else dynamics.process_score, scores[year]
            )
        return cls(draws, dynamics, scores)

    @property
    def start(self) -> Floats:
        return self.dynamics.start

    def after(self, state: Floats, catch: float, year: int) -> tuple[Floats, float]:
        """Next year's state, and the chance that no stock is left. Years count from 0."""
        rate = np.minimum(catch / self.dynamics.biomass(state), 1)
        after = self.dynamics.step_or_collapse(state, rate, self.scores[year])
        return after, float(np.mean(after <= LOG_EXTINCT))

    def status(self, state: Floats) -> Floats:
        return self.dynamics.biomass(state) / self.dynamics.at_msy * (state > LOG_EXTINCT)
