"""What is believed of the OFL: from its draws, a stated CV, a survey or a council's table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from decision import policies
from decision.p_star import LognormalOFL, NormalOFL, SampledOFL
from melsy.options import Options
from melsy.sources.loading import Source, as_list, load
from melsy.sources.readers.surveys import SURVEY_COLUMNS, read_surveys
from melsy.sources.tables import open_table
from melsy.text.notes import source_note
from posteriors.draws import Draws
from posteriors.fitting import Progress
from priors.errors import InputError, check_choice, check_range, located

_KINDS = {"lognormal": LognormalOFL, "normal": NormalOFL}


@dataclass
class OflBelief:
    """What is known of the OFL, with a record of how."""

    draws: Draws | None = None
    ofl: Any = None
    has_units: bool = True
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    origin: Mapping[str, Any] = field(default_factory=dict)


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
        belief = _from_draws(load(source, options, progress))
        centre = belief.ofl.ofl
        if options.biomass is not None and belief.draws and "ofl" in belief.draws:
            raise InputError("the source has its own draws of the OFL; leave out --biomass.")
    if policy == "pacific":
        stated = asked.get("category", 1), asked.get("years_since", 1), options.natural_mortality
        belief.ofl = policies.pacific_ofl(centre, *stated)
        belief.notes.append(f"The spread is the council's, for category {stated[0]}.")
    elif cv is not None:
        check_choice("distribution", kind := asked.get("distribution", "lognormal"), _KINDS)
        belief.ofl = _KINDS[kind](centre, check_range("--cv", cv, above=0, below=10))
        belief.notes.append(f"The OFL is {kind}.")
    elif belief.ofl is None or "distribution" in asked:
        raise InputError("the OFL's uncertainty is missing; give --cv, or a SOURCE of draws.")
    return belief


def _from_draws(draws: Draws) -> OflBelief:
    belief = OflBelief(draws, SampledOFL.of(draws), True, origin=draws.origin)
    belief.notes.append(source_note(draws.origin))
    belief.warnings += draws.warnings
    if belief.ofl.ofl == 0:
        raise InputError(
            f"the OFL is 0 in {belief.ofl.least_p_star:.0%} of the draws, so that is the least P* "
            "that any catch can have, and the ABC is 0."
        )
    if "ofl" not in draws:
        belief.notes.append("Each draw's OFL is its catch at F_MSY.")
        if "status" in draws and draws.geometric_mean(draws["status"]) < 1:
            belief.warnings.append(
                "The stock is below B_MSY, and this OFL has no cut for that. Tier 1's has, and is "
                "lower: see melsy advise."
            )
    return belief


def _survey_cv(
    belief: OflBelief, source: list[Any], asked: Mapping[str, Any], options: Options
) -> float:
    if "cv" in asked or source[1:]:
        raise InputError("Hanselman's method takes one survey table, or --cv; give one of them.")
    table, belief.origin = open_table(source[0], sheet=options.sheet, expect=SURVEY_COLUMNS)
    method = asked.get("cv_method", "last")
    check_choice("CV method", method, ("last", "mean", "last3", "series", "kalman"))
    strata, notes = read_surveys(table, asked.get("group"))
    with located(table.name):
        cv, more = policies.survey_cv(strata, method)
    belief.warnings += [*notes, *more]
    belief.notes.append(f"The CV is from {table.name}, by the method {method!r}.")
    return cv
