"""What flags add to a source's draws, or put in the place of a source."""

from dataclasses import replace
from typing import Any

from melsy.options import Options, SourceKind, flag, unused_by
from melsy.sources.plausibility import (
    OTHER_QUANTITY,
    OTHER_UNITS,
    TYPED_RATE,
    TYPED_STATUS,
    rate_doubts,
    status_doubts,
)
from melsy.sources.uncertainty import with_uncertainty
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.fitting import DEFAULT_SEED, check_seed
from posteriors.models import Model
from posteriors.origin import Origin
from posteriors.shapes import is_estimate, parse_shape, shape_name
from priors.errors import InputError, check_range
from priors.families import Lognormal
from priors.findings import Finding

LARGEST_CV = 10
_ANY_STOCK = {"above": 1e-30, "below": 1e30}
_OF_ONE_BIOMASS = Finding.note(
    "assumption",
    "Any MSY and B_MSY follow from --status and the source's biomass. They are wrong if that "
    "status is of another biomass, such as the spawners'.",
)


def typed_estimate(options: Options) -> Draws:
    if options.fmsy is None or options.fmsy_cv is None:
        raise InputError(
            "give a SOURCE, or --fmsy with --fmsy-cv. To see one run, try flathead-sole."
        )
    median = check_range("--fmsy", options.fmsy, above=1e-6, below=100)
    if options.fmsy_cv == 0:
        raise InputError("--fmsy-cv is 0, which would give no buffer at all; it must be above 0.")
    cv = check_range("--fmsy-cv", options.fmsy_cv, above=0, below=LARGEST_CV)
    draws = from_estimate(Lognormal.from_median(median, cv))
    if cv > 2:
        draws = draws.with_warnings(
            Finding.warning(
                "odd_input", f"--fmsy-cv {cv:g} means {cv:.0%}; for {cv:g}%, write {cv / 100:g}."
            )
        )
    origin: Origin = {"description": f"a lognormal F_MSY with median {median:g} and CV {cv:g}"}
    draws = draws.replace(origin=origin, rate=options.rate or "fraction")
    return draws.with_warnings(*unused_by(options, SourceKind.TYPED_FMSY))


def apply_flags(draws: Draws, options: Options) -> Draws:
    """Supply what the source lacks. A flag may replace a stock's size, but not recast a model."""
    changes: dict[str, Any] = options.given("rate", "natural_mortality", "extra_cv")
    if options.name is not None:
        changes["stock"] = str(options.name)
    if options.units is not None:
        changes["units"] = str(options.units)
    if options.natural_mortality is not None:
        check_range("--natural-mortality", options.natural_mortality, above=0)
    if options.rate and draws.rate and options.rate != draws.rate:
        raise InputError(
            f"--rate is {options.rate}, but this source's rate is known to be of the kind "
            f"{draws.rate!r}; leave the flag out."
        )
    if options.shape is not None and not (is_estimate(options.shape) and "shape" in draws):
        changes["shape"] = parse_shape(options.shape)
        if "priors" in draws.origin and changes["shape"] != draws.shape:
            raise InputError(
                f"--shape is {options.shape}, but this posterior was fitted with "
                f"{'an estimated' if 'shape' in draws else 'the ' + shape_name(draws.shape)} "
                "shape; fit the data again to change it."
            )
    draws = draws.replace(**changes)
    if options.last_catch is not None:
        last = check_range("--last-catch", options.last_catch, at_least=0, below=1e30)
        draws = draws.with_origin(last_catch=last)
        if draws.fit:
            draws = draws.with_warnings(
                Finding.warning(
                    "as_read", "--last-catch stands beside the advice, and was not fitted."
                )
            )
    if options.biomass is not None:
        draws = _set(draws, "biomass", check_range("--biomass", options.biomass, **_ANY_STOCK))
    if options.status is not None:
        status = check_range("--status", options.status, at_least=0, below=1e9)
        draws = _set(_depleted_to(draws, status), "status", status)
        if status and draws.varies("biomass") and not (draws.fit or "msy" in draws):
            draws = draws.with_warnings(_OF_ONE_BIOMASS)
    return with_uncertainty(draws, options).with_warnings(*_implausible(draws, options))


def check_flags(options: Options) -> None:
    """Sampling takes a while, so a bad flag is caught first, on a stand-in."""
    apply_flags(Draws.from_arrays([1.0]), replace(options, history=None))


def _implausible(draws: Draws, options: Options) -> list[Finding]:
    fmsy = float(draws.quantile(draws["fmsy"], 0.5))
    found = rate_doubts("F_MSY", fmsy, OTHER_QUANTITY if options.fmsy is None else TYPED_RATE)
    if "status" in draws:
        is_ratio = " over " in draws.origin.get("taken", {}).get("status", "")
        cause = OTHER_UNITS if is_ratio else TYPED_STATUS
        found += status_doubts(float(draws.quantile(draws["status"], 0.5)), cause)
    return found


def _depleted_to(draws: Draws, status: float) -> Draws:
    """Status and depletion measure one biomass, so the source's B_MSY over unfished must stay."""
    if not ("depletion" in draws and "status" in draws and draws["status"].all()):
        return draws
    moved = draws["depletion"] * status / draws["status"]
    before, after = map(draws.geometric_mean, (draws["depletion"], moved))
    draws = draws.assign(depletion=moved).with_taken(
        depletion="--status, on the source's own scale"
    )
    return draws.with_warnings(
        Finding.note(
            "replaced",
            f"--status {status:g} moves depletion with it, from {before:.3g} to {after:.3g}.",
        )
    )


def mortality_moves_prior(model: Model, options: Options) -> list[Finding]:
    """M may have been given for another rule's sake, yet it moves Tier 1 too."""
    given = options.natural_mortality
    if given is None or given != model.natural_mortality or model.priors.fmsy:
        return []
    now, usual = (
        x.priors_used["fmsy"].prior for x in (model, replace(model, natural_mortality=None))
    )
    return [
        Finding.note(
            "replaced",
            f"--natural-mortality {given:g} moved the prior on F_MSY, from a median "
            f"of {usual.median:.3g} to {now.median:.3g}, and so moves every figure from this fit.",
        )
    ]


def mortality_too_late(draws: Draws, options: Options) -> list[Finding]:
    assert draws.fit is not None
    if options.natural_mortality in (None, draws.fit.model.natural_mortality):
        return []
    return [
        Finding.warning(
            "unused_option",
            f"--natural-mortality {options.natural_mortality:g} did not move the prior on F_MSY, "
            "since this posterior was fitted before. To have it do so, fit the data again with it.",
        )
    ]


def _set(draws: Draws, name: str, value: float) -> Draws:
    if name in draws:
        draws = draws.with_warnings(
            Finding.warning("replaced", f"{flag(name)} {value:g} replaces the source's own {name}.")
        )
    return draws.assign(**{name: value}).with_taken(**{name: flag(name)})


def seed_of(options: Options) -> int:
    return check_seed(DEFAULT_SEED if options.seed is None else options.seed)
