"""Proposing the errors of uncertain catches, with the path integrated out.

Once the steps are linear in ln catch too, the errors and the path are jointly normal. Both are
drawn, and only the errors kept: the smoother then proposes a path under those very catches, so
the tangent in ln catch, which is poor beside a small process error, never sets a step.

Under heavy fishing a fixed catch makes the path unstable, where a fixed rate would not. So what is
kept is each error less a share of that year's ln depletion, p: at 1, that fixes the rate.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import Any, NamedTuple, Self

import numpy as np

from posteriors.arrays import Floats, Ints
from posteriors.mcmc.importance.lines import LineAndOffset, from_the_data, lines_of
from posteriors.mcmc.importance.path import NormalPath
from posteriors.mcmc.importance.steps import Steps
from posteriors.mcmc.importance.zeros import Parabola
from posteriors.models.production.equations import Inputs, Line
from posteriors.problem import Values

_EXACT = 1e30  # the precision of an error that is 0
_EVEN = 0.3  # of the process variance: a catch's error that adds this much half follows p
_REACH = 4  # two years


class TypicalErrors(NamedTuple):
    """Their mean, the error that gives the mean catch, and the share of p that each `follows`.

    Each is one row, by year.
    """

    mean: Floats
    of_mean_catch: Floats
    follows: Floats

    @classmethod
    def of(cls, known: Values, shares: Floats, inputs: Inputs) -> Self:
        """The more that an error sways the year's step, the more it follows p."""
        uncertain, errors = inputs.uncertain, known["catch_errors"]
        assert uncertain is not None
        logs = known["log_depletion"] + np.log(known["capacity"] * known["process_sd"])[:, None]
        place, follows = uncertain.place, np.zeros(errors.shape[1])
        sway = inputs.years.catch[place] * uncertain.log_sd / np.exp(shares @ logs[:, place])
        follows[place] = (place > 0) * sway**2 / (_EVEN + sway**2)
        return cls(*np.array([[shares @ errors], [np.log(shares @ np.exp(errors))], [follows]]))

    def drawn(
        self,
        likely: Floats,
        known: Values,
        inputs: Inputs,
        zeros: Mapping[int, Parabola],
        rng: np.random.Generator,
        *,
        twice: bool = False,
    ) -> tuple[Values, Floats, Floats]:
        """`known` with the errors at p = 0; their log density; and the `likely` path given them.

        Done `twice`, the second pass takes its tangents at the point's own mean errors and path.
        """
        uncertain, at_zero = inputs.uncertain, np.zeros((likely.shape[1], self.mean.size))
        assert uncertain is not None
        later = slice(1, len(likely) + 1)
        at_zero[:, later] -= self.follows[:, later] * likely.T
        known = {**known, "catch_follows": self.follows.T}
        usual = known | {"catch_errors": at_zero + self.mean}
        tangent = known | {"catch_errors": at_zero + self.of_mean_catch}

        def about(path: Floats, tangent: Values) -> tuple[NormalPath, "PathWithErrors"]:
            lines = list(lines_of(usual, inputs, zeros))
            steps = Steps.about(path, tangent, inputs, by_catch=True)
            normal = steps.added_to(from_the_data(lines, usual, inputs))
            return normal, with_errors(normal, lines, steps, uncertain.place)

        if twice:
            both = about(likely, tangent)[1].solved().mean()
            usual["catch_errors"][:, uncertain.place] += both[2 * uncertain.place].T
            likely, tangent = both[1:-1:2], usual
        changes, log_density, path = drawn_changes(*about(likely, tangent), uncertain.place, rng)
        usual["catch_errors"][:, uncertain.place] += changes.T
        return usual, log_density, path[:-1]

    def along(self, path: Floats, known: Values, places: Ints) -> Floats:
        """The errors themselves, once the states after the first are drawn."""
        return known["catch_errors"].T[places] + self.follows.T[places] * path[places - 1]


