"""A fitted biomass-dynamics posterior as the true stock.

The loop is that of Punt et al. (2009), whose stocks were crab by size. This stock is melsy's own.
"""

from typing import Self

import numpy as np

from decision.closed_loop.loop import SimulatedYear
from decision.limits.rules import Rule
from decision.projections.dynamics import Dynamics
from posteriors.arrays import Floats

# ln depletion, the biomass that it stands for, and the last process error as a score
BiomassState = tuple[Floats, Floats, Floats | float]


class BiomassStock:
    """The manager takes B_MSY to be `reference`, and today's biomass to be `estimate`.

    An index shows how the stock changes, never its scale. So whatever a draw's true biomass is,
    today's error in it stays with every later estimate.
    """

    name = "closed loop on the biomass-dynamics posterior"
    includes: tuple[str, ...] = ("F_MSY", "stock size", "process error")
    shocks = 1

    def __init__(
        self, dynamics: Dynamics, reference: float | None = None, estimate: float | None = None
    ) -> None:
        self.dynamics, self.msy = dynamics, dynamics.fmsy * dynamics.at_msy
        self.reference = reference or float(np.exp(np.log(dynamics.at_msy).mean()))
        today = dynamics.biomass(dynamics.start)
        self.estimate = estimate or float(np.exp(np.log(today).mean()))
        self._scale_error = self.estimate / today

    def part(self, draws: slice) -> Self:
        return type(self)(self.dynamics.part(draws), self.reference, self.estimate)

    def initial(self, multipliers: int) -> BiomassState:
        logs = np.tile(self.dynamics.start, (multipliers, 1))
        return logs, self.dynamics.biomass(logs), self.dynamics.process_score

    def allowed_catch(
        self, state: BiomassState, error: Floats, rule: Rule, multipliers: Floats
    ) -> Floats:
        status = state[1] * (error * self._scale_error / self.reference)
        return rule(status).f_abc * status * (multipliers * self.reference)

    def fish(
        self, state: BiomassState, catch: Floats, scores: Floats
    ) -> tuple[BiomassState, SimulatedYear]:
        (logs, biomass, process_score), dynamics = state, self.dynamics
        taken = np.minimum(catch, biomass)
        rate = taken / biomass
        process_score = dynamics.next_process_score(process_score, scores[0])
        after = dynamics.step_or_collapse(logs, rate, process_score)
        year = SimulatedYear(taken, rate / dynamics.fmsy, biomass / dynamics.at_msy)
        return (after, dynamics.biomass(after), process_score), year
