"""What is believed of the OFL: from its draws, a stated CV, a survey or a council's table."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision.limits import policies
from decision.limits.catch import why_no_tonnes
from decision.limits.p_star import LognormalOFL, NormalOFL, SampledOFL, combined_cv
from decision.limits.rules import ramp
from decision.limits.size_error import extra_error, lasting_cv, row_of, sigma_of, topped_up
from decision.limits.true_ofl import has_tonnes, level, true_ofl
from melsy.disk.provenance import fingerprints
from melsy.options import Options, flag, unused_flags
from melsy.sources.loading import Source, as_list, load
from melsy.sources.paths import locate
from melsy.sources.readers.programs.random_effects import (
    is_random_effects_file,
    read_random_effects,
)
from melsy.sources.readers.programs.text_files import refuse_as_table
from melsy.sources.readers.surveys import SURVEY_COLUMNS, read_surveys
from melsy.sources.tables import open_table
from melsy.sources.uncertainty import typed_lasting_cv
from melsy.text.notes import source_note
from posteriors.draws import Draws
from posteriors.fitting import Progress
from posteriors.series import Index
from priors.errors import InputError, check_choice, check_range, located
from priors.families import log_sd_from_cv
from priors.findings import Finding

_KINDS = {"lognormal": LognormalOFL, "normal": NormalOFL}


@dataclass
class OflBelief:
    """What is known of the OFL, with a record of how. `own` is the draws' own belief."""

    draws: Draws | None = None
    ofl: Any = None
    has_units: bool = True
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    origin: Mapping[str, Any] = field(default_factory=dict)
    own: SampledOFL | None = None


def ofl_belief(
    source: Source,
    ofl: float | None,
    policy: str | None,
    asked: Mapping[str, Any],
    options: Options,
    progress: Progress,
) -> OflBelief:
    belief, cv = OflBelief(has_units=ofl is not None), asked.get("cv")
    centre = 1.0 if ofl is None else check_range("--ofl", ofl, above=0)
    if policy == "hanselman" and as_list(source):
        cv = _survey_cv(belief, as_list(source), asked, options)
    elif "cv_method" in asked or "group" in asked:
        raise InputError("--cv-method and --group need a survey table; give one as SOURCE.")
    elif as_list(source) or options.fmsy is not None:
        if ofl is not None:
            raise InputError("--ofl stands in for a SOURCE; give one or the other.")
        belief = _from_draws(load(source, options, progress), has_slope=policy is None)
        centre = belief.ofl.ofl
        if options.biomass is not None and belief.draws and "ofl" in belief.draws:
            raise InputError("the source has its own draws of the OFL; leave out --biomass.")
    cv = None if cv is None else check_range("--cv", cv, above=0, below=10)
    extra = _lasting_cv(belief, cv, options)
    if policy == "pacific":
        _by_the_pacific(belief, centre, cv, asked, options)
    elif cv is not None or (extra and options.uncertainty == "whole" and not belief.draws):
        check_choice("distribution", kind := asked.get("distribution", "lognormal"), _KINDS)
        belief.ofl = _KINDS[kind](centre, combined_cv(cv or 0, extra) if extra else cv or 0)
        belief.notes.append(f"The true OFL is {kind}, with the stated one as its median.")
    elif belief.draws and belief.own is None and not extra:
        raise InputError(
            f"{belief.origin.get('description', 'the source')}: its OFL of {centre:,.6g} has no "
            "error, as when a model is run without a Hessian, and would get no buffer. Give --cv, "
            "or use --policy pacific."
        )
    elif belief.ofl is None or "distribution" in asked:
        raise InputError("the OFL's uncertainty is missing; give --cv, or a SOURCE of draws.")
    if extra and policy == "pacific":
        by = "--uncertainty" if options.uncertainty == "whole" else "--extra-cv"
        belief.findings.append(
            Finding.warning(
                "unused_option", f"{by} did not widen the council's sigma, which stands for it."
            )
        )
    elif stated := belief.draws.extra_cv if belief.draws else options.extra_cv:
        belief.notes.append(f"The CV includes {extra_error(stated)}.")
    return belief


