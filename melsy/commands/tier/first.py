"""Tier 1, which is `melsy advise`, and what the 1990 rule would make of the same source."""

from dataclasses import replace

from decision.aversion.aversions import implied
from decision.aversion.equilibrium import Equilibrium
from decision.limits.catch import share_caught, why_no_tonnes
from decision.limits.rules import ramp, sub_tier
from decision.limits.tier_one import tier1
from decision.limits.tiers.groundfish import rule_of_1990
from decision.limits.true_ofl import true_ofl
from melsy.commands.advise import advise
from melsy.commands.tier.inputs import TierInputs
from melsy.commands.tier.sea_lions import is_closed
from melsy.results.advise import Advice
from melsy.results.tier import TierAdvice
from melsy.sources import load
from melsy.text.notes import model_note
from posteriors.fitting import Progress


def advise_tier1(inputs: TierInputs, progress: Progress) -> Advice:
    closed = is_closed(inputs, None)
    advice = advise(inputs.source, options=inputs.options(), progress=progress)
    if closed:
        errors = {**advice.mcse, "f_abc": None, "max_abc": None}
        advice = replace(advice, f_abc=0.0, max_abc=advice.max_abc and 0.0, mcse=errors)
        advice = replace(advice, p_star_ofl=0.0, is_closed=True, scenarios=(), uncertainty=())
    return advice.with_warnings(*inputs.findings, *inputs.unused())


def advise_1990(inputs: TierInputs, progress: Progress) -> TierAdvice:
    """That rule knew only a point estimate: here, the geometric mean of F_MSY."""
    options = inputs.options()
    draws = load(inputs.source, options, progress)
    stock = tier1(draws)
    fmsy = stock.fmsy.geometric
    model = Equilibrium(draws, process_error=not options.no_process_error)
    rate = float(rule_of_1990(fmsy)(1.0 if stock.status is None else stock.status).f_ofl)
    known = stock.biomass is not None and not why_no_tonnes(draws, rate)
    catch = float(share_caught(draws, rate) * stock.biomass) if known else None
    found = implied(model, fmsy)
    inputs.findings += (*draws.findings, *stock.findings, *found.findings)
    inputs.notes += ["F_MSY is its geometric mean.", model_note(found.model, found.includes)]
    return TierAdvice(
        stock=draws.stock,
        tier="1" + sub_tier(stock.status, 0),
        rule=inputs.rule,
        f_ofl=rate,
        f_abc=rate,
        ofl=catch,
        max_abc=catch,
        ratio=1.0,
        buffer=0.0,
        p_star=true_ofl(draws, lambda status: ramp(status, 0)).p_star(
            rate if catch is None else catch
        ),
        implied=found,
        biomass=stock.biomass,
        status=stock.status,
        units=draws.units,
        advice_year=draws.year,
        source=draws.origin,
    )
