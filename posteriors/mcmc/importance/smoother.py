"""Proposing a production model's yearly states and index offsets, given its other parameters.

Once each year's step is linearised they are jointly normal, as in a Kalman smoother. That is so
near the truth that they are all but integrated out. Here paths are ln depletion, by (year, point).
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import scipy

from posteriors.arrays import Floats
from posteriors.mcmc.importance.catches import TypicalErrors
from posteriors.mcmc.importance.lines import from_the_data, lines_of
from posteriors.mcmc.importance.path import SolvedPath, Spread
from posteriors.mcmc.importance.pseudo_observations import PseudoObservation, years_in_need
from posteriors.mcmc.importance.steps import Steps
from posteriors.mcmc.importance.zeros import Parabola, parabolas
from posteriors.mcmc.target import TargetDensity
from posteriors.models.production.equations import Inputs
from posteriors.models.production.inputs import as_fitted, free_offsets, typical_path
from posteriors.problem import Values

_EVEN_ENOUGH = 0.7
_POINTS_TRIED, _PATHS_TRIED = 20, 50


@dataclass(frozen=True, eq=False)
class Smoother:
    """`typical` is the path of the years with a catch, in the units of the model's states.

    Where a point's own path `may_stray` far from it, a second pass linearises about that instead.
    `errors` are those of any uncertain catches, which have a second pass of their own at need.
    The states at `pseudo_years` get a pseudo-observation. `zeros` stand in for those of each index.
    """

    target: TargetDensity
    typical: Floats
    may_stray: bool
    pseudo_years: tuple[int, ...] = ()
    errors: TypicalErrors | None = None
    errors_may_stray: bool = False
    errors_follow: bool = True
    zeros: dict[int, Parabola] = field(default_factory=dict)

    @classmethod
    def of(cls, target: TargetDensity) -> Self:
        """At first, the typical path is the index that lends the states its units."""
        indices, typical = target.problem.data.indices, typical_path(target.problem.data)
        has_one_index_every_year = len(indices) == 1 and len(set(indices[0].place)) >= typical.size
        uncertain = target.problem.data.uncertain
        errors = TypicalErrors(*np.zeros((3, 1, uncertain.slot.size))) if uncertain else None
        return cls(target, typical, may_stray=not has_one_index_every_year, errors=errors)

    @property
    def inputs(self) -> Inputs:
        return self.target.problem.data

    @property
    def given(self) -> int:
        """How many of a point's numbers it is given. Those that it proposes come last."""
        errors = len(self.target.columns.get("catch_error", ()))
        return self.target.size - self.typical.size - len(free_offsets(self.inputs)) - errors

    def about(self, points: Floats, shares: Floats) -> Self:
        """With the mean path of these weighted points as its typical one."""
        states = shares @ points[:, -self.typical.size :]
        moved = replace(self, typical=np.append(states[0], states[:-1]))
        if not (self.errors or any(self.inputs.zeros)):
            return moved
        known = as_fitted(self.inputs, self.target.record(points))
        errors = self.errors and TypicalErrors.of(known, shares, self.inputs)
        if errors and not self.errors_follow:
            errors = errors._replace(follows=np.zeros_like(errors.follows))
        return replace(moved, errors=errors, zeros=parabolas(known, shares, self.inputs))

    def adapted(self, points: Floats, rng: np.random.Generator) -> Self:
        """To these equally weighted points.

        Where uncertain catches leave the weights uneven, their errors get a second pass. Whether
        they should then follow the path differs between stocks, so both ways are tried.
        """
        with np.errstate(all="ignore"):
            found = self._with_pseudo_years(points, rng)
            if not self.errors or found._evenness(points, rng) > _EVEN_ENOUGH:
                return found
            shares = np.full(len(points), 1 / len(points))
            ways = (replace(self, errors_may_stray=True, errors_follow=x) for x in (True, False))
            tried = [way.about(points, shares)._with_pseudo_years(points, rng) for way in ways]
            return max(tried, key=lambda way: way._evenness(points, rng))

    def _with_pseudo_years(self, points: Floats, rng: np.random.Generator) -> Self:
        """The years in which two paths for each point lie far apart."""
        plain, given = replace(self, pseudo_years=()), points[:, : self.given]
        first, second = (plain.complete(given, rng)[0] for _ in range(2))
        variance = (first - second)[:, -self.typical.size : -1] ** 2 / 2
        known = as_fitted(self.inputs, self.target.record(points))
        if self.errors:  # where the rate is as good as fixed, the step is straight
            variance *= (1 - self.errors.follows[:, 1 : self.typical.size]) ** 2
        return replace(self, pseudo_years=years_in_need(known, variance, self.inputs))

    def _evenness(self, points: Floats, rng: np.random.Generator) -> float:
        """The effective share of many paths for one point, over some of these points."""
        given = points[:: len(points) // _POINTS_TRIED, : self.given]
        whole, log_proposal = self.complete(given.repeat(_PATHS_TRIED, axis=0), rng)
        logs = (self.target.log_density(whole) - log_proposal).reshape(len(given), -1)
        shares = scipy.special.softmax(np.where(np.isfinite(logs), logs, -1e300), axis=1)
        return float(len(given) / _PATHS_TRIED / np.sum(shares**2))

    def complete(self, given: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Whole points, and the log density of what was added to each, up to a constant."""
        points = np.zeros((self.target.size, len(given)))
        points[: self.given] = given.T
        true = self.target.record(points.T)
        known: Values = {**as_fitted(self.inputs, true), "true_catchability": true["catchability"]}
        level = -known["log_depletion"][:, -1]  # since every state is still 0
        likely, of_errors = self.typical[1:, np.newaxis] - level, np.zeros(len(given))
        if self.errors:
            known, of_errors, likely = self.errors.drawn(
                likely, known, self.inputs, self.zeros, rng, twice=self.errors_may_stray
            )
        normal, pseudo = self._linearised(known, likely, rng)
        offsets, path, log_density = normal.at(rng.standard_normal(normal.information.shape))
        points[-len(offsets) - len(path) :] = np.vstack([offsets, path + level])
        if self.errors and (uncertain := self.inputs.uncertain):
            points[self.target.columns["catch_error"]] = self.errors.along(
                path, known, uncertain.place
            )
        return points.T, log_density + sum(one.log_ratio(path) for one in pseudo) + of_errors

    def _linearised(
        self, known: Values, likely: Floats, rng: np.random.Generator
    ) -> tuple[SolvedPath, list[PseudoObservation]]:
        """With the steps taken as straight about each point's own likely path."""
        seen = from_the_data(lines_of(known, self.inputs, self.zeros), known, self.inputs)
        pseudo = list[PseudoObservation]()

        def about(path: Floats, spread: Spread | None = None) -> SolvedPath:
            return Steps.about(path, known, self.inputs, spread).added_to(seen).solved()

        normal = about(likely)
        if self.pseudo_years:  # the steps curve, so the mean lies away from the mode
            for _ in range(2):
                spread = normal.spread()
                normal = about(normal.mean()[:-1], spread)
        elif self.may_stray and not self.errors:  # drawing those was a first pass
            normal = about(normal.mean()[:-1])
        for place in self.pseudo_years:
            pseudo.append(
                PseudoObservation.drawn(place, normal.mean(), normal.covariance(place), rng)
            )
            pseudo[-1].add_to(seen)
            normal = about(pseudo[-1].path[:-1], spread)
        return normal, pseudo