def _lasting_cv(belief: OflBelief, cv: float | None, options: Options) -> float:
    """What is added to the draws' own error, or to a typed CV."""
    if draws := belief.draws:
        if cv is None or row_of(draws) != "whole":
            return lasting_cv(draws)
        return topped_up(draws.extra_cv, log_sd_from_cv(cv), sigma_of(draws)[0])
    extra, notes, warnings = typed_lasting_cv(options, cv or 0)
    belief.notes += notes
    belief.findings += warnings
    return extra


def _by_the_pacific(
    belief: OflBelief, centre: float, cv: float | None, asked: Mapping[str, Any], options: Options
) -> None:
    if len(stated := [flag(name) for name in ("category", "sigma", "cv") if name in asked]) > 1:
        raise InputError(f"{' and '.join(stated)} each set the OFL's spread; give one.")
    sigma = asked.get("sigma") if cv is None else log_sd_from_cv(cv)
    if sigma is not None:
        check_range("sigma", sigma, at_least=1e-6, at_most=2)
    dated = policies.years_since_assessment(belief.draws) if belief.draws else 1
    category, years = asked.get("category", 1), asked.get("years_since", dated)
    belief.ofl = policies.pacific_ofl(centre, category, years, options.natural_mortality, sigma)
    whose = f"the council's for category {category}" if sigma is None else "your own"
    grown = f", {years:g} years after the assessment" if years > 1 else ""
    if dated > 1 and "years_since" not in asked:
        grown += ", which is taken to date from the year after its data. If not, give --years-since"
    is_later = options.interim_catch is not None or options.years_ahead
    if is_later and dated == 1 and "years_since" not in asked:
        belief.findings.append(
            Finding.warning(
                "error_too_small",
                "Sigma is for the first year after the assessment, and this advice may be for a "
                "later one. If so, give --years-since.",
            )
        )
    belief.notes.append(f"Sigma is {log_sd_from_cv(belief.ofl.cv):.3g}: {whose}{grown}.")


def _from_draws(draws: Draws, *, has_slope: bool) -> OflBelief:
    """Alaska's OFL is cut for a low status. The Mid-Atlantic's and the Pacific's are not."""
    if not has_tonnes(draws):
        reason = why_no_tonnes(draws, draws.quantile(draws["fmsy"], 0.5))
        raise InputError(f"the source has no draws of the OFL. {reason}")
    truth = true_ofl(draws, ramp if has_slope and "ofl" not in draws else level)
    is_fixed = "ofl" in draws and not draws.varies("ofl")
    belief = OflBelief(draws, truth, True, origin=draws.origin, own=None if is_fixed else truth)
    belief.notes.append(source_note(draws.origin))
    belief.findings += draws.findings
    if truth.ofl == 0:
        raise InputError(
            f"the OFL is 0 in {truth.least_p_star:.0%} of the draws, so that is the least P* "
            "that any catch can have, and the ABC is 0."
        )
    if "ofl" not in draws:
        cut = "cut for its status by Tier 1's rule" if has_slope else "with no cut for its status"
        belief.notes.append(f"Each draw's true OFL is its catch at F_MSY, {cut}.")
    return belief


def _survey_cv(
    belief: OflBelief, source: list[Any], asked: Mapping[str, Any], options: Options
) -> float:
    if "cv" in asked or source[1:]:
        raise InputError("Hanselman's method takes one survey table, or --cv; give one of them.")
    method = asked.get("cv_method", "last")
    check_choice("CV method", method, ("last", "mean", "last3", "series", "kalman"))
    strata = _surveys(belief, source[0], asked.get("group"), options)
    with located(name := belief.origin["description"]):
        cv, more = policies.survey_cv(strata, method)
    belief.findings += more
    belief.notes.append(f"The CV is from {name}, by the method {method!r}.")
    return cv


def _surveys(belief: OflBelief, source: Any, group: str | None, options: Options) -> list[Index]:
    if isinstance(source, str | os.PathLike):
        if is_random_effects_file(path := locate(source)):
            belief.origin = {"description": path.name, "inputs": fingerprints([path])}
            given = {"group": group, "sheet": options.sheet}
            belief.findings += unused_flags(given, given, "the file holds one survey")
            return [read_random_effects(path).survey]
        refuse_as_table(path, "Hanselman's method")
    table, origin = open_table(source, sheet=options.sheet, expect=SURVEY_COLUMNS)
    strata, notes = read_surveys(table, group)
    belief.origin = origin
    belief.findings += notes
    return strata
