"""Groundfish Tiers 2 to 4, from a projection-model file, a table by age, or flags."""

from collections.abc import Callable
from dataclasses import replace

from decision.limits.catch import share_caught, why_no_tonnes
from decision.limits.rules import Ramp, sub_tier
from decision.limits.tiers import groundfish
from decision.limits.tiers.groundfish import SPR
from decision.limits.true_ofl import OflIf
from melsy.commands.tier.inputs import TierInputs
from melsy.options import Options
from melsy.results.tier import TierAdvice
from melsy.sources.flags import apply_flags
from melsy.sources.readers.ages import AGE_COLUMNS, AgeData, has_mortality, read_ages
from melsy.sources.readers.projection import is_projection_file, read_projection
from posteriors.draws import Draws
from priors.errors import InputError, located
from priors.findings import Finding

_PROXIES = {"current": ("f40", "f35"), "1996": ("f40", "f30"), "1990": ("f30",)}
A_FILE = "a projection-model file or a table by age"


def age_data(inputs: TierInputs) -> AgeData | None:
    if inputs.source is None:
        return None
    path = inputs.path
    if path and is_projection_file(path):
        data = read_projection(path)
    else:
        table = inputs.table(AGE_COLUMNS)
        mortality = None if has_mortality(table) else inputs.get("natural_mortality")
        data = read_ages(table, mortality, inputs.get("spawning_month", 1))
        if inputs.rule == "crab":
            inputs.notes.append("The table's numbers, and any --recruitment, are of males.")
            data = replace(data, schedule=replace(data.schedule, spawning_share=1.0))
    if inputs.rule == "crab" and (delay := inputs.get("mating_delay")) is not None:
        if "spawning_month" in inputs.given:
            raise InputError("--mating-delay and --spawning-month each time mating; give one.")
        data = replace(data, schedule=replace(data.schedule, spawning_month=1 + 12 * delay))
    inputs.notes.append(
        "F is instantaneous, and multiplies selectivity as given. The last age is a plus group, "
        f"and spawning is at the start of month {data.schedule.spawning_month:g}."
    )
    return data


def advise_by_age(inputs: TierInputs, data: AgeData | None) -> tuple[TierAdvice, OflIf]:
    found = _proxies(inputs, data)
    rule, unfished = _rule(inputs, found), unfished_biomass(inputs, data)
    found |= _reference(inputs, rule, unfished)
    spawning = _spawning(inputs, data) if found.keys() & {"b40", "bmsy"} else None
    status_if = _status(inputs, rule, spawning, found.get("bmsy", found.get("b40")))
    status = status_if(rule, 1.0) if status_if else None

    def f_ofl_if(times: float) -> float:
        limit = groundfish.at_its_limit(rule)
        return float(limit(status_if(limit, times) if status_if else 1.0).f_ofl)

    f_ofl, f_abc = f_ofl_if(1.0), float(rule(1.0 if status is None else status).f_abc)
    if status is not None and 0 < f_ofl < rule(status).f_ofl:
        inputs.notes.append(
            "The status shown is after fishing at max F_ABC until spawning. F_OFL is cut for the "
            f"lower status that it would itself leave, so their ratio is {f_abc / f_ofl:.3g}. The "
            "ratio and buffer in F, and the ara, are of the rates before any cut."
        )
    advice = TierAdvice(
        stock=(data and data.stock) or inputs.stock,
        tier=f"{inputs.number}{'' if rule.alpha is None else sub_tier(status, rule.alpha)}",
        rule=inputs.rule,
        f_ofl=f_ofl,
        f_abc=f_abc,
        ratio=rule.target / rule.limit,
        status=status,
        **found,  # type: ignore[arg-type]
    )
    advice = _with_depletion(advice, inputs, spawning)
    if catch := _catch(inputs, data, f_ofl):
        by_numbers = data and data.schedule.numbers is not None
        biomass = None if by_numbers else inputs.get("biomass")
        advice = replace(advice, ofl=catch(f_ofl), max_abc=catch(f_abc), biomass=biomass)

    def ofl_if(times: float) -> float:
        rate = f_ofl_if(times)
        return times * (catch(rate) if catch else rate)

    return advice, ofl_if


def unfished_biomass(inputs: TierInputs, data: AgeData | None) -> float | None:
    if data is None or data.schedule.maturity is None:
        return None
    own = None if data.recruitments is None else float(data.recruitments.mean())
    if (recruitment := inputs.get("recruitment", own)) is None:
        return None
    half = "half " if data.schedule.spawning_share < 1 else ""
    inputs.notes.append(
        f"Spawning biomass is of one sex: per recruit, times {half}the mean recruitment of "
        f"{recruitment:,.6g}."
    )
    return data.schedule.unfished(recruitment)


