"""A tier's buffer restated as a P* and as an implied risk aversion."""

from dataclasses import replace

from decision.age_structured.model import AgeStructured
from decision.age_structured.on_fox import OnFoxCurve
from decision.aversion.aversions import Implied, implied
from decision.aversion.equilibrium import Equilibrium
from decision.aversion.utility import CARA
from decision.limits.p_star import LognormalOFL, combined_cv
from decision.limits.true_ofl import OflIf, ofl_of_estimate
from melsy.commands.tier.inputs import TierInputs
from melsy.options import Options
from melsy.results.tier import TierAdvice
from melsy.sources.flags import apply_flags
from melsy.sources.readers.ages import AgeData
from melsy.sources.readers.life_histories import as_life_history
from melsy.sources.uncertainty import SIGMA_FLAGS, typed_lasting_cv
from melsy.text.digits import number
from melsy.text.notes import model_note
from posteriors.estimates import from_estimate
from priors.families import Lognormal
from priors.findings import Finding

_LARGE_ARA = 10


def restated(
    advice: TierAdvice, ofl_if: OflIf | None, inputs: TierInputs, data: AgeData | None
) -> TierAdvice:
    """The rule's limit is taken as the median of the true one. `ofl_if` is a sloped rule's."""
    if (ratio := advice.ratio) is None:
        return advice
    own = _biomass_cv(advice, inputs, data)
    cvs = own, other_cv(inputs) if inputs.rule == "crab" else _with_the_whole(own, inputs)
    cv = combined_cv(*cvs)
    found = _aversion(ratio, cv, advice.f_ofl, inputs, data)
    inputs.findings += found.findings
    if found.includes:
        inputs.notes.append(model_note(found.model, found.includes))
    advice = replace(advice, buffer=1 - ratio, implied=found)
    if advice.monte_carlo:
        return advice
    return replace(
        advice, cv=cv or None, p_star=advice.p_star or _p_star(advice, ofl_if, *cvs, inputs)
    )


def other_cv(inputs: TierInputs) -> float:
    """Of the errors in the OFL that do not move the stock's status."""
    return combined_cv(inputs.get("fmsy_cv", 0), inputs.get("extra_cv", 0))


def _with_the_whole(biomass_cv: float, inputs: TierInputs) -> float:
    """`other_cv`, and what the error between assessments adds if that was asked for."""
    options = inputs.options("uncertainty", *SIGMA_FLAGS, "extra_cv", "name")
    lasting, notes, warnings = typed_lasting_cv(options, biomass_cv)
    inputs.notes += notes
    inputs.findings += warnings
    return combined_cv(inputs.get("fmsy_cv", 0), lasting)


def _biomass_cv(advice: TierAdvice, inputs: TierInputs, data: AgeData | None) -> float:
    own = inputs.get("cv_abundance", 0) if data else advice.cv or 0
    if advice.cv and "cv" in inputs.given:
        inputs.findings.append(
            Finding.warning("replaced", f"--cv replaces the random walk's own CV, {advice.cv:.3g}.")
        )
    return inputs.get("cv", own)


def _p_star(
    advice: TierAdvice, ofl_if: OflIf | None, biomass_cv: float, other: float, inputs: TierInputs
) -> float | None:
    if not (cv := combined_cv(biomass_cv, other)):
        inputs.findings.append(
            Finding.warning(
                "no_cv", "No P*: give the CV of biomass with --cv, or of F_MSY --fmsy-cv."
            )
        )
        return None
    share = advice.max_abc / advice.ofl if advice.ofl and advice.max_abc else advice.ratio
    if ofl_if is None or advice.status is None:
        return float(LognormalOFL(1.0, cv).p_star(share or 0.0))
    if not advice.f_ofl:
        return 0.0
    inputs.notes.append("P* allows for the slope: an error in biomass moves the status too.")
    truth = ofl_of_estimate(ofl_if, Lognormal.from_median(1, biomass_cv), other)
    return truth.p_star((share or 0.0) * ofl_if(1.0))


def _aversion(
    ratio: float, cv: float, f_ofl: float | None, inputs: TierInputs, data: AgeData | None
) -> Implied:
    if ratio == 0:
        return _none("no aversion makes a catch of 0 the best")
    if data and data.recruitments is not None and "cv_process" in inputs.given:
        return _by_age(ratio, inputs, data)
    if not cv:
        return _none("it needs --cv or --fmsy-cv")
    # Yield hangs on F over F_MSY alone, so an error in biomass acts as one in F_MSY does.
    limit = f_ofl or 1.0
    belief = from_estimate(Lognormal.from_median(limit, cv))
    model = Equilibrium(apply_flags(belief, Options(shape=inputs.get("shape"))))
    found = implied(model, ratio * limit, kinds=(CARA,))
    if (found.ara or 0) > _LARGE_ARA:
        inputs.findings.append(
            Finding.warning(
                "error_too_small",
                f"An ara of {found.ara:.3g} says more of the CV than of anyone's aversion: with a "
                f"CV of {cv:.3g} there is little risk on this curve for the buffer to avoid.",
            )
        )
    return replace(found, includes=(f"the limit, lognormal with CV {cv:.3g}",))


def _by_age(ratio: float, inputs: TierInputs, data: AgeData) -> Implied:
    options = inputs.options("cv_process", "cv_abundance", "fmsy_position")
    table = as_life_history(replace(data, findings=()), options)
    inputs.findings += table.findings
    if (life := table.stocks[0].life) is None:
        return _none("the file gives no life history")
    on_fox = implied(OnFoxCurve(life, inputs.get("extra_cv", 0)), ratio * life.fmsy, kinds=(CARA,))
    inputs.notes.append(
        f"On the Fox curve, the scale of a posterior's, the ara is {number(on_fox.ara, digits=3)}."
    )
    return implied(AgeStructured(life), ratio * life.fmsy, kinds=(CARA,))


def _none(reason: str) -> Implied:
    return Implied(model="none", includes=()).with_warnings(
        Finding.warning("no_answer", f"No implied ara: {reason}.")
    )
