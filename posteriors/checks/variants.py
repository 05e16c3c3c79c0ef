"""The models that differ from a fitted one in one prior, or in form."""

import math
from dataclasses import replace

from posteriors.biomass_model import Variant
from posteriors.models import Model
from priors.defaults import STATED
from priors.families import WIDEST_LOG_SD, Lognormal, LogSkewNormal, Varied

STRETCH = 1.5  # of a prior's log sd
Family = Lognormal | LogSkewNormal


def variants(model: Model) -> list[Variant]:
    found = [
        Variant(name, change, str(prior), with_prior(model, name, prior))
        for name, choice in model.priors_used.items()
        if isinstance(choice.prior, Family)
        for change, prior in altered(choice.prior).items()
    ]
    return [*found, *model.other_forms()]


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
    key, _, item = name.removesuffix("]").partition("[")
    if key == "catchability":
        key, item = "index_catchability", item or model.series.index_names[0]
    if isinstance(prior, Lognormal) and model.priors_used[name].reason != STATED:
        prior = Varied.of(prior)
    stated = {**getattr(model.priors, key), item: prior} if item else prior
    return replace(model, priors=replace(model.priors, **{key: stated}))  # type: ignore[arg-type]
