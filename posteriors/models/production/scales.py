"""The priors that tie each index to biomass: its catchability, and the area of a lone survey."""

from collections.abc import Iterator, Sequence
from typing import Any

from posteriors.series import Series
from priors import defaults
from priors.defaults import Choice
from priors.errors import InputError
from priors.families import Lognormal, log_ratio
from priors.findings import Finding
from priors.statements import Catchability, Priors


def priors_used(stated: Priors, indices: Sequence[str]) -> dict[str, Choice[Any]]:
    used = {f"catchability[{name}]": _catchability(stated, name) for name in indices}
    return used if stated.area is None else used | {"area": Choice(stated.area, defaults.STATED)}


def index_ratios(stated: Priors, indices: Sequence[str]) -> list[Catchability]:
    """The prior on each index over biomass: catchability, over the area if one is stated."""
    ratios = [_catchability(stated, name).prior for name in indices]
    if stated.area is None:
        return ratios
    return [log_ratio(ratios[0], stated.area, stated.catchability_area_correlation or 0)]


def unused_levels(series: Series, ratios: Sequence[Catchability]) -> Iterator[Finding]:
    for index, ratio in zip(series.indices, ratios, strict=True):
        if index.absolute and isinstance(ratio, str):
            yield Finding.warning(
                "left_out",
                f"Index {index.name!r} is named as biomass, but only its trend was used. To "
                "use its level too, state a catchability prior in a stock file.",
            )


def check(stated: Priors, indices: Sequence[str]) -> None:
    if len(indices) > 1 and (isinstance(stated.catchability, Lognormal) or stated.area):
        raise InputError(
            f"priors.catchability and priors.area do not say which of the indices "
            f"({', '.join(indices)}) they are for; use [priors.index_catchability], by name."
        )
    only = _catchability(stated, indices[0]).prior
    if stated.area and isinstance(only, str):
        raise InputError(f"priors.area has no effect with a {only} catchability; remove it.")
    if stated.catchability_area_correlation and not (
        stated.area and stated.area.log_sd and only.log_sd
    ):
        raise InputError(
            "priors.catchability_area_correlation needs priors with a spread on both "
            "catchability and area; state them, or remove it."
        )


def _catchability(stated: Priors, index: str) -> Choice[Any]:
    default = defaults.FLAT_CATCHABILITY if stated.area is None else defaults.UNIT_SCALE
    return default.unless(stated.index_catchability.get(index, stated.catchability))
