"""The advice that fewer years of data would have given, against hindsight."""

from dataclasses import dataclass, field

import numpy as np

from decision.checks.refits import Fitter, refit, step
from decision.limits.rules import ramp
from decision.limits.tier_one import tier1_figures
from posteriors.checks.peels import Hindcast, hindcasts, mase, mohns_rho
from posteriors.draws import Draws
from posteriors.fitting import Fit, Progress
from posteriors.history import history
from posteriors.settings import OutOfTime
from priors.errors import InputError

PATHS = 8_000  # enough to keep the error of a geometric mean near that of the fit


@dataclass(frozen=True)
class Track:
    """One fit's geometric mean of biomass by year, and the advice that it gives for each year."""

    biomass: dict[int, float]
    f_abc: dict[int, float]
    max_abc: dict[int, float]

    @classmethod
    def of(cls, draws: Draws) -> "Track":
        past, harmonic = history(draws, PATHS), tier1_figures(draws).fmsy.harmonic
        biomass = np.exp(np.log(past.biomass).mean(axis=0))
        status = np.ones(biomass.size)
        if past.status is not None:
            status = np.exp(np.log(past.status).mean(axis=0))
        rate, years = harmonic * ramp(status), past.years.tolist()
        columns = (biomass, rate, rate * biomass)
        sizes, rates, catches = (dict(zip(years, x.tolist(), strict=True)) for x in columns)
        return cls(sizes, rates, {} if past.status is None else catches)


@dataclass(frozen=True)
class Peel:
    """Biomass is for `last_year`, and advice for the year after. Hindsight is the full fit's."""

    last_year: int
    biomass: float | None = None
    biomass_hindsight: float | None = None
    f_abc: float | None = None
    f_abc_hindsight: float | None = None
    max_abc: float | None = None
    max_abc_hindsight: float | None = None
    problem: str | None = None

    def pair(self, name: str) -> tuple[float | None, float | None]:
        return getattr(self, name), getattr(self, f"{name}_hindsight")


@dataclass(frozen=True)
class Skill:
    index: str
    forecasts: int
    mase: float | None


@dataclass
class Retrospective:
    """`tracks` holds biomass by year for each fit, by its last year."""

    peels: list[Peel] = field(default_factory=list)
    hindcasts: list[Hindcast] = field(default_factory=list)
    tracks: dict[int, dict[int, float]] = field(default_factory=dict)

    def rho(self) -> dict[str, float | None]:
        """Mohn's ρ of each figure: the mean of peel/hindsight − 1, over the sound peels."""
        sound = [one for one in self.peels if not one.problem]
        names = ("biomass", "f_abc", "max_abc")
        return {name: mohns_rho([one.pair(name) for one in sound]) for name in names}

    def skill(self, index: str) -> Skill:
        own = [one for one in self.hindcasts if one.index == index]
        return Skill(index, len(own), mase(own))


def retrospective(draws: Draws, peels: int, fitter: Fitter, progress: Progress) -> Retrospective:
    assert draws.fit is not None
    last, *earlier = reversed(draws.fit.model.data_years)
    whole, ends = Track.of(draws), earlier[:peels]
    found = Retrospective(tracks={last: whole.biomass})
    for done, end in enumerate(ends):
        _add_peel(found, draws.fit, whole, end, fitter, step(progress, "Peel", done, len(ends)))
    return found


def _add_peel(
    found: Retrospective, fit: Fit, whole: Track, end: int, fitter: Fitter, progress: Progress
) -> None:
    try:
        draws = refit(fit, fit.model.until(end), fitter, progress)
    except (InputError, OutOfTime) as error:
        found.peels.append(Peel(end, problem=str(error)))
        return
    track = Track.of(draws)
    found.peels.append(_compared(track, whole, end, " ".join(draws.problems) or None))
    if not draws.problems:
        found.tracks[end] = track.biomass
        found.hindcasts = [*hindcasts(draws, fit.model), *found.hindcasts]


def _compared(then: Track, now: Track, end: int, problem: str | None) -> Peel:
    return Peel(
        end,
        biomass=then.biomass.get(end),
        biomass_hindsight=now.biomass.get(end),
        f_abc=then.f_abc.get(end + 1),
        f_abc_hindsight=now.f_abc.get(end + 1),
        max_abc=then.max_abc.get(end + 1),
        max_abc_hindsight=now.max_abc.get(end + 1),
        problem=problem,
    )