def _proxies(inputs: TierInputs, data: AgeData | None) -> dict[str, float]:
    """F40 and its kin: a flag's, or else the file's."""
    names = () if (inputs.number, inputs.rule) == (2, "1990") else _PROXIES[inputs.rule]
    own = ("fmsy",) if inputs.number == 2 else ()
    if data is None:
        inputs.need(*own, *names, instead=f"the SPR rates, {A_FILE}" if names else "")
    found = {name: inputs.get(name) or per_recruit_rate(inputs, data, name) for name in names}
    if len(names) == 2 and found["f40"] > found[names[1]]:
        raise InputError(
            f"--f40 is {found['f40']:g}, above {names[1].upper()}, {found[names[1]]:g}; "
            "it must be the lower of the two."
        )
    return found


def per_recruit_rate(inputs: TierInputs, data: AgeData | None, name: str) -> float:
    if data is None:
        return inputs.need(name, instead=f"it, {A_FILE}")[0]
    with located(data.name):
        if (exploitable := data.schedule.maturity is None) and inputs.rule != "1990":
            raise InputError(f"no column is named 'maturity', which {inputs.title} needs. Add it.")
        if exploitable:
            inputs.findings.append(
                Finding.warning(
                    "assumption", "With no maturity, F30 is by exploitable biomass per recruit."
                )
            )
        return data.schedule.rate_at(SPR[name], exploitable=exploitable)


def _rule(inputs: TierInputs, rates: dict[str, float]) -> Ramp:
    if inputs.number == 2:
        (fmsy,) = inputs.need("fmsy")
        if inputs.rule == "1990":
            return groundfish.rule_of_1990(fmsy)
        version = groundfish.tier2_of_1996 if inputs.rule == "1996" else groundfish.tier2
        return version(fmsy, *rates.values())
    if inputs.rule == "1990":
        return groundfish.fallback_of_1990(rates["f30"])
    return (groundfish.tier3 if inputs.number == 3 else groundfish.tier4)(*rates.values())


def _reference(inputs: TierInputs, rule: Ramp, unfished: float | None) -> dict[str, float]:
    found = {"b40": unfished and SPR["f40"] * unfished}
    if rule.alpha is not None:
        name = "bmsy" if inputs.number == 2 else "b40"
        found[name] = inputs.get(name, found.get(name))
    return {name: value for name, value in found.items() if value}


def _spawning(inputs: TierInputs, data: AgeData | None) -> Callable[[float], float] | None:
    """Spawning biomass, by the F before spawning. A stated status leaves no place for it."""
    if "status" in inputs.given and inputs.number != 4:
        return None
    if (stated := inputs.get("spawning_biomass")) is not None:
        return lambda _: stated
    if data is None or data.schedule.numbers is None or data.schedule.maturity is None:
        return None
    return data.schedule.spawning_biomass


def _status(
    inputs: TierInputs,
    rule: Ramp,
    spawning: Callable[[float], float] | None,
    reference: float | None,
) -> Callable[[Ramp, float], float] | None:
    """The status that a rule's target leaves, if the stock were so many times its estimate."""
    if rule.alpha is None:
        return None
    name = "bmsy" if inputs.number == 2 else "b40"
    if spawning and reference and (name == "b40" or name in inputs.given):
        return lambda one, times: groundfish.status_after_fishing(one, spawning, reference / times)
    if (status := inputs.get("status")) is None:
        inputs.findings.append(
            Finding.warning(
                "no_status",
                f"No status is known, so Tier {inputs.number}a is assumed. Give --status, or "
                f"--spawning-biomass and --{name}.",
            )
        )
        return None
    return lambda _, times: times * status


def _with_depletion(
    advice: TierAdvice, inputs: TierInputs, spawning: Callable[[float], float] | None
) -> TierAdvice:
    biomass = spawning(advice.f_abc or 0.0) if spawning else None
    over_b40 = advice.status if inputs.number == 3 else None
    if biomass is not None and advice.b40:
        over_b40 = biomass / advice.b40
    return replace(advice, spawning_biomass=biomass, depletion=over_b40 and SPR["f40"] * over_b40)


def _catch(
    inputs: TierInputs, data: AgeData | None, f_ofl: float
) -> Callable[[float], float] | None:
    """The catch at a rate, where it can be known."""
    if data and data.schedule.numbers is not None:
        inputs.notes.append(
            "Catch and status are for the year of the file's numbers at age, in its units of "
            "numbers times weight. Nothing is projected."
        )
        return data.schedule.catch
    flags = {name: inputs.get(name) for name in ("biomass", "rate", "natural_mortality")}
    kind = replace(Draws.from_arrays([1.0]), rate="instantaneous" if data else None)
    stock = apply_flags(kind, Options(**flags).checked())
    if reason := why_no_tonnes(stock, f_ofl):
        inputs.findings.append(Finding.warning("no_tonnes", reason))
        return None
    return lambda rate: float(share_caught(stock, rate) * flags["biomass"])