@dataclass(frozen=True)
class PathWithErrors(NormalPath):
    """Each year's error, and then the next year's state. `band` is by (reach − 1, place, point).

    So year t's state is at place 2t − 1, and its error at 2t. The first state is given.
    """

    @classmethod
    def around(cls, path: NormalPath) -> Self:
        """With nothing yet known of the errors."""
        years, offsets, count = path.border.shape
        diagonal, information = np.zeros((2, 2 * years, count))
        band, border = np.zeros((_REACH, 2 * years, count)), np.zeros((2 * years, offsets, count))
        diagonal[1::2], information[1::2], border[1::2] = (
            path.diagonal,
            path.information,
            path.border,
        )
        band[1, 1:-2:2] = path.band
        if path.far is not None:
            band[3, 1:-4:2] = path.far
        return cls(diagonal, band, border, path.corner, information, path.offset_information)

    def add(self, terms: dict[int, Any], line: Line, first: Floats, offset: int | None) -> None:
        """The part of a line that holds errors. `terms` are by their distance from 2 × `place`."""
        value = line.value + np.zeros_like(first)
        for gap in (gap for gap in terms if gap % 2):  # the first state is known
            for row in np.flatnonzero(2 * line.place + gap == -1):
                value[row] -= np.broadcast_to(terms[gap], value.shape)[row] * first
        for one, other in combinations_with_replacement(sorted(terms), 2):
            if one % 2 == 0 or other % 2 == 0:
                array = self.band[other - one - 1] if other > one else self.diagonal
                _add(array, 2 * line.place + one, terms[one] * terms[other] * line.precision)
        for gap in (gap for gap in terms if gap % 2 == 0):
            weighed = terms[gap] * line.precision
            _add(self.information, 2 * line.place + gap, weighed * value)
            if offset is not None:
                _add(self.border[:, offset], 2 * line.place + gap, weighed)

    def given(self, errors: Floats, path: NormalPath) -> NormalPath:
        """`path`, which it was built around, once the errors are known."""
        information = path.information - self.band[0, ::2] * errors
        information[:-1] -= self.band[0, 1:-1:2] * errors[1:]
        information[1:] -= self.band[2, :-2:2] * errors[:-1]
        information[:-2] -= self.band[2, 1:-3:2] * errors[2:]
        offset_information = path.offset_information - np.einsum(
            "tin,tn->in", self.border[::2], errors
        )
        return replace(path, information=information, offset_information=offset_information)

    def _eliminate(self) -> list[Floats]:
        """Each band gives way to its links, since fresh memory costs as much as the sums."""
        bands = [list(self.diagonal), *map(list, self.band)]
        for place in reversed(range(len(self.diagonal))):
            # An error has no term with the one two years before.
            reaches = range(1, min(place, _REACH - 1 + place % 2) + 1)
            for near in reaches:
                link = bands[near][place - near] / bands[0][place]
                for far in reaches[near - 1 :]:
                    bands[far - near][place - far] -= link * bands[far][place - far]
                bands[near][place - near][:] = link
        return [link[:-reach] for reach, link in enumerate(self.band, start=1)]


def drawn_changes(
    path: NormalPath, joint: PathWithErrors, places: Ints, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """The changes from the typical errors, their log density, and the mean path given them.

    The density of the errors is that of errors and path, over that of the path given the errors.
    """
    is_exact = ~np.isin(np.arange(len(path.information)), places)
    solved = replace(joint, band=joint.band.copy(), border=joint.border.copy()).solved()
    scores = np.zeros_like(solved.information)
    drawn = np.setdiff1d(range(len(scores)), len(path.corner) + 2 * np.flatnonzero(is_exact))
    scores[drawn] = rng.standard_normal((drawn.size, scores.shape[1]))
    offsets, both, of_both = solved.at(scores)
    of_path, mean = joint.given(both[::2], path).solved().log_density(offsets, both[1::2])
    return both[2 * places], of_both - of_path, mean


def with_errors(
    path: NormalPath, lines: list[LineAndOffset], steps: Steps, places: Ints
) -> PathWithErrors:
    """The joint normal of the path and the changes to the errors in the years at `places`."""
    joint = PathWithErrors.around(path)
    for line, offset in lines:
        if line.of_catch:
            terms = {-1: line.now} | ({-3: line.before} if np.any(line.before) else {})
            terms |= {-2 * back: share for back, share in line.of_catch}
            joint.add(terms, line, steps.first, offset)
    assert steps.by_catch is not None
    slope, by_catch, intercept = (
        steps.links * np.roll(x, 1, axis=0) for x in (steps.slope, steps.by_catch, steps.intercept)
    )
    terms = {-1: 1.0, -2: -steps.by_catch, -3: -steps.slope - steps.links, -4: by_catch, -5: slope}
    line = Line(np.arange(len(slope)) + 1, 1.0, 0.0, steps.intercept - intercept, steps.weight)
    joint.add(terms, line, steps.first, None)
    joint.diagonal[::2][~np.isin(np.arange(len(path.information)), places)] = _EXACT
    return joint


def _add(array: Floats, places: Ints, values: Any) -> None:
    """In place, but for those before the first. A slice is quicker, where one serves."""
    skipped = np.count_nonzero(places < 0)
    values = np.broadcast_to(values, (places.size, array.shape[1]))[skipped:]
    if (places := places[skipped:]).size:
        is_even = places[-1] - places[0] == 2 * (places.size - 1)
        array[slice(places[0], places[-1] + 1, 2) if is_even else places] += values
