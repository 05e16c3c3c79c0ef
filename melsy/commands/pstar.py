"""`melsy pstar`: an ABC from a chance of overfishing, and the chance from an ABC."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from decision.advice.comparison import implied_ara, why_no_ara
from decision.advice.targets import Targets
from decision.aversion.equilibrium import Equilibrium
from decision.limits import policies
from decision.limits.p_star import (
    MOST_P_STAR,
    OFL,
    LognormalOFL,
    SampledOFL,
    median_over_mean,
    reachable,
)
from decision.limits.policies import PACIFIC_RULES, MidAtlantic, Pacific
from melsy.calling import command
from melsy.commands import ices
from melsy.options import Options, SourceKind, flag, not_for, unused_by
from melsy.options.rules import PstarOptions
from melsy.results.pstar import PStar
from melsy.sources import Source
from melsy.sources.flags import apply_flags
from melsy.sources.loading import as_list
from melsy.sources.ofl import OflBelief, ofl_belief
from melsy.sources.plausibility import TYPED_STATUS, status_doubts
from melsy.sources.readers.programs.ofl import OflOptions
from melsy.text.digits import number
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range
from priors.families import Lognormal
from priors.findings import Finding

# The flags that each policy reads, beyond the OFL itself.
_READS: dict[str | None, tuple[str, ...]] = {
    None: ("p_star", "abc", "cv", "distribution"),
    **dict.fromkeys([*policies.MID_ATLANTIC], ("cv", "distribution")),
    "pacific": ("p_star", "category", "sigma", "cv", "years_since", "depletion", "rule"),
    "ices": ("percentile", "cv", "distribution"),
    "hanselman": (
        *("p_star", "abc", "cv", "distribution", "cv_method", "group"),
        *("overages", "years", "margin", "years_since"),
    ),
}
_FLAGS = {name for names in _READS.values() for name in names}


@command(PstarOptions)
def pstar(
    source: Source = None, *, asked: PstarOptions, options: Options, progress: Progress = quiet
) -> PStar:
    given = {name: x for name, x in vars(asked).items() if x is not None and name in _FLAGS}
    policy = asked.policy or ("hanselman" if asked.cv_method else None)
    _refuse_unread(policy, given)
    percentile = ices.checked_percentile(asked.percentile)
    chosen = OflOptions(**vars(options)).checked()
    if chosen.fmsy is None and (policy == "hanselman" or not as_list(source)):
        _refuse_source_flags(policy, chosen)
    belief = ofl_belief(source, asked.ofl, policy, given, chosen, progress)
    if asked.abc is not None and not belief.has_units:
        raise InputError("--abc needs the OFL to set it against; give --ofl.")
    if belief.draws is None:
        belief.findings += status_doubts(chosen.status, TYPED_STATUS)
        belief.findings += unused_by(chosen, SourceKind.TYPED_OFL)
        if not as_list(source):
            belief.findings += chosen.unused("sheet", because="there is no SOURCE")
    if policy == "ices":
        return _by_ices(belief, percentile, chosen)
    abc, chance = _decide(belief, policy, given, chosen)
    if policy != "pacific":
        return _restated(belief, abc, chance, policy, chosen)
    acl, cut_chance = _cut_for_depletion(belief, chance, given)
    found = _restated(belief, acl, cut_chance, policy, chosen, before_cut=abc)
    return replace(found, abc_before_rule=abc, acl=acl) if belief.has_units else found


def _by_ices(belief: OflBelief, percentile: float, options: Options) -> PStar:
    """Where the catch's error is typed, or is the OFL's own, P* is the percentile itself."""
    if belief.draws and belief.ofl is belief.own and _has_fmsy(belief.draws):
        return ices.from_draws(belief, percentile, options)
    abc, chance, warnings = reachable(belief.ofl, percentile / 100)
    belief.findings += warnings
    return ices.with_cut(_restated(belief, abc, chance, "ices", options), percentile, options)


def _refuse_unread(policy: str | None, asked: Mapping[str, Any]) -> None:
    if policy is not None:
        check_choice("policy", policy, filter(None, _READS))
    if policy == "ices" and "p_star" in asked:
        raise InputError("ICES sets a percentile of the catch, and not a P*; give --percentile.")
    if unread := asked.keys() - set(_READS[policy]):
        where = f"under the {policy} policy" if policy else "without its --policy"
        raise InputError(f"{flag(min(unread))} has no meaning {where}; leave it out.")
    if len(targets := [flag(name) for name in ("p_star", "abc", "overages") if name in asked]) > 1:
        raise InputError(f"{' and '.join(targets)} each settle the answer; give one.")
    if policy in (None, "hanselman") and not targets:
        raise InputError("give --p-star to find the ABC, or --abc to find P*, or a --policy.")


def _refuse_source_flags(policy: str | None, options: Options) -> None:
    is_read = {
        "status": policy in (*policies.MID_ATLANTIC, "ices"),
        "natural_mortality": policy == "pacific",
        "sheet": policy == "hanselman",
    }
    unread = [one.name for one in not_for(options, SourceKind.TYPED_OFL)]
    unread += [name for name in options.given(*is_read) if not is_read[name]]
    if unread:
        raise InputError(f"{flag(unread[0])} has no meaning here, with no posterior; leave it out.")


def _decide(
    belief: OflBelief, policy: str | None, asked: Mapping[str, Any], options: Options
) -> tuple[float, float]:
    """The ABC, and its P*."""
    ofl: OFL = belief.ofl
    years_since = asked.get("years_since", 1)
    if "abc" in asked:
        abc = check_range("--abc", asked["abc"], at_least=0)
        return abc, policies.p_star_of_stale(ofl, abc, years_since)
    target = asked.get("p_star", policies.PACIFIC_P_STAR)
    if policy in policies.MID_ATLANTIC:
        target = float(MidAtlantic(ofl, policy).p_star(_status(belief.draws, options)))
    elif "overages" in asked:
        if "years" not in asked:
            raise InputError("--overages needs --years, the count of years that they fell in.")
        stated = asked["overages"], asked["years"], asked.get("margin", 0)
        target = policies.p_star_after_overages(*stated)
    elif "years" in asked or "margin" in asked:
        raise InputError("--years and --margin go with --overages; give it, or leave them out.")
    abc, chance, warnings = reachable(ofl, target)
    belief.findings += warnings
    if policy == "hanselman":
        return policies.stale_abc(ofl, abc, years_since), chance
    return abc, chance


def _cut_for_depletion(
    belief: OflBelief, p_star: float, asked: Mapping[str, Any]
) -> tuple[float, float]:
    check_choice("rule", rule := asked.get("rule", "40-10"), PACIFIC_RULES)
    top = PACIFIC_RULES[rule][0]
    if "depletion" in asked:
        depletion = check_range("--depletion", asked["depletion"], at_least=0, at_most=3)
    elif belief.draws and (own := policies.depletion(belief.draws)) is not None:
        depletion = own
        is_known = "depletion" in belief.draws or belief.draws.fit
        whence = "the source's own" if is_known else "from status and the production curve"
        said = f"Depletion is {depletion:.3g}, {whence}. For another, give --depletion."
        if is_known:
            belief.notes.append(said)
        else:
            belief.findings.append(Finding.warning("assumption", said))
    else:
        depletion = top
        belief.findings.append(
            Finding.warning("no_status", f"The {rule} rule was not applied: it needs --depletion.")
        )
    if depletion < top:
        belief.notes.append(
            f"The ABC has a P* of {p_star:g}. The {rule} rule cuts it to the annual catch limit "
            "(ACL), whose P* and ratio are shown."
        )
    return Pacific(belief.ofl, p_star, rule).at_depletion(depletion)


def _status(draws: Draws | None, options: Options) -> float:
    if options.status is not None:
        return check_range("--status", options.status, at_least=0)
    if draws is None or "status" not in draws:
        raise InputError("this policy sets P* by status; give B/B_MSY with --status.")
    return draws.geometric_mean(draws["status"])


def _restated(
    belief: OflBelief,
    abc: float,
    chance: float,
    policy: str | None,
    options: Options,
    before_cut: float | None = None,
) -> PStar:
    ofl, ratio, draws = belief.ofl, abc / belief.ofl.ofl, belief.draws
    is_sampled, buffered, if_mean = isinstance(ofl, SampledOFL), None, None
    if chance > MOST_P_STAR:
        belief.findings.append(
            Finding.warning(
                "above_limit", f"A P* above {MOST_P_STAR} makes overfishing more likely than not."
            )
        )
    if belief.own and not is_sampled:
        belief.notes.append(f"By the source's own draws, P* is {belief.own.p_star(abc):.2f}.")
    if draws and _has_fmsy(draws):
        stock = Targets(Equilibrium(draws, process_error=not options.no_process_error))
        model, rate = stock.model, _full_rate(stock, belief, before_cut or abc, policy)
        buffered = stock.rate_for(abc) if policy else None  # a policy's cut is in its buffer
        _beside_tier1(belief, stock, abc, policy)
    else:
        belief.notes.append(
            "For the ara, F_MSY is taken as lognormal, and as uncertain as the OFL."
        )
        stand_in = from_estimate(Lognormal.from_median(1, ofl.cv))
        model, rate = Equilibrium(apply_flags(stand_in, Options(shape=options.shape))), ratio
    found = of_buffer = implied_ara(model, rate)
    if buffered is not None and not math.isclose(buffered, rate):
        of_buffer = implied_ara(model, buffered)
    belief.notes.append(
        f"The ara is that of the {found.model}. Uncertain: {', '.join(found.includes)}."
    )
    if not draws and policy is None and type(ofl) is LognormalOFL:
        gain = 1 / median_over_mean(ofl.cv)
        if_mean = {"p_star": ofl.p_star(abc * gain), "ara": implied_ara(model, rate * gain).ara}
    return PStar(
        stock=draws.stock if draws else options.name,
        year=draws.year if draws else options.year,
        units=draws.units if draws else options.units,
        p_star=float(chance),
        abc=abc if belief.has_units else None,
        ofl=float(ofl.ofl) if belief.has_units else None,
        ratio=float(ratio),
        buffer=float(1 - ratio),
        cv=ofl.cv,
        abc_mcse=ofl.abc_mcse(chance) if is_sampled and 0 < chance <= MOST_P_STAR else None,
        ara=found.ara,
        ara_of_buffer=of_buffer.ara,
        if_ofl_is_mean=if_mean,
        policy=policy,
        notes=tuple(belief.notes),
        source=belief.origin,
        belief=ofl,
        draws=draws,
        findings=(*belief.findings, *of_buffer.findings, *why_no_ara(found, of_buffer)),
    )


def _has_fmsy(draws: Draws) -> bool:
    """A run that was read for its OFL alone has a constant in place of F_MSY."""
    return all(run.varies("fmsy") for _, run in draws.each_run())


def _full_rate(stock: Targets, belief: OflBelief, abc: float, policy: str | None) -> float:
    """The rate that an ABC stands for, without its rule's cut for a low status."""
    if policy in policies.MID_ATLANTIC:
        healthy = max(stock.rule.status or 1, 1)
        return stock.rate_for(float(MidAtlantic(belief.ofl, policy)(healthy).f_abc))
    is_cut = policy is None and "ofl" not in stock.draws
    return stock.rate_for(abc) / (stock.rule.cut or 1) if is_cut else stock.rate_for(abc)


def _beside_tier1(belief: OflBelief, stock: Targets, abc: float, policy: str | None) -> None:
    belief.findings += stock.rule.lasting_findings
    if policy is None and (limit := stock.rule.ofl) is not None:
        shown = number(limit, stock.rule.mcse["max_abc"])  # rounded as the advice has it
        said = f"Tier 1's own OFL, which rests on the mean, is {shown}"
        if abc > limit:
            belief.findings.append(
                Finding.warning(
                    "above_limit", f"{said}, and this ABC is above it. Under Tier 1, none may be."
                )
            )
        else:
            belief.notes.append(f"{said}.")
