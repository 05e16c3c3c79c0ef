"""The models that differ from a fitted one in one prior, or in form."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from posteriors.models import CatchDriven, ConstantRate, Model
from posteriors.shapes import FOX, SCHAEFER, shape_name
from priors.families import WIDEST_LOG_SD, Lognormal, LogSkewNormal

STRETCH = 1.5  # of a prior's log sd
Family = Lognormal | LogSkewNormal


@dataclass(frozen=True)
class Variant:
    """`model` has `setting` changed to `value`. `reweighable` draws may stand in for its fit."""

    setting: str
    change: str
    value: str
    model: Model
    reweighable: bool = True


def variants(model: Model) -> list[Variant]:
    found = [
        Variant(name, change, str(prior), with_prior(model, name, prior))
        for name, choice in model.priors_used.items()
        if isinstance(choice.prior, Family)
        for change, prior in altered(choice.prior).items()
    ]
    if isinstance(model, ConstantRate):
        return [*found, _other_nuisance(model)]
    return [*found, _other_catchability(model), *_other_shapes(model)]


def altered(prior: Family) -> dict[str, Family]:
    """The prior stretched and shrunk, and moved by one sd of its log. A fixed value stays."""
    form = LogSkewNormal.of(prior)
    lean = form.skew**2 / (1 + form.skew**2)
    sd = form.scale * math.sqrt(1 - 2 * lean / math.pi)

    def moved(shift: float, stretch: float) -> Family:
        place = form.location + shift, min(form.scale * stretch, WIDEST_LOG_SD)
        skewed = isinstance(prior, LogSkewNormal)
        return LogSkewNormal(*place, form.skew) if skewed else Lognormal(*place)

    moves = {"wider": (0.0, STRETCH), "narrower": (0.0, 1 / STRETCH)}
    moves |= {"lower": (-sd, 1.0), "higher": (sd, 1.0)}
    return {change: new for change, move in moves.items() if (new := moved(*move)) != prior}


def with_prior(model: Model, name: str, prior: Family) -> Model:
    """The model with one of its `priors_used` replaced."""
    stated: dict[str, Any] = {name: prior}
    if name.startswith("catchability"):
        index = name[len("catchability[") : -1] or model.series.index_names[0]
        stated = {"index_catchability": {**model.priors.index_catchability, index: prior}}
    return replace(model, priors=replace(model.priors, **stated))


def _other_catchability(model: CatchDriven) -> Variant:
    """JABBA's prior on every index; or ours, if the model already has JABBA's."""
    ratios = model.index_ratios
    kind: Any = "flat" if all(ratio == "uniform" for ratio in ratios) else "uniform"
    priors = replace(
        model.priors,
        catchability=kind,
        index_catchability={},
        area=None,
        catchability_area_correlation=None,
        msy=model.priors_used["msy"].prior,  # its default would change with the catchability
    )
    value = "uniform for every index, as in JABBA" if kind == "uniform" else "flat in log"
    # Draws made under a lognormal never visit most of what a uniform prior allows.
    covered = all(isinstance(ratio, str) for ratio in ratios)
    return Variant("catchability", kind, value, replace(model, priors=priors), covered)


def _other_shapes(model: CatchDriven) -> Iterator[Variant]:
    for shape in (FOX, SCHAEFER):
        if shape != model.shape:
            other = replace(model, shape=shape)
            yield Variant("shape", shape_name(shape), f"n = {shape:g}", other, reweighable=False)


def _other_nuisance(model: ConstantRate) -> Variant:
    other = replace(model, nuisance="integrate" if model.nuisance == "profile" else "profile")
    return Variant("nuisance", other.nuisance, other.nuisance, other, reweighable=False)
