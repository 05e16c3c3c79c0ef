"""A user's own `pm.Model`, waiting to be sampled."""

from dataclasses import dataclass
from typing import Any

from melsy.options import Options, flag
from melsy.sources.flags import seed_of
from melsy.sources.trust import within_time
from posteriors.draws import Draws
from posteriors.pymc_models import sample_pymc
from posteriors.settings import Progress
from priors.errors import InputError
from priors.findings import Finding


@dataclass(frozen=True)
class PymcJob:
    model: Any
    seed: int
    max_seconds: float | None
    findings: tuple[Finding, ...] = ()

    def run(self, progress: Progress) -> Draws:
        with within_time():
            draws = sample_pymc(
                self.model, seed=self.seed, progress=progress, max_seconds=self.max_seconds
            )
        return draws.with_warnings(*self.findings)


def job_from_pymc(model: Any, options: Options) -> PymcJob:
    built_in = ("year", "interim_catch", "priors", *(["shape"] if "shape" in model else []))
    if fixed := list(options.given(*built_in)):
        raise InputError(
            f"{flag(fixed[0])} cannot change a PyMC model that is already built; give it to "
            "melsy.model, or change the model."
        )
    return PymcJob(model, seed_of(options), options.max_seconds)
