"""What the names in a PyMC model mean to melsy, in the model itself and in a sample from it."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from posteriors.arrays import Floats
from posteriors.draws import Draws
from posteriors.shapes import FOX, parse_shape
from priors.errors import InputError, check_range

STATED = ("rate_is_fraction", "natural_mortality", "shape")  # each is one number of `pm.Data`
_YEAR_OR_DATE = re.compile(r"(1[5-9]|2[0-4])\d\d(\.0*|-\d\d-\d\d.*)?")


def latest(labels: Iterable[Any]) -> tuple[int, int] | None:
    """The place and the year of the latest label, if all are years or dates, in any type."""
    texts = [str(label) for label in labels]
    if not texts or not all(map(_YEAR_OR_DATE.fullmatch, texts)):
        return None
    return texts.index(max(texts)), int(max(texts)[:4])


def advice_year(ends: Mapping[str, int | None]) -> int | None:
    """The year in which the vectors `biomass` and `status` end."""
    known = set(ends.values()) - {None}
    if len(known) > 1:
        raise InputError(
            f"this PyMC model's biomass ends in {ends['biomass']} and its status in "
            f"{ends['status']}; end both in the advice year."
        )
    return known.pop() if known else None


def facts_of(stated: Mapping[str, float]) -> dict[str, Any]:
    """As fields of `Draws`."""
    facts: dict[str, Any] = {"shape": parse_shape(stated.get("shape", FOX)), "rate": None}
    if "natural_mortality" in stated:
        mortality = stated["natural_mortality"]
        facts["natural_mortality"] = check_range("natural_mortality", mortality, above=0)
    if "rate_is_fraction" in stated:
        facts["rate"] = "fraction" if stated["rate_is_fraction"] else "instantaneous"
    return facts


def past_catches(catch: Floats) -> list[float] | None:
    """Those against which the advice is judged, if these can be catches."""
    are_numbers = catch.ndim == 1 and catch.dtype.kind in "fiu"
    return catch.tolist() if are_numbers and catch.any() and np.all(catch >= 0) else None


def with_shape(draws: Draws) -> Draws:
    """Only a shape that varies keeps its own draws."""
    if "shape" not in draws:
        return draws
    if draws["shape"].min() <= 0:
        raise InputError(
            "this PyMC model's variable shape falls to 0 or below, so it is no Pella–Tomlinson "
            "shape; rename it."
        )
    data = draws.data if draws.varies("shape") else draws.data.drop_vars("shape")
    return draws.replace(data=data, shape=float(np.median(draws["shape"])))
