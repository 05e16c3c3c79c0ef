"""How uncertain a stock by age is, from its own inputs."""

from dataclasses import dataclass

import numpy as np

from decision.age_structured.model import LifeHistory
from decision.closed_loop.ages import RECRUITMENT_SD, AgeStock
from decision.limits.tiers.per_recruit import AgeSchedule
from posteriors.arrays import Floats
from priors.families import log_sd_from_cv


@dataclass(frozen=True)
class AgeErrors:
    """The first two are yearly. `abundance_cv` lasts, as does the error in mean recruitment."""

    recruitment_sd: float
    survival_cv: float
    abundance_cv: float
    recruitments: int | None = None

    def stock(
        self, ages: AgeSchedule, size: int, recruits: float, spr: float, seed: int
    ) -> AgeStock:
        of_mean = self.recruitment_sd / self.recruitments**0.5 if self.recruitments else 0.0
        sds = log_sd_from_cv(self.abundance_cv), of_mean
        # Draw by draw, so that more draws leave the first ones as they were.
        abundance, recruitment = np.exp(
            np.random.default_rng([seed, 0, 1]).normal(0, sds, (size, 2))
        ).T
        return AgeStock(
            ages,
            size,
            recruits=recruits,
            spr=spr,
            recruitment_sd=self.recruitment_sd,
            survival_sd=log_sd_from_cv(self.survival_cv),
            abundance=abundance,
            recruitment=recruitment,
        )

    def __str__(self) -> str:
        survival = f", a CV of {self.survival_cv:.2g} in survival" if self.survival_cv else ""
        return (
            f"σ_R {self.recruitment_sd:.3g}{survival}, and a lasting CV of {self.abundance_cv:.2g} "
            "in abundance"
        )


def errors_of(
    ages: AgeSchedule, recruitments: Floats | None, life: LifeHistory | None, assessment_cv: float
) -> AgeErrors:
    """With no CV of its own, today's abundance is as uncertain as each later estimate."""
    if life is not None:
        share = spread_over_ages(ages)
        cvs = share * life.cv_process, share * life.cv_management
        return AgeErrors(min(log_sd_from_cv(life.cv_recruitment), 2), *cvs)
    if recruitments is None or recruitments.size < 2 or not np.ptp(recruitments):
        return AgeErrors(RECRUITMENT_SD, 0.0, assessment_cv)
    own = log_sd_from_cv(recruitments.std(ddof=1) / recruitments.mean())
    return AgeErrors(min(own, 2), 0.0, assessment_cv, recruitments.size)


def spread_over_ages(ages: AgeSchedule) -> float:
    """The CV of spawning biomass, for each unit of a CV that acts on every age apart.

    It is √Σb²/Σb, with b spawning biomass at age: melsy's reading of Thompson (2009, section 5.2).
    """
    numbers = ages.survivorship(ages.rate_at(0.35))[0] if ages.numbers is None else ages.females
    spawners = numbers * ages.fecundity
    return float(np.linalg.norm(spawners) / spawners.sum())
