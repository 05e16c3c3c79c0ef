"""What the data say of the path, as a normal distribution."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from posteriors.arrays import Floats
from posteriors.mcmc.importance.path import NormalPath, add_at
from posteriors.mcmc.importance.zeros import Parabola
from posteriors.models.production.equations import Inputs, Line
from posteriors.models.production.inputs import free_offsets
from posteriors.problem import Values

LineAndOffset = tuple[Line, int | None]  # with the offset that the line's values hold, if any


def lines_of(
    known: Values, inputs: Inputs, parabolas: Mapping[int, Parabola]
) -> Iterator[LineAndOffset]:
    for line, offset in _each_kind(known, inputs, parabolas):
        yield _following(line, known["catch_follows"]) if inputs.uncertain else line, offset


def _following(line: Line, follows: Floats) -> Line:
    """With each catch's error moving by that share of its year's ln depletion."""
    shares = [line.now, line.before]
    for back, share in line.of_catch:
        shares[back] = shares[back] + share * follows[line.place - back]
    return line._replace(now=shares[0], before=shares[1])


def _each_kind(
    known: Values, inputs: Inputs, parabolas: Mapping[int, Parabola]
) -> Iterator[LineAndOffset]:
    free = free_offsets(inputs)
    for position, (index, zeros) in enumerate(zip(inputs.indices, inputs.zeros, strict=True)):
        offset = free.index(position) if position in free else None
        yield index.line(known, position), offset
        if zeros:
            yield zeros.line(known, position, *parabolas.get(position, ())), offset
    for other in filter(None, [inputs.catches, *inputs.dated_priors, inputs.uncertain]):
        yield other.line(known), None


def from_the_data(lines: Iterable[LineAndOffset], known: Values, inputs: Inputs) -> NormalPath:
    """What all but the dynamics say of the path and the offsets."""
    free, (points, years) = free_offsets(inputs), known["log_depletion"].shape
    normal = NormalPath.blank(years, len(free), points)
    for line, offset in lines:
        _add(normal, line, offset)
    for offset, position in enumerate(free):
        prior = inputs.catchabilities[position]
        log_q = np.log(known["true_catchability"][:, position])
        if isinstance(prior, str):
            normal.offset_information[offset] += prior == "uniform"
        else:
            normal.corner[offset, offset] += prior.log_sd**-2
            normal.offset_information[offset] += (prior.log_mean - log_q) * prior.log_sd**-2
    return normal


def _add(normal: NormalPath, line: Line, offset: int | None = None) -> None:
    """In place. The line's values also hold this offset, if one is given."""
    information, shares = line.precision * line.value, [(line.place, line.now)]
    if np.any(line.before):
        shares.append((line.place - 1, line.before))
        add_at(normal.band, line.place - 1, line.now * line.before * line.precision)
    for place, share in shares:
        add_at(normal.diagonal, place, share**2 * line.precision)
        add_at(normal.information, place, share * information)
    if offset is not None:
        normal.corner[offset, offset] += line.precision.sum(axis=0)
        normal.offset_information[offset] += information.sum(axis=0)
        for place, share in shares:
            add_at(normal.border[:, offset], place, share * line.precision)
