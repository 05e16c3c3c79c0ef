"""What a sampler looks at to know whether to stop, and whether to be believed."""

from dataclasses import dataclass
from typing import Self

from posteriors import diagnostics
from posteriors.diagnostics import MOST_DIVERGENT, MOST_ERROR, MOST_R_HAT, TARGET_ERROR
from posteriors.draws import Draws

CHAINS = 4
MOST_DRAWS = 160_000  # over all chains


@dataclass(frozen=True)
class Health:
    """`error` is that of m_H, `r_hat` the worst, and `slowest` the quantity that has it."""

    error: float
    r_hat: float
    slowest: str
    divergent: float

    @classmethod
    def of(cls, draws: Draws, divergences: int = 0) -> Self:
        error = diagnostics.harmonic_error(draws)
        return cls(error, *diagnostics.worst_r_hat(draws), divergences / len(draws))

    @property
    def growth(self) -> float:
        """How many times the draws would reach the target error, with some to spare."""
        return 1.15 * (self.error / TARGET_ERROR) ** 2

    def problems(self) -> tuple[str, ...]:
        """Why a fit that has reached its cap cannot be trusted; empty if it can."""
        found = []
        if self.r_hat > MOST_R_HAT:
            found.append(
                f"The chains disagree: R-hat of {self.slowest} is {self.r_hat:.3f}, above "
                f"{MOST_R_HAT}. Look for indices that conflict, and try fitting them apart."
            )
        if self.error > MOST_ERROR:
            found.append(
                f"The Monte Carlo error of the harmonic mean is {self.error:.1%}, above "
                f"{MOST_ERROR:.0%}. The data hardly rule out a tiny F_MSY: try a narrower prior "
                "on it."
            )
        if self.divergent > MOST_DIVERGENT:
            found.append(
                f"{self.divergent:.1%} of the draws diverged, above {MOST_DIVERGENT:.0%}. Try "
                "narrower priors on process_sd and observation_sd, or the Fox shape."
            )
        return tuple(found)
