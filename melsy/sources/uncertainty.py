"""Which row of the budget was asked for, and where its error between assessments comes from."""

import re
from collections.abc import Iterable
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from decision.limits.size_error import between_assessments, rows_of, topped_up
from melsy.options import Options
from melsy.sources.history import Sigmas, read_sigmas
from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED
from posteriors.uncertainty import Uncertainty
from priors.assessment_error import default_sigma
from priors.families import log_sd_from_cv
from priors.findings import Finding
from priors.regions import region_named

SIGMA_FLAGS = ("history_sd", "history", "region")  # in order: the first that is given counts
_NO_WHOLE = "the fit's model error holds the error between assessments already"
_ONLY_THE_WHOLE = "The error between assessments counts only in the whole: see --uncertainty whole."


def with_history_read(options: Options) -> Options:
    """Past assessments take a while to fit, so that is done once."""
    if options.history is None or options.history_sd is not None:
        return options
    sigmas: Any = _sigmas(options)
    return replace(options, history=sigmas)


def with_uncertainty(draws: Draws, options: Options) -> Draws:
    row = options.uncertainty or draws.uncertainty.row
    if "whole" not in rows_of(draws):
        warnings = options.unused("history_sd", "history", because=_NO_WHOLE)
        warnings += _region_too_late(draws, options)
        if row == "whole":
            warnings.append(
                Finding.note("as_read", f"The whole is the assessment's row: {_NO_WHOLE}.")
            )
        return draws.replace(uncertainty=Uncertainty(row)).with_warnings(*warnings)
    if not options.given(*SIGMA_FLAGS):
        return draws.replace(uncertainty=draws.uncertainty._replace(row=row))
    found, warnings = sigma_for(draws.stock, options)
    if options.given("history_sd", "history"):
        found = found._replace(is_given=True)
    elif draws.uncertainty.is_given:
        found = draws.uncertainty
        warnings.append(
            Finding.warning(
                "unused_option",
                f"--region did not set σ: that from {found.sigma_from} comes first.",
            )
        )
    if options.region and draws.fit:
        said = Finding.warning(
            "unused_option",
            "--region did not change the fit: its prior is a part of the default model's error.",
        )
        warnings.append(said)
    if row != "whole":
        warnings.append(Finding.note("unused_option", _ONLY_THE_WHOLE))
    return draws.replace(uncertainty=found._replace(row=row)).with_warnings(*warnings)


def typed_lasting_cv(options: Options, own_cv: float) -> tuple[float, list[str], list[Finding]]:
    """With no draws: the error to add to a typed CV; a note of it; and any warnings."""
    extra_cv = options.extra_cv or 0.0
    if options.uncertainty != "whole":
        unused = options.unused(*SIGMA_FLAGS, because="it counts only with --uncertainty whole")
        if options.uncertainty == "fmsy":
            unused += options.unused("uncertainty", because="a typed CV counts as it stands")
        return extra_cv, [], unused
    (_, sigma, whence, *_), warnings = sigma_for(options.name, options)
    assert sigma is not None
    found = topped_up(extra_cv, log_sd_from_cv(own_cv), sigma)
    way = "is raised to" if found > extra_cv else "already covers"
    return found, [f"The CV {way} {between_assessments(sigma, whence)}."], warnings


def sigma_for(stock: str | None, options: Options) -> tuple[Uncertainty, list[Finding]]:
    """A stock's error between assessments, and any warnings."""
    if options.history_sd is not None:
        unused = options.unused("history", because="--history-sd takes its place")
        return Uncertainty("whole", options.history_sd, "--history-sd"), unused
    if options.history is None:
        return Uncertainty("whole", *default_sigma(options.region)), []
    sigmas = _sigmas(options)
    known, warnings = sigmas.by_stock, list(sigmas.findings)
    name = next(iter(known)) if len(known) == 1 else stock or ""
    if name not in known:
        warnings.append(
            Finding.warning(
                "no_history",
                f"{sigmas.name} has no stock named {stock!r}, so σ is that of its stocks together. "
                f"Give the stock's name there with --name. {near_names(name, known)}".strip(),
            )
        )
        return Uncertainty("whole", sigmas.pooled, f"the stocks in {sigmas.name}"), warnings
    if stock and stock != name:
        warnings.append(
            Finding.note(
                "guess", f"{name!r}, the only stock in {sigmas.name}, was taken for {stock}."
            )
        )
    whose = f"the group of {name}" if name in sigmas.unmeasured else name
    whence = f"{whose} in {sigmas.name}"
    return Uncertainty("whole", known[name], whence, name in sigmas.of_ofl), warnings


def near_names(name: str, known: Iterable[str]) -> str:
    """Those that share most of its words. Names are never matched in silence."""

    def likeness(other: str) -> tuple[int, float]:
        own, others = (set(re.findall(r"[^\W_]+", x.casefold())) for x in (name, other))
        return len(own & others), SequenceMatcher(None, name, other).ratio()

    near = sorted((x for x in known if likeness(x) >= (0, 0.6)), key=likeness, reverse=True)
    return f"The nearest: {'; '.join(map(repr, near[:3]))}." if near else ""


def _sigmas(options: Options) -> Sigmas:
    if isinstance(options.history, Sigmas):
        return options.history
    seed = DEFAULT_SEED if options.seed is None else options.seed
    return read_sigmas(options.history, region=options.region, seed=seed, force=options.force)


def _region_too_late(draws: Draws, options: Options) -> list[Finding]:
    own = draws.fit.model.region_in_force if draws.fit else None
    if options.region is None or own is None or own.name == region_named(options.region).name:
        return []
    return options.unused("region", because=f"the fit has its own, {own.name}")
