"""`melsy pstar`: an ABC from a chance of overfishing, and the chance from an ABC."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from decision import policies
from decision.comparison import implied_ara, rate_for_catch
from decision.equilibrium import Equilibrium
from decision.p_star import MOST_P_STAR, OFL, SampledOFL, reachable
from decision.policies import PACIFIC_RULES, MidAtlantic, Pacific
from melsy.options import Options, flag
from melsy.output.digits import number, percent, plus_minus
from melsy.output.result import Grid, Result, Summary
from melsy.readers.programs.ofl import OflOptions
from melsy.sources import Source
from melsy.sources.flags import apply_flags
from melsy.sources.loading import as_list
from melsy.sources.ofl import Belief, ofl_belief
from posteriors.draws import Draws
from posteriors.estimates import from_estimate
from posteriors.fitting import Progress, quiet
from priors.errors import InputError, check_choice, check_range
from priors.families import Lognormal

# The flags that each policy reads, beyond the OFL itself.
_READS: dict[str | None, tuple[str, ...]] = {
    None: ("p_star", "abc", "cv", "distribution"),
    **dict.fromkeys([*policies.MID_ATLANTIC], ("cv", "distribution")),
    "pacific": ("p_star", "category", "years_since", "depletion", "rule"),
    "hanselman": (
        *("p_star", "abc", "cv", "distribution", "cv_method", "group"),
        *("overages", "years", "margin", "years_since"),
    ),
}
_FLAGS = {name for names in _READS.values() for name in names}


@dataclass(frozen=True, kw_only=True, repr=False)
class PStar(Result):
    """`ofl` is the median, and `p_star` the chance that `abc` exceeds the true OFL.

    `abc` and `ofl` are None where only their `ratio` is known.
    """

    p_star: float
    abc: float | None
    ofl: float | None
    ratio: float
    buffer: float
    cv: float | None
    abc_mcse: float | None
    ara: float | None
    policy: str | None
    notes: tuple[str, ...]
    source: Mapping[str, Any]
    warnings: tuple[str, ...]

    def summary(self) -> Summary:
        abc = number(self.abc, self.abc_mcse)
        rows = [
            ("P*", number(self.p_star, digits=3), ""),
            ("ABC", abc, plus_minus(self.abc_mcse)),
            ("OFL (median)", number(self.ofl, self.abc_mcse), ""),
            ("Ratio", number(self.ratio, digits=3), ""),
            ("CV of the OFL", number(self.cv, digits=3), ""),
            ("Implied ara", number(self.ara, digits=2), ""),
        ]
        gap = f"{percent(abs(self.buffer))} {'above' if self.buffer < 0 else 'below'} the OFL"
        target = f"An ABC {gap}" if self.abc is None else f"An ABC of {abc}, {gap},"
        return Summary(
            f"P* under the {self.policy} policy" if self.policy else "P*",
            f"{target} has a {percent(self.p_star)} chance of exceeding it.",
            [
                Grid(
                    "",
                    ("", "Value", "Monte Carlo error"),
                    [r for r in rows if r[1] != number(None)],
                )
            ],
            self.notes,
        )


def pstar(
    source: Source = None,
    *,
    p_star: float | None = None,
    abc: float | None = None,
    ofl: float | None = None,
    cv: float | None = None,
    distribution: str | None = None,
    policy: str | None = None,
    category: int | None = None,
    years_since: float | None = None,
    depletion: float | None = None,
    rule: str | None = None,
    cv_method: policies.CvMethod | None = None,
    group: str | None = None,
    overages: int | None = None,
    years: int | None = None,
    margin: float | None = None,
    progress: Progress = quiet,
    **options: Any,
) -> PStar:
    """The ABC at `p_star` or under a `policy`, or the P* of `abc`.

    The OFL comes from `ofl` with `cv`, or from the draws of `source`. For Hanselman's policy,
    `source` is a survey table.
    """
    asked = {k: v for k, v in locals().items() if v is not None and k in _FLAGS}
    policy = policy or ("hanselman" if cv_method else None)
    _refuse_unread(policy, asked)
    chosen = OflOptions.of(options)
    if chosen.fmsy is None and (policy == "hanselman" or not as_list(source)):
        _refuse_source_flags(policy, chosen)
    belief = ofl_belief(source, ofl, policy, asked, chosen, progress)
    if abc is not None and not belief.has_units:
        raise InputError("--abc needs the OFL to set it against; give --ofl.")
    abc, chance = _decide(belief, policy, asked, chosen)
    return _restated(belief, abc, chance, policy, chosen)


def _refuse_unread(policy: str | None, asked: Mapping[str, Any]) -> None:
    if policy is not None:
        check_choice("policy", policy, filter(None, _READS))
    for name in asked.keys() - set(_READS[policy]):
        where = f"under the {policy} policy" if policy else "without its --policy"
        raise InputError(f"{flag(name)} has no meaning {where}; leave it out.")
    if len(targets := [flag(name) for name in ("p_star", "abc", "overages") if name in asked]) > 1:
        raise InputError(f"{' and '.join(targets)} each settle the answer; give one.")
    if policy in (None, "hanselman") and not targets:
        raise InputError("give --p-star to find the ABC, or --abc to find P*, or a --policy.")


def _refuse_source_flags(policy: str | None, options: Options) -> None:
    read = {"status": policy in policies.MID_ATLANTIC, "natural_mortality": policy == "pacific"}
    read |= {"shape": True, "sheet": policy == "hanselman"}
    for name in (name for name in options.stated() if not read.get(name)):
        raise InputError(f"{flag(name)} has no meaning here, with no posterior; leave it out.")


def _decide(
    belief: Belief, policy: str | None, asked: Mapping[str, Any], options: Options
) -> tuple[float, float]:
    """The ABC, and its P*."""
    ofl: OFL = belief.ofl
    years_since = asked.get("years_since", 1)
    if "abc" in asked:
        abc = check_range("--abc", asked["abc"], at_least=0)
        first_year = policies.decayed(abc / ofl.ofl, years_since) ** (1 / years_since)
        return abc, ofl.p_star(ofl.ofl * first_year)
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
    belief.warnings += warnings
    if policy == "hanselman":
        return ofl.ofl * policies.decayed(abc / ofl.ofl, years_since), chance
    if policy == "pacific":
        return _cut_for_depletion(belief, chance, asked)
    return abc, chance


def _cut_for_depletion(
    belief: Belief, p_star: float, asked: Mapping[str, Any]
) -> tuple[float, float]:
    check_choice("rule", rule := asked.get("rule", "40-10"), PACIFIC_RULES)
    top = PACIFIC_RULES[rule][0]
    if "depletion" not in asked:
        belief.warnings.append(f"The {rule} rule was not applied: it needs --depletion.")
    depletion = check_range("--depletion", asked.get("depletion", top), at_least=0, at_most=3)
    abc = float(Pacific(belief.ofl, p_star, rule)(depletion / top).f_abc)
    if depletion >= top:
        return abc, p_star
    belief.notes.append(f"The {rule} rule has cut the catch, and so P*, from a P* of {p_star:g}.")
    return abc, belief.ofl.p_star(abc)


def _status(draws: Draws | None, options: Options) -> float:
    if options.status is not None:
        return check_range("--status", options.status, at_least=0)
    if draws is None or "status" not in draws:
        raise InputError("this policy sets P* by status; give B/B_MSY with --status.")
    return float(np.exp(draws.mean(np.log(draws["status"]))))


def _restated(
    belief: Belief, abc: float, chance: float, policy: str | None, options: Options
) -> PStar:
    ofl, ratio = belief.ofl, abc / belief.ofl.ofl
    is_sampled = isinstance(ofl, SampledOFL)
    if chance > MOST_P_STAR:
        belief.warnings.append(f"A P* above {MOST_P_STAR} makes overfishing more likely than not.")
    found = implied_ara(*_curve_and_rate(belief, abc, options))
    belief.notes.append(f"The ara is that of the {found.model}.")
    return PStar(
        p_star=float(chance),
        abc=abc if belief.has_units else None,
        ofl=float(ofl.ofl) if belief.has_units else None,
        ratio=float(ratio),
        buffer=float(1 - ratio),
        cv=ofl.cv,
        abc_mcse=ofl.abc_mcse(chance) if is_sampled and 0 < chance <= MOST_P_STAR else None,
        ara=found.ara,
        policy=policy,
        notes=tuple(belief.notes),
        source=belief.origin,
        warnings=(*belief.warnings, *found.warnings),
    )


def _curve_and_rate(belief: Belief, abc: float, options: Options) -> tuple[Equilibrium, float]:
    """The yield curve that the ABC is judged on, and the rate that it stands for there."""
    draws, ofl, ratio = belief.draws, belief.ofl, abc / belief.ofl.ofl
    # A run that was read for its OFL alone has a constant in place of F_MSY.
    if draws and all(np.ptp(draws["fmsy"][draws["run"] == run]) for run in np.unique(draws["run"])):
        model = Equilibrium(draws, process_error=not options.no_process_error)
        return model, rate_for_catch(draws, SampledOFL.of(draws), abc)
    belief.notes.append("For the ara, F_MSY is taken as lognormal, and as uncertain as the OFL.")
    stand_in = from_estimate(Lognormal.from_median(1, ofl.cv))
    return Equilibrium(apply_flags(stand_in, Options(shape=options.shape))), ratio
