"""Crab Tiers 3 and 4, with the ABC at a P*."""

from dataclasses import replace

import numpy as np

from decision.limits.p_star import LognormalOFL, SampledOFL, reachable
from decision.limits.rules import sub_tier
from decision.limits.tiers.crab import (
    BETA,
    ByRate,
    Tier4,
    crab_rate,
    described,
    pulse,
    rate_for_catch,
)
from decision.limits.tiers.groundfish import SPR
from decision.limits.true_ofl import ofl_of_estimate
from melsy.commands.tier.by_age import A_FILE, per_recruit_rate, unfished_biomass
from melsy.commands.tier.inputs import TierInputs
from melsy.commands.tier.scale import other_cv
from melsy.commands.tier.yearly import in_years, read_yearly, spans
from melsy.results.tier import TierAdvice
from melsy.sources.readers.ages import AgeData
from posteriors.draws import Draws
from posteriors.fitting import DEFAULT_SEED
from priors.errors import InputError
from priors.families import Lognormal
from priors.findings import Finding

DRAWS = 200_000


def advise_crab3(inputs: TierInputs, data: AgeData | None) -> TierAdvice:
    if data is None:
        f35, biomass, bmsy = inputs.need("f35", "biomass", "bmsy", instead=f"these, {A_FILE}")
        has_delay = inputs.get("mating_delay")
        mating, catch = _pulse(inputs, inputs.need("natural_mortality")[0] if has_delay else 0)
    else:
        f35, biomass = inputs.get("f35") or per_recruit_rate(inputs, data, "f35"), None
        bmsy = _b35(inputs, data)
        mating, catch = data.schedule.spawning_biomass, data.schedule.catch
    advice = replace(_advice(inputs, f35, bmsy, mating, catch), f35=f35, biomass=biomass)

    def ofl_if(times: float) -> float:
        return times * catch(crab_rate(f35, lambda rate: times * mating(rate) / bmsy))

    cv, other, belief = inputs.get("cv", 0), other_cv(inputs), None
    if (cv or other) and advice.ofl and "p_star" in inputs.given:
        inputs.notes.append("Biomass is a mean, and an error in it moves the status too.")
        belief = ofl_of_estimate(ofl_if, Lognormal.from_mean(1, cv), other)
    return _with_abc(advice, inputs, belief, catch)


def advise_crab4(inputs: TierInputs) -> TierAdvice:
    stock = _tier4(inputs)
    mating, catch = _pulse(inputs, stock.natural_mortality)
    fmsy, bmsy = stock.gamma * stock.natural_mortality, float(stock.reference.mean())
    advice = replace(_advice(inputs, fmsy, bmsy, mating, catch), biomass=stock.biomass)
    extra_cv = inputs.get("extra_cv", 0.0)
    if not (extra_cv or stock.cv_biomass or stock.cv_mortality or np.ptp(stock.reference)):
        return _with_abc(advice, inputs, None, catch)
    seed = int(inputs.get("seed", DEFAULT_SEED))
    draws = stock.ofl_draws(int(inputs.get("draws", DRAWS)), np.random.default_rng(seed))
    belief = SampledOFL(
        replace(Draws.from_arrays(np.full(draws.size, fmsy), ofl=draws), extra_cv=extra_cv)
    )
    advice = _with_abc(advice, inputs, belief, catch)
    inputs.notes.append("The OFL is the rule's at the point estimates; P* is from the draws.")
    return replace(advice, monte_carlo=described(draws, seed, advice.max_abc))


def _tier4(inputs: TierInputs) -> Tier4:
    if inputs.source is None:
        instead = "" if "bmsy" in inputs.given else "--bmsy, a table of year and biomass"
        inputs.need("biomass", "natural_mortality", "bmsy", instead=instead)
    biomass, mortality = inputs.need("biomass", "natural_mortality")
    return Tier4(
        biomass=biomass,
        natural_mortality=mortality,
        reference=np.array([inputs.get("bmsy")] if inputs.source is None else _reference(inputs)),
        gamma=inputs.get("gamma", 1.0),
        mating_delay=inputs.get("mating_delay", 0.0),
        cv_biomass=inputs.get("cv", 0.0),
        cv_mortality=inputs.get("fmsy_cv", 0.0),
    )


def _reference(inputs: TierInputs) -> list[float]:
    name, biomass = read_yearly(inputs, "biomass", "mmb")
    years = inputs.years() or list(biomass)
    values = in_years(name, "biomass", biomass, years)
    if not all(values):
        raise InputError(
            f"{name}: the biomass in {years[values.index(0)]} is 0. Correct it, or leave that "
            "year out with --years."
        )
    inputs.notes.append(f"B_MSY's proxy is the mean biomass of {spans(years)}.")
    return values


def _b35(inputs: TierInputs, data: AgeData) -> float:
    if data.schedule.numbers is None:
        raise InputError(f"{data.name}: {inputs.title} needs a column of 'numbers'. Add it.")
    if "bmsy" not in inputs.given and (unfished := unfished_biomass(inputs, data)):
        return SPR["f35"] * unfished
    return inputs.need("bmsy", instead="it, --recruitment")[0]


def _pulse(inputs: TierInputs, mortality: float) -> tuple[ByRate, ByRate]:
    inputs.notes.append("F is instantaneous, and the catch is biomass times 1 − e^(−F).")
    return pulse(inputs.get("biomass"), mortality * inputs.get("mating_delay", 0))


def _advice(
    inputs: TierInputs, fmsy: float, bmsy: float, mating: ByRate, catch: ByRate
) -> TierAdvice:
    f_ofl = crab_rate(fmsy, lambda rate: mating(rate) / bmsy)
    status = mating(f_ofl) / bmsy
    inputs.notes.append("Status is mature male biomass at mating, after the OFL, over B_MSY.")
    return TierAdvice(
        stock=inputs.stock,
        tier=f"{inputs.number}{sub_tier(status, 0 if f_ofl else BETA)}",
        rule=inputs.rule,
        f_ofl=f_ofl,
        ofl=catch(f_ofl) + 0.0,
        bmsy=bmsy,
        spawning_biomass=mating(f_ofl),
        status=status,
    )


def _with_abc(
    advice: TierAdvice, inputs: TierInputs, belief: LognormalOFL | SampledOFL | None, catch: ByRate
) -> TierAdvice:
    p_star = inputs.get("p_star")
    if not advice.ofl or not advice.f_ofl:
        inputs.findings.append(
            Finding.warning(
                "closed", "The directed fishery is closed, so it has no ratio, P* or ara."
            )
        )
        return replace(advice, f_abc=0.0, max_abc=0.0)
    if p_star is None:
        inputs.findings.append(
            Finding.warning(
                "no_answer", "No ABC, ratio or ara: a crab's ABC needs --p-star, with --cv."
            )
        )
        return advice
    if belief is None:
        raise InputError("--p-star needs an uncertain OFL; give --cv or --fmsy-cv, above 0.")
    abc, p_star, warnings = reachable(belief, p_star)
    inputs.findings += warnings
    if abc > advice.ofl:
        inputs.findings.append(
            Finding.warning("above_limit", f"The ABC at that P*, {abc:.4g}, was cut to the OFL.")
        )
        abc, p_star = advice.ofl, belief.p_star(advice.ofl)
    f_abc = rate_for_catch(catch, abc, advice.f_ofl)
    return replace(advice, max_abc=abc, p_star=p_star, f_abc=f_abc, ratio=f_abc / advice.f_ofl)
